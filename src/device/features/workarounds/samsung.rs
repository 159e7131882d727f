//! Samsung, which sends several of its keys as other messages, and wakes without asking whom it had shown.

use super::opcodes::{
    DECK_CONTROL, DEVICE_VENDOR_ID, KEY_PRESSED, PLAY, REPORT_PHYSICAL_ADDRESS, VENDOR_BUTTON_DOWN,
    VENDOR_COMMAND_WITH_ID,
};
use super::plan::GIVE_WAY_MILLIS;
use super::scene::Scene;
use crate::Frame;
use crate::message::{DeckAction, Key, PlayMode};

pub(super) const VENDOR: [u8; 3] = [0x00, 0x00, 0xf0];

const RETURN: u8 = 0x91;
const CHANNEL_LIST: u8 = 0x96;
const SELECT: u8 = Key::SELECT.to_byte();
const FORWARD: u8 = PlayMode::Forward.to_byte();
const STILL: u8 = PlayMode::Still.to_byte();
const STOP: u8 = DeckAction::Stop.to_byte();

const IS_UP: u8 = 0x23;
const WE_ARE_UP: &[u8] = &[VENDOR_COMMAND_WITH_ID, 0x00, 0x00, 0xf0, 0x24, 0x00, 0x80];

/// It does not repeat a held Select, but it does release it.
const SELECT_MILLIS: u16 = 5000;

/// From its announcement to our question.
const ASK_MILLIS: u16 = 500;

pub(super) fn react(scene: &mut Scene<'_>) -> bool {
    if matches!(scene.said, [REPORT_PHYSICAL_ADDRESS | DEVICE_VENDOR_ID, ..]) && scene.tv.is_off() {
        scene.tv.may_have_woken(&mut scene.cx.core, ASK_MILLIS);
    }
    let taken = !scene.cue.heard().is_some_and(Frame::is_broadcast) && answer(scene);
    // After our own Image View On, that is no news.
    if scene.tv.has_just_woken() && scene.cue.heard().is_some() && scene.has_picture() {
        scene.claim_after(GIVE_WAY_MILLIS);
    }
    taken
}

fn answer(scene: &mut Scene<'_>) -> bool {
    match *scene.said {
        [VENDOR_COMMAND_WITH_ID, 0x00, 0x00, 0xf0, IS_UP, ..] => {
            scene.tell(WE_ARE_UP);
            scene.tv.seems_to_wake(&mut scene.cx.core);
        }
        [KEY_PRESSED, SELECT, ..] => {
            scene.release();
            scene.press(Key::SELECT, SELECT_MILLIS);
        }
        [VENDOR_BUTTON_DOWN, RETURN, ..] => scene.tap(Key::BACK),
        // CEC has no such key.
        [VENDOR_BUTTON_DOWN, CHANNEL_LIST, ..] => scene.tap(Key::CONTENTS_MENU),
        _ if scene.cx.identity.is_deck() => return false,
        [PLAY, FORWARD, ..] => scene.tap(Key::PLAY),
        [PLAY, STILL, ..] => scene.tap(Key::PAUSE),
        [DECK_CONTROL, STOP, ..] => scene.tap(Key::STOP),
        _ => return false,
    }
    true
}
