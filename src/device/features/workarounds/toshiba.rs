//! Toshiba, which sends two keys as commands of its own.

use super::opcodes::{KEY_PRESSED, KEY_RELEASED, VENDOR_COMMAND_WITH_ID};
use super::scene::Scene;
use crate::device::features::keys::RELEASE_MILLIS;
use crate::message::Key;

pub(super) const VENDOR: [u8; 3] = [0x00, 0x00, 0x39];

const TOP_MENU: u8 = Key::MEDIA_TOP_MENU.to_byte();
const DISC_MENU: u8 = Key::MEDIA_CONTEXT_SENSITIVE_MENU.to_byte();

pub(super) fn react(scene: &mut Scene<'_>) -> bool {
    let [VENDOR_COMMAND_WITH_ID, 0x00, 0x00, 0x39, command @ ..] = scene.said else { return false };
    match *command {
        [KEY_PRESSED, key @ (TOP_MENU | DISC_MENU), ..] => scene.press(Key::from_byte(key), RELEASE_MILLIS),
        [KEY_RELEASED, ..] => scene.release(),
        _ => return false,
    }
    true
}
