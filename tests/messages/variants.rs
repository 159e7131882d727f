//! Layouts that vary, and forms on which other stacks disagree.

use hdmi_cec::LogicalAddress::{Tuner1, Tv};
use hdmi_cec::frame::InvalidFrame::TooShort;
use hdmi_cec::message::*;

use crate::common::frame;
use crate::samples::{analogue, dvb};

#[track_caller]
fn is_sent_on_as(received: &str, sent: &str) {
    let received = frame(received);
    let message = Message::decode(&received).unwrap();
    assert_eq!(message.encode(received.initiator(), received.destination()).unwrap(), sent);
}

fn timer(source: &str) -> String {
    format!("01:a2:18:0c:21:45:01:30:22:{source}")
}

#[test]
fn external_timers_are_sent_with_the_one_field_that_is_meant() {
    for (received, sent) in [
        ("04:03", "04:03"),
        ("05:21:00", "05:21:00"),
        // Linux's.
        ("04:03:00:00", "04:03"),
        ("04:03:ff:ff", "04:03"),
        ("05:00:21:00", "05:21:00"),
        ("05:01:21:00", "05:21:00"),
        ("05:00:00:00", "05:00:00"),
        // Valve's.
        ("31:00", "05:31:00"),
    ] {
        is_sent_on_as(&timer(received), &timer(sent));
        is_sent_on_as(&timer(received).replace(":a2:", ":a1:"), &timer(sent).replace(":a2:", ":a1:"));
    }
}

#[test]
fn extra_bytes_do_not_shift_an_external_timers_address() {
    for (source, ending) in [
        ("05:21:00:00", "2.1.0.0 (ignored: [00])"),
        ("05:21:00:aa:bb", "2.1.0.0 (ignored: [aa:bb])"),
        ("05:00:00:aa", "0.0.0.0 (ignored: [aa])"),
        ("05:00:21:00:aa", "2.1.0.0 (ignored: [aa])"),
    ] {
        let words = frame(&timer(source)).describe().to_string();
        assert!(words.ends_with(ending), "{words}");
    }
}

#[test]
fn the_display_decides_the_form_of_a_tuners_station_and_the_length_only_without_one() {
    is_sent_on_as("30:07:02:02:1d:f4:00:aa:bb:cc", "30:07:02:02:1d:f4:00");
    is_sent_on_as("30:07:82:02:1d:f4:00:aa:bb:cc:dd", "30:07:82:02:1d:f4:00");
    let is_digital =
        |bytes| matches!(frame(bytes).decode::<TunerDeviceStatus>().unwrap().service, TunerService::Digital(_));
    assert!(!is_digital("30:07:02:02:1d:f4:00:aa:bb:cc") && is_digital("30:07:00:1b:10:04:10:44:23:3a:aa"));
    assert!(!is_digital("30:07:01:02:1d:f4:00:aa") && is_digital("30:07:01:1b:10:04:10:44:23:3a"));
}

#[test]
fn a_tuner_status_never_names_the_other_tuner_than_its_stations() {
    let status = |display, service| TunerDeviceStatus { recording: false, display, service }.to(Tuner1, Tv).unwrap();
    assert_eq!(status(TunerDisplay::Digital, TunerService::Analogue(analogue())), "30:07:02:02:1d:f4:04");
    assert_eq!(status(TunerDisplay::Analogue, TunerService::Digital(dvb())), "30:07:00:1b:10:04:10:44:23:3a");
}

#[test]
fn other_spellings_of_a_value_are_accepted_and_sent_as_linux_does() {
    is_sent_on_as("04:44:57:30", "04:44:57:20");
    is_sent_on_as("03:92:00:1d:f4:1e", "03:92:00:1d:f4:1f");
    is_sent_on_as("03:44:67:04:01:f5", "03:44:67:04:00:01:f5");
}

#[test]
fn optional_operands_may_be_left_out() {
    is_sent_on_as("10:35:19", "10:35:19");
    is_sent_on_as("0f:a8:00:00:15:03", "0f:a8:00:00:15:03");
    is_sent_on_as("03:44:67:09:2c:00", "03:44:67");
}

#[test]
fn a_layout_that_runs_off_the_frame_says_how_much_it_needs() {
    for (bytes, needed, found) in [
        ("01:09:02:1b:10:04", 8, 4),
        ("01:09:03:02:1d:f4", 5, 4),
        ("01:09:04", 2, 1),
        ("01:09:05:31", 3, 2),
        ("05:70:10", 2, 1),
        ("30:07:00:1b:10:04:10:44", 8, 6),
        ("30:07:00:1b:10:04:10", 8, 5),
        ("01:a2:18:0c:21:45:01:30:22:05:31", 10, 9),
        ("4f:a6:06:10:c0:00", 5, 4),
        ("4f:a6:06:10:40:80", 5, 4),
        ("4f:a6:06:10:ff:ff:ff:ff:ff:ff:ff:ff:ff:ff:ff:ff", 16, 14),
        ("4f:f8:10:00:00:11:00", 7, 5),
        ("4f:f8:10:00:10", 4, 3),
    ] {
        assert_eq!(Message::decode(&frame(bytes)), Err(TooShort { needed, found }), "{bytes}");
    }
    assert_eq!(frame("01:09:04").decode::<RecordOn>(), Err(DecodeError::Invalid(TooShort { needed: 2, found: 1 })));
}

#[test]
fn feature_chains_are_read_past_their_extensions() {
    let report: ReportFeatures = frame("4f:a6:06:10:d0:81:02:90:03").decode().unwrap();
    assert_eq!((report.rc_profile.as_source(), report.rc_profile.as_tv()), (Some(MenuKeys::DEVICE_ROOT), None));
    assert_eq!(report.features, DeviceFeatures::DECK_CONTROL);
    assert_eq!(report.extensions.rc_profile(), [0x81, 0x02]);
    assert_eq!(report.extensions.features(), [0x03]);
    let longest = "4f:a6:06:10:c0:81:82:83:84:05:80:86:87:88:89:0a";
    is_sent_on_as(longest, longest);
}
