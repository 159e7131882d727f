//! Toshiba, which sends two keys as commands of its own.

use super::VENDOR_COMMAND_WITH_ID;
use super::scene::{Scene, from_tv};
use crate::device::features::Cue;
use crate::device::features::keys::RELEASE_MILLIS;
use crate::message::Key;

pub(super) const VENDOR: [u8; 3] = [0x00, 0x00, 0x39];

const PRESSED: u8 = 0x44;
const RELEASED: u8 = 0x45;
const TOP_MENU: u8 = 0x10;
const DISC_MENU: u8 = 0x11;

pub(super) fn react(scene: &mut Scene<'_>, cue: Cue<'_>) -> bool {
    let Some((_, [VENDOR_COMMAND_WITH_ID, 0x00, 0x00, 0x39, command @ ..])) = from_tv(cue) else { return false };
    match *command {
        [PRESSED, TOP_MENU, ..] => scene.press(Key::MEDIA_TOP_MENU, RELEASE_MILLIS),
        [PRESSED, DISC_MENU, ..] => scene.press(Key::MEDIA_CONTEXT_SENSITIVE_MENU, RELEASE_MILLIS),
        [RELEASED, ..] => scene.release(),
        _ => return false,
    }
    true
}
