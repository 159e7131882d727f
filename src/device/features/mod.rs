//! What messages mean. Each feature owns its state, hears of everything through a [`Cue`], and acts through the core.

pub(crate) mod arc;
pub(crate) mod display;
pub(crate) mod errands;
pub(crate) mod identity;
pub(crate) mod inputs;
pub(crate) mod job;
pub(crate) mod keys;
pub(crate) mod names;
pub(crate) mod notice;
pub(crate) mod one_touch_play;
pub(crate) mod picture;
pub(crate) mod power;
pub(crate) mod repeater;
pub(crate) mod request;
pub(crate) mod routing;
pub(crate) mod scan;
pub(crate) mod screen;
pub(crate) mod system_audio;
pub(crate) mod volume;
pub(crate) mod workarounds;

use self::identity::Identity;
use self::keys::Keys;
use self::power::Power;
use self::routing::Path;
use super::Event;
use super::core::Core;
use crate::message::Payload;
use crate::{Frame, LogicalAddress, Outcome};

/// The core, and the features that every role has and that the others build on.
#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Context {
    pub power: Power,
    pub path: Path,
    pub core: Core,
    pub keys: Keys,
    pub identity: Identity,
}

impl Context {
    pub fn wake(&mut self) {
        self.power.switch(&mut self.core, true);
    }
}

/// Something that a feature may want to act on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cue<'a> {
    /// A message that the application has seen, and left to the library.
    Message(&'a Frame),
    /// One that it has taken. Features may learn from it, but do not obey it.
    Taken(&'a Frame),
    /// One that it has refused. It only ends a request.
    Refused(&'a Frame),
    /// One of our frames has ended.
    Sent(&'a Frame, Outcome),
    /// Any other event, on its way to the application.
    Event(&'a Event),
    /// The device has come on, for whatever reason.
    Woke,
    /// It has gone to standby.
    Slept,
    /// It is plugged in elsewhere, or nowhere.
    Moved,
    /// Nothing else is to be done: the time to look at timers, and to send what is due.
    Tick,
}

impl<'a> Cue<'a> {
    /// The message, unless it is refused.
    pub fn heard(self) -> Option<&'a Frame> {
        match self {
            Self::Message(frame) | Self::Taken(frame) => Some(frame),
            _ => None,
        }
    }

    /// Our `T`, if one has just arrived.
    #[inline(always)]
    pub fn delivered<T: Payload>(self) -> Option<&'a Frame> {
        match self {
            Self::Sent(frame, outcome) if frame.is::<T>() && outcome.is_success() => Some(frame),
            _ => None,
        }
    }

    /// Whether a `T` of ours has just failed.
    #[inline(always)]
    pub fn lost<T: Payload>(self) -> bool {
        matches!(self, Self::Sent(frame, outcome) if frame.is::<T>() && !outcome.is_success())
    }

    /// Whether a frame of ours has just found nobody at `address`.
    pub fn misses(self, address: LogicalAddress) -> bool {
        matches!(self, Self::Sent(frame, Outcome::NobodyThere) if frame.destination() == address)
    }

    pub fn is_tick(self) -> bool {
        matches!(self, Self::Tick)
    }

    pub fn is_claimed(self) -> bool {
        matches!(self, Self::Event(Event::Claimed(_)))
    }
}
