//! Frames on their way out.

use heapless::Vec;

use crate::{Frame, LogicalAddress, Outcome};

const CAPACITY: usize = 8;

/// Room that commands leave free: for the answers to one message, or for the announcements.
const RESERVE: usize = 3;

/// Frames leave by rank, and within a rank in the order in which they came.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// Meant for an address that is gone.
    Cancelled,
    Claim,
    /// A reply, or another frame of the library's. CEC allows a reply a second, which five long commands outlast.
    Answer,
    Command,
}

#[derive(Clone, Copy, Debug)]
// Whole words are far cheaper to move.
#[repr(C, align(4))]
struct Letter {
    frame: Frame,
    rank: Rank,
}

#[derive(Clone, Debug)]
#[repr(C)]
pub(super) struct Outbox {
    outcome: Option<Outcome>,
    in_flight: Option<Letter>,
    /// The next to leave is the last.
    waiting: Vec<Letter, CAPACITY>,
}

impl Outbox {
    pub const fn new() -> Self {
        Self { outcome: None, in_flight: None, waiting: Vec::new() }
    }

    pub fn is_sending(&self) -> bool {
        self.in_flight.is_some()
    }

    pub fn is_empty(&self) -> bool {
        !self.is_sending() && self.waiting.is_empty()
    }

    /// Whether anything but commands waits or is on the bus.
    pub fn has_answers(&self) -> bool {
        let is_answer = |letter: &Letter| letter.rank != Rank::Command;
        self.in_flight.as_ref().is_some_and(is_answer) || self.waiting.last().is_some_and(is_answer)
    }

    /// Whether this many frames fit, besides the reserve.
    pub fn has_room(&self, frames: usize) -> bool {
        self.waiting.len() + frames + RESERVE <= CAPACITY
    }

    /// Says whether there was room.
    pub fn push(&mut self, frame: &Frame, rank: Rank) -> bool {
        if self.waiting.is_full() {
            return false;
        }
        let mut carried = Letter { rank, frame: *frame };
        for letter in self.waiting.iter_mut().filter(|letter| letter.rank <= rank) {
            core::mem::swap(letter, &mut carried);
        }
        self.waiting.push(carried).is_ok()
    }

    pub fn cancel_all(&mut self) {
        self.waiting.iter_mut().for_each(|letter| letter.rank = Rank::Cancelled);
    }

    pub fn next(&self) -> Option<(&Frame, Rank)> {
        self.waiting.last().map(|letter| (&letter.frame, letter.rank))
    }

    /// Puts the next frame in flight, where none may be. A claim's poll holds the others back.
    pub fn launch(&mut self, poll: Option<Frame>, from: LogicalAddress) -> Option<Frame> {
        let letter = match poll {
            Some(frame) => self.in_flight.insert(Letter { rank: Rank::Claim, frame }),
            None => {
                let letter = self.in_flight.insert(self.waiting.pop()?);
                letter.frame.set_initiator(from);
                letter
            }
        };
        Some(letter.frame)
    }

    pub fn set_outcome(&mut self, outcome: Outcome) {
        if self.is_sending() {
            self.outcome = Some(outcome);
        }
    }

    /// The frame in flight, if its outcome has come.
    pub fn land(&mut self) -> Option<(Frame, Rank, Outcome)> {
        let outcome = self.outcome.take()?;
        self.in_flight.take().map(|letter| (letter.frame, letter.rank, outcome))
    }
}
