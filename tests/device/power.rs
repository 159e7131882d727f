//! Standby, and what wakes whom.

use hdmi_cec::LogicalAddress::{Playback2, Tv};
use hdmi_cec::device::{Config, Device, Event, Role, Source, Switch};
use hdmi_cec::message::{ActiveSource, DeviceFeatures, PowerStatus, RoutingChange, Standby, Version};
use hdmi_cec::sim::{Chip, Firmware, SimDriver};
use hdmi_cec::{Driver, PhysicalAddress};

use crate::common::{SECOND, frame};
use crate::room::{NOTHING, Room, amplifier, asleep_at, at, news, player, tv};

/// Whether `text` wakes `device`, which must then have seen the frame first.
fn wakes<R: Role + 'static>(device: Device<R>, text: &str) -> bool {
    let mut room = Room::with(Playback2);
    let node = room.add(device);
    room.after(text);

    let events = node.take_events();
    let woke = events.contains(&Event::WakeUp);
    assert_eq!(node.command(|device| device.power()), if woke { PowerStatus::On } else { PowerStatus::Standby });
    assert!(!woke || events[0] == Event::Message(frame(text)));
    woke
}

#[test]
fn a_tv_wakes_on_image_view_on_and_text_view_on() {
    for text in ["80:04", "80:0d", "f0:04", "f0:0d", "80:44:6d", "80:44:6b", "80:44:40"] {
        assert!(wakes(tv(asleep_at(0)), text), "{text}");
    }
    for text in ["8f:82:10:00", "8f:04", "80", "80:8f", "80:44:6c", "80:44:00", "80:36"] {
        assert!(!wakes(tv(asleep_at(0)), text), "{text}");
    }
}

#[test]
fn a_source_wakes_on_its_own_stream_path_only() {
    assert!(wakes(player(asleep_at(0x2000)), "0f:86:20:00"));
    for text in ["0f:86:10:00", "0f:87:00:e0:91", "04", "0f:80:00:00:20:00", "0f:82:20:00", "04:04", "04:41:24"] {
        assert!(!wakes(player(asleep_at(0x2000)), text), "{text}");
    }
    assert!(!wakes(player(asleep_at(0xffff)), "0f:86:ff:ff"));
}

#[test]
fn a_deck_also_wakes_to_play_or_eject() {
    let deck = || player(asleep_at(0x2000).features(DeviceFeatures::DECK_CONTROL));
    assert_eq!(
        ["04:41:24", "04:42:04", "04:41:25", "04:42:03"].map(|text| wakes(deck(), text)),
        [true, true, false, false]
    );
}

#[test]
fn an_amplifier_wakes_to_play_the_sound_and_a_switch_to_pass_a_picture() {
    assert_eq!(
        ["05:70:00:00", "05:70", "05:c3"].map(|text| wakes(amplifier(asleep_at(0x1000)), text)),
        [true, false, false]
    );

    let switch = || Device::new(Switch::new(2), asleep_at(0x1000));
    assert_eq!(["0f:86:12:00", "0f:86:20:00", "8f:82:12:00"].map(|text| wakes(switch(), text)), [true, false, true]);
}

#[test]
fn the_user_can_add_rules() {
    let config = asleep_at(0x2000).wake_on(|frame| {
        let routed = frame.decode().is_ok_and(|RoutingChange { new, .. }| new == PhysicalAddress::new(0x2000));
        routed || *frame == "0f:a0:08:00:46:00:04:00:01"
    });
    assert!(wakes(player(config), "0f:80:00:00:20:00"));
    assert!(wakes(player(config), "0f:a0:08:00:46:00:04:00:01"));
    assert!(!wakes(player(config), "0f:a0:08:00:46:00:09:00:01"));
    assert!(wakes(tv(asleep_at(0).wake_on(|frame| frame.decode::<ActiveSource>().is_ok())), "8f:82:10:00"));
}

#[test]
fn standby_is_obeyed_from_anyone_and_never_toggles() {
    for text in ["04:36", "0f:36", "f4:36", "04:44:6c", "04:44:6b"] {
        let mut room = Room::with(Tv);
        let node = room.add(player(at(0x1000)));

        assert_eq!(room.after(text), NOTHING);
        assert!(news(&node).contains(&Event::Standby), "{text}");
        assert_eq!(room.after("04:36"), NOTHING);
        assert_eq!(news(&node), []);
        assert_eq!(room.after("04:8f"), ["40:90:01"]);
    }
}

#[test]
fn a_slow_device_reports_its_transitions_and_shows_its_picture_when_ready() {
    let mut room = Room::with(Tv);
    let node = room.add(player(asleep_at(0x1000).version(Version::V2_0)));
    node.on_event(|device, event| match event {
        Event::WakeUp => device.set_power(PowerStatus::TurningOn),
        Event::Standby => device.set_power(PowerStatus::TurningOff),
        _ => {}
    });

    assert_eq!(room.after("0f:86:10:00"), ["4f:90:02"]);
    assert_eq!(room.after("04:8f"), ["40:90:02"]);
    node.command(|device| device.set_power(PowerStatus::On));
    assert_eq!(room.traffic(), ["4f:90:00", "4f:82:10:00"]);

    assert_eq!(room.after("0f:36"), ["40:9d:10:00", "4f:90:03"]);
    node.command(|device| device.set_power(PowerStatus::Standby));
    assert_eq!(room.traffic(), ["4f:90:01"]);
}

#[test]
fn a_tv_that_comes_back_by_itself_is_not_encouraged() {
    let mut room = Room::with(Tv);
    let node = room.add(player(at(0x1000)));
    node.command(Device::one_touch_play);
    room.bus.run_for(SECOND);
    room.bus.clear_history();

    node.command(|device| device.send(Tv, Standby)).unwrap();
    room.bus.run_for(SECOND);
    room.say("0f:80:00:00:10:00", 1000);
    assert_eq!(room.traffic(), ["40:36", "0f:80:00:00:10:00"]);

    node.command(|device| device.set_power(PowerStatus::Standby));
    assert_eq!(room.traffic(), ["40:9d:10:00"]);
    let runs = node.runs();
    room.bus.run_for(3600 * SECOND);
    assert!(room.bus.edges().is_empty());
    assert_eq!(node.runs(), runs);
}

/// Stops its clock whenever it may, and takes a millisecond to start again.
struct Sleeper {
    device: Device<Source>,
    driver: SimDriver,
    events: Vec<Event>,
    sleeping: bool,
}

impl Firmware for Sleeper {
    fn run(&mut self) {
        while let Ok(event) = self.device.poll(&mut self.driver) {
            self.events.push(event);
        }
        self.sleeping = self.device.can_sleep() && self.driver.can_sleep();
        if self.sleeping {
            self.driver.timer_mut().deep_sleep(1000);
        }
    }
}

#[test]
fn a_device_that_stops_its_clocks_misses_neither_a_frame_nor_a_time_out() {
    let mut room = Room::with(Tv);
    let config: Config = asleep_at(0x1000);
    let node = room.bus.add(Chip::new().latency(0, 100), |pin, timer| Sleeper {
        device: player(config),
        driver: Driver::new(pin, timer).unwrap(),
        events: Vec::new(),
        sleeping: false,
    });
    room.traffic();
    assert!(node.with(|sleeper| sleeper.sleeping));

    assert_eq!(room.after("04:8f"), ["40:90:01"]);
    room.say("04:44:01", 300);
    assert!(!node.with(|sleeper| sleeper.sleeping));
    room.traffic();
    assert_eq!(room.after("0f:86:10:00"), ["4f:82:10:00"]);

    node.with(|sleeper| {
        assert!(sleeper.sleeping && sleeper.events.contains(&Event::WakeUp));
        assert!(sleeper.events.iter().any(|event| matches!(event, Event::KeyReleased(_))));
        sleeper.device.one_touch_play();
        assert!(!sleeper.device.can_sleep());
    });
}
