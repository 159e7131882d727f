//! Who counts as the active source, and who wakes for a route.

use hdmi_cec::LogicalAddress::{Playback1, Playback2, Playback3, Tv};
use hdmi_cec::PhysicalAddress;
use hdmi_cec::device::Event::{self, ActivePath, Deselected, Input, Selected, WakeUp};
use hdmi_cec::device::{Device, Role, Switch};
use hdmi_cec::sim::{Appliance, Node};

use crate::room::{NOTHING, Room, amplifier, asleep_at, at, news, player, tv};

fn paths<R: Role>(node: &Node<Appliance<R>>) -> Vec<Event> {
    node.take_events().into_iter().filter(|event| matches!(event, ActivePath(_))).collect()
}

#[test]
fn one_set_stream_path_is_one_active_path_for_everyone() {
    let mut room = Room::with(Playback3);
    let (tv, amplifier) = (room.add(tv(at(0))), room.add(amplifier(at(0x1000))));
    let player = room.add(player(at(0x1200)));
    let place = PhysicalAddress::new(0x1200);

    tv.command(|tv| tv.select_source(place)).unwrap();
    assert_eq!(room.traffic(), ["0f:86:12:00", "4f:82:12:00"]);

    assert_eq!([paths(&tv), paths(&amplifier), paths(&player)], [[ActivePath(Some(place))]; 3]);
}

#[test]
fn and_one_more_when_a_source_that_has_stopped_is_chosen_again() {
    let mut room = Room::with(Tv);
    let node = room.add(player(at(0x1000)));

    room.after("0f:86:10:00");
    node.command(Device::stop_showing);
    room.traffic();
    room.after("0f:86:10:00");

    let shown = ActivePath(Some(PhysicalAddress::new(0x1000)));
    assert_eq!(paths(&node), [shown, ActivePath(None), shown]);
}

#[test]
fn a_route_that_ends_at_a_switch_on_the_way_leaves_the_source_active() {
    let mut room = Room::with(Tv);
    let node = room.add(player(at(0x1100)));
    room.after("0f:86:11:00");

    room.after("0f:80:10:00:10:00");
    room.after("5f:81:11:00");

    assert_eq!(room.after("0f:85"), ["4f:82:11:00"]);
    assert_eq!(news(&node), [Selected]);

    room.after("5f:81:12:00");
    assert_eq!(news(&node), [Deselected]);
}

#[test]
fn the_tv_too_keeps_its_source_through_such_a_route() {
    let mut room = Room::with(Playback1);
    let node = room.add(tv(at(0)));
    room.after("4f:82:11:00");

    node.command(|tv| tv.select_input(1)).unwrap();
    room.traffic();
    room.after("5f:81:11:00");

    assert_eq!(node.command(|tv| tv.active_source()), Some(Playback1));
}

#[test]
fn another_devices_active_source_ends_ours_even_from_our_own_place_or_the_way_to_it() {
    for text in ["8f:82:11:00", "8f:82:10:00"] {
        let mut room = Room::with(Tv);
        let (player, amplifier) = (room.add(player(at(0x1100))), room.add(amplifier(at(0x2000))));
        room.after("0f:86:11:00");
        room.after(text);
        assert_eq!(room.after("0f:85"), NOTHING);

        room.after("0f:86:20:00");
        room.after("8f:82:20:00");
        assert_eq!(room.after("0f:85"), NOTHING);
        assert_eq!([news(&player), news(&amplifier)], [[Selected, Deselected]; 2]);
    }
}

#[test]
fn a_switch_wakes_for_any_route_through_it_and_for_no_other() {
    for switch in [Switch::new(2), Switch::video_processor(2)] {
        for (text, events) in [
            ("4f:82:11:00", &[WakeUp][..]),
            ("4f:82:12:00", &[WakeUp, Input(2)]),
            ("0f:80:20:00:12:00", &[WakeUp, Input(2)]),
            ("0f:80:20:00:10:00", &[WakeUp]),
            ("4f:82:21:00", &[]),
            ("0f:80:10:00:20:00", &[]),
        ] {
            let mut room = Room::with(Tv);
            let node = room.add(Device::new(switch.clone(), asleep_at(0x1000)));

            room.after(text);

            assert_eq!(news(&node), events, "{text}");
        }
    }
}

#[test]
fn with_no_free_address_one_touch_play_goes_on_from_15() {
    let mut room = Room::with([Tv, Playback1, Playback2, Playback3]);
    let node = room.add(player(at(0x1000)));

    node.command(Device::one_touch_play);

    assert_eq!(room.traffic(), ["f0:04", "ff:82:10:00"]);
    assert!(matches!(news(&node)[..], [Selected, Event::OneTouchPlayDone { .. }]));
    assert_eq!(room.after("0f:85"), ["ff:82:10:00"]);
}

#[test]
fn our_tv_shows_such_a_source_but_has_no_address_for_its_keys() {
    let mut room = Room::with([Playback1, Playback2, Playback3]);
    let (tv, player) = (room.add(tv(asleep_at(0))), room.add(player(at(0x2000))));
    tv.take_events();

    player.command(Device::one_touch_play);
    room.traffic();

    assert_eq!(news(&tv), [WakeUp, Input(2)]);
    assert_eq!(tv.command(|tv| tv.active_source()), None);
}
