//! Whether the TV is on, and since when, as far as the bus tells.

use crate::LogicalAddress::Tv;
use crate::device::Event;
use crate::device::core::{Core, Timer, draft};
use crate::device::features::Cue;
use crate::device::features::notice::Notice;
use crate::device::features::power::is_awake;
use crate::device::features::routing::path_in;
use crate::message::{
    GiveDevicePowerStatus, ImageViewOn, PowerStatus, ReportPowerStatus, Standby, TextViewOn, UserControlPressed,
};

/// For this long after Standby, a TV that routes or greets is taken to be on its way down.
const GOING_OFF_MILLIS: u16 = 8000;

/// For this long, a TV counts as waking.
const WAKING_MILLIS: u16 = 30_000;

#[derive(Clone, Debug)]
pub(super) struct TvPower {
    on: Option<bool>,
    /// For the cue that has shown it.
    has_just_woken: bool,
    going_off: Timer,
    waking: Timer,
    question: Notice,
}

impl TvPower {
    pub const UNKNOWN: Self = Self {
        on: None,
        has_just_woken: false,
        going_off: Timer::STOPPED,
        waking: Timer::STOPPED,
        question: Notice::SETTLED,
    };

    pub fn has_just_woken(&self) -> bool {
        self.has_just_woken
    }

    pub fn is_going_off(&mut self, core: &mut Core) -> bool {
        core.runs(&mut self.going_off)
    }

    pub fn is_off(&self) -> bool {
        self.on == Some(false)
    }

    /// Whether it has woken within the last `millis`, which are 30 s at most.
    pub fn woke_within(&mut self, core: &mut Core, millis: u16) -> bool {
        core.micros_left(&mut self.waking) > u32::from(WAKING_MILLIS - millis) * 1000
    }

    /// Asks for its power status in half a second.
    pub fn ask_soon(&mut self, core: &mut Core) {
        if !self.question.is_open() {
            self.question.owe_later(core);
        }
    }

    /// It has said, in its brand's way, that it has come on.
    pub fn says_on(&mut self, core: &mut Core) {
        if !self.is_going_off(core) {
            self.wake(core);
        }
    }

    pub fn says_off(&mut self, core: &mut Core) {
        self.set_off();
        core.start(&mut self.going_off, GOING_OFF_MILLIS);
    }

    pub fn react(&mut self, core: &mut Core, cue: Cue<'_>) {
        self.has_just_woken = false;
        self.question.react(core, cue);
        match cue {
            Cue::Message(frame) | Cue::Taken(frame) if frame.is::<Standby>() => {
                core.start(&mut self.going_off, GOING_OFF_MILLIS);
                if frame.is_broadcast() || frame.initiator() == Tv {
                    self.set_off();
                }
            }
            Cue::Message(frame) | Cue::Taken(frame) if frame.initiator() == Tv => {
                let shows_life = path_in(frame).is_some() || frame.is::<UserControlPressed>();
                match frame.read() {
                    Some(ReportPowerStatus { status }) if !is_awake(status) => self.set_off(),
                    Some(ReportPowerStatus { status: PowerStatus::TurningOn }) => self.says_on(core),
                    report if report.is_none() && !shows_life => {}
                    _ if self.is_off() => self.says_on(core),
                    _ => self.on = Some(true),
                }
            }
            Cue::Sent(frame, _) if frame.is::<Standby>() && (frame.is_broadcast() || frame.destination() == Tv) => {
                self.says_off(core);
            }
            Cue::Event(Event::Standby) => core.start(&mut self.going_off, GOING_OFF_MILLIS),
            Cue::Event(Event::Claimed(_)) if self.on.is_none() => self.question.owe(),
            Cue::Moved => *self = Self::UNKNOWN,
            Cue::Tick => {
                core.runs(&mut self.going_off);
                core.runs(&mut self.waking);
                if self.question.is_due(core) && core.address().is_some() {
                    self.question.send(core, &draft(Tv, GiveDevicePowerStatus));
                }
            }
            _ if cue.misses(Tv) => self.set_off(),
            _ if cue.delivered::<ImageViewOn>().or(cue.delivered::<TextViewOn>()).is_some() => {
                self.going_off = Timer::STOPPED;
                if self.on != Some(true) {
                    self.wake(core);
                }
            }
            _ => {}
        }
    }

    fn wake(&mut self, core: &mut Core) {
        if self.on != Some(true) || !core.runs(&mut self.waking) {
            (self.on, self.has_just_woken) = (Some(true), true);
            core.start(&mut self.waking, WAKING_MILLIS);
        }
    }

    fn set_off(&mut self) {
        (self.on, self.waking) = (Some(false), Timer::STOPPED);
    }
}
