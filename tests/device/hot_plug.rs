//! What lasts through a hot-plug pulse or a new claim, and what ends with its reason.

use hdmi_cec::LogicalAddress::{self, AudioSystem, Playback1, Tv};
use hdmi_cec::PhysicalAddress;
use hdmi_cec::device::Event::{Arc, Claimed, Deselected, Input, Standby, SystemAudio};
use hdmi_cec::device::{Device, Role, Switch};
use hdmi_cec::message::{GiveOsdName, Key, PowerStatus, Version};
use hdmi_cec::sim::{Appliance, Node};

use crate::common::frame;
use crate::room::{NOTHING, Room, amplifier, at, news, player, tv};

/// Takes the physical address away for `millis`, and then gives `place`.
fn pulse<R: Role>(room: &mut Room, node: &Node<Appliance<R>>, millis: u64, place: u16) {
    node.command(|device| device.set_physical_address(PhysicalAddress::NONE));
    room.bus.run_for(millis * 1000);
    node.command(|device| device.set_physical_address(PhysicalAddress::new(place)));
}

#[test]
fn the_active_source_is_still_active_after_a_short_pulse() {
    let mut room = Room::with(Tv);
    let node = room.add(player(at(0x1000)));
    room.after("0f:86:10:00");
    node.take_events();

    pulse(&mut room, &node, 150, 0x1000);
    room.traffic();

    assert_eq!(room.after("0f:85"), ["4f:82:10:00"]);
    assert_eq!(news(&node), [Claimed(Playback1)]);
}

#[test]
fn it_is_not_after_a_long_one_or_at_another_place() {
    for (millis, place) in [(6000, 0x1000), (150, 0x2000)] {
        let mut room = Room::with(Tv);
        let node = room.add(player(at(0x1000)));
        room.after("0f:86:10:00");

        pulse(&mut room, &node, millis, place);
        room.traffic();

        assert_eq!(room.after("0f:85"), NOTHING);
        assert!(news(&node).contains(&Deselected));
    }
}

#[test]
fn a_route_or_a_question_during_the_pulse_or_the_claim_is_answered_afterwards() {
    for text in ["0f:86:10:00", "0f:85"] {
        for millis in [0, 300] {
            let mut room = Room::with(Tv);
            let node = room.add(player(at(0x1000)));
            if text == "0f:85" {
                room.after("0f:86:10:00");
            }

            room.others.send(frame(text));
            pulse(&mut room, &node, millis, 0x1000);

            assert_eq!(room.messages(), [text, "4f:84:10:00:04", "4f:82:10:00"]);
        }
    }
}

#[test]
fn another_source_or_standby_during_the_pulse_counts() {
    for (text, events) in [("8f:82:20:00", &[Deselected][..]), ("0f:36", &[Standby, Deselected])] {
        let mut room = Room::with(Tv);
        let node = room.add(player(at(0x1000)));
        room.after("0f:86:10:00");
        node.take_events();

        room.others.send(frame(text));
        pulse(&mut room, &node, 300, 0x1000);
        room.traffic();

        assert_eq!(news(&node), [events, &[Claimed(Playback1)]].concat());
        assert_eq!(room.after("0f:85"), NOTHING);
    }
}

#[test]
fn a_change_of_power_during_a_claim_is_reported_afterwards() {
    let mut room = Room::with(Tv);
    let node = room.add(player(at(0x1000).version(Version::V2_0)));
    room.after("0f:86:10:00");

    node.command(|player| {
        player.claim_again();
        player.set_power(PowerStatus::Standby);
    });

    assert!(room.messages().ends_with(&["4f:84:10:00:04", "40:9d:10:00", "4f:90:01"].map(frame)));
}

#[test]
fn a_switch_says_after_the_pulse_how_a_path_goes_on() {
    let mut room = Room::with(Tv);
    let node = room.add(Device::new(Switch::new(2), at(0x1000)));

    room.others.send(frame("0f:80:20:00:10:00"));
    pulse(&mut room, &node, 300, 0x1000);

    assert_eq!(room.messages(), ["0f:80:20:00:10:00", "ff:84:10:00:06", "ff:81:11:00"]);
}

#[test]
fn a_tv_follows_a_source_during_its_own_claim() {
    let mut room = Room::with(Playback1);
    let node = room.add(tv(at(0)));

    room.others.send(frame("4f:82:20:00"));
    node.command(Device::claim_again);
    room.traffic();

    assert!(news(&node).contains(&Input(2)));
}

#[test]
fn a_full_queue_of_commands_waits_for_the_claim_and_its_announcements() {
    let mut room = Room::with(Tv);
    let node = room.bus.plug(player(at(0x1000).version(Version::V2_0).vendor(crate::room::vendor(0x12_3456))));

    node.command(|player| while player.send(Tv, GiveOsdName).is_ok() {});

    let wire = room.messages();
    assert_eq!(wire[1..3], ["4f:84:10:00:04", "4f:87:12:34:56"]);
    assert_eq!(wire[3..], ["40:46"; 5]);
}

type Sides = (Node<Appliance<hdmi_cec::device::Tv>>, Node<Appliance<hdmi_cec::device::Amplifier>>);

/// A TV and an amplifier, with system audio and ARC on.
fn playing(room: &mut Room) -> Sides {
    let (tv, amplifier) = (room.add(tv(at(0))), room.add(amplifier(at(0x1000))));
    amplifier.command(|amplifier| {
        amplifier.set_system_audio(true);
        amplifier.set_arc(true);
    });
    room.traffic();
    assert!(tv.command(|tv| tv.system_audio() && tv.arc()));
    _ = (tv.take_events(), amplifier.take_events());
    (tv, amplifier)
}

#[test]
fn the_sound_plays_on_through_a_short_pulse() {
    let mut room = Room::with(Playback1);
    let (tv, amplifier) = playing(&mut room);

    pulse(&mut room, &amplifier, 150, 0x1000);
    room.traffic();

    assert!(amplifier.command(|amplifier| amplifier.system_audio() && amplifier.arc()));
    assert!(!news(&amplifier).iter().any(|event| matches!(event, Arc(false) | SystemAudio(false))));
    assert_eq!(news(&tv), []);
}

#[test]
fn arc_ends_on_both_sides_when_the_amplifier_moves() {
    for place in [0x2000, 0x1100] {
        let mut room = Room::with(Playback1);
        let (tv, amplifier) = playing(&mut room);

        amplifier.command(|amplifier| amplifier.set_physical_address(PhysicalAddress::new(place)));
        room.traffic();

        assert!(news(&amplifier).contains(&Arc(false)) && news(&tv).contains(&Arc(false)));
        assert!(!tv.command(|tv| tv.arc()) && !amplifier.command(|amplifier| amplifier.arc()));
    }
}

#[test]
fn an_amplifier_that_stays_unplugged_stops_and_says_so_when_it_is_back() {
    let mut room = Room::with(Playback1);
    let (tv, amplifier) = playing(&mut room);

    pulse(&mut room, &amplifier, 6000, 0x1000);
    room.traffic();

    for events in [news(&tv), news(&amplifier)] {
        assert!(events.contains(&SystemAudio(false)) && events.contains(&Arc(false)), "{events:?}");
    }
}

#[test]
fn a_tv_takes_the_sound_back_from_an_amplifier_that_no_longer_acknowledges() {
    let mut room = Room::with(AudioSystem);
    let node = room.add(tv(at(0)));
    for text in ["5f:84:10:00:05", "5f:72:01", "50:c0"] {
        room.after(text);
    }
    assert_eq!(news(&node), [SystemAudio(true), Arc(true)]);

    room.others.with(|others| others.driver.set_addresses(LogicalAddress::Playback1));
    node.command(|tv| tv.tap_key(AudioSystem, Key::VOLUME_UP)).unwrap();
    room.traffic();

    assert_eq!(news(&node), [Arc(false), SystemAudio(false)]);
}

#[test]
fn a_tv_takes_the_sound_back_from_an_amplifier_that_has_restarted() {
    let mut room = Room::with(Playback1);
    let (tv, node) = playing(&mut room);

    node.command(|device| *device = amplifier(at(0x1000)));
    room.traffic();

    assert_eq!(news(&tv), [SystemAudio(false)]);
}

#[test]
fn a_tv_that_has_restarted_mutes_again() {
    let mut room = Room::with(Playback1);
    let (node, _amplifier) = playing(&mut room);

    node.command(|device| *device = tv(at(0)));
    room.traffic();

    assert_eq!(news(&node), [Claimed(Tv), SystemAudio(true)]);
}

#[test]
fn an_input_that_is_chosen_during_the_pulse_is_announced_afterwards() {
    let mut room = Room::with(Tv);
    let node = room.add(Device::new(Switch::new(2), at(0x1000)));

    node.command(|switch| switch.set_physical_address(PhysicalAddress::NONE));
    node.command(|switch| switch.select_input(2)).unwrap();
    pulse(&mut room, &node, 300, 0x1000);

    assert_eq!(room.messages(), ["ff:84:10:00:06", "ff:80:11:00:12:00"]);
    assert_eq!(room.after("0f:80:20:00:10:00"), ["ff:81:12:00"]);
}
