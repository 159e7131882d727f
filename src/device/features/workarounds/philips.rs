//! Philips, which routes astray on waking, and does not stop repeating some keys.
//!
//! It may also overlook Image View On, which One Touch Play repeats for any TV.

use super::scene::{GIVE_WAY_MILLIS, Scene, from_tv};
use crate::device::core::Timer;
use crate::device::features::Cue;
use crate::device::features::keys::RELEASE_MILLIS;
use crate::message::{ActiveSource, Key, UserControlPressed, UserControlReleased};
use crate::{Frame, Opcode, PhysicalAddress};

pub(super) const VENDOR: [u8; 3] = [0x00, 0x90, 0x3e];

const ROUTING_CHANGE: u8 = Opcode::RoutingChange.to_byte();
const SET_STREAM_PATH: u8 = Opcode::SetStreamPath.to_byte();

/// How long the wrong route may take to follow the empty one.
const ROUTE_MILLIS: u16 = 5000;

#[derive(Clone, Debug)]
pub(super) struct Philips {
    /// From its Routing Change from 0.0.0.0 to 0.0.0.0.
    waking: Timer,
    /// A key that cannot be held, and is still being repeated.
    stuck: Option<Key>,
    repeats: Timer,
}

impl Philips {
    pub const NEW: Self = Self { waking: Timer::STOPPED, stuck: None, repeats: Timer::STOPPED };

    pub fn react(&mut self, scene: &mut Scene<'_>, cue: Cue<'_>) -> bool {
        let core = &mut scene.cx.core;
        if !core.runs(&mut self.repeats) {
            self.stuck = None;
        }
        if cue.delivered::<ActiveSource>().is_some() && !scene.plans_to_claim() {
            self.waking = Timer::STOPPED;
        }
        // No route has followed, so it does show its own picture.
        if scene.cx.core.has_expired(&mut self.waking) && !scene.plans_to_claim() {
            scene.picture.lose(&mut scene.cx.core);
        }
        let Some((frame, bytes)) = from_tv(cue) else { return false };
        match *bytes {
            [ROUTING_CHANGE | SET_STREAM_PATH, 0, 0, high, low, ..] => {
                self.routes(scene, PhysicalAddress::from_bytes([high, low]))
            }
            _ => self.key(scene, frame),
        }
    }

    fn routes(&mut self, scene: &mut Scene<'_>, path: PhysicalAddress) -> bool {
        let input = |address| PhysicalAddress::ROOT.port_toward(address);
        if !scene.has_picture() || scene.is_going_off() {
            false
        } else if path == PhysicalAddress::ROOT {
            scene.cx.core.start(&mut self.waking, ROUTE_MILLIS);
            true
        } else if scene.cx.core.runs(&mut self.waking) && input(path) == input(scene.cx.core.place()) {
            scene.claim_later(GIVE_WAY_MILLIS);
            true
        } else {
            false
        }
    }

    fn key(&mut self, scene: &mut Scene<'_>, frame: &Frame) -> bool {
        let pressed = frame.read().map(|UserControlPressed { key, .. }| key);
        let Some(key) = pressed.filter(|&key| !can_be_held(key) && frame.operands().len() == 1) else {
            self.stuck = self.stuck.filter(|_| pressed.is_none() && !frame.is::<UserControlReleased>());
            return false;
        };
        scene.cx.core.start(&mut self.repeats, RELEASE_MILLIS);
        if self.stuck.replace(key) != Some(key) {
            scene.tap(key);
        }
        true
    }
}

/// The volume keys are here for amplifiers.
fn can_be_held(key: Key) -> bool {
    let within = |first: Key, last: Key| (first.to_byte()..=last.to_byte()).contains(&key.to_byte());
    within(Key::SELECT, Key::LEFT_DOWN)
        || within(Key::NUMBER_0, Key::NUMBER_9)
        || within(Key::F1_BLUE, Key::F4_YELLOW)
        || matches!(key, Key::BACK | Key::VOLUME_UP | Key::VOLUME_DOWN)
}
