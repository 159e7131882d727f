//! Messages with an address that cannot exist, or from a device that may not send them.

use hdmi_cec::LogicalAddress::{AudioSystem, Playback1, Recorder1, Tv};
use hdmi_cec::PhysicalAddress;
use hdmi_cec::device::{Device, Event, Source, Switch};

use crate::common::frame;
use crate::room::{NOTHING, Room, amplifier, asleep_at, at, news, player, tv};

/// Each routing message, with the path `to`.
fn routes(to: &str) -> [String; 4] {
    ["8f:82", "ef:86", "ef:80:00:00", "ff:81"].map(|start| format!("{start}:{to}"))
}

#[test]
fn a_path_that_cannot_exist_does_not_end_the_active_source() {
    let mut room = Room::with(Tv);
    let node = room.add(player(at(0x1000)));
    room.after("0f:86:10:00");
    node.take_events();

    for text in ["10:10", "01:00", "20:01"].into_iter().flat_map(routes) {
        assert_eq!(room.after(&text), NOTHING);
        assert_eq!(node.take_events(), [Event::Ignored(frame(&text))]);
    }
    assert_eq!(room.after("0f:85"), ["4f:82:10:00"]);
}

#[test]
fn a_tv_keeps_its_input_for_a_path_that_cannot_exist_or_that_it_has_no_input_for() {
    let mut room = Room::with(Playback1);
    let node = room.add(tv(at(0)));
    room.after("4f:82:20:00");

    for text in ["10:10", "40:00", "ff:ff"].into_iter().flat_map(routes) {
        assert_eq!(room.after(&text), NOTHING);
        let state = node.command(|tv| (tv.input(), tv.active_path(), tv.active_source()));
        assert_eq!(state, (Some(2), Some(PhysicalAddress::new(0x2000)), Some(Playback1)), "{text}");
    }
}

#[test]
fn a_switch_and_an_amplifier_sleep_through_such_a_path() {
    let mut room = Room::with(Tv);
    let switch = room.add(Device::new(Switch::new(2), asleep_at(0x1000)));
    let amplifier = room.add(amplifier(asleep_at(0x2000)));

    for text in ["12:01", "13:00", "22:01", "23:00"].into_iter().flat_map(routes) {
        assert_eq!(room.after(&text), NOTHING);
    }
    assert!(news(&switch).iter().chain(&news(&amplifier)).all(|event| matches!(event, Event::Ignored(_))));
}

#[test]
fn an_amplifier_will_not_play_the_sound_of_such_a_source() {
    let mut room = Room::with(Tv);
    let node = room.add(amplifier(asleep_at(0x1000)));

    for text in ["05:70:10:10", "05:70:13:00"] {
        assert_eq!(room.after(text), ["50:00:70:03"]);
    }
    assert_eq!(news(&node), []);
}

#[test]
fn only_the_tv_sets_the_menu_language() {
    let mut room = Room::with([Tv, Recorder1]);
    let node = room.add(player(at(0x1000)));

    room.after("1f:32:73:70:61");
    room.after("0f:32:73:70:61");

    assert_eq!(node.take_events(), [Event::Ignored(frame("1f:32:73:70:61")), Event::Message(frame("0f:32:73:70:61"))]);
}

#[test]
fn only_the_amplifier_says_who_plays_the_sound() {
    let mut room = Room::with([Tv, Recorder1, AudioSystem]);
    let node = room.add(Device::new(Source::player().volume_keys(), at(0x1000)));

    assert_eq!(room.after("1f:72:01"), NOTHING);
    assert_eq!(room.after("14:7e:01"), ["41:00:7e:04"]);
    assert_eq!(news(&node), [Event::Ignored(frame("1f:72:01"))]);
}

#[test]
fn only_the_tv_starts_or_ends_arc_or_objects_to_system_audio() {
    let mut room = Room::with([Tv, Playback1]);
    let node = room.add(amplifier(at(0x1000)));
    assert_eq!(room.after("45:c1"), ["54:00:c1:04"]);
    room.after("05:c1");

    assert_eq!(room.after("45:c2"), ["54:00:c2:04"]);
    assert_eq!(room.after("45:c4"), ["54:00:c4:04"]);
    room.say("45:70:11:00", 300);
    room.say("45:00:72:04", 0);
    room.traffic();

    assert_eq!(news(&node), [Event::Arc(true), Event::SystemAudio(true)]);
}

#[test]
fn only_the_device_that_pressed_a_key_releases_it() {
    let mut room = Room::with([Tv, Recorder1]);
    let node = room.add(player(at(0x1000)));

    room.say("04:44:01", 100);
    room.say("14:45", 100);

    assert!(matches!(news(&node)[..], [Event::KeyPressed(_)]));
}

#[test]
fn only_the_source_that_is_shown_can_stop() {
    let mut room = Room::with([Playback1, Recorder1]);
    let node = room.add(tv(at(0)));
    room.after("4f:82:20:00");

    assert_eq!(room.after("10:9d:10:00"), NOTHING);

    assert_eq!(node.command(|tv| (tv.input(), tv.active_source())), (Some(2), Some(Playback1)));
}
