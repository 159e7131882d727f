//! A message's one way through: it is checked, offered to the application, and only then acted on.

use super::core::{Verdict, Wish};
use super::features::Cue;
use super::features::routing::path_in;
use super::{Device, Event, Role};
use crate::LogicalAddress::{AudioSystem, Backup1, Backup2, Tv, Unregistered};
use crate::message::{AbortReason, ReportPowerStatus, SetMenuLanguage, SetSystemAudioMode};
use crate::{Frame, PhysicalAddress};

impl<R: Role> Device<R> {
    /// Does one piece of work, and says whether there was any.
    pub(super) fn advance(&mut self) -> bool {
        if let Some((frame, verdict)) = self.cx.core.take_offered() {
            self.act_on(&frame, verdict);
        } else if self.cx.core.take_move() {
            self.cue(Cue::Moved);
        } else if let Some(change) = self.cx.power.take_change(&mut self.cx.core) {
            self.cue(change);
        } else if !self.cx.core.advance(self.wish()) {
            let Some(frame) = self.cx.core.admit() else { return false };
            self.check(&frame);
        }
        true
    }

    fn wish(&self) -> Wish {
        match (self.cx.identity.fixed_address(), self.role.candidates(self.cx.core.place())) {
            (Some(address), _) => Wish::Fixed(address),
            (None, []) => Wish::Fixed(Unregistered),
            (None, [usual @ .., Backup1, Backup2]) if !self.cx.identity.is_2_0() => Wish::FirstFree(usual),
            (None, all) => Wish::FirstFree(all),
        }
    }

    #[inline(never)]
    fn check(&mut self, frame: &Frame) {
        if frame.initiator() != Unregistered && Some(frame.initiator()) == self.address() {
            if self.cx.identity.fixed_address().is_none() {
                self.claim_again();
            }
            self.cx.core.emit(Event::AddressConflict);
        } else if self.cx.core.is_for_us(frame) && self.is_valid(frame) {
            self.cx.core.offer(*frame);
        } else {
            self.cx.core.emit(Event::Ignored(*frame));
        }
    }

    fn is_valid(&self, frame: &Frame) -> bool {
        let sender = frame.initiator();
        let well_formed = frame.rules().map_or(sender != Unregistered, |rules| {
            rules.check(frame).is_ok() && (sender != Unregistered || rules.allows_unregistered())
        });
        let out_of_place = frame.is_broadcast()
            && (frame.is::<ReportPowerStatus>() && !self.cx.identity.is_2_0()
                || frame.is::<SetMenuLanguage>() && sender != Tv
                || frame.is::<SetSystemAudioMode>() && sender != AudioSystem);
        well_formed && !out_of_place && path_in(frame).is_none_or(PhysicalAddress::is_valid)
    }

    /// Whether `frame` names a path through an input that we lack.
    fn leads_nowhere(&mut self, frame: &Frame) -> bool {
        self.role.inputs().zip(path_in(frame)).is_some_and(|(inputs, path)| inputs.rules_out(&self.cx.core, path))
    }

    fn act_on(&mut self, frame: &Frame, verdict: Verdict) {
        match verdict {
            Verdict::Left if self.leads_nowhere(frame) => {}
            Verdict::Left => {
                self.cue(Cue::Message(frame));
                if !self.cx.core.is_known() {
                    self.cx.core.abort(frame, AbortReason::UnrecognizedOpcode);
                }
            }
            Verdict::Taken => self.cue(Cue::Taken(frame)),
            Verdict::Refused => self.cue(Cue::Refused(frame)),
        }
    }

    /// Gives `cue` to every feature. Where they compete for the bus, the earlier one goes first.
    #[inline(never)]
    pub(super) fn cue(&mut self, mut cue: Cue<'_>) {
        let cx = &mut self.cx;
        self.request.react(&mut (), cx, cue);
        if self.role.work_around(cx, cue)
            && let Cue::Message(frame) = cue
        {
            cx.core.accept_any();
            cue = Cue::Taken(frame);
        }
        cx.identity.react(&mut cx.core, cue);
        cx.keys.react(&mut cx.core, &mut cx.power, cue);
        cx.path.react(&mut cx.core, cue);
        self.repeater.react(&mut (), cx, cue);
        cx.power.react(&mut cx.core, cue);
        self.role.react(cx, cue);
        if cue.is_tick() {
            cx.power.report(&mut cx.core);
        }
        self.scan.react(&mut (), cx, cue);
    }
}
