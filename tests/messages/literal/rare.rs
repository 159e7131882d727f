//! Decks, tuners, recorders, latency and CDC.

use hdmi_cec::message::*;

use super::{Checked, same};
use crate::samples::*;

pub fn deck_and_tuner() -> Checked {
    Ok(vec![
        same("04:41:24", Play { mode: PlayMode::Forward }, "Play forward"),
        same("04:42:04", DeckControl { action: DeckAction::Eject }, "Deck Control eject"),
        same("04:1a:03", GiveDeckStatus { request: StatusRequest::Once }, "Give Deck Status once"),
        same("40:1b:19", DeckStatus { state: DeckState::NoMedia }, "Deck Status no media"),
        same("03:05", TunerStepIncrement, "Tuner Step Increment"),
        same("03:06", TunerStepDecrement, "Tuner Step Decrement"),
        same("03:08:01", GiveTunerDeviceStatus { request: StatusRequest::On }, "Give Tuner Device Status on"),
        same(
            "03:92:02:1d:f4:04",
            SelectAnalogueService { service: analogue() },
            "Select Analogue Service terrestrial 479.25 MHz PAL I",
        ),
        same(
            "03:93:1b:10:04:10:44:23:3a",
            SelectDigitalService { service: dvb() },
            "Select Digital Service DVB-T stream 4100 service 4164 network 9018",
        ),
        same(
            "03:93:12:01:02:00:03:00:00",
            SelectDigitalService { service: atsc() },
            "Select Digital Service ATSC terrestrial stream 258 program 3",
        ),
        same(
            "03:93:90:04:00:01:f5:00:00",
            SelectDigitalService { service: cable(Channel::one_part(501)) },
            "Select Digital Service ATSC cable channel 501",
        ),
        same(
            "30:07:82:02:1d:f4:04",
            TunerDeviceStatus {
                recording: true,
                display: TunerDisplay::Analogue,
                service: TunerService::Analogue(analogue()),
            },
            "Tuner Device Status recording, showing the analogue tuner, terrestrial 479.25 MHz PAL I",
        ),
        same(
            "30:07:01:1b:10:04:10:44:23:3a",
            TunerDeviceStatus { recording: false, display: TunerDisplay::None, service: TunerService::Digital(dvb()) },
            "Tuner Device Status not recording, showing no tuner, DVB-T stream 4100 service 4164 network 9018",
        ),
    ])
}

pub fn recording() -> Checked {
    Ok(vec![
        same("10:0f", RecordTvScreen, "Record TV Screen"),
        same("01:09:01", RecordOn { source: RecordSource::Own }, "Record On own source"),
        same(
            "01:09:02:1b:10:04:10:44:23:3a",
            RecordOn { source: RecordSource::Digital(dvb()) },
            "Record On DVB-T stream 4100 service 4164 network 9018",
        ),
        same(
            "01:09:03:02:1d:f4:04",
            RecordOn { source: RecordSource::Analogue(analogue()) },
            "Record On terrestrial 479.25 MHz PAL I",
        ),
        same("01:09:04:02", RecordOn { source: RecordSource::Plug(2) }, "Record On plug 2"),
        same("01:09:05:31:00", RecordOn { source: RecordSource::Address(at("3.1.0.0")) }, "Record On 3.1.0.0"),
        same("01:0b", RecordOff, "Record Off"),
        same("10:0a:16", RecordStatus { outcome: RecordOutcome::OutOfSpace }, "Record Status out of space"),
    ])
}

pub fn timers() -> Checked {
    let schedule = schedule();
    Ok(vec![
        same(
            "01:34:18:0c:21:45:01:30:22:02:1d:f4:04",
            SetAnalogueTimer { schedule, service: analogue() },
            "Set Analogue Timer day 24 of month 12 at 21:45 for 01:30, Monday + Friday, terrestrial 479.25 MHz PAL \
             I",
        ),
        same(
            "01:33:18:0c:21:45:01:30:22:02:1d:f4:04",
            ClearAnalogueTimer { schedule, service: analogue() },
            "Clear Analogue Timer day 24 of month 12 at 21:45 for 01:30, Monday + Friday, terrestrial 479.25 MHz \
             PAL I",
        ),
        same(
            "01:97:18:0c:21:45:01:30:22:1b:10:04:10:44:23:3a",
            SetDigitalTimer { schedule, service: dvb() },
            "Set Digital Timer day 24 of month 12 at 21:45 for 01:30, Monday + Friday, DVB-T stream 4100 service \
             4164 network 9018",
        ),
        same(
            "01:99:18:0c:21:45:01:30:22:1b:10:04:10:44:23:3a",
            ClearDigitalTimer { schedule, service: dvb() },
            "Clear Digital Timer day 24 of month 12 at 21:45 for 01:30, Monday + Friday, DVB-T stream 4100 service \
             4164 network 9018",
        ),
        same(
            "01:a2:18:0c:21:45:01:30:22:04:03",
            SetExternalTimer { schedule, source: ExternalSource::Plug(3) },
            "Set External Timer day 24 of month 12 at 21:45 for 01:30, Monday + Friday, plug 3",
        ),
        same(
            "01:a1:18:0c:21:45:01:30:22:05:31:00",
            ClearExternalTimer { schedule, source: ExternalSource::Address(at("3.1.0.0")) },
            "Clear External Timer day 24 of month 12 at 21:45 for 01:30, Monday + Friday, 3.1.0.0",
        ),
        same(
            "01:67:4e:65:77:73",
            SetTimerProgramTitle { title: ProgramTitle::new("News")? },
            r#"Set Timer Program Title "News""#,
        ),
        same(
            "10:35:42",
            TimerStatus {
                overlaps: false,
                media: TimerMedia::Absent,
                outcome: TimerOutcome::DateOutOfRange,
                available: None,
            },
            "Timer Status not set, date out of range, no media",
        ),
        same(
            "10:35:b9:12:05",
            TimerStatus {
                overlaps: true,
                media: TimerMedia::Protected,
                outcome: TimerOutcome::NotEnoughSpace,
                available: Some(time(12, 5)),
            },
            "Timer Status set, not enough space, media protected, overlaps another timer, 12:05 available",
        ),
        same("10:43:80", TimerClearedStatus { outcome: ClearOutcome::Cleared }, "Timer Cleared Status cleared"),
    ])
}

pub fn latency() -> Checked {
    let (address, video) = (at("0.0.0.0"), Latency::from_millis(40)?);
    let report = |low, audio| ReportCurrentLatency { address, video, mode: LatencyMode::new(low, audio) };
    Ok(vec![
        same("4f:a7:00:00", RequestCurrentLatency { address: at("0.0.0.0") }, "Request Current Latency 0.0.0.0"),
        same(
            "0f:a8:00:00:15:05",
            report(true, AudioCompensation::Full),
            "Report Current Latency 0.0.0.0, 40 ms, low latency, audio compensated",
        ),
        same(
            "0f:a8:00:00:15:03:06",
            report(false, AudioCompensation::Partial(Some(Latency::from_millis(10)?))),
            "Report Current Latency 0.0.0.0, 40 ms, normal latency, audio delayed by 10 ms",
        ),
        same("40:50:10:00", RequestLipSupport::from_operands(&[0x10, 0])?, "Request LIP Support [10:00]"),
        same("04:51:01:02:03:04", ReportLipSupport::from_operands(&[1, 2, 3, 4])?, "Report LIP Support [01:02:03:04]"),
        same(
            "40:52:01:02:03:04:05",
            RequestAudioAndVideoLatency::from_operands(&[1, 2, 3, 4, 5])?,
            "Request Audio and Video Latency [01:02:03:04:05]",
        ),
        same(
            "04:53:01:02:03:04",
            ReportAudioAndVideoLatency::from_operands(&[1, 2, 3, 4])?,
            "Report Audio and Video Latency [01:02:03:04]",
        ),
        same("40:54:01", RequestAudioLatency::from_operands(&[1])?, "Request Audio Latency [01]"),
        same("04:55:01:02", ReportAudioLatency::from_operands(&[1, 2])?, "Report Audio Latency [01:02]"),
        same("40:56:01:02:03", RequestVideoLatency::from_operands(&[1, 2, 3])?, "Request Video Latency [01:02:03]"),
        same("04:57:01:02", ReportVideoLatency::from_operands(&[1, 2])?, "Report Video Latency [01:02]"),
        same("04:58:01:02:03:04", UpdateSqid::from_operands(&[1, 2, 3, 4])?, "Update SQID [01:02:03:04]"),
    ])
}

pub fn discovery() -> Checked {
    use CdcOperation::*;
    let (target, ends) = (at("3.0.0.0"), ["1.1.0.0", "2.0.0.0"].map(at));
    Ok(vec![
        same(
            "4f:f8:10:00:00:11:00:20:00",
            cdc(HecInquireState { ends }),
            "CDC Message 1.0.0.0, HEC Inquire State 1.1.0.0, 2.0.0.0",
        ),
        same(
            "4f:f8:10:00:01:30:00:92",
            cdc(HecReportState { target, state: hec_state(), ports: None }),
            "CDC Message 1.0.0.0, HEC Report State to 3.0.0.0, channel active, host inactive, external network \
             unsupported, wrong state",
        ),
        same(
            "4f:f8:10:00:01:30:00:92:50:00",
            cdc(HecReportState { target, state: hec_state(), ports: Some(HecPorts::OUTPUT.with_input(2)?) }),
            "CDC Message 1.0.0.0, HEC Report State to 3.0.0.0, channel active, host inactive, external network \
             unsupported, wrong state, output + input 2",
        ),
        same(
            "4f:f8:10:00:02:30:00:01",
            cdc(HecSetStateAdjacent { target, switch: HecSwitch::Activate }),
            "CDC Message 1.0.0.0, HEC Set State Adjacent activate, 3.0.0.0",
        ),
        same(
            "4f:f8:10:00:03:11:00:20:00:00",
            cdc(HecSetState { ends, switch: HecSwitch::Deactivate, more_ends: None }),
            "CDC Message 1.0.0.0, HEC Set State deactivate, 1.1.0.0, 2.0.0.0",
        ),
        same(
            "4f:f8:10:00:03:11:00:20:00:01:30:00:40:00:50:00",
            cdc(HecSetState {
                ends,
                switch: HecSwitch::Activate,
                more_ends: List::take_from(["3.0.0.0", "4.0.0.0", "5.0.0.0"].map(at)),
            }),
            "CDC Message 1.0.0.0, HEC Set State activate, 1.1.0.0, 2.0.0.0, 3.0.0.0, 4.0.0.0, 5.0.0.0",
        ),
        same(
            "4f:f8:10:00:04:30:00:11:00:20:00",
            cdc(HecRequestDeactivation { target, ends }),
            "CDC Message 1.0.0.0, HEC Request Deactivation to 3.0.0.0, 1.1.0.0, 2.0.0.0",
        ),
        same("4f:f8:10:00:05", cdc(HecNotifyAlive), "CDC Message 1.0.0.0, HEC Notify Alive"),
        same("ff:f8:10:00:06", cdc(HecDiscover), "CDC Message 1.0.0.0, HEC Discover"),
        same(
            "4f:f8:10:00:10:24",
            cdc(HpdSetState { port: InputPort::new(2)?, state: HpdState::EnableEdid }),
            "CDC Message 1.0.0.0, HPD Set State input 2, enable EDID",
        ),
        same(
            "4f:f8:10:00:11:34",
            cdc(HpdReportState { state: HpdState::DisableEdid, error: HpdError::NoVideo }),
            "CDC Message 1.0.0.0, HPD Report State disable EDID, no error but no video",
        ),
    ])
}
