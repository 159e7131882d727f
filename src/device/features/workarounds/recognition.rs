//! Finding out the TV's brand.

use super::brand::Brand;
use super::opcodes::{
    DEVICE_VENDOR_ID, FEATURE_ABORT, GIVE_VENDOR_ID, REPORT_PHYSICAL_ADDRESS, VENDOR_COMMAND, VENDOR_COMMAND_WITH_ID,
};
use super::scene::{Scene, body};
use crate::LogicalAddress::Tv;
use crate::device::core::Timer;
use crate::device::features::Cue;
use crate::message::{AbortReason, VendorId};

/// The TV may be waiting for our own answer meanwhile, which is due within a second.
const PATIENCE_MILLIS: u16 = 600;

/// A TV that does not answer is asked again when it next speaks, but only this often until it restarts.
const TRIES: u8 = 4;

const NO_VENDOR: [u8; 3] = [FEATURE_ABORT, GIVE_VENDOR_ID, AbortReason::UnrecognizedOpcode.to_byte()];

#[derive(Clone, Debug)]
pub(super) struct Recognition {
    vendor: Option<[u8; 3]>,
    tries: u8,
    owes_question: bool,
    /// The TV keeps the first answer that it gets, so its own question waits for ours.
    owes_answer: bool,
    patience: Timer,
    brand: Brand,
}

impl Recognition {
    pub const NEW: Self = Self {
        vendor: None,
        tries: 0,
        owes_question: false,
        owes_answer: false,
        patience: Timer::STOPPED,
        brand: Brand::Other,
    };

    pub fn brand(&mut self) -> &mut Brand {
        &mut self.brand
    }

    /// `None` while the TV is being asked.
    pub fn wants_menu_status(&self) -> Option<bool> {
        (!self.is_asking()).then_some(!matches!(self.brand, Brand::Lg(_)))
    }

    /// Says whether it has taken the message.
    pub fn react(&mut self, scene: &mut Scene<'_>) -> bool {
        let is_waiting = scene.runs(&mut self.patience);
        match scene.cue {
            Cue::Message(frame) | Cue::Taken(frame) if frame.initiator() == Tv => self.hear(scene, body(frame)),
            // It may be another TV.
            Cue::Moved => {
                *self = Self::NEW;
                scene.cx.identity.borrow_vendor(None);
            }
            Cue::Tick if !is_waiting && scene.cx.core.can_answer() => self.speak(scene),
            cue if cue.is_claimed() || scene.tv.has_just_woken() => self.ask_anew(),
            cue if cue.misses(Tv) => self.patience = Timer::STOPPED,
            _ => {}
        }
        let holds_answer =
            matches!(scene.said, [GIVE_VENDOR_ID, ..]) && self.vendor.is_none() && scene.cx.identity.vendor().is_none();
        self.owes_answer |= holds_answer;
        holds_answer
    }

    fn hear(&mut self, scene: &mut Scene<'_>, message: &[u8]) {
        match *message {
            [DEVICE_VENDOR_ID, a, b, c, ..] => self.learn(scene, [a, b, c]),
            // Its handshake may come before its ID. A command without an ID is for a device of the same vendor.
            [VENDOR_COMMAND_WITH_ID, a, b, c, ..] => self.guess(scene, Some([a, b, c])),
            [VENDOR_COMMAND, ..] => self.guess(scene, scene.cx.identity.vendor().map(VendorId::to_bytes)),
            [FEATURE_ABORT, GIVE_VENDOR_ID, ..] => (self.tries, self.patience) = (0, Timer::STOPPED),
            [GIVE_VENDOR_ID | REPORT_PHYSICAL_ADDRESS, ..] => self.ask_anew(),
            _ if scene.tv.has_just_woken() => self.ask_anew(),
            _ => self.ask(),
        }
    }

    fn guess(&mut self, scene: &mut Scene<'_>, vendor: Option<[u8; 3]>) {
        match vendor {
            Some(vendor) if self.vendor.is_none() && !matches!(Brand::of(vendor), Brand::Other) => {
                self.learn(scene, vendor);
            }
            _ => self.ask(),
        }
    }

    fn learn(&mut self, scene: &mut Scene<'_>, vendor: [u8; 3]) {
        if self.vendor == Some(vendor) {
            return;
        }
        *self = Self { vendor: Some(vendor), brand: Brand::of(vendor), owes_answer: self.owes_answer, ..Self::NEW };
        let (core, identity) = (&mut scene.cx.core, &mut scene.cx.identity);
        let before = identity.vendor();
        identity.borrow_vendor(self.brand.wants_its_own_id().then_some(VendorId::from_bytes(vendor)));
        if identity.vendor() != before && core.address().is_some() && identity.report_vendor(core) {
            self.owes_answer = false;
        }
    }

    fn is_asking(&self) -> bool {
        self.owes_question || self.patience.is_set()
    }

    fn ask_anew(&mut self) {
        self.tries = TRIES;
        self.ask();
    }

    fn ask(&mut self) {
        if self.vendor.is_none() && self.tries > 0 && !self.is_asking() {
            self.tries -= 1;
            self.owes_question = true;
        }
    }

    fn speak(&mut self, scene: &mut Scene<'_>) {
        if scene.cx.core.address().is_none() {
            (self.owes_question, self.owes_answer) = (false, false);
        } else if core::mem::take(&mut self.owes_question) {
            scene.tell(&[GIVE_VENDOR_ID]);
            scene.start(&mut self.patience, PATIENCE_MILLIS);
        } else if core::mem::take(&mut self.owes_answer) && !scene.cx.identity.report_vendor(&mut scene.cx.core) {
            scene.tell(&NO_VENDOR);
        }
    }
}
