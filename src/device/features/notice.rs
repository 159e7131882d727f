//! Something that the bus must come to know.

use super::Cue;
use crate::device::core::{Core, Timer};
use crate::{Frame, Outcome};

/// How often a notice is sent, each time with the link's own retries, and how far apart.
const ROUNDS: u8 = 6;
const PAUSE_MILLIS: u16 = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Settled,
    Due,
    OnItsWay,
    Paused,
}

/// A message that is sent until it has arrived. Its owner makes it anew for each round, so it is never out of date.
#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Notice {
    state: State,
    rounds: u8,
    /// Whether a round has found nobody there.
    missed: bool,
    opcode: u8,
    pause: Timer,
}

impl Notice {
    pub const SETTLED: Self =
        Self { state: State::Settled, rounds: 0, missed: false, opcode: 0, pause: Timer::STOPPED };

    pub fn owe(&mut self) {
        (self.state, self.rounds, self.missed) = (State::Due, 0, false);
    }

    /// Owes it after a pause.
    pub fn owe_later(&mut self, core: &mut Core) {
        self.owe();
        self.pause(core);
    }

    fn pause(&mut self, core: &mut Core) {
        self.state = State::Paused;
        core.start(&mut self.pause, PAUSE_MILLIS);
    }

    pub fn withdraw(&mut self) {
        self.state = State::Settled;
    }

    pub fn is_open(&self) -> bool {
        self.state != State::Settled
    }

    /// Whether the owner is to [`send`](Self::send) it now.
    pub fn is_due(&self, core: &Core) -> bool {
        self.state == State::Due && core.can_answer()
    }

    pub fn send(&mut self, core: &mut Core, frame: &Frame) {
        core.queue(frame);

        (self.state, self.opcode) = (State::OnItsWay, frame.byte(1));
    }

    /// It needs every cue. Returns how the notice has ended, once.
    pub fn react(&mut self, core: &mut Core, cue: Cue<'_>) -> Option<Outcome> {
        match (self.state, cue) {
            (State::Paused, Cue::Tick) if !core.runs(&mut self.pause) => self.state = State::Due,
            (State::OnItsWay, Cue::Sent(frame, outcome)) if frame.opcode_byte() == Some(self.opcode) => {
                self.rounds += 1;
                let worth_repeating = match outcome {
                    Outcome::Cancelled => core.is_claiming(),
                    // A device can be deaf for a moment.
                    Outcome::NobodyThere => !core::mem::replace(&mut self.missed, true),
                    _ => !outcome.is_success(),
                };
                if !worth_repeating || self.rounds >= ROUNDS {
                    (self.state, self.rounds) = (State::Settled, 0);
                    return Some(outcome);
                }
                self.pause(core);
            }
            _ => {}
        }
        None
    }
}
