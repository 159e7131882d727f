//! A host that dies, or sleeps, without a word.

use hdmi_cec::LogicalAddress::Tv;
use hdmi_cec::sim::{Node, Plain};

use crate::common::{SECOND, frame};
use crate::rig::{Heard, Rig, bytes};

const PING: &str = "ff 01 fe";

/// A TV, and a host that has taken control and address 4.
struct Room {
    rig: Rig,
    tv: Node<Plain>,
}

impl Room {
    fn new() -> Self {
        let mut rig = Rig::new();
        let tv = rig.bus.join(Tv);
        let mut room = Self { rig, tv };
        room.say("ff 01 fe  ff 15 fe  ff 18 01 fe  ff 0a 00 10 fe", 0);
        room
    }

    fn say(&mut self, packets: &str, then_wait_seconds: u64) {
        self.rig.write(&bytes(packets));
        self.rig.bus.run_for(then_wait_seconds * SECOND + 1000);
    }

    fn acknowledges(&mut self, text: &str) -> bool {
        self.tv.send(frame(text));
        self.rig.bus.run_for(SECOND / 2);
        self.tv.outcomes().pop().unwrap().is_success()
    }
}

#[test]
fn address_is_given_up_after_about_half_a_minute_and_the_chip_then_sleeps() {
    let mut room = Room::new();
    room.say("", 30);
    assert!(room.acknowledges("04"));
    room.say("", 2);
    room.rig.take();

    assert!(!room.acknowledges("04"));
    assert!(room.acknowledges("0f:36"));
    assert_eq!(room.rig.read(), "", "the next host must not find an old Standby");
    assert!(room.rig.bus.run_until_idle());
}

#[test]
fn pings_keep_the_address_even_if_one_is_lost() {
    let mut room = Room::new();
    for pause in [15, 15, 30, 15] {
        room.say(PING, pause);
        assert!(room.acknowledges("04"));
    }
}

#[test]
fn noise_on_the_serial_line_is_no_sign_of_life() {
    let mut room = Room::new();
    (0..4).for_each(|_| room.say("00 ff 3f fe 55", 10));
    assert!(!room.acknowledges("04"));
}

#[test]
fn host_that_is_not_in_control_need_not_ping() {
    let mut room = Room::new();
    room.say("ff 18 00 fe", 100);
    assert!(room.acknowledges("04"));

    let mut rig = Rig::player();
    let tv = rig.bus.join(Tv);
    room = Room { rig, tv };
    room.say("", 100);
    assert!(room.acknowledges("04"));
}

#[test]
fn host_that_only_slept_has_its_address_back_until_it_dies() {
    let mut room = Room::new();
    // Longer than half the clock's range.
    room.say("", 3000);
    room.say(PING, 1);
    assert!(room.acknowledges("04:8f"));
    assert_eq!(Heard::of(&room.rig.take()).frames, ["04:8f"]);
    room.say("", 33);
    assert!(!room.acknowledges("04"));
}

#[test]
fn new_host_does_not_inherit_the_address() {
    // How libCEC starts, and how Linux does.
    for start in ["ff 01 fe  ff 15 fe  ff 18 01 fe", "ff 15 fe  ff 17 fe"] {
        let mut room = Room::new();
        room.say("", 33);
        room.say(start, 1);
        assert!(!room.acknowledges("04"));
        room.say("ff 0a 01 00 fe  ff 15 fe", 1);
        assert!(room.acknowledges("08"));
    }
}

#[test]
fn host_that_hangs_for_a_minute_still_gets_every_acknowledged_frame() {
    let mut room = Room::new();
    room.rig.set_appetite(Some(0));
    let keys: Vec<_> = (0..40).map(|key| frame(&format!("04:44:{key:02x}"))).collect();
    keys.iter().for_each(|&key| room.tv.send(key));
    room.say("", 60);

    let taken = room.tv.outcomes().iter().filter(|outcome| outcome.is_success()).count();
    room.rig.set_appetite(None);
    assert_eq!(Heard::of(&bytes(&room.rig.read())).frames, keys[..taken]);
}
