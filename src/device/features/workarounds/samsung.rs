//! Samsung, which sends several of its keys as other messages.

use super::VENDOR_COMMAND_WITH_ID;
use super::scene::{GIVE_WAY_MILLIS, Scene, from_tv};
use crate::LogicalAddress::AudioSystem;
use crate::device::features::Cue;
use crate::device::features::request::Question;
use crate::message::{
    DeckAction, DeckControl, DeviceVendorId, GiveDeviceVendorId, Key, Play, PlayMode, ReportPhysicalAddress,
    SystemAudioModeRequest, UserControlPressed, UserControlReleased,
};
use crate::{Frame, Opcode};

pub(super) const VENDOR: [u8; 3] = [0x00, 0x00, 0xf0];

const BUTTON_DOWN: u8 = Opcode::VendorRemoteButtonDown.to_byte();
const RETURN: u8 = 0x91;
const CHANNEL_LIST: u8 = 0x96;

const IS_UP: &[u8] = &[VENDOR_COMMAND_WITH_ID, 0x00, 0x00, 0xf0, 0x23];
const WE_ARE_UP: &[u8] = &[VENDOR_COMMAND_WITH_ID, 0x00, 0x00, 0xf0, 0x24, 0x00, 0x80];

/// It does not repeat a held Select, but it does release it.
const SELECT_MILLIS: u16 = 5000;

pub(super) fn react(scene: &mut Scene<'_>, cue: Cue<'_>) -> bool {
    let taken = from_tv(cue).is_some_and(|(frame, bytes)| hear(scene, frame, bytes));
    // From 2016 on, it wakes without asking whom it had shown. It is no news after our own Image View On.
    if scene.tv.has_just_woken() && cue.heard().is_some() && scene.has_picture() {
        scene.claim_later(GIVE_WAY_MILLIS);
    }
    taken
}

fn hear(scene: &mut Scene<'_>, frame: &Frame, bytes: &[u8]) -> bool {
    if frame.is_broadcast() {
        // It also does that for an update in standby, so only its power status tells.
        if frame.is::<ReportPhysicalAddress>() || frame.is::<DeviceVendorId>() && scene.tv.is_off() {
            scene.tv.ask_soon(&mut scene.cx.core);
        }
        return false;
    }
    match *bytes {
        [BUTTON_DOWN, RETURN, ..] => scene.tap(Key::BACK),
        [BUTTON_DOWN, CHANNEL_LIST, ..] => scene.tap(Key::CONTENTS_MENU),
        _ if bytes.starts_with(IS_UP) => {
            scene.tell(WE_ARE_UP);
            if scene.is_active() { scene.tv_says_on() } else { scene.tv.ask_soon(&mut scene.cx.core) }
        }
        _ if frame.read().is_some_and(|UserControlPressed { key, .. }| key == Key::SELECT) => {
            scene.release();
            scene.press(Key::SELECT, SELECT_MILLIS);
        }
        _ => return deck_key(frame).filter(|_| !scene.cx.identity.is_deck()).map(|key| scene.tap(key)).is_some(),
    }
    true
}

fn deck_key(frame: &Frame) -> Option<Key> {
    match (frame.read(), frame.read()) {
        (Some(Play { mode: PlayMode::Forward }), _) => Some(Key::PLAY),
        (Some(Play { mode: PlayMode::Still }), _) => Some(Key::PAUSE),
        (_, Some(DeckControl { action: DeckAction::Stop })) => Some(Key::STOP),
        _ => None,
    }
}

/// Samsung's amplifiers sleep through a System Audio Mode Request, and wake on the key Power On.
#[derive(Clone, Debug)]
pub(super) struct SamsungAmplifier {
    /// Whether the amplifier is one, once it has said.
    is_samsung: Option<bool>,
    step: Step,
    question: Question,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Idle,
    AskVendor,
    Press,
}

impl SamsungAmplifier {
    pub const NEW: Self = Self { is_samsung: None, step: Step::Idle, question: Question::NONE };

    pub fn react(&mut self, scene: &mut Scene<'_>, cue: Cue<'_>) {
        let going_off = scene.is_going_off();
        let core = &mut scene.cx.core;
        self.question.react(core, cue);
        let said = cue.heard().filter(|frame| frame.initiator() == AudioSystem).and_then(Frame::read);
        if let Some(DeviceVendorId { vendor }) = said {
            self.is_samsung = Some(vendor.to_bytes() == VENDOR);
        }
        if cue.delivered::<SystemAudioModeRequest>().is_some_and(|request| !request.operands().is_empty()) {
            self.step = if self.is_samsung.is_some() { Step::Press } else { Step::AskVendor };
        }
        if going_off {
            self.step = Step::Idle;
        }
        if !cue.is_tick() || self.question.is_open() || !core.is_idle() {
            return;
        }
        match core::mem::replace(&mut self.step, Step::Idle) {
            Step::AskVendor => {
                self.question.ask(core, AudioSystem, GiveDeviceVendorId);
                self.step = Step::Press;
            }
            Step::Press if self.is_samsung == Some(true) => {
                core.send(AudioSystem, UserControlPressed::new(Key::POWER_ON_FUNCTION));
                core.send(AudioSystem, UserControlReleased);
            }
            _ => {}
        }
    }
}
