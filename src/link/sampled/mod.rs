//! The half of the link that times bits in software: it sees the line's level on each edge and at each deadline, some
//! unknown time late, and so has to prove that it was on time.
//!
//! | Step | Another's bit | Our bit |
//! |---|---|---|
//! | it begins | `fell` closes the last pulse, and may acknowledge | `bit_ended` checks the last, and pulls |
//! | the line is low | `look` witnesses a 0 | `hold` lets go at the deadline |
//! | it rises | `rose` judges the pulse | the same |
//! | the frame is over | `rest` delivers it, and counts the signal free time | the same |

mod hand;

pub(super) use hand::Hand;

use super::protocol::ERROR_PULSE;
use super::{Action, Link, Outcome};
use crate::bit::{BIT_PERIOD_MICROS, Bit, Heard, LOOK, QUIET, Signal, Witness};
use crate::{Instant, Level};
use hand::{LEEWAY, MAX_AIM};

/// How soon after we have asked for a fall a step must prove that it is done: the leeway, and the fall time.
const MAX_FALL_DELAY: u32 = LEEWAY + 50;

/// How much earlier than ours a rival's bit may begin.
const MAX_LEAD: u32 = 350;

/// How long after a release of ours the line is looked at, which for a 1 is the first [`LOOK`].
const LOOK_AFTER_RELEASE: u32 = LOOK - Bit::One.low_micros();

impl<const N: usize> Link<N> {
    /// Tells the link that the time is `now` and the line is at `level`.
    ///
    /// Call it on every edge, our own included, at the deadline that it returns, and after [`send`](Self::send).
    /// Calling it early, twice or for no reason is harmless. A call just after pulling the line shows that the pull was
    /// not held up, which lets the link send with 300 µs of latency instead of 200.
    #[inline(always)]
    pub fn step(&mut self, now: Instant, level: Level) -> Action {
        if self.hand.is_pulling() {
            self.hold(now, level);
        } else if level == self.reader.level() {
            self.tick(now);
        } else if level == Level::Low {
            self.fell(now);
        } else {
            self.rose(now);
        }
        Action { drive: self.hand.drive(), deadline: self.alarm.deadline() }
    }

    /// The pull that the last step asked for was done by `now`.
    pub(crate) fn pulled_by(&mut self, now: Instant) {
        if now.micros_since(self.reader.fall()) <= LEEWAY - MAX_AIM {
            self.hand.prove_fall();
        }
    }

    /// While we pull, the line has nothing to tell.
    fn hold(&mut self, now: Instant, level: Level) {
        if now.has_reached(self.alarm.at()) {
            self.let_go(now, level);
        } else if !self.hand.fell_in_time() {
            self.prove_fall(now);
        }
    }

    /// The line may have fallen only now, so the pulse cannot be cut as short as we had aimed.
    fn prove_fall(&mut self, now: Instant) {
        let delay = now.micros_since(self.reader.fall());
        if delay <= MAX_FALL_DELAY {
            self.hand.prove_fall();
            self.alarm.set(self.alarm.at(), (delay + self.hand.aim()).saturating_sub(LEEWAY));
        }
    }

    fn let_go(&mut self, now: Instant, level: Level) {
        let nominal = self.reader.fall().plus_micros(self.hand.bit().low_micros());
        self.hand.learn(now.micros_since(self.alarm.at()));
        self.hand.release();
        self.alarm.set(nominal, LOOK_AFTER_RELEASE);
        if level == Level::High || !nominal.plus_micros(LEEWAY).has_reached(now) || !self.hand.fell_in_time() {
            self.abort(if level == Level::High { Outcome::NotDriven } else { Outcome::Late });
        }
    }

    #[inline(never)]
    fn rose(&mut self, now: Instant) {
        self.alarm.turn_on();
        if self.reader.retract(now) {
            return self.alarm.restore(now);
        }
        if self.reader.is_off_beat() && !self.reader.blocks().is_skipping() {
            self.look(now);
            if self.hand.is_pulling() {
                return;
            }
        }
        self.alarm.shelve();
        self.witness.rose(&mut self.reader, &self.alarm, now);
        if self.sender.is_sending() {
            // Going by the low, rather than by what we sent, keeps the deadline ahead after an error pulse.
            let data = now.micros_since(self.reader.fall()) < BIT_PERIOD_MICROS;
            // A data bit's period has leeway enough without aiming.
            let period = if data { BIT_PERIOD_MICROS } else { Bit::Start.period_micros() - self.hand.aim() };
            self.alarm.set(self.reader.fall(), period);
        } else {
            self.alarm.set(now, QUIET);
            if self.sender.is_waiting() {
                self.sender.wait(Outcome::BusBusy);
            }
        }
    }

    #[inline(never)]
    fn fell(&mut self, now: Instant) {
        if self.reader.resume(now) {
            return self.alarm.restore(now);
        }
        if self.sender.is_sending() && self.fell_while_sending(now) {
            return;
        }
        if self.close(now) {
            return;
        }
        self.alarm.shelve();
        if self.witness.open(&mut self.reader, &mut self.alarm, now) && self.reader.blocks().at_acknowledge() {
            self.acknowledge();
        }
    }

    /// Another device has begun a pulse in our frame. Says whether we are still sending.
    fn fell_while_sending(&mut self, now: Instant) -> bool {
        if now.plus_micros(MAX_LEAD).has_reached(self.alarm.at()) {
            // When a rival's clock is faster, its edge opens our next bit as well, so that the two stay in step.
            self.bit_ended(now);
            self.hand.prove_fall();
        } else {
            self.alarm.shelve();
            self.alarm.await_proof(now);
            self.reader.begin(now);
            self.reader.distrust();
        }
        self.sender.is_sending()
    }

    /// The answer cannot wait for the spike filter: the initiator may let go after 400 µs.
    fn acknowledge(&mut self) {
        if self.receiver.wants_to_answer() {
            self.receiver.answered(self.reader.heard() == Heard::One);
            self.pull(Bit::Zero, true);
        }
    }

    /// The line is as it was.
    fn tick(&mut self, now: Instant) {
        if !self.alarm.is_due(now) {
        } else if self.reader.level() == Level::Low {
            self.look(now);
        } else if self.sender.is_sending() {
            self.bit_ended(now);
        } else {
            self.rest(now);
        }
    }

    /// It is still low.
    #[inline(never)]
    fn look(&mut self, now: Instant) {
        if !self.reader.blocks().is_skipping() {
            let signal = self.witness.look(&mut self.reader, &mut self.alarm, now);
            if signal != Signal::Nothing {
                self.report(signal, now);
            }
        } else {
            self.outwait_low(now);
        }
    }

    /// It is still high, and we are not sending.
    #[inline(never)]
    fn rest(&mut self, now: Instant) {
        if self.reader.is_pending() {
            // The rest follows in a step of its own, which keeps both short.
            self.alarm.await_proof(self.alarm.at());
            self.close(now);
            return;
        }
        let lateness = if self.alarm.is_on() { now.micros_since(self.alarm.at()) } else { 0 };
        // The line is watched a period at a time, so that no stall can hide a whole start bit unnoticed.
        if lateness > BIT_PERIOD_MICROS / 2 || self.reader.is_unwatched() {
            self.reader.watch_from(now);
        }
        if self.reader.rest() == Signal::Unfinished {
            self.alarm.await_proof(now);
            self.report(Signal::Unfinished, now);
        } else if !self.sender.is_waiting() {
            self.alarm.turn_off();
        } else {
            self.hand.learn(lateness);
            if self.may_start(now, Outcome::BusBusy) {
                let start = self.sender.start();
                self.reader.adopt();
                self.send_bit(start, now);
            }
        }
    }

    /// Our bit is over. If all is well, the next begins now.
    #[inline(never)]
    fn bit_ended(&mut self, now: Instant) {
        let late = !self.alarm.at().plus_micros(LEEWAY + self.hand.aim()).has_reached(now);
        if !late && self.sender.is_routine(self.hand.bit(), self.reader.heard()) || self.review(late) {
            let bit = self.sender.next_bit();
            self.send_bit(bit, now);
        }
    }

    /// Says whether the frame goes on after a bit that was not routine.
    #[inline(never)]
    fn review(&mut self, late: bool) -> bool {
        let echo = self.sender.echo(self.hand.bit());
        let outcome = self.sender.verdict(echo, self.reader.heard()).or(late.then_some(Outcome::Late));
        match outcome {
            Some(outcome) => self.conclude(outcome),
            None => self.sender.cross_blocks(),
        }
        outcome.is_none()
    }

    #[inline(always)]
    fn send_bit(&mut self, bit: Bit, now: Instant) {
        self.reader.begin(now);
        self.pull(bit, false);
    }

    /// Holds the pulse that has just begun low for as long as `bit`.
    #[inline(always)]
    fn pull(&mut self, bit: Bit, low: bool) {
        self.hand.pull(bit, low);
        self.witness.hold(bit);
        self.alarm.set(self.reader.fall(), bit.low_micros() - self.hand.aim());
    }

    /// Makes a bit of the last pulse. Says whether we pull the line for it.
    #[inline(never)]
    fn close(&mut self, now: Instant) -> bool {
        let signal = Witness::close(&mut self.reader, now);
        signal != Signal::Nothing && self.report(signal, now)
    }

    /// Hands `signal` to the protocol. Says whether we pull the line for it.
    #[inline(never)]
    fn report(&mut self, signal: Signal, now: Instant) -> bool {
        let object = self.hear(signal, now);
        if object {
            self.reader.skip();
            self.reader.begin(now);
            self.hand.pull(Bit::Start, true);
            self.alarm.set(now, ERROR_PULSE);
        }
        object
    }
}
