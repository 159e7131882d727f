//! Another initiator's frame.

use super::{Order, Stamped, Task};
use crate::bit::{Bit, Heard, LOOK, MAX_LOW, QUIET, SPIKE_MICROS, Signal};
use crate::link::Link;
use crate::{Instant, Level};

impl Stamped {
    /// How far into an end-of-message bit a low line shows that it is a 0: later, if this sender's 1 is long.
    pub(super) fn look(&self) -> u32 {
        LOOK.max(u32::from(self.one) + SPIKE_MICROS)
    }

    /// Whether the acknowledge bit has risen without our answer, which must then not strike the next bit.
    pub(super) fn answer_is_overdue<const N: usize>(&self, link: &Link<N>) -> bool {
        let reader = &link.reader;
        self.task == Task::Answering
            && reader.blocks().at_acknowledge()
            && reader.is_pending()
            && reader.heard() == Heard::One
    }

    /// Hands `signal` to the protocol.
    #[inline(never)]
    pub(super) fn report<const N: usize>(&mut self, link: &mut Link<N>, signal: Signal, now: Instant) {
        match signal {
            Signal::Byte => return self.byte_ended(link),
            Signal::Block => return self.block_ended(link),
            _ => {}
        }
        // Any fall sets the answer off. Unless none came, the initiator may have seen it.
        if self.task == Task::Answering && signal != Signal::Unfinished {
            link.receiver.answered(self.end_of_message);
        }
        if link.hear(signal, now) {
            link.reader.skip();
            self.task = Task::StoppingToObject;
        } else if self.task == Task::Answering || self.is_sending() {
            self.task = Task::Stopping;
        } else if self.task == Task::Abstaining {
            self.task = Task::Listening;
        }
    }

    /// The end-of-message bit is over. The receiver has the byte already, unless we were too late to answer.
    #[inline(always)]
    pub(super) fn byte_ended<const N: usize>(&mut self, link: &mut Link<N>) {
        self.end_of_message = link.reader.heard() == Heard::One;
        if !matches!(self.task, Task::Abstaining | Task::Answering) {
            Self::hand_over_byte(link);
        }
    }

    #[inline(never)]
    fn hand_over_byte<const N: usize>(link: &mut Link<N>) {
        link.receiver.byte(link.reader.blocks().byte());
    }

    /// The acknowledge bit is over.
    #[inline(never)]
    pub(super) fn block_ended<const N: usize>(&mut self, link: &mut Link<N>) {
        let ack_low = link.reader.heard() == Heard::Zero;
        if self.task == Task::Answering {
            link.receiver.answered(self.end_of_message);
            self.task = if ack_low { Task::Listening } else { Task::Stopping };
        } else if self.task == Task::Abstaining {
            self.task = Task::Listening;
        }
        link.receiver.block(ack_low, link.reader.blocks().is_idle());
    }

    /// Decides on the acknowledge bit while the end-of-message bit is still on the wire.
    ///
    /// The answer waits until that bit is known. If edges are lost afterwards, we can then still deliver a frame that
    /// the hardware has acknowledged.
    #[inline(never)]
    pub(super) fn answer<const N: usize>(&mut self, link: &mut Link<N>, now: Instant) -> Option<Order> {
        let risen = link.reader.level() == Level::High;
        self.end_of_message = risen && link.reader.heard() == Heard::One;
        if risen && link.reader.heard() != Heard::Zero {
            link.alarm.await_proof(link.reader.rise());
        } else {
            link.alarm.set(link.reader.fall(), self.look());
        }
        if !link.alarm.is_due(now) {
            return None;
        }
        if risen && !link.reader.heard().is_data() {
            link.alarm.set(link.reader.fall(), MAX_LOW + 1);
            self.task = Task::Abstaining;
            return None;
        }
        self.decide(link)
    }

    /// The end-of-message bit is known, and so is the byte.
    #[inline(always)]
    pub(super) fn decide<const N: usize>(&mut self, link: &mut Link<N>) -> Option<Order> {
        link.alarm.set(link.reader.fall(), MAX_LOW + 1);
        Self::hand_over_byte(link);
        let answering = link.receiver.wants_to_answer();
        self.task = if answering { Task::Answering } else { Task::Abstaining };
        answering.then_some(Order::Answer(Bit::Zero.low_micros()))
    }

    #[inline(never)]
    pub(super) fn stayed_low<const N: usize>(&mut self, link: &mut Link<N>, level: Level, now: Instant) {
        if link.reader.blocks().is_skipping() {
            if level == Level::High {
                // The pin has failed to report the rise.
                link.reader.watch_from(now);
                link.alarm.turn_on();
                return link.alarm.ring(now);
            }
            return link.outwait_low(now);
        }
        let off_beat = link.reader.is_off_beat();
        link.alarm.set(link.reader.fall(), if off_beat { SPIKE_MICROS } else { MAX_LOW + 1 });
        if link.alarm.is_due(now) {
            let signal = if off_beat { link.reader.reject() } else { link.reader.fail(Signal::HeldLow) };
            self.report(link, signal, now);
        }
    }

    #[inline(never)]
    pub(super) fn stayed_high<const N: usize>(&mut self, link: &mut Link<N>, now: Instant) {
        if self.answer_is_overdue(link) {
            link.alarm.await_proof(link.reader.rise());
            if !link.alarm.is_due(now) {
                return;
            }
            self.task = Task::Stopping;
        }
        link.alarm.set(link.reader.rise(), QUIET);
        if link.alarm.is_due(now) {
            let signal = if link.reader.is_pending() { link.reader.close() } else { link.reader.rest() };
            if signal != Signal::Nothing {
                self.report(link, signal, now);
            }
        }
    }

    /// The line has fallen after a quiet spell that we were too late to attend to.
    #[inline(never)]
    pub(super) fn fell_after_quiet<const N: usize>(&mut self, link: &mut Link<N>, at: Instant, now: Instant) {
        if link.reader.is_unwatched() {
            // Or we have woken up in the middle of a frame.
            link.reader.watch_from(at);
        }
        if link.reader.rest() == Signal::Unfinished {
            self.report(link, Signal::Unfinished, now);
            link.reader.rest();
        }
        // An error pulse would hit the next frame.
        if self.task == Task::StoppingToObject {
            self.task = Task::Stopping;
        }
    }
}
