//! What passes between the reader and the protocol, whichever half times the bits.

use super::protocol::{Ending, OBJECT_WITHIN, STUCK};
use super::{Link, Outcome};
use crate::Instant;
use crate::bit::{BIT_PERIOD_MICROS, QUIET, Signal};

impl<const N: usize> Link<N> {
    /// Takes what the reader has found by `now`, and says whether to send the error pulse.
    #[inline(always)]
    pub(super) fn hear(&mut self, signal: Signal, now: Instant) -> bool {
        if self.sender.is_sending() {
            self.abort(if signal == Signal::Unsure { Outcome::Late } else { Outcome::LineError });
            return false;
        }
        if signal == Signal::Start {
            self.sender.heard_start();
        }
        let in_time = || now.micros_since(self.reader.old_fall()) <= OBJECT_WITHIN;
        self.receiver.take(signal, &self.reader, in_time)
    }

    /// The line is low, and carries no frame that we follow.
    #[inline(always)]
    pub(super) fn outwait_low(&mut self, now: Instant) {
        if self.sender.is_waiting() {
            let stuck = now.micros_since(self.reader.fall()) >= STUCK;
            self.alarm.turn_on();
            self.alarm.set(now, BIT_PERIOD_MICROS);
            self.sender.wait(if stuck { Outcome::StuckLow } else { Outcome::BusBusy });
        } else {
            self.alarm.turn_off();
        }
    }

    /// Whether the line has been free for long enough to begin the frame that waits. If not, this sets the alarm, and
    /// in the end gives up with `failure`.
    #[inline(always)]
    pub(super) fn may_start(&mut self, now: Instant, failure: Outcome) -> bool {
        self.alarm.turn_on();
        let left = self.sender.free_time_left(now.micros_since(self.reader.rise()));
        if left > 0 {
            self.alarm.set(now, left.min(BIT_PERIOD_MICROS));
            self.sender.wait(failure);
        }
        left == 0
    }

    /// Ends our attempt, if there is one, in the middle of a bit.
    #[inline(never)]
    pub(super) fn abort(&mut self, outcome: Outcome) {
        if self.sender.is_sending() {
            self.sender.end_attempt(outcome);
            self.reader.skip();
        }
    }

    /// Ends our attempt after its latest pulse has risen.
    #[inline(always)]
    pub(super) fn conclude(&mut self, outcome: Outcome) {
        match self.sender.end_attempt(outcome) {
            Ending::Follow => self.reader.follow(self.sender.earlier_bits()),
            Ending::Stop => self.reader.skip(),
        }
        self.alarm.set(self.reader.rise(), QUIET);
    }
}
