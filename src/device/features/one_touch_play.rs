//! Turning the TV on, and getting it to show us.

use super::picture::Picture;
use super::request::aborts;
use super::{Context, Cue};
use crate::LogicalAddress::{Tv, Unregistered};
use crate::device::Event;
use crate::device::core::{Core, Timer};
use crate::message::{ActiveSource, GiveDevicePowerStatus, ImageViewOn, PowerStatus, ReportPowerStatus, Standby};
use crate::{Frame, PhysicalAddress};

/// Each of the two steps is tried this often, and this far apart.
const ROUNDS: u8 = 10;
const ROUND_MILLIS: u16 = 2000;

/// What a source's other features build on.
#[derive(Clone, Debug)]
pub(crate) struct Show {
    pub picture: Picture,
    pub play: OneTouchPlay,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Idle,
    /// Until the TV takes Image View On, and we know where we are.
    Wake,
    /// Until it says that it is on. A TV that was booting may have missed our Active Source.
    Confirm,
    /// Until our last Active Source has arrived.
    Finish {
        tv_is_on: bool,
    },
}

#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct OneTouchPlay {
    step: Step,
    rounds: u8,
    timer: Timer,
}

impl OneTouchPlay {
    pub const IDLE: Self = Self { step: Step::Idle, rounds: 0, timer: Timer::STOPPED };

    pub fn start(&mut self) {
        self.begin(Step::Wake);
    }

    /// Ends it early, if it runs.
    pub fn abandon(&mut self) {
        if self.is_trying() {
            self.step = Step::Finish { tv_is_on: false };
        }
    }

    pub fn is_running(&self) -> bool {
        self.step != Step::Idle
    }

    fn is_trying(&self) -> bool {
        matches!(self.step, Step::Wake | Step::Confirm)
    }

    fn begin(&mut self, step: Step) {
        *self = Self { step, ..Self::IDLE };
    }

    #[inline(never)]
    pub fn react(&mut self, picture: &mut Picture, cx: &mut Context, cue: Cue<'_>) {
        let core = &mut cx.core;
        match cue {
            Cue::Tick => self.tick(picture, cx),
            _ if !self.is_trying() => {}
            Cue::Event(Event::Claimed(_)) => self.start(),
            // A TV that boots goes back to its last input, so only another source's claim ends it.
            Cue::Message(frame) if frame.is::<ActiveSource>() && frame.initiator() != Tv => self.abandon(),
            Cue::Message(frame) | Cue::Taken(frame) if frame.initiator() == Tv => self.hear_tv(picture, core, frame),
            // A Standby that was commanded before has gone out before the first round.
            Cue::Sent(frame, _) if frame.is::<Standby>() && (self.rounds > 0 || self.step == Step::Confirm) => {
                self.abandon();
            }
            _ if self.step == Step::Wake && self.rounds > 0 => match cue.delivered::<ImageViewOn>() {
                Some(frame) if frame.initiator() != Unregistered => {
                    picture.select(core);
                    self.begin(Step::Confirm);
                }
                // Every address is taken, so the TV could not answer us.
                Some(_) if core.place() != PhysicalAddress::NONE && !core.is_claiming() => {
                    picture.select(core);
                    self.abandon();
                }
                _ => {}
            },
            _ => {}
        }
    }

    fn hear_tv(&mut self, picture: &mut Picture, core: &mut Core, frame: &Frame) {
        if self.step != Step::Confirm || self.rounds == 0 {
            return;
        }
        match frame.read() {
            Some(ReportPowerStatus { status: PowerStatus::On }) => {
                if self.rounds > 1 || !picture.is_selected() {
                    picture.select(core);
                }
                self.step = Step::Finish { tv_is_on: true };
            }
            // It has acknowledged Image View On, and then overlooked it.
            Some(ReportPowerStatus { status: PowerStatus::Standby }) if self.rounds > 1 => core.send(Tv, ImageViewOn),
            _ if aborts::<GiveDevicePowerStatus>(frame) => self.abandon(),
            _ => {}
        }
    }

    fn tick(&mut self, picture: &mut Picture, cx: &mut Context) {
        let core = &mut cx.core;
        if !cx.power.is_awake() {
            self.abandon();
        }
        if self.is_trying() && !core.runs(&mut self.timer) {
            match self.step {
                Step::Wake if core.can_wake_tv() => self.round(picture, core),
                _ if core.is_idle() => self.round(picture, core),
                _ => {}
            }
        }
        if let Step::Finish { tv_is_on } = self.step
            && !(picture.is_announcing() && cx.power.is_on())
        {
            self.step = Step::Idle;
            core.emit(Event::OneTouchPlayDone { tv_is_on });
        }
    }

    fn round(&mut self, picture: &mut Picture, core: &mut Core) {
        self.rounds += 1;
        if self.rounds > ROUNDS {
            // Even with a deaf TV, the switches on the way can follow.
            if self.step == Step::Wake && core.physical_address() != PhysicalAddress::NONE {
                picture.select(core);
                core.hurry();
            }
            return self.abandon();
        }
        core.start(&mut self.timer, ROUND_MILLIS);
        if self.step == Step::Wake { core.send(Tv, ImageViewOn) } else { core.send(Tv, GiveDevicePowerStatus) }
    }
}
