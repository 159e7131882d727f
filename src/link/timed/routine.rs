//! Shortcuts for the middle of a frame in which all goes well. They save half of the instructions.
//!
//! What need not be checked on each edge is checked once, in [`Stamped::review_routine`]. From there on, a shortcut
//! takes an edge that is within CEC's limits for a sender, and does just what [`Stamped::fell`] or [`Stamped::rose`]
//! would. It leaves any other edge to those, and says which it was. The alarm stays on throughout.

use super::sending::MAX_DELAY;
use super::{Order, Stamped, Task};
use crate::bit::{BIT_PERIOD_MICROS, Bit, Heard, MAX_LOW, Signal, Timing};
use crate::link::Link;
use crate::{Instant, Level};

/// Which shortcuts apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Routine {
    /// Those for our own bits, beyond arbitration.
    Ours,
    /// Those for another initiator's data bits.
    Theirs,
    None,
}

impl Stamped {
    pub const fn routine(&self) -> Routine {
        self.routine
    }

    /// Must follow anything but a shortcut. The hardware holds `depth` pulses ahead.
    #[inline(always)]
    pub fn review_routine<const N: usize>(&mut self, link: &Link<N>, depth: u8) {
        let Link { reader, sender, .. } = link;
        self.routine = if !reader.is_in_pulse() {
            Routine::None
        } else if self.task <= Task::Answering && reader.blocks().has_bits() && !sender.is_waiting() {
            Routine::Theirs
        } else if self.task == Task::Sending && self.ahead == depth && !sender.in_arbitration() {
            Routine::Ours
        } else {
            Routine::None
        };
    }

    #[inline(always)]
    pub fn their_bit_rose<const N: usize>(&mut self, link: &mut Link<N>, at: Instant) -> bool {
        let low = at.micros_since(link.reader.fall());
        if link.level() == Level::High {
            return false;
        } else if is_legal(Bit::Zero, low) {
            link.reader.rose_as(Heard::Zero, at);
        } else if is_legal(Bit::One, low) {
            link.reader.rose_as(Heard::One, at);
            self.one = low as u16;
            if self.answer_is_overdue(link) {
                link.alarm.await_proof(at);
            }
        } else {
            return false;
        }
        true
    }

    #[inline(always)]
    pub fn their_bit_fell<const N: usize>(&mut self, link: &mut Link<N>, at: Instant) -> bool {
        let period = at.micros_since(link.reader.fall());
        if link.level() == Level::Low || !Timing::Strict.period_micros(Bit::Zero).contains(&period) {
            return false;
        }
        link.reader.begin(at);
        link.alarm.set(at, MAX_LOW + 1);
        let signal = link.reader.close_bit();
        if signal != Signal::Nothing || link.reader.blocks().at_end_of_message() {
            self.their_block_closes(link, signal);
        }
        true
    }

    /// One of a block's last two bits has begun, or the bit after them.
    #[inline(never)]
    fn their_block_closes<const N: usize>(&mut self, link: &mut Link<N>, signal: Signal) {
        match signal {
            Signal::Byte => self.byte_ended(link),
            Signal::Block => {
                self.block_ended(link);
                if self.task != Task::Listening || link.reader.blocks().is_idle() {
                    self.routine = Routine::None;
                }
            }
            _ => link.alarm.set(link.reader.fall(), self.look()),
        }
    }

    /// Whether their end-of-message bit is to be looked at `now`, and was low when last seen.
    #[inline(always)]
    pub fn is_look_due<const N: usize>(&self, link: &Link<N>, now: Instant) -> bool {
        let in_bit = link.level() == Level::Low && link.reader.blocks().at_end_of_message();
        in_bit && self.task == Task::Listening && now.has_reached(link.alarm.at())
    }

    /// It is still low, so more blocks follow.
    #[inline(always)]
    pub fn looked<const N: usize>(&mut self, link: &mut Link<N>) -> Option<Order> {
        self.end_of_message = false;
        self.decide(link)
    }

    /// The line must have been low.
    #[inline(always)]
    pub fn our_bit_rose<const N: usize>(&mut self, link: &mut Link<N>, at: Instant) -> bool {
        let low = at.micros_since(link.reader.fall());
        if self.echo == Bit::Zero && is_legal(Bit::Zero, low) {
            link.reader.rose_as(Heard::Zero, at);
        } else if self.echo != Bit::Zero && is_legal(Bit::One, low) {
            link.reader.rose_as(Heard::One, at);
        } else {
            return false;
        }
        true
    }

    /// The line must have been high. This makes room for one more pulse: [`refill`](Self::refill) must follow.
    #[inline(always)]
    pub fn our_bit_fell<const N: usize>(&mut self, link: &mut Link<N>, at: Instant) -> bool {
        if at.micros_since(self.due) > MAX_DELAY {
            return false;
        }
        link.reader.begin(at);
        link.reader.doubt();
        self.advance(link);
        link.alarm.set(self.due, MAX_LOW + 1);
        self.due = self.due.plus_micros(BIT_PERIOD_MICROS);
        true
    }

    /// The pulse that takes the place of the one that has begun. Without one, the routine is over.
    #[inline(always)]
    pub fn refill<const N: usize>(&mut self, link: &Link<N>, depth: u8) -> Option<Order> {
        let order = self.bit_after(link, depth - 1);
        if order.is_none() {
            self.ahead = depth - 1;
        }
        order
    }
}

#[inline(always)]
fn is_legal(bit: Bit, low: u32) -> bool {
    Timing::Strict.low_micros(bit).contains(&low)
}
