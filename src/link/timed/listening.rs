//! Another initiator's frame.

use super::{Order, Stamped, Task};
use crate::bit::{Bit, Heard, LOOK, MAX_LOW, QUIET, SPIKE_MICROS, Signal};
use crate::link::Link;
use crate::{Instant, Level};

impl Stamped {
    /// How far into an end-of-message bit a low line shows that it is a 0: later, if this sender's 1 is long.
    pub(super) fn look(&self) -> u32 {
        LOOK.max(self.one + SPIKE_MICROS)
    }

    /// Hands `signal` to the protocol.
    #[inline(never)]
    pub(super) fn report<const N: usize>(&mut self, link: &mut Link<N>, signal: Signal, now: Instant) {
        let busy = self.task == Task::Answering || self.is_sending();
        if matches!(self.task, Task::Abstaining | Task::Answering) {
            if signal == Signal::Byte {
                self.end_of_message = link.reader.heard() == Heard::One;
                return;
            }
            // Any fall sets the answer off. Unless none came, the initiator may have seen it.
            if self.task == Task::Answering && signal != Signal::Unfinished {
                link.receiver.answered(self.end_of_message);
            }
            self.task = Task::Listening;
        }
        if link.hear(signal, now) {
            link.reader.skip();
            self.task = Task::StoppingToObject;
        } else if busy && signal != Signal::Block {
            self.task = Task::Stopping;
        }
    }

    /// Decides on the acknowledge bit while the end-of-message bit is still on the wire.
    ///
    /// The answer waits until that bit is known. If edges are lost afterwards, we can then still deliver a frame that
    /// the hardware has acknowledged.
    pub(super) fn answer<const N: usize>(&mut self, link: &mut Link<N>, now: Instant) -> Option<Order> {
        let risen = link.reader.level() == Level::High;
        self.end_of_message = risen && link.reader.heard() == Heard::One;
        if self.end_of_message {
            link.alarm.await_proof(link.reader.rise());
        } else {
            link.alarm.set(link.reader.fall(), self.look());
        }
        if !link.alarm.is_due(now) {
            return None;
        }
        link.alarm.set(link.reader.fall(), MAX_LOW + 1);
        self.task = Task::Abstaining;
        if risen && !link.reader.heard().is_data() {
            return None;
        }
        link.receiver.byte(link.reader.blocks().byte());
        link.receiver.wants_to_answer().then(|| {
            self.task = Task::Answering;
            Order::Answer(Bit::Zero.low_micros())
        })
    }

    pub(super) fn stayed_low<const N: usize>(&mut self, link: &mut Link<N>, now: Instant) {
        if link.reader.blocks().is_skipping() {
            return link.outwait_low(now);
        }
        let off_beat = link.reader.is_off_beat();
        link.alarm.set(link.reader.fall(), if off_beat { SPIKE_MICROS } else { MAX_LOW + 1 });
        if link.alarm.is_due(now) {
            let signal = if off_beat { link.reader.reject() } else { link.reader.fail(Signal::HeldLow) };
            self.report(link, signal, now);
        }
    }

    pub(super) fn stayed_high<const N: usize>(&mut self, link: &mut Link<N>, now: Instant) {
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
    pub(super) fn fell_after_quiet<const N: usize>(&mut self, link: &mut Link<N>, now: Instant) {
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
