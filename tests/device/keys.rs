//! Remote keys, received and sent.

use hdmi_cec::LogicalAddress::{AudioSystem, Playback1, Tv};
use hdmi_cec::device::Event::{self, KeyHeld, KeyPressed, KeyReleased};
use hdmi_cec::device::{CommandError, Device};
use hdmi_cec::message::{Key, PowerStatus};

use crate::common::{SECOND, starts};
use crate::room::{NOTHING, Room, at, news, player, tv};

/// The events of a player that gets each of `frames`, `millis` apart.
fn heard(frames: &[&str], millis: u64) -> Vec<Event> {
    let mut room = Room::with(Tv);
    let node = room.add(player(at(0x1000)));
    room.bus.run_for(SECOND);
    frames.iter().for_each(|text| room.say(text, millis));
    assert_eq!(room.traffic(), frames);
    news(&node)
}

#[test]
fn a_press_gets_one_release_of_whatever_kind() {
    for rest in [&["04:45"][..], &["04:8b:04"], &["04:45", "04:45"], &[]] {
        let frames = [&["04:44:04"], rest].concat();
        assert_eq!(heard(&frames, 150), [KeyPressed(Key::RIGHT), KeyReleased(Key::RIGHT)]);
    }
}

#[test]
fn repeats_are_one_hold_and_a_different_key_ends_it() {
    let (up, down) = (Key::UP, Key::DOWN);
    assert_eq!(
        heard(&["04:44:02", "04:44:02", "04:44:02", "04:44:01"], 278),
        [KeyPressed(down), KeyHeld(down), KeyHeld(down), KeyReleased(down), KeyPressed(up), KeyReleased(up)]
    );
}

#[test]
fn a_key_counts_as_released_550_ms_after_its_last_repeat() {
    let key = Key::SELECT;
    assert_eq!(heard(&["04:44:00"; 2], 540), [KeyPressed(key), KeyHeld(key), KeyReleased(key)]);
    assert_eq!(heard(&["04:44:00"; 2], 560), [KeyPressed(key), KeyReleased(key), KeyPressed(key), KeyReleased(key)]);
}

#[test]
fn a_held_power_toggle_toggles_once() {
    let mut room = Room::with(Tv);
    let node = room.add(player(at(0x1000)));

    (0..2).for_each(|_| room.say("04:44:6b", 300));
    room.traffic();

    assert_eq!(node.command(|device| device.power()), PowerStatus::Standby);
}

#[test]
fn a_tap_is_a_press_and_a_release_or_nothing() {
    let mut room = Room::with(Playback1);
    let tv = room.add(tv(at(0)));

    let taps = tv.command(|tv| [Key::UP, Key::DOWN, Key::SELECT].map(|key| tv.tap_key(Playback1, key)));

    assert_eq!(taps, [Ok(()), Ok(()), Err(CommandError::Busy)]);
    assert_eq!(room.traffic(), ["04:44:01", "04:45", "04:44:02", "04:45"]);
}

#[test]
fn a_held_key_repeats_every_200_to_500_ms_until_it_is_released() {
    let mut room = Room::with(Playback1);
    let tv = room.add(tv(at(0)));

    tv.command(|tv| tv.hold_key(Playback1, Key::UP)).unwrap();
    room.bus.run_for(2 * SECOND);
    assert!(starts(&room.bus).windows(2).all(|pair| (200_000..=500_000).contains(&(pair[1] - pair[0]))));
    tv.command(Device::release_key).unwrap();

    let mut wire = room.traffic();
    assert_eq!(wire.pop().unwrap(), "04:45");
    assert!(wire.len() >= 4 && wire.iter().all(|&press| press == "04:44:01"));
    tv.command(Device::release_key).unwrap();
    assert_eq!(room.traffic(), NOTHING);
}

#[test]
fn the_next_key_releases_a_held_one() {
    let mut room = Room::with([Playback1, AudioSystem]);
    let tv = room.add(tv(at(0)));

    tv.command(|tv| tv.hold_key(Playback1, Key::UP).and(tv.tap_key(AudioSystem, Key::MUTE))).unwrap();

    assert_eq!(room.traffic(), ["04:44:01", "04:45", "05:44:43", "05:45"]);
}

#[test]
fn a_key_for_nobody_is_not_repeated() {
    let mut room = Room::with(Playback1);
    let tv = room.add(tv(at(0)));

    tv.command(|tv| tv.hold_key(AudioSystem, Key::VOLUME_UP)).unwrap();
    room.traffic();

    assert_eq!(tv.take_events().len(), 1);
}
