//! Blocks to frames, and a follower's answers.

use super::objections::{Initiator, Objections};
use super::queue::Queue;
use crate::LogicalAddress;
use crate::bit::{Heard, Reader, Signal};
use crate::frame::AddressSet;
use crate::link::counters::count;
use crate::link::{Counters, Mode, Observed, Status};

#[derive(Clone, Debug)]
#[repr(C, align(4))] // What each block needs lies together, and the queue last.
pub(in crate::link) struct Receiver<const N: usize> {
    /// Its bytes go into the queue's free slot. If the queue was full at the header, they go nowhere.
    has_slot: bool,
    /// A byte after the header has found no room, in the queue or in the frame.
    overflowed: bool,
    /// Some block was not accepted.
    refused: bool,
    /// We have accepted the last block. Whatever then happens to our acknowledgement, the initiator may have seen it,
    /// so the frame is delivered.
    accepted: bool,
    mode: Mode,
    /// Whether a damaged broadcast is let pass.
    lenient: bool,
    /// Whose frame is on the wire.
    initiator: Initiator,
    /// A bit for each address that the frame is not for. None, until a header says otherwise.
    excluded: u16,
    addresses: AddressSet,
    objections: Objections,
    received: u16,
    no_room: u16,
    too_long: u16,
    line_errors: u16,
    late: u16,
    queue: Queue<N>,
}

impl<const N: usize> Receiver<N> {
    pub const fn new(mode: Mode) -> Self {
        Self {
            initiator: Initiator::UNKNOWN,
            has_slot: false,
            overflowed: false,
            refused: false,
            accepted: false,
            mode,
            excluded: 0,
            addresses: AddressSet::EMPTY,
            lenient: false,
            objections: Objections::NONE,
            received: 0,
            no_room: 0,
            too_long: 0,
            line_errors: 0,
            late: 0,
            queue: Queue::new(),
        }
    }

    pub const fn addresses(&self) -> AddressSet {
        self.addresses
    }

    pub const fn set_addresses(&mut self, addresses: AddressSet) {
        self.addresses = addresses;
    }

    pub const fn mode(&self) -> Mode {
        self.mode
    }

    pub const fn set_mode(&mut self, mode: Mode) {
        self.mode = mode;
    }

    pub const fn set_objecting(&mut self, objecting: bool) {
        self.lenient = !objecting;
    }

    /// Fills in its part of `counters`.
    pub const fn add_to(&self, counters: Counters) -> Counters {
        let Self { received, no_room, too_long, line_errors, late, .. } = *self;
        Counters { received, no_room, too_long, line_errors, late, ..counters }
    }

    pub fn has_frame(&self) -> bool {
        !self.queue.is_empty()
    }

    pub fn pop(&mut self) -> Option<Observed> {
        self.queue.pop()
    }

    /// Whether to pull the acknowledge bit of the last byte low.
    ///
    /// The header is acknowledged even when the queue is full: a refused poll would tell another device that our
    /// address is free.
    #[inline(always)]
    pub fn wants_to_answer(&self) -> bool {
        // Low means "accepted" in a directed frame, and "rejected" in a broadcast.
        self.follows() && self.refused == self.is_broadcast()
    }

    /// We have pulled it low, or may have.
    pub fn answered(&mut self, end_of_message: bool) {
        self.accepted = end_of_message;
    }

    /// Takes what `reader` has found. Says whether to send the error pulse, which is only worth it `in_time`.
    #[inline(always)]
    pub fn take(&mut self, signal: Signal, reader: &Reader, in_time: impl FnOnce() -> bool) -> bool {
        match signal {
            Signal::Nothing | Signal::Start => {}
            Signal::Byte => self.byte(reader.blocks().byte()),
            Signal::Block => self.block(reader.heard() == Heard::Zero, reader.blocks().is_idle()),
            _ => return self.fail(signal, in_time()),
        }
        false
    }

    /// Takes the data bits of a block.
    #[inline(always)]
    pub fn byte(&mut self, byte: u8) {
        if self.initiator == Initiator::UNKNOWN {
            self.initiator = Initiator::of(byte);
            let destination = LogicalAddress::from_nibble(byte);
            if destination != LogicalAddress::BROADCAST {
                self.excluded = !(1 << destination as u8);
            }
            self.has_slot = self.queue.free_slot().map(|frame| frame.restart(byte)).is_some();
        } else if !self.has_slot || !self.queue.free_slot().is_some_and(|frame| frame.push(byte)) {
            (self.overflowed, self.refused) = (true, true);
        }
    }

    /// Takes its other two bits.
    #[inline(always)]
    pub fn block(&mut self, ack_low: bool, end_of_message: bool) {
        if !self.accepted && self.is_broadcast() == ack_low {
            self.refused = true;
        }
        if end_of_message {
            // Only now: a broadcast needs no answer, so a spike need not pass for its last bit.
            self.accepted |= self.is_broadcast();
            self.finish(true);
        }
    }

    #[inline(never)]
    fn fail(&mut self, signal: Signal, in_time: bool) -> bool {
        // Stopping at a refused block is what an initiator should do.
        if signal != Signal::Objection && (signal != Signal::Unfinished || !self.refused) {
            count(if signal == Signal::Unsure { &mut self.late } else { &mut self.line_errors });
        }
        let object = self.wants_to_object(signal, in_time);
        let initiator = self.initiator;
        self.finish(false);
        if object || signal >= Signal::HeldLow {
            self.objections.spare(initiator);
        }
        object
    }

    #[inline(never)]
    fn wants_to_object(&self, signal: Signal, in_time: bool) -> bool {
        // Silence fails a directed frame, but consents to a broadcast.
        let missed =
            || self.is_broadcast() && self.has_slot && !self.refused && !self.lenient && signal < Signal::HeldLow;
        self.follows() && (signal == Signal::ShortPeriod || missed()) && self.objections.are_allowed() && in_time
    }

    #[inline(never)]
    fn finish(&mut self, end_of_message: bool) {
        if self.initiator == Initiator::UNKNOWN {
            return;
        }
        self.objections.count(self.initiator);
        let monitoring = self.mode != Mode::Normal;
        if !self.has_slot {
            if monitoring || self.is_broadcast() || self.follows() {
                count(&mut self.no_room);
            }
        } else if self.accepted && !self.refused {
            count(&mut self.received);
            self.queue.commit(Status::Received);
        } else {
            self.too_long = self.too_long.wrapping_add(self.overflowed.into());
            if monitoring {
                self.queue.commit(match (end_of_message && !self.overflowed, self.refused) {
                    (true, false) => Status::Overheard,
                    (true, true) => Status::Refused,
                    (false, false) => Status::Broken,
                    (false, true) => Status::Abandoned,
                });
            }
        }
        (self.has_slot, self.overflowed, self.refused, self.accepted) = (false, false, false, false);
        (self.initiator, self.excluded) = (Initiator::UNKNOWN, 0);
    }

    /// Whether we may pull the line in this frame: it is for us, or may turn out to be.
    #[inline(always)]
    fn follows(&self) -> bool {
        self.mode != Mode::Passive && self.addresses.bits() & self.excluded != self.addresses.bits()
    }

    fn is_broadcast(&self) -> bool {
        self.excluded == 0
    }
}
