//! Philips, which routes astray on waking, and does not stop repeating some keys.
//!
//! It may also overlook Image View On, which One Touch Play repeats for any TV.

use super::opcodes::{KEY_PRESSED, KEY_RELEASED, ROUTING_CHANGE, SET_STREAM_PATH};
use super::plan::GIVE_WAY_MILLIS;
use super::scene::Scene;
use crate::PhysicalAddress;
use crate::device::core::Timer;
use crate::device::features::keys::RELEASE_MILLIS;
use crate::message::Key;

pub(super) const VENDOR: [u8; 3] = [0x00, 0x90, 0x3e];

/// How long the wrong route may take to follow the empty one.
const ROUTE_MILLIS: u16 = 5000;

#[derive(Clone, Debug)]
pub(super) struct Philips {
    /// Whether the route from 0.0.0.0 to 0.0.0.0 is still the last word.
    is_blank: bool,
    /// The last key that cannot be held.
    stuck: u8,
    /// From that empty route, until we have answered the wrong one.
    waking: Timer,
    /// While that key is being repeated.
    repeats: Timer,
}

impl Philips {
    pub const NEW: Self = Self { is_blank: false, stuck: 0, waking: Timer::STOPPED, repeats: Timer::STOPPED };

    pub fn react(&mut self, scene: &mut Scene<'_>) -> bool {
        self.strays(scene) | self.taps(scene)
    }

    fn strays(&mut self, scene: &mut Scene<'_>) -> bool {
        if scene.has_claimed && !core::mem::take(&mut self.is_blank) {
            self.waking = Timer::STOPPED;
        }
        let is_waking = scene.runs(&mut self.waking);
        if !is_waking && core::mem::take(&mut self.is_blank) {
            scene.give_up();
        }
        let [ROUTING_CHANGE | SET_STREAM_PATH, 0, 0, high, low, ..] = *scene.said else { return false };
        let path = PhysicalAddress::from_bytes([high, low]);
        let input = |address| PhysicalAddress::ROOT.port_toward(address);
        if !scene.has_picture() || scene.is_going_off() {
            return false;
        } else if path == PhysicalAddress::ROOT {
            scene.start(&mut self.waking, ROUTE_MILLIS);
        } else if is_waking && input(path) == input(scene.cx.core.place()) {
            scene.claim_after(GIVE_WAY_MILLIS);
        } else {
            return false;
        }
        self.is_blank = path == PhysicalAddress::ROOT;
        true
    }

    fn taps(&mut self, scene: &mut Scene<'_>) -> bool {
        let is_repeating = scene.runs(&mut self.repeats);
        match *scene.said {
            [KEY_PRESSED, key, ..] if !can_be_held(Key::from_byte(key), scene.is_source) => {
                scene.start(&mut self.repeats, RELEASE_MILLIS);
                if core::mem::replace(&mut self.stuck, key) != key || !is_repeating {
                    scene.tap_as(scene.said);
                }
                return true;
            }
            [KEY_PRESSED | KEY_RELEASED, ..] => self.repeats = Timer::STOPPED,
            _ => {}
        }
        false
    }
}

fn can_be_held(key: Key, is_source: bool) -> bool {
    let within = |first: Key, last: Key| (first.to_byte()..=last.to_byte()).contains(&key.to_byte());
    within(Key::SELECT, Key::LEFT_DOWN)
        || key == Key::BACK
        || within(Key::NUMBER_0, Key::NUMBER_9)
        || within(Key::F1_BLUE, Key::F4_YELLOW)
        || within(Key::VOLUME_UP, Key::VOLUME_DOWN) && !is_source
}
