//! Whether the TV is on, and since when, as far as the bus tells.

use crate::Frame;
use crate::LogicalAddress::Tv;
use crate::device::Event;
use crate::device::core::{Core, Timer};
use crate::device::features::Cue;
use crate::device::features::routing::path_in;
use crate::message::{
    GiveDevicePowerStatus, ImageViewOn, PowerStatus, ReportPowerStatus, Standby, TextViewOn, UserControlPressed,
};

/// For this long after Standby, whatever the TV says is said on its way down.
const GOING_OFF_MILLIS: u16 = 8000;

/// For this long, a TV counts as waking.
pub(super) const WAKING_MILLIS: u16 = 30_000;

/// How long CEC gives it to reply.
const REPLY_MILLIS: u16 = 1000;

/// A TV may act before its power status has caught up, so it is asked again this often.
const SECOND_THOUGHTS: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Unknown,
    On,
    /// It has had another device's Standby, which many TVs ignore.
    SentOff,
    /// It has since said that it is on, but may only be slow.
    Lingering,
    Off,
}

#[derive(Clone, Debug)]
pub(super) struct TvPower {
    state: State,
    /// For the cue that has shown it.
    has_just_woken: bool,
    /// Whether it is to be asked when `check` has run out.
    owes_question: bool,
    second_thoughts: u8,
    /// Until the question, and then until the reply.
    check: Timer,
    going_off: Timer,
    waking: Timer,
}

impl TvPower {
    pub const UNKNOWN: Self = Self {
        state: State::Unknown,
        has_just_woken: false,
        owes_question: false,
        second_thoughts: 0,
        check: Timer::STOPPED,
        going_off: Timer::STOPPED,
        waking: Timer::STOPPED,
    };

    pub fn has_just_woken(&self) -> bool {
        self.has_just_woken
    }

    pub fn is_on(&self) -> bool {
        self.state == State::On
    }

    pub fn is_off(&self) -> bool {
        !matches!(self.state, State::Unknown | State::On)
    }

    pub fn is_going_off(&mut self, core: &mut Core) -> bool {
        core.runs(&mut self.going_off)
    }

    /// Whether its power status is yet to come.
    pub fn is_in_doubt(&mut self, core: &mut Core) -> bool {
        core.runs(&mut self.check) || self.owes_question
    }

    /// Whether it has woken within the last `millis`, which are [`WAKING_MILLIS`] at most.
    pub fn woke_within(&mut self, core: &mut Core, millis: u16) -> bool {
        core.micros_left(&mut self.waking) > u32::from(WAKING_MILLIS - millis) * 1000
    }

    /// Whether it is anywhere between Standby and the end of its next waking.
    pub fn is_between_uses(&mut self, core: &mut Core) -> bool {
        self.is_going_off(core) || matches!(self.state, State::SentOff | State::Off) || core.runs(&mut self.waking)
    }

    /// It has done what it also does in standby. Only its power status tells, which is asked after `millis`.
    pub fn may_have_woken(&mut self, core: &mut Core, millis: u16) {
        if !self.is_in_doubt(core) {
            self.ask(core, millis, 0);
        }
    }

    /// It has done what it should do only when it is on. That is believed unless its power status denies it.
    pub fn seems_to_wake(&mut self, core: &mut Core) {
        if !self.is_going_off(core) {
            self.says_on(core);
            self.ask(core, 0, SECOND_THOUGHTS);
        }
    }

    /// It has said that it has come on.
    pub fn says_on(&mut self, core: &mut Core) {
        if self.is_going_off(core) {
            return;
        }
        if self.state != State::Lingering && !core.runs(&mut self.waking) {
            self.has_just_woken = true;
            core.start(&mut self.waking, WAKING_MILLIS);
        }
        self.state = State::On;
    }

    /// It has said that it is going off.
    pub fn says_off(&mut self, core: &mut Core) {
        self.set_off();
        core.start(&mut self.going_off, GOING_OFF_MILLIS);
    }

    pub fn react(&mut self, core: &mut Core, cue: Cue<'_>) {
        self.has_just_woken = false;
        match cue {
            Cue::Message(frame) | Cue::Taken(frame) | Cue::Sent(frame, _) if frame.is::<Standby>() => {
                self.hear_standby(core, frame);
            }
            Cue::Message(frame) | Cue::Taken(frame) if frame.initiator() == Tv => self.hear(core, frame),
            Cue::Slept => core.start(&mut self.going_off, GOING_OFF_MILLIS),
            Cue::Event(Event::Claimed(_)) => self.may_have_woken(core, 0),
            Cue::Moved if self.is_on() => self.state = State::Unknown,
            Cue::Tick => self.tick(core),
            // One that boots may speak before it listens.
            _ if cue.misses(Tv) && !self.is_on() => self.set_off(),
            _ if cue.delivered::<ImageViewOn>().or(cue.delivered::<TextViewOn>()).is_some() => {
                self.going_off = Timer::STOPPED;
                if !self.is_on() {
                    self.says_on(core);
                }
            }
            _ => {}
        }
    }

    fn hear_standby(&mut self, core: &mut Core, frame: &Frame) {
        if frame.initiator() == Tv {
            self.says_off(core);
        } else if frame.is_broadcast() || frame.destination() == Tv {
            self.says_off(core);
            self.state = State::SentOff;
            self.ask(core, GOING_OFF_MILLIS, 0);
        }
    }

    fn hear(&mut self, core: &mut Core, frame: &Frame) {
        match frame.read() {
            Some(ReportPowerStatus { status }) => self.hear_status(core, status),
            None if path_in(frame).is_none() && !frame.is::<UserControlPressed>() => {}
            None if self.is_off() => self.seems_to_wake(core),
            None => self.state = State::On,
        }
    }

    fn hear_status(&mut self, core: &mut Core, status: PowerStatus) {
        match (status, self.state) {
            (PowerStatus::On | PowerStatus::TurningOn, _) if self.is_going_off(core) => return,
            (PowerStatus::On, State::Unknown | State::On) => self.state = State::On,
            (PowerStatus::On, State::SentOff) => self.state = State::Lingering,
            (PowerStatus::On | PowerStatus::TurningOn, _) => self.says_on(core),
            _ => {
                self.set_off();
                self.owes_question = self.second_thoughts > 0;
                self.second_thoughts = self.second_thoughts.saturating_sub(1);
                return;
            }
        }
        (self.check, self.owes_question, self.second_thoughts) = (Timer::STOPPED, false, 0);
    }

    fn tick(&mut self, core: &mut Core) {
        core.runs(&mut self.going_off);
        core.runs(&mut self.waking);
        if core.runs(&mut self.check) || !core.can_answer() {
            return;
        }
        if core::mem::take(&mut self.owes_question) && core.address().is_some() {
            core.send(Tv, GiveDevicePowerStatus);
            core.start(&mut self.check, REPLY_MILLIS);
        } else if self.state == State::SentOff {
            self.state = State::Off;
        }
    }

    fn ask(&mut self, core: &mut Core, millis: u16, second_thoughts: u8) {
        (self.owes_question, self.second_thoughts) = (true, second_thoughts);
        core.start(&mut self.check, millis);
    }

    fn set_off(&mut self) {
        (self.state, self.waking) = (State::Off, Timer::STOPPED);
    }
}
