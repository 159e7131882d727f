//! Panasonic, which passes most keys only to a player of its own brand that has listed its capabilities.

use super::opcodes::{KEY_PRESSED, VENDOR_COMMAND, VENDOR_COMMAND_WITH_ID};
use super::scene::Scene;
use crate::device::core::Timer;
use crate::device::features::notice::Notice;
use crate::message::DeviceVendorId;

pub(super) const VENDOR: [u8; 3] = [0x00, 0x80, 0x45];

const IS_ON: [u8; 2] = [0x20, 0x00];
const IS_OFF: [u8; 2] = [0x20, 0x01];
const WANTS_SOURCE: [u8; 2] = [0x06, 0x05];

const CAPABILITIES: &[u8] = &[VENDOR_COMMAND, 0x10, 0x02, 0xff, 0xff, 0x00, 0x05, 0x05, 0x45, 0x55, 0x5c, 0x58, 0x32];

/// After waking, it asks who we are for this long.
const GREETING_MILLIS: u16 = 15_000;

/// After waking, it ignores a change of source for about this long.
const DEAF_MILLIS: u16 = 3500;

/// It may send one press twice within this time.
const DOUBLE_MILLIS: u16 = 200;

#[derive(Clone, Debug)]
pub(super) struct Panasonic {
    /// It may have woken just before we did.
    is_new: bool,
    last_key: u8,
    capabilities: Notice,
    double: Timer,
}

impl Panasonic {
    pub const NEW: Self = Self { is_new: true, last_key: 0, capabilities: Notice::SETTLED, double: Timer::STOPPED };

    pub fn react(&mut self, scene: &mut Scene<'_>) -> bool {
        let taken = self.is_double(scene) || self.answer(scene);
        if scene.cue.delivered::<DeviceVendorId>().is_some()
            && (core::mem::take(&mut self.is_new) || scene.tv.is_off() || scene.tv_woke_within(GREETING_MILLIS))
        {
            self.capabilities.owe();
        }
        scene.keep_telling(&mut self.capabilities, CAPABILITIES);
        if scene.has_claimed && scene.is_active() && scene.tv_woke_within(DEAF_MILLIS) {
            scene.claim_after(DEAF_MILLIS);
        }
        taken
    }

    fn is_double(&mut self, scene: &mut Scene<'_>) -> bool {
        let is_soon = scene.runs(&mut self.double);
        let [KEY_PRESSED, key, ..] = *scene.said else { return false };
        let is_double = core::mem::replace(&mut self.last_key, key) == key && is_soon;
        if !is_double {
            scene.start(&mut self.double, DOUBLE_MILLIS);
        }
        is_double
    }

    fn answer(&mut self, scene: &mut Scene<'_>) -> bool {
        match *scene.said {
            [VENDOR_COMMAND, 0x10, 0x01, _, ..] => self.capabilities.owe(),
            [VENDOR_COMMAND_WITH_ID, 0x00, 0x80, 0x45, first, second, ..] => match [first, second] {
                IS_ON => {
                    scene.tv.says_on(&mut scene.cx.core);
                    self.capabilities.owe();
                }
                IS_OFF => scene.tv.says_off(&mut scene.cx.core),
                WANTS_SOURCE => {}
                _ => return false,
            },
            _ => return false,
        }
        if scene.is_active() && !scene.is_going_off() {
            if scene.tv.is_off() {
                scene.tv.may_have_woken(&mut scene.cx.core, 0);
            }
            scene.claim_after(0);
        }
        true
    }
}
