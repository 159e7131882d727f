//! What the brands' workarounds know and do in common.

use super::tv_power::TvPower;
use crate::LogicalAddress::Tv;
use crate::device::core::{Timer, draft};
use crate::device::features::keys::RELEASE_MILLIS;
use crate::device::features::picture::Picture;
use crate::device::features::routing::{leads_to, path_in};
use crate::device::features::{Context, Cue};
use crate::message::{
    self, ActiveSource, GiveDevicePowerStatus, Key, PowerStatus, ReportPowerStatus, Standby, UserControlPressed,
};
use crate::{Frame, LogicalAddress};

/// Long enough for a source that the user has chosen to claim the picture first, which then stays with it.
pub(super) const GIVE_WAY_MILLIS: u16 = 1000;

/// An Active Source that is planned.
#[derive(Clone, Debug)]
pub(super) struct Reclaim {
    timer: Timer,
    /// It only says again what is so, and lapses if the application stops meanwhile.
    repeats: bool,
    /// We were the active source when Standby came, and nothing else has been chosen since.
    was_shown: bool,
}

impl Reclaim {
    pub const NONE: Self = Self { timer: Timer::STOPPED, repeats: false, was_shown: false };
}

pub(super) struct Scene<'a> {
    pub is_source: bool,
    pub cx: &'a mut Context,
    pub picture: &'a mut Picture,
    pub tv: &'a mut TvPower,
    pub reclaim: &'a mut Reclaim,
}

/// A message of the TV's that is left to the library, and its bytes from the opcode on.
pub(super) fn from_tv(cue: Cue<'_>) -> Option<(&Frame, &[u8])> {
    let Cue::Message(frame) = cue else { return None };
    Some((frame, frame.as_bytes().get(1..)?)).filter(|_| frame.initiator() == Tv)
}

impl Scene<'_> {
    pub fn is_going_off(&mut self) -> bool {
        self.tv.is_going_off(&mut self.cx.core)
    }

    pub fn tv_woke_within(&mut self, millis: u16) -> bool {
        self.tv.woke_within(&mut self.cx.core, millis)
    }

    pub fn tv_says_on(&mut self) {
        self.tv.says_on(&mut self.cx.core);
    }

    pub fn is_active(&self) -> bool {
        self.picture.is_selected()
    }

    pub fn plans_to_claim(&mut self) -> bool {
        self.cx.core.runs(&mut self.reclaim.timer)
    }

    /// Whether the picture is ours, or was when the room was switched off.
    pub fn has_picture(&self) -> bool {
        self.is_active() || self.reclaim.was_shown
    }

    /// Wakes, and becomes the active source or says so again. An amplifier only ever does the last.
    pub fn claim(&mut self) {
        if !self.is_going_off() && (self.is_active() || self.is_source && !self.picture.yields()) {
            self.cx.wake();
            self.picture.select(&mut self.cx.core);
        }
    }

    pub fn claim_if_active(&mut self) {
        if self.is_active() {
            self.claim();
        }
    }

    /// Claims after `millis`, unless Standby comes or something else is chosen meanwhile.
    pub fn claim_later(&mut self, millis: u16) {
        if !self.is_going_off() {
            self.reclaim.repeats = self.is_active();
            self.cx.core.start(&mut self.reclaim.timer, millis);
        }
    }

    /// Sends the TV these bytes, from the opcode on.
    pub fn tell(&mut self, bytes: &[u8]) {
        let mut frame = Frame::poll(LogicalAddress::Unregistered, Tv);
        if bytes.iter().all(|&byte| frame.push(byte)) {
            self.cx.core.queue(&frame);
        }
    }

    pub fn tell_power(&mut self, status: PowerStatus) {
        self.cx.core.queue(&draft(Tv, ReportPowerStatus { status }));
    }

    /// For a TV that takes a source that is on for the one to show. Says whether `frame` asks for our power status.
    pub fn feigns_standby(&mut self, frame: &Frame) -> bool {
        let feigns = frame.is::<GiveDevicePowerStatus>() && self.is_source && !self.is_active();
        if feigns {
            let status = if self.plans_to_claim() { PowerStatus::TurningOn } else { PowerStatus::Standby };
            self.tell_power(status);
        }
        feigns
    }

    /// As if the TV had pressed `key`, which is then down for `millis` at most.
    pub fn press(&mut self, key: Key, millis: u16) {
        let frame = message::encode(&UserControlPressed::new(key), Tv, LogicalAddress::Unregistered);
        self.cx.keys.press(&mut self.cx.core, &mut self.cx.power, &frame, millis);
    }

    pub fn release(&mut self) {
        self.cx.keys.release(&mut self.cx.core);
    }

    pub fn tap(&mut self, key: Key) {
        self.release();
        self.press(key, RELEASE_MILLIS);
        self.release();
    }

    /// Keeps the plan up to date, once the workarounds have decided whether they take the message in `cue`.
    pub fn finish(&mut self, cue: Cue<'_>, taken: bool) {
        let (place, was_shown) = (self.cx.core.place(), self.has_picture());
        match cue {
            Cue::Message(frame) | Cue::Taken(frame) | Cue::Sent(frame, _) => {
                let is_claim = frame.is::<ActiveSource>() && !matches!(cue, Cue::Sent(..));
                if frame.is::<Standby>() {
                    *self.reclaim = Reclaim { was_shown, ..Reclaim::NONE };
                } else if !taken && path_in(frame).is_some_and(|path| is_claim || !leads_to(path, place)) {
                    *self.reclaim = Reclaim::NONE;
                }
            }
            Cue::Moved => *self.reclaim = Reclaim::NONE,
            Cue::Slept => self.reclaim.timer = Timer::STOPPED,
            Cue::Tick => {
                self.reclaim.was_shown &= !self.cx.power.is_awake();
                if self.cx.core.has_expired(&mut self.reclaim.timer) && (self.is_active() || !self.reclaim.repeats) {
                    self.claim();
                }
            }
            _ => {}
        }
    }
}
