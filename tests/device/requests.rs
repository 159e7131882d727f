//! Requests, and the scan.

use hdmi_cec::LogicalAddress::{self, AudioSystem, Playback1, Playback2, Tuner1, Tv};
use hdmi_cec::device::{CommandError, Device, Event, Peer, RequestError};
use hdmi_cec::message::*;
use hdmi_cec::{Outcome, PhysicalAddress};

use crate::common::{SECOND, frame};
use crate::room::{NOTHING, Room, amplifier, asleep_at, at, news, player, tv};

#[test]
fn a_request_ends_in_its_reply_an_abort_or_a_failed_delivery() {
    let mut room = Room::with(Playback2);
    let (_tv, node) = (room.add(tv(asleep_at(0))), room.add(player(at(0x1000))));

    node.command(|device| device.request(Tv, GiveDevicePowerStatus)).unwrap();
    assert_eq!(node.command(|device| device.request(Tv, GetCecVersion)), Err(CommandError::Busy));
    room.traffic();
    node.command(|device| device.request(Tv, GivePhysicalAddress)).unwrap();
    room.traffic();
    node.command(|device| device.request(Tv, GiveAudioStatus)).unwrap();
    room.traffic();
    node.command(|device| device.request(AudioSystem, GiveAudioStatus)).unwrap();
    room.traffic();

    let results = [
        Ok(frame("04:90:01")),
        Ok(frame("0f:84:00:00:00")),
        Err(RequestError::Aborted(AbortReason::UnrecognizedOpcode)),
        Err(RequestError::Undelivered(Outcome::NobodyThere)),
    ];
    assert_eq!(news(&node), results.map(Event::Reply));
    assert_eq!(node.command(|device| device.request(LogicalAddress::BROADCAST, Abort)), Err(CommandError::NotDirected));
}

#[test]
fn a_request_does_not_end_with_the_failure_of_another_frame() {
    let mut room = Room::with(Playback2);
    let (_tv, node) = (room.add(tv(asleep_at(0))), room.add(player(at(0x1000))));

    // The same message, but to a device that is not there.
    node.command(|device| device.send(AudioSystem, GiveDevicePowerStatus)).unwrap();
    node.command(|device| device.request(Tv, GiveDevicePowerStatus)).unwrap();
    room.traffic();

    assert_eq!(news(&node), [Event::Reply(Ok(frame("04:90:01")))]);
}

#[test]
fn a_request_times_out_after_a_second_and_ignores_what_is_not_its_reply() {
    let mut room = Room::with([Tv, AudioSystem]);
    let node = room.add(player(at(0x1000)));

    room.bus.run_for(SECOND);
    node.command(|device| device.request(Tv, GiveDevicePowerStatus)).unwrap();
    let delivered = room.bus.now() + crate::common::pulses::duration(2);
    room.bus.run_for(100_000);
    ["54:90:00", "04:9e:05", "04:00:46:00", "54:00:8f:00"].into_iter().for_each(|other| room.say(other, 150));

    crate::common::run_to(&mut room.bus, delivered + SECOND - 1000);
    assert_eq!(news(&node), []);
    room.bus.run_for(2000);
    assert_eq!(news(&node), [Event::Reply(Err(RequestError::TimedOut))]);
}

#[test]
fn a_reply_that_was_asked_for_gets_no_feature_abort() {
    let mut room = Room::with([Tv, AudioSystem]);
    let node = room.add(player(at(0x1000)));

    node.command(|device| device.request(AudioSystem, GiveAudioStatus)).unwrap();
    room.bus.run_for(100_000);
    room.bus.clear_history();

    assert_eq!(room.after("54:7a:20"), NOTHING);
    assert_eq!(room.after("54:7a:20"), ["45:00:7a:00"]);
}

#[test]
fn anyone_may_answer_a_broadcast_request() {
    let mut room = Room::with([Tv, Playback2]);
    let node = room.add(player(at(0x1000)));

    node.command(|device| device.request_from_all(RequestActiveSource)).unwrap();
    room.bus.run_for(100_000);
    room.say("8f:82:20:00", 200);

    assert_eq!(news(&node), [Event::Reply(Ok(frame("8f:82:20:00")))]);
}

fn found(events: &[Event]) -> Vec<Peer> {
    events.iter().filter_map(|event| if let Event::Found(peer) = event { Some(*peer) } else { None }).collect()
}

#[test]
fn a_scan_lists_the_others_with_what_they_will_say() {
    let mut room = Room::with(Tuner1);
    let sony = VendorId::new(0x080046).unwrap();
    room.add(tv(asleep_at(0).vendor(sony)));
    room.add(amplifier(at(0x1000)));
    let node = room.bus.plug(player(at(0x2000)));

    node.command(Device::scan);
    room.traffic();

    let events = news(&node);
    assert_eq!(events[0], Event::Claimed(Playback1));
    assert!(matches!(events[4..], [Event::ScanDone { unsure, .. }] if unsure.is_empty()));
    let facts =
        |peer: Peer| (peer.address, peer.physical_address, peer.device_type, peer.name, peer.vendor, peer.power);
    let (name, place) = ("Box".parse().ok(), |digits| Some(PhysicalAddress::new(digits)));
    assert_eq!(
        found(&events).into_iter().map(facts).collect::<Vec<_>>(),
        [
            (Tv, place(0), Some(DeviceType::Tv), name, Some(sony), Some(PowerStatus::Standby)),
            (Tuner1, None, None, None, None, None),
            (AudioSystem, place(0x1000), Some(DeviceType::AudioSystem), name, None, Some(PowerStatus::On)),
        ]
    );
}

#[test]
fn a_scan_says_which_addresses_it_could_not_ask() {
    let mut room = Room::with(Tv);
    let node = room.add(player(at(0x2000)));

    room.bus.pull_low(room.bus.now(), SECOND * 3 / 2);
    node.command(Device::scan);
    room.traffic();

    assert!(matches!(news(&node)[..], [Event::ScanDone { unsure, .. }] if unsure == Tv.into()));
}
