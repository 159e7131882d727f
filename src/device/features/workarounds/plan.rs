//! The one way in which a workaround claims the picture.

use super::tv_power::TvPower;
use crate::device::core::{Core, Timer};
use crate::device::features::picture::Picture;
use crate::device::features::routing::{leads_to, path_in};
use crate::device::features::{Context, Cue};
use crate::message::ActiveSource;

/// Long enough for a source that the user has chosen to claim the picture first, which then stays with it.
pub(super) const GIVE_WAY_MILLIS: u16 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    /// Wake, and become the active source.
    Become,
    /// Say again what is so. It lapses if the application stops meanwhile.
    Repeat,
}

/// An Active Source to come. It is dropped if the TV is off, or if something else is chosen first.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    claim: Option<Claim>,
    /// We were the active source when the room was switched off, and nothing else has been chosen since.
    was_shown: bool,
    delay: Timer,
}

impl Plan {
    pub const NONE: Self = Self { claim: None, was_shown: false, delay: Timer::STOPPED };

    pub fn is_open(&self) -> bool {
        self.claim.is_some()
    }

    pub fn was_shown(&self) -> bool {
        self.was_shown
    }

    pub fn make(&mut self, core: &mut Core, claim: Claim, millis: u16) {
        self.claim = Some(claim);
        core.start(&mut self.delay, millis);
    }

    /// `taken` says whether a workaround has taken the message in `cue` for a mistake of the TV's.
    pub fn react(&mut self, tv: &mut TvPower, picture: &mut Picture, cx: &mut Context, cue: Cue<'_>, taken: bool) {
        if tv.is_going_off(&mut cx.core) {
            self.claim = None;
        }
        match cue {
            Cue::Message(frame) | Cue::Taken(frame) | Cue::Sent(frame, _) if !taken => {
                let is_rival = frame.is::<ActiveSource>() && cue.heard().is_some();
                if path_in(frame).is_some_and(|path| is_rival || !leads_to(path, cx.core.place())) {
                    *self = Self::NONE;
                }
            }
            Cue::Moved => *self = Self::NONE,
            Cue::Slept => self.was_shown = picture.is_selected(),
            Cue::Tick => self.tick(tv, picture, cx),
            _ => {}
        }
    }

    fn tick(&mut self, tv: &mut TvPower, picture: &mut Picture, cx: &mut Context) {
        let core = &mut cx.core;
        self.was_shown &= !cx.power.is_awake() && tv.is_between_uses(core);
        // A frame that waits may be the application's Standby.
        if !self.is_open() || core.runs(&mut self.delay) || tv.is_in_doubt(core) || !core.is_idle() {
            return;
        }
        let may_become = self.claim.take() == Some(Claim::Become) && !picture.yields();
        if !tv.is_off() && (may_become || picture.is_selected()) {
            cx.wake();
            picture.select(&mut cx.core);
        }
    }
}
