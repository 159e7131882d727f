//! A bus with devices under test, and a stand-in for everyone else.

use hdmi_cec::device::{Amplifier, Config, Device, Event, Role, Source, Tv};
use hdmi_cec::frame::AddressSet;
use hdmi_cec::message::{AudioStatus, PowerStatus, VendorId, Volume};
use hdmi_cec::sim::{Appliance, Bus, Node, Plain};
use hdmi_cec::{Frame, PhysicalAddress};

use crate::common::{frame, settle};

pub const NOTHING: [&str; 0] = [];

/// A device called "Box".
pub fn at(address: u16) -> Config {
    Config::new("Box".parse().unwrap(), PhysicalAddress::new(address))
}

pub fn asleep_at(address: u16) -> Config {
    at(address).power(PowerStatus::Standby)
}

pub fn player(config: Config) -> Device<Source> {
    Device::new(Source::player(), config)
}

pub fn tv(config: Config) -> Device<Tv> {
    Device::new(Tv::new(3).arc_input(1).osd_strings(), config)
}

pub fn volume(percent: u8, muted: bool) -> AudioStatus {
    AudioStatus::new(Volume::new(percent).unwrap(), muted)
}

pub fn vendor(id: u32) -> VendorId {
    VendorId::new(id).unwrap()
}

pub fn amplifier(config: Config) -> Device<Amplifier> {
    Device::new(Amplifier::new(volume(20, false)).arc().inputs(2), config)
}

/// The events since the last look, without those that only mirror a frame.
pub fn news<R>(node: &Node<Appliance<R>>) -> Vec<Event> {
    let mut events = node.take_events();
    events.retain(is_news);
    events
}

pub fn is_news(event: &Event) -> bool {
    !matches!(event, Event::Message(_) | Event::Sent { .. } | Event::ActivePath(_))
}

pub struct Room {
    pub bus: Bus,
    /// Acknowledges its addresses, and sends raw frames from any.
    pub others: Node<Plain>,
}

impl Room {
    pub fn with(others: impl Into<AddressSet>) -> Self {
        let mut bus = Bus::new();
        let others = bus.join(others);
        Self { bus, others }
    }

    /// Adds `device`, lets it claim and announce, and forgets about that.
    pub fn add<R: Role + 'static>(&mut self, device: Device<R>) -> Node<Appliance<R>> {
        let node = self.bus.plug(device);
        self.traffic();
        node.take_events();
        node
    }

    /// The frames from now until all is quiet.
    #[track_caller]
    pub fn traffic(&mut self) -> Vec<Frame> {
        settle(&mut self.bus);
        let wire = self.bus.wire();
        self.bus.clear_history();
        wire
    }

    /// The same without polls.
    #[track_caller]
    pub fn messages(&mut self) -> Vec<Frame> {
        let mut wire = self.traffic();
        wire.retain(|frame| !frame.is_poll());
        wire
    }

    /// What follows when another device sends `text`.
    #[track_caller]
    pub fn after(&mut self, text: &str) -> Vec<Frame> {
        self.others.send(frame(text));
        let mut wire = self.traffic();
        assert_eq!(wire.remove(0), text);
        wire
    }

    /// Has another device send `text`, and lets `millis` pass.
    pub fn say(&mut self, text: &str, millis: u64) {
        self.others.send(frame(text));
        self.bus.run_for(millis * 1000);
    }
}
