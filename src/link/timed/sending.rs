//! Our own frame.

use super::{NOTICE, Order, Stamped, Task};
use crate::bit::{BIT_PERIOD_MICROS, Bit, Heard, LOOK, MAX_LOW, Signal};
use crate::link::{Link, Outcome};
use crate::{Instant, Level};

/// How much earlier than ours a rival's bit may begin.
const MAX_LEAD: u32 = 350;

/// How long after its time a pulse of ours must have shown.
pub(super) const MAX_DELAY: u32 = 200;

impl Stamped {
    /// No frame is on the wire. The line is at `level`, which only differs if it was low before we began to watch.
    pub(super) fn await_bus<const N: usize>(
        &mut self,
        link: &mut Link<N>,
        level: Level,
        now: Instant,
    ) -> Option<Order> {
        if level == Level::Low || link.reader.is_unwatched() {
            link.reader.watch_from(now);
        }
        if !link.sender.is_waiting() {
            link.alarm.turn_off();
            return None;
        }
        if !link.may_start(now, if level == Level::Low { Outcome::StuckLow } else { Outcome::BusBusy }) {
            return None;
        }
        // Should no pulse follow, the next wait is counted from here: the last rise may be half a clock period ago.
        link.reader.watch_from(now);
        (self.task, self.echo, self.ahead) = (Task::Starting, link.sender.start(), 1);
        self.due = now.plus_micros(NOTICE);
        link.alarm.set(self.due, MAX_DELAY + 1);
        Some(Order::Pulse(self.due, self.echo.low_micros()))
    }

    /// The next of our bits, if the hardware has room for it.
    #[inline(always)]
    pub(super) fn next_bit<const N: usize>(&mut self, link: &Link<N>, depth: u8) -> Option<Order> {
        if self.ahead >= depth {
            return None;
        }
        let order = self.bit_after(link, self.ahead.min(depth - 1))?;
        self.ahead += 1;
        Some(order)
    }

    /// The pulse of the bit that follows our latest and `skipped` more, if it may be ordered.
    #[inline(always)]
    pub(super) fn bit_after<const N: usize>(&self, link: &Link<N>, skipped: u8) -> Option<Order> {
        let bit = link.sender.upcoming(skipped)?;
        Some(Order::Pulse(self.due.plus_micros(u32::from(skipped) * BIT_PERIOD_MICROS), bit.low_micros()))
    }

    /// The line has fallen `at` that time, for our next bit or not. Says whether we are still sending.
    #[inline(always)]
    pub(super) fn fell_while_sending<const N: usize>(&mut self, link: &mut Link<N>, at: Instant, now: Instant) -> bool {
        if self.task != Task::Starting
            && let Some(outcome) = link.sender.verdict(self.echo, link.reader.heard())
        {
            self.conclude(link, outcome, now);
            return false;
        }
        link.reader.begin(at);
        if at.micros_since(self.due) <= MAX_DELAY && self.ahead > 0 {
            self.begin_bit(link, self.due);
        } else {
            link.reader.distrust();
            link.alarm.ring(at);
        }
        true
    }

    /// The pulse that has just begun is our next bit, and the one after it falls a period after `beat`.
    #[inline(always)]
    fn begin_bit<const N: usize>(&mut self, link: &mut Link<N>, beat: Instant) {
        if self.task == Task::Starting {
            link.reader.adopt();
        } else {
            self.advance(link);
        }
        (self.task, self.ahead, self.due) =
            (Task::Sending, self.ahead - 1, beat.plus_micros(self.echo.period_micros()));
        link.reader.trust();
        // The last verdict must not pass for this bit's.
        link.reader.doubt();
        link.alarm.set(beat, if self.may_lose(link) { LOOK } else { MAX_LOW + 1 });
    }

    #[inline(always)]
    pub(super) fn advance<const N: usize>(&mut self, link: &mut Link<N>) {
        link.sender.cross_blocks();
        let sent = link.sender.next_bit();
        self.echo = link.sender.echo(sent);
    }

    #[inline(always)]
    fn may_lose<const N: usize>(&self, link: &Link<N>) -> bool {
        self.echo == Bit::One && link.sender.in_arbitration()
    }

    /// Whether the pulse that is off our beat began just before ours, as that of a rival with a faster clock does.
    fn is_rival<const N: usize>(&self, link: &Link<N>) -> bool {
        self.ahead > 0 && self.due.micros_since(link.reader.fall()) <= MAX_LEAD
    }

    /// If that is so, and it was low `until` ours began, we take the rival's beat, so that the two stay in step.
    #[inline(never)]
    pub(super) fn join_rival<const N: usize>(&mut self, link: &mut Link<N>, until: Instant) -> bool {
        let joined = self.is_rival(link) && until.has_reached(self.due);
        if joined {
            self.begin_bit(link, link.reader.fall());
        }
        joined
    }

    pub(super) fn abort_off_beat<const N: usize>(&mut self, link: &mut Link<N>, now: Instant) {
        let late = link.reader.fall().has_reached(self.due);
        self.abort(link, if late { Outcome::Late } else { Outcome::LineError }, now);
    }

    pub(super) fn watch_own<const N: usize>(&mut self, link: &mut Link<N>, now: Instant) -> Option<Order> {
        let low = link.reader.level() == Level::Low;
        if link.reader.is_off_beat() {
            self.watch_off_beat(link, now);
        } else if self.task == Task::Sending && self.may_lose(link) && (low || link.reader.heard() != Heard::One) {
            // There is no time to wait for the verdict. If it is a 1 after all, the next bit is ordered again.
            link.alarm.set(link.reader.fall(), LOOK);
            if link.alarm.is_due(now) {
                (self.task, self.ahead) = (Task::Yielding, 0);
                return Some(Order::Release);
            }
        } else if low {
            link.alarm.set(link.reader.fall(), MAX_LOW + 1);
            if link.alarm.is_due(now) {
                self.abort(link, Outcome::LineError, now);
            }
        } else {
            self.watch_pause(link, now);
        }
        None
    }

    fn watch_off_beat<const N: usize>(&mut self, link: &mut Link<N>, now: Instant) {
        if self.join_rival(link, now) {
        } else if self.is_rival(link) {
            link.alarm.set(self.due, 0);
        } else {
            link.alarm.await_proof(link.reader.fall());
            if link.alarm.is_due(now) {
                self.abort_off_beat(link, now);
            }
        }
    }

    fn watch_pause<const N: usize>(&mut self, link: &mut Link<N>, now: Instant) {
        if self.task != Task::Starting {
            link.alarm.await_proof(link.reader.rise());
            if !link.alarm.is_due(now) {
                return;
            }
            if let Some(outcome) = link.sender.verdict(self.echo, link.reader.heard()) {
                return self.conclude(link, outcome, now);
            }
            self.task = Task::Sending;
        }
        link.alarm.set(self.due, MAX_DELAY + 1);
        if link.alarm.is_due(now) {
            self.abort(link, if self.ahead > 0 { Outcome::NotDriven } else { Outcome::Late }, now);
        }
    }

    /// Ends the attempt after the pulse that has risen.
    #[inline(never)]
    fn conclude<const N: usize>(&mut self, link: &mut Link<N>, outcome: Outcome, now: Instant) {
        link.conclude(outcome);
        self.task = Task::Stopping;
        // If our next pulse has gone out, the winner's frame is no longer what it sent.
        if self.ahead > 0 && now.has_reached(self.due) && link.reader.blocks().is_in_frame() {
            let signal = link.reader.fail(Signal::Unsure);
            self.report(link, signal, now);
        }
    }

    /// When the 0 ends that the hardware may be making `now`. This goes by the clock, as edges may be lost or spikes.
    pub(super) fn end_of_zero(&mut self, now: Instant) -> Option<Instant> {
        while self.ahead > 0 && now.has_reached(self.due) {
            (self.echo, self.ahead, self.due) = (Bit::Zero, self.ahead - 1, self.due.plus_micros(BIT_PERIOD_MICROS));
        }
        let low = now.plus_micros(BIT_PERIOD_MICROS).micros_since(self.due);
        (self.echo == Bit::Zero && low < Bit::Zero.low_micros()).then(|| now.plus_micros(Bit::Zero.low_micros() - low))
    }

    pub(super) fn abort<const N: usize>(&mut self, link: &mut Link<N>, outcome: Outcome, now: Instant) {
        link.abort(outcome);
        link.alarm.ring(now);
        self.task = Task::Stopping;
    }
}
