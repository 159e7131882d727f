//! Linux's `cec-ctl --analyze-pin` reads what we encode.

use hdmi_cec::LogicalAddress::{self, Recorder1, Tv};
use hdmi_cec::bit::Encoder;
use hdmi_cec::message::*;
use hdmi_cec::{Frame, Level, Opcode};

use crate::samples::*;

fn edges(frames: &[Frame]) -> Vec<(u64, Level)> {
    let (mut edges, mut time) = (Vec::new(), 0);
    for frame in frames {
        time += 30_000;
        for (index, bit) in Encoder::new(*frame).enumerate() {
            let acknowledged = index > 0 && index % 10 == 0 && !frame.is_broadcast();
            let low = if acknowledged { 1500 } else { u64::from(bit.low_micros()) };
            edges.extend([(time, Level::Low), (time + low, Level::High)]);
            time += u64::from(bit.period_micros());
        }
    }
    edges
}

/// For each frame, the name and the operands that cec-ctl prints, without the hex that follows each.
fn analyze(frames: &[Frame]) -> Vec<String> {
    let text = crate::common::cec_ctl::analyze(&edges(frames));
    let words = |message: &str| {
        let lines = message.lines().skip(1).take_while(|line| !line.is_empty());
        lines.map(|line| line.split(" (0x").next().unwrap().trim()).collect::<Vec<_>>().join(", ")
    };
    let messages: Vec<_> = text.split("\nTransmit from ").skip(1).map(words).collect();
    assert_eq!(messages.len(), frames.len(), "{text}");
    messages
}

fn send(message: impl Into<Message>) -> Frame {
    let message = message.into();
    message.encode(Tv, Recorder1).or(message.encode(Tv, LogicalAddress::BROADCAST)).unwrap()
}

/// Checks that what cec-ctl prints for each frame starts with the given text.
fn agree(cases: &[(Frame, &str)]) {
    let frames: Vec<_> = cases.iter().map(|case| case.0).collect();
    for (found, (frame, expected)) in analyze(&frames).iter().zip(cases) {
        assert!(found.starts_with(expected), "{frame}\n   found: {found}\nexpected: {expected}");
    }
}

const ANALOGUE: &str = "ana-bcast-type: terrestrial, ana-freq: 7668, bcast-system: pal-i";
const DVB: &str =
    "service-id-method: dig-id, dig-bcast-system: dvb-t, transport-id: 4100, service-id: 4164, orig-network-id: 9018";

#[test]
#[ignore = "needs cec-ctl"]
fn timers_agree() {
    let schedule = schedule();
    let when = "day: 24, month: 12, start-hr: 21, start-min: 45, duration-hr: 1, duration-min: 30, recording-seq: 34";
    let status = |overlaps, media, outcome, available| send(TimerStatus { overlaps, media, outcome, available });
    // Linux reads an external timer's address only in its own form, which we accept and do not send.
    let linux_form = crate::common::frame("01:a1:18:0c:21:45:01:30:22:05:00:31:00");
    assert_eq!(
        linux_form.decode(),
        Ok(ClearExternalTimer { schedule, source: ExternalSource::Address(at("3.1.0.0")) })
    );
    let cases = [
        (send(SetAnalogueTimer { schedule, service: analogue() }), &*format!("SET_ANALOGUE_TIMER, {when}, {ANALOGUE}")),
        (send(ClearDigitalTimer { schedule, service: dvb() }), &format!("CLEAR_DIGITAL_TIMER, {when}, {DVB}")),
        (
            send(SetExternalTimer { schedule, source: ExternalSource::Plug(3) }),
            &format!("SET_EXT_TIMER, {when}, ext-src-spec: plug, plug: 3"),
        ),
        (linux_form, &format!("CLEAR_EXT_TIMER, {when}, ext-src-spec: phys-addr, plug: 0, phys-addr: 3.1.0.0")),
        (
            status(false, TimerMedia::Absent, TimerOutcome::DateOutOfRange, None),
            "TIMER_STATUS, timer-overlap-warning: no-overlap, media-info: no-media, prog-info: 0, \
             prog-error: date-out-of-range",
        ),
        (
            status(true, TimerMedia::Protected, TimerOutcome::NotEnoughSpace, Some(time(12, 5))),
            "TIMER_STATUS, timer-overlap-warning: overlap, media-info: prot-media, prog-info: not-enough-space, \
             prog-error: 0, duration-hr: 12, duration-min: 5",
        ),
    ];
    agree(&cases);
}

#[test]
#[ignore = "needs cec-ctl"]
fn services_agree() {
    // Linux misplaces the top two bits of a major number, so this one is below 256.
    let channel = Channel::two_part(200, 5).unwrap();
    let tuner = |recording, display, service| send(TunerDeviceStatus { recording, display, service });
    let cases = [
        (
            send(SelectDigitalService { service: atsc() }),
            "SELECT_DIGITAL_SERVICE, service-id-method: dig-id, dig-bcast-system: atsc-t, transport-id: 258, \
             program-number: 3",
        ),
        (
            send(SelectDigitalService { service: cable(Channel::one_part(501)) }),
            "SELECT_DIGITAL_SERVICE, service-id-method: channel, dig-bcast-system: atsc-cable, \
             channel-number-fmt: 1-part, major: 0, minor: 501",
        ),
        (
            send(UserControlPressed::with_argument(KeyArgument::Tune(channel))),
            "USER_CONTROL_PRESSED, ui-cmd: tune-function, channel-number-fmt: 2-part, major: 200, minor: 5",
        ),
        (
            tuner(true, TunerDisplay::Analogue, TunerService::Analogue(analogue())),
            &format!("TUNER_DEVICE_STATUS, rec-flag: used, tuner-display-info: analogue, {ANALOGUE}"),
        ),
        (
            tuner(false, TunerDisplay::None, TunerService::Digital(dvb())),
            &format!("TUNER_DEVICE_STATUS, rec-flag: not-used, tuner-display-info: none, {DVB}"),
        ),
        (send(RecordOn { source: RecordSource::Digital(dvb()) }), &format!("RECORD_ON, rec-src-type: digital, {DVB}")),
    ];
    agree(&cases);
}

#[test]
#[ignore = "needs cec-ctl"]
fn features_audio_and_latency_agree() -> Result<(), OperandError> {
    let mode = LatencyMode::new(true, AudioCompensation::Partial(Some(Latency::from_millis(10)?)));
    let cases = [
        (
            send(ReportFeatures { features: DeviceFeatures::ARC_TRANSMITTER, ..tv_features() }),
            "REPORT_FEATURES, cec-version: version-2-0, all-device-types: tv, rc-profile: tv-profile-3, \
             dev-features: sink-has-arc-tx",
        ),
        (
            send(soundbar_features()),
            "REPORT_FEATURES, cec-version: version-2-0, all-device-types: 24, rc-profile: 81, dev-features: 18",
        ),
        (
            send(ReportAudioStatus { status: AudioStatus::new(Volume::new(25)?, true) }),
            "REPORT_AUDIO_STATUS, aud-mute-status: on, aud-vol-status: 25",
        ),
        (
            send(RequestShortAudioDescriptor { formats: AudioFormat::AC4.into() }),
            "REQUEST_SHORT_AUDIO_DESCRIPTOR, num-descriptors: 1, audio-format-id: 1, audio-format-code: 12",
        ),
        (
            send(ReportCurrentLatency { address: at("0.0.0.0"), video: Latency::from_millis(40)?, mode }),
            "REPORT_CURRENT_LATENCY, phys-addr: 0.0.0.0, video-latency: 21, low-latency-mode: on, \
             audio-out-compensated: partial-delay, audio-out-delay: 6",
        ),
    ];
    agree(&cases);
    Ok(())
}

#[test]
#[ignore = "needs cec-ctl"]
fn discovery_agrees() -> Result<(), OperandError> {
    use CdcOperation::*;
    let (target, ends, switch) = (at("3.0.0.0"), ["1.1.0.0", "2.0.0.0"].map(at), HecSwitch::Activate);
    // Linux reads the external network's state from the host's bits, so the two are alike here.
    let state = HecState { external: HecActivity::Inactive, ..hec_state() };
    let cases = [
        (
            HecInquireState { ends },
            "CDC_HEC_INQUIRE_STATE, phys-addr: 1.0.0.0, phys-addr1: 1.1.0.0, phys-addr2: 2.0.0.0",
        ),
        (
            HecReportState { target, state, ports: Some(HecPorts::OUTPUT) },
            "CDC_HEC_REPORT_STATE, phys-addr: 1.0.0.0, target-phys-addr: 3.0.0.0, hec-func-state: active, \
             host-func-state: inactive, enc-func-state: inactive, cdc-errcode: wrong-state, has-field: 1, \
             hec-field: 16384",
        ),
        (
            HecSetStateAdjacent { target, switch },
            "CDC_HEC_SET_STATE_ADJACENT, phys-addr: 1.0.0.0, phys-addr1: 3.0.0.0, hec-set-state: activate",
        ),
        (
            HecSetState { ends, switch, more_ends: Some(target.into()) },
            "CDC_HEC_SET_STATE, phys-addr: 1.0.0.0, phys-addr1: 1.1.0.0, phys-addr2: 2.0.0.0, \
             hec-set-state: activate, phys-addr3: 3.0.0.0, phys-addr4: f.f.f.f",
        ),
        (
            HecRequestDeactivation { target, ends },
            "CDC_HEC_REQUEST_DEACTIVATION, phys-addr: 1.0.0.0, phys-addr1: 3.0.0.0, phys-addr2: 1.1.0.0, \
             phys-addr3: 2.0.0.0",
        ),
        (HecNotifyAlive, "CDC_HEC_NOTIFY_ALIVE"),
        (HecDiscover, "CDC_HEC_DISCOVER"),
        (
            HpdSetState { port: InputPort::new(2)?, state: HpdState::EnableEdid },
            "CDC_HPD_SET_STATE, phys-addr: 1.0.0.0, input-port: 2, hpd-state: edid-enable",
        ),
        (
            HpdReportState { state: HpdState::DisableEdid, error: HpdError::NoVideo },
            "CDC_HPD_REPORT_STATE, phys-addr: 1.0.0.0, hpd-state: edid-disable, hpd-error: none-no-video",
        ),
    ];
    agree(&cases.map(|(operation, words)| (send(cdc(operation)), words)));
    Ok(())
}

#[test]
#[ignore = "needs cec-ctl"]
fn the_same_values_have_names() {
    use Opcode::*;
    let operands: [(Opcode, &[u8]); 13] = [
        (FeatureAbort, &[0x46]),
        (ReportPowerStatus, &[]),
        (UserControlPressed, &[]),
        (UserControlPressed, &[0x56]),
        (SetOsdString, &[]),
        (MenuRequest, &[]),
        (Play, &[]),
        (DeckControl, &[]),
        (DeckStatus, &[]),
        (GiveDeckStatus, &[]),
        (RecordStatus, &[]),
        (TimerClearedStatus, &[]),
        (SetAudioRate, &[]),
    ];
    for (opcode, before) in operands {
        let with = |value| Frame::new(Tv, Recorder1, opcode, &[before, &[value]].concat()).unwrap();
        let frames: Vec<_> = (0..=255).map(with).collect();
        for ((value, frame), theirs) in (0..=255).zip(&frames).zip(analyze(&frames)) {
            let they_know = !theirs.split(", ").any(|field| field.ends_with(&format!(": {value}")));
            let we_know = !frame.describe().to_string().contains("unknown");
            assert_eq!(we_know, they_know, "{}\n{theirs}", frame.describe());
        }
    }
}
