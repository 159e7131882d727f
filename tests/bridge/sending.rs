//! From the host to the bus.

use hdmi_cec::Frame;
use hdmi_cec::LogicalAddress::{Playback1, Tv};

use crate::common::{SECOND, frame, settle, starts};
use crate::rig::{Heard, Rig, bytes, transmission};

#[test]
fn frame_is_answered_byte_by_byte_then_sent_and_not_echoed() {
    let mut rig = Rig::player();
    let tv = rig.bus.join(Tv);
    assert_eq!(rig.ask("ff 0d 05 fe"), "ff 08 0d fe");
    assert_eq!(rig.ask("ff 0e 00 fe"), "ff 08 0e fe");
    assert_eq!(rig.ask("ff 0b 40 fe"), "ff 08 0b fe");
    assert_eq!(rig.ask("ff 0c 04 fe"), "ff 08 0c fe ff 10 fe");
    assert_eq!(tv.received(), ["40:04"]);
}

#[test]
fn unacknowledged_frame_gets_a_single_attempt() {
    let mut rig = Rig::new();
    assert_eq!(rig.transmit("44"), [0x12]);
    assert_eq!(rig.transmit("40:04"), [0x12]);
    assert_eq!(starts(&rig.bus).len(), 2);
}

#[test]
fn poll_of_the_hosts_own_address_is_not_acknowledged_by_the_bridge() {
    assert_eq!(Rig::player().transmit("44"), [0x12]);
}

#[test]
fn refused_broadcast_is_not_reported_with_the_code_that_linux_overlooks() {
    let mut rig = Rig::player();
    rig.bus.join(Tv).with(|tv| tv.reading = false);
    let results = ["4f:85", "4f:85", "4f:85", "40:04"].map(|text| rig.transmit(text));
    assert_eq!(results, [[0x10], [0x10], [0x13], [0x12]]);
}

#[test]
fn line_faults_are_reported_with_codes_that_libcec_notices() {
    let mut rig = Rig::player();
    rig.bus.pull_low(rig.bus.now(), 2 * SECOND);
    assert_eq!(rig.transmit("40:04"), [0x14]);

    rig.adapter.connect_output(false);
    assert_eq!(rig.transmit("40:04"), [0x13]);
}

#[test]
fn idle_time_is_the_hosts_until_it_is_changed() {
    let mut rig = Rig::new();
    for (asked, periods) in [(3, 3), (5, 5), (7, 7), (0, 3), (4, 5), (200, 7)] {
        rig.ask(&format!("ff 0d {asked:02x} fe"));
        for _ in 0..2 {
            let quiet_since = rig.bus.edges().last().map_or(0, |&(last_rise, _)| last_rise);
            rig.transmit("40");
            assert_eq!(starts(&rig.bus).last().unwrap() - quiet_since, periods * 2400);
        }
    }
}

#[test]
fn framing_bytes_are_taken_escaped_and_as_libcec_leaves_them() {
    let mut rig = Rig::new();
    rig.ask("ff 0e 01 fe  ff 0b 4f fe  ff 0b fd fa fe  ff 0b fd fb fe  ff 0c fd fc fe");
    for byte in ["fd", "fe", "ff"] {
        rig.ask(&format!("ff 0e 01 fe  ff 0b ff fe  ff 0c {byte} fe"));
    }
    assert_eq!(rig.bus.wire(), ["4f:fd:fe:ff", "ff:fd", "ff:fe", "ff:ff"]);
}

#[test]
fn frames_in_one_write_are_queued_and_the_ninth_is_rejected() {
    let mut rig = Rig::player();
    let tv = rig.bus.join(Tv);
    let frames: Vec<_> = (0..9).map(|key| Frame::from_bytes(&[0x40, 0x44, key]).unwrap()).collect();
    frames.iter().for_each(|&frame| rig.write(&transmission(frame)));

    let heard = Heard::of(&bytes(&rig.read()));
    assert_eq!((heard.results, heard.rejected), (vec![0x10; 8], vec![0x0c]));
    assert_eq!(tv.received(), frames[..8]);
}

#[test]
fn repeating_a_rejected_byte_does_not_make_it_a_header() {
    let mut rig = Rig::new();
    rig.ask(&format!("ff 0e 00 fe{}", " ff 0b 40 fe".repeat(16)));
    assert_eq!(rig.ask("ff 0c 04 fe"), "ff 09 0c fe");
    // Both hosts do this after a rejection.
    assert_eq!(rig.ask("ff 18 01 fe  ff 0c 04 fe"), "ff 08 18 fe ff 09 0c fe");
    assert_eq!(rig.bus.edges(), []);
}

#[test]
fn header_that_contradicts_the_polarity_is_rejected() {
    assert_eq!(Rig::new().ask("ff 0e 01 fe  ff 0c 36 fe"), "ff 08 0e fe ff 09 0c fe");
}

#[test]
fn frame_left_unfinished_by_one_host_is_no_part_of_the_next_hosts() {
    let mut rig = Rig::new();
    rig.ask("ff 0e 01 fe  ff 0b 4f fe  ff 0b");
    assert_eq!(rig.transmit("1f:85"), [0x10]);
    assert_eq!(rig.bus.wire(), ["1f:85"]);
}

#[test]
fn lost_arbitration_gives_the_host_the_winner_and_then_its_own_result() {
    let mut rig = Rig::player();
    rig.bus.join(Tv).send(frame("04:8f"));
    rig.write(&transmission(frame("40:04")));
    assert!(rig.read().ends_with("ff 08 0c fe ff 45 04 fe ff c6 8f fe ff 10 fe"));
}

#[test]
fn polling_loop_sends_and_receives() {
    let mut rig = Rig::polled();
    let tv = rig.bus.join(Tv);
    rig.write(&bytes("ff 0a 00 10 fe"));
    rig.write(&transmission(frame("40:04")));
    rig.bus.run_for(SECOND / 10);
    tv.send(frame("04:8f"));
    rig.bus.run_for(SECOND / 10);

    let heard = Heard::of(&rig.take());
    assert_eq!((heard.results, heard.frames), (vec![0x10], vec![frame("04:8f")]));
    assert_eq!(tv.received(), ["40:04"]);
}

#[test]
fn result_waits_for_a_host_that_does_not_read() {
    let mut rig = Rig::new();
    let player = rig.bus.join(Playback1);
    rig.set_appetite(Some(0));
    (0..3).for_each(|_| player.send(frame("4f:a0:ff:ff:ff:ff:ff:ff")));
    rig.write(&bytes("ff 01 fe").repeat(30));
    rig.write(&transmission(frame("84:8f")));
    settle(&mut rig.bus);

    rig.set_appetite(None);
    assert_eq!(Heard::of(&bytes(&rig.read())).results, [0x10]);
}
