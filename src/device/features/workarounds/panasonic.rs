//! Panasonic, which passes most keys only to a player of its own brand that has listed its capabilities.

use super::scene::{Scene, from_tv};
use super::{VENDOR_COMMAND, VENDOR_COMMAND_WITH_ID};
use crate::device::core::Timer;
use crate::device::features::Cue;
use crate::message::{ActiveSource, GiveDeviceVendorId, Key, UserControlPressed};

pub(super) const VENDOR: [u8; 3] = [0x00, 0x80, 0x45];

const CAPABILITIES: &[u8] = &[VENDOR_COMMAND, 0x10, 0x02, 0xff, 0xff, 0x00, 0x05, 0x05, 0x45, 0x55, 0x5c, 0x58, 0x32];

/// After waking, it asks who we are for this long.
const GREETING_MILLIS: u16 = 15_000;

/// After waking, it ignores a change of source for about this long.
const DEAF_MILLIS: u16 = 3000;

/// It may send one press twice within this time.
const DOUBLE_MILLIS: u16 = 200;

#[derive(Clone, Debug)]
pub(super) struct Panasonic {
    last_key: Option<Key>,
    double: Timer,
}

impl Panasonic {
    pub const NEW: Self = Self { last_key: None, double: Timer::STOPPED };

    pub fn react(&mut self, scene: &mut Scene<'_>, cue: Cue<'_>) -> bool {
        if !scene.cx.core.runs(&mut self.double) {
            self.last_key = None;
        }
        let taken = self.hear(scene, cue);
        let shown = scene.is_active() && (scene.tv.has_just_woken() || cue.delivered::<ActiveSource>().is_some());
        if shown && scene.tv_woke_within(DEAF_MILLIS) && !scene.plans_to_claim() {
            scene.claim_later(DEAF_MILLIS + 500);
        }
        taken
    }

    fn hear(&mut self, scene: &mut Scene<'_>, cue: Cue<'_>) -> bool {
        let Some((frame, bytes)) = from_tv(cue) else { return false };
        match *bytes {
            [VENDOR_COMMAND, 0x10, 0x01, _, ..] => greet(scene),
            [VENDOR_COMMAND_WITH_ID, 0x00, 0x80, 0x45, ref command @ ..] => match *command {
                [0x20, 0x00, ..] => {
                    scene.tv_says_on();
                    greet(scene);
                }
                [0x20, 0x01, ..] => scene.tv.says_off(&mut scene.cx.core),
                [0x06, 0x05, ..] => scene.claim_if_active(),
                _ => return false,
            },
            _ if frame.is::<GiveDeviceVendorId>() && scene.tv_woke_within(GREETING_MILLIS) => {
                scene.cx.identity.report_vendor(&mut scene.cx.core);
                scene.tell(CAPABILITIES);
            }
            _ => return frame.read().is_some_and(|UserControlPressed { key, .. }| self.is_double(scene, key)),
        }
        true
    }

    fn is_double(&mut self, scene: &mut Scene<'_>, key: Key) -> bool {
        let is_double = self.last_key.replace(key) == Some(key);
        if !is_double {
            scene.cx.core.start(&mut self.double, DOUBLE_MILLIS);
        }
        is_double
    }
}

fn greet(scene: &mut Scene<'_>) {
    scene.tell(CAPABILITIES);
    scene.claim_if_active();
}
