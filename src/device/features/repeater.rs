//! The key that we hold down.

use super::{Context, Cue};
use crate::device::core::{Timer, draft};
use crate::message::{Key, Standby, UserControlPressed, UserControlReleased};
use crate::{LogicalAddress, Outcome};

/// From the end of one press to the next. With the frame itself, that makes a repeat about every 350 ms.
const REPEAT_MILLIS: u16 = 250;

#[derive(Clone, Debug)]
pub(crate) struct Repeater {
    destination: LogicalAddress,
    key: Key,
    /// Standby has come, and only the release is left to send.
    ending: bool,
    timer: Timer,
}

impl Repeater {
    /// The caller queues the first press.
    pub const fn new(destination: LogicalAddress, key: Key) -> Self {
        Self { destination, key, ending: false, timer: Timer::STOPPED }
    }

    pub fn destination(&self) -> LogicalAddress {
        self.destination
    }

    /// Says whether it is done.
    pub fn react(&mut self, (): &mut (), cx: &mut Context, cue: Cue<'_>) -> bool {
        let (core, press) = (&mut cx.core, draft(self.destination, UserControlPressed::new(self.key)));
        match cue {
            Cue::Sent(frame, outcome) if frame.is_same_message(&press) => {
                core.start(&mut self.timer, REPEAT_MILLIS);
                return matches!(outcome, Outcome::NobodyThere | Outcome::Cancelled);
            }
            Cue::Slept => self.ending = true,
            Cue::Message(frame) if frame.is::<Standby>() => self.ending = true,
            Cue::Sent(frame, _) if frame.is::<Standby>() && frame.is_broadcast() => self.ending = true,
            Cue::Tick if self.ending && core.is_idle() => {
                core.send(self.destination, UserControlReleased);
                return true;
            }
            Cue::Tick if !core.runs(&mut self.timer) && core.is_idle() => core.queue(&press),
            _ => {}
        }
        false
    }
}
