//! Sony, which forgets its devices in standby, and does not say when it wakes.

use super::opcodes::{KEY_PRESSED, REPORT_POWER_STATUS, VENDOR_COMMAND_WITH_ID};
use super::scene::Scene;
use crate::LogicalAddress::Tv;
use crate::device::features::keys::RELEASE_MILLIS;
use crate::message::{Key, SetOsdName};

pub(super) const VENDOR: [u8; 3] = [0x08, 0x00, 0x46];

const POWER: u8 = Key::POWER.to_byte();

/// From its vendor command to our question.
const ASK_MILLIS: u16 = 500;

#[derive(Clone, Debug)]
pub(super) struct Sony {
    has_forgotten_us: bool,
}

impl Sony {
    pub const NEW: Self = Self { has_forgotten_us: false };

    pub fn react(&mut self, scene: &mut Scene<'_>) -> bool {
        self.has_forgotten_us |= !scene.tv.is_on();
        match *scene.said {
            [VENDOR_COMMAND_WITH_ID, 0x08, 0x00, 0x46, ..] => scene.tv.may_have_woken(&mut scene.cx.core, ASK_MILLIS),
            [REPORT_POWER_STATUS, ..] if self.has_forgotten_us && scene.tv.is_on() => {
                self.has_forgotten_us = false;
                scene.cx.identity.report_address(&mut scene.cx.core);
                scene.cx.core.send(Tv, SetOsdName { name: scene.cx.identity.name() });
            }
            // It selects a device with Power and then Power On, and an application may take Power for a toggle.
            [KEY_PRESSED, POWER, ..] => scene.press(Key::POWER_ON_FUNCTION, RELEASE_MILLIS),
            _ => return scene.feigns_standby(),
        }
        true
    }
}
