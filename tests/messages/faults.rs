//! What has gone wrong with messages in other stacks.

use hdmi_cec::LogicalAddress::{self, AudioSystem, Playback1, Tv};
use hdmi_cec::frame::InvalidFrame::{MustBeBroadcast, MustBeDirected, TooShort};
use hdmi_cec::message::*;
use hdmi_cec::{Frame, Opcode};

use crate::common::frame;
use crate::samples::at;

fn words(bytes: &str) -> String {
    frame(bytes).describe().to_string()
}

#[test]
fn a_poll_has_no_opcode_even_after_a_key() {
    let mut bus = hdmi_cec::sim::Bus::new();
    let (tv, player) = (bus.join(Tv), bus.join(Playback1));
    tv.send(frame("04:44:40"));
    crate::common::settle(&mut bus);
    tv.send(frame("04"));
    crate::common::settle(&mut bus);

    let [key, poll] = player.received()[..] else { panic!("two frames were sent") };
    assert_eq!(key.decode(), Ok(UserControlPressed::new(Key::POWER)));
    assert_eq!(poll.decode::<UserControlPressed>(), Err(DecodeError::OtherMessage));
    assert_eq!(Message::decode(&poll), Ok(Message::Poll));
    assert_eq!(Message::Poll.opcode(), None);
    assert_eq!(words("04"), "TV -> Playback 1: Poll");
}

#[test]
fn a_poll_is_not_taken_for_opcode_zero() {
    assert_eq!(frame("04").decode::<FeatureAbort>(), Err(DecodeError::OtherMessage));
}

#[test]
fn another_opcode_is_told_from_an_invalid_frame() {
    assert_eq!(frame("4f:82:10").decode::<SetStreamPath>(), Err(DecodeError::OtherMessage));
    assert_eq!(frame("4f:82:10").decode::<ActiveSource>(), Err(DecodeError::Invalid(TooShort { needed: 2, found: 1 })));
}

#[test]
fn missing_operands_are_too_short_and_the_bytes_are_shown() {
    for (bytes, needed, found) in [("40:47", 1, 0), ("4f:84:10:00", 3, 2), ("4f:82:10", 2, 1)] {
        assert_eq!(Message::decode(&frame(bytes)), Err(TooShort { needed, found }));
    }
    assert_eq!(words("40:47"), "Playback 1 -> TV: Set OSD Name (too short: has 0 of 1 operand bytes)");
    assert_eq!(
        words("4f:84:10:00"),
        "Playback 1 -> all: Report Physical Address [10:00] (too short: has 2 of 3 operand bytes)"
    );
    assert_eq!(frame("05:70").decode(), Ok(SystemAudioModeRequest { source: None }));
}

#[test]
fn unknown_values_print_and_round_trip() {
    for (bytes, ending) in [
        ("04:90:04", "Report Power Status unknown 0x04"),
        ("04:00:46:06", "Feature Abort Give OSD Name, unknown 0x06"),
        ("04:00:fe:00", "Feature Abort Opcode 0xfe, unrecognized opcode"),
        ("4f:84:10:00:08", "Report Physical Address 1.0.0.0, unknown 0x08"),
        ("04:44:91", "User Control Pressed unknown 0x91"),
        ("04:12", "Opcode 0x12"),
        ("0f:fe:01:02", "Opcode 0xfe [01:02]"),
        ("01:09:07:aa:bb", "Record On unknown source 0x07 [aa:bb]"),
        ("4f:f8:10:00:20:aa", "unknown operation 0x20 [aa]"),
        ("01:a2:01:01:00:00:01:00:81:06:aa:bb:cc", "Sunday + unknown 0x80, unknown source 0x06 [aa:bb:cc]"),
        ("0f:a8:00:00:00:f9", "unknown 0x00, normal latency, audio compensated"),
        ("4f:a6:06:11:c0:01:80:82:03", "no menu keys, no features, extensions [01] [82:03]"),
    ] {
        let frame = frame(bytes);
        assert!(words(bytes).ends_with(ending), "{}", words(bytes));
        assert_eq!(Message::decode(&frame).unwrap().encode(frame.initiator(), frame.destination()), Ok(frame));
    }
}

#[test]
fn zero_has_its_meaning() {
    assert_eq!(frame("40:9e:00").decode(), Ok(CecVersion { version: Version::V1_1 }));
    assert_eq!(words("40:9e:00"), "Playback 1 -> TV: CEC Version 1.1");
    for bytes in ["04:44:68:00", "04:44:69:00", "04:44:6a:00"] {
        assert!(words(bytes).ends_with(" Function, the next one"), "{}", words(bytes));
    }
}

#[test]
fn extra_operands_are_ignored_and_shown() {
    assert_eq!(frame("4f:82:10:00:ff").decode(), Ok(ActiveSource { address: at("1.0.0.0") }));
    assert_eq!(words("4f:82:10:00:ff"), "Playback 1 -> all: Active Source 1.0.0.0 (ignored: [ff])");
    assert_eq!(words("04:44:00:01"), "TV -> Playback 1: User Control Pressed Select (ignored: [01])");
    assert_eq!(frame("10:35:18:01:00").decode::<TimerStatus>().unwrap().available, None);
    assert_eq!(frame("50:a3:09:07:07:15").decode::<ReportShortAudioDescriptor>().unwrap().descriptors.len(), 1);
}

#[test]
fn only_a_raw_frame_can_be_wrongly_addressed() {
    assert_eq!(ImageViewOn.to(AudioSystem, LogicalAddress::BROADCAST), Err(MustBeDirected));
    assert_eq!(Message::from(ImageViewOn).encode(AudioSystem, LogicalAddress::BROADCAST), Err(MustBeDirected));
    let report = ReportPhysicalAddress { address: at("1.0.0.0"), device_type: DeviceType::Playback };
    assert_eq!(Message::from(report).encode(Playback1, Tv), Err(MustBeBroadcast));
    assert_eq!(report.broadcast(Playback1), "4f:84:10:00:04");

    let raw = Frame::new(AudioSystem, LogicalAddress::BROADCAST, Opcode::ImageViewOn, &[]).unwrap();
    assert_eq!(raw.decode::<ImageViewOn>(), Err(DecodeError::Invalid(MustBeDirected)));
    assert_eq!(frame("40:84:10:00:04").decode::<ReportPhysicalAddress>(), Err(DecodeError::Invalid(MustBeBroadcast)));
    assert_eq!(
        words("5f:04"),
        "Audio System -> all: Image View On (wrongly addressed: must go to one device, not to all)"
    );
}

#[test]
fn any_message_is_sent_like_a_typed_one() {
    let mut bus = hdmi_cec::sim::Bus::new();
    let (tv, player) = (bus.join(Tv), bus.join(Playback1));
    let [wake, ask, standby]: [Message; 3] = [ImageViewOn.into(), RequestActiveSource.into(), Standby.into()];
    player.send(wake.to(Playback1, Tv).unwrap());
    player.send(ask.broadcast(Playback1).unwrap());
    crate::common::settle(&mut bus);
    assert_eq!(tv.received(), ["40:04", "4f:85"]);

    assert_eq!((wake.broadcast(Playback1), ask.to(Playback1, Tv)), (Err(MustBeDirected), Err(MustBeBroadcast)));
    // Meant for an unregistered device, it must not switch off the whole room.
    assert_eq!(standby.to(Playback1, LogicalAddress::Unregistered), Err(MustBeDirected));
}

#[test]
fn power_status_goes_either_way() {
    let report = ReportPowerStatus { status: PowerStatus::Standby };
    assert_eq!(frame("0f:90:01").decode(), Ok(report));
    assert_eq!(report.broadcast(Tv), "0f:90:01");
    assert_eq!(report.to(Tv, Playback1), Ok(frame("04:90:01")));
}

#[test]
fn names_keep_their_bytes_and_print_with_escapes() {
    for (bytes, printed) in [
        ("40:47:54:56:00:00", r#""TV\x00\x00""#),
        ("40:47:c3:a3", r#""\xc3\xa3""#),
        ("40:47:1b:5b:32:4a:0a:7f", r#""\x1b[2J\x0a\x7f""#),
    ] {
        let SetOsdName { name } = frame(bytes).decode().unwrap();
        assert_eq!((name.as_bytes(), name.as_str()), (frame(bytes).operands(), None));
        assert_eq!(name.to_string(), printed);
        assert_eq!(SetOsdName { name }.to(Playback1, Tv), Ok(frame(bytes)));
    }
    assert_eq!(OsdName::new(r#"a"b\"#).unwrap().to_string(), r#""a\"b\\""#);
}

#[test]
fn a_name_that_does_not_fit_gets_a_clear_error() {
    let error = |name| OsdName::new(name).unwrap_err().to_string();
    assert_eq!(error("Fifteen letters"), "the length must be 1 to 14, not 15");
    assert_eq!(error(""), "the length must be 1 to 14, not 0");
    assert_eq!(error("São"), "character 2 is not printable ASCII");
}
