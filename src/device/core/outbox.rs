//! Frames on their way out.

use heapless::Vec;

use crate::{Frame, LogicalAddress, Outcome};

/// How many frames can wait, besides the one in flight.
const CAPACITY: usize = 8;

/// Room that commands leave free: for the answers to one message, or for the announcements.
const RESERVE: usize = 3;

/// Frames leave by rank, and within a rank in the order in which they came.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// In flight, or meant for an address that is gone.
    Ending,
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

/// What is on the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Flight {
    None,
    /// The claim's, which it keeps itself.
    Poll,
    Answer,
    Command,
}

#[derive(Clone, Debug)]
#[repr(C)]
pub(super) struct Outbox {
    flight: Flight,
    outcome: Option<Outcome>,
    /// The last is the one in flight, or the next to leave.
    letters: Vec<Letter, { CAPACITY + 1 }>,
}

impl Outbox {
    pub const fn new() -> Self {
        Self { flight: Flight::None, outcome: None, letters: Vec::new() }
    }

    pub fn is_sending(&self) -> bool {
        self.flight != Flight::None
    }

    pub fn is_empty(&self) -> bool {
        !self.is_sending() && self.letters.is_empty()
    }

    pub fn has_answers(&self) -> bool {
        self.flight == Flight::Answer || self.letters.iter().any(|letter| letter.rank == Rank::Answer)
    }

    /// Whether this many frames fit, besides the reserve.
    pub fn has_room(&self, frames: usize) -> bool {
        let in_flight = usize::from(matches!(self.flight, Flight::Answer | Flight::Command));
        self.letters.len() + frames + RESERVE <= CAPACITY + in_flight
    }

    /// Says whether there was room.
    pub fn push(&mut self, frame: &Frame, rank: Rank) -> bool {
        let new = Letter { frame: *frame, rank };
        let has_room = self.letters.push(new).is_ok();
        // It sinks below those that are to leave before it.
        let mut letters = self.letters.as_mut_slice();
        while let [.., ahead, last] = letters
            && has_room
            && ahead.rank <= rank
        {
            (*last, *ahead) = (*ahead, new);
            letters = letters.split_last_mut().map_or(&mut [], |(_, rest)| rest);
        }
        has_room
    }

    pub fn cancel_all(&mut self) {
        self.letters.iter_mut().for_each(|letter| letter.rank = Rank::Ending);
    }

    /// The frame to leave next, while none is in flight.
    pub fn next(&self) -> Option<(&Frame, Rank)> {
        self.letters.last().map(|letter| (&letter.frame, letter.rank))
    }

    /// Puts the next frame in flight, where none may be.
    pub fn launch(&mut self, from: LogicalAddress) -> Option<&Frame> {
        let letter = self.letters.last_mut()?;
        self.flight = if letter.rank == Rank::Command { Flight::Command } else { Flight::Answer };
        letter.rank = Rank::Ending;
        letter.frame.set_initiator(from);
        Some(&letter.frame)
    }

    /// Holds the frames back for a poll of the claim's.
    pub fn launch_poll(&mut self) {
        self.flight = Flight::Poll;
    }

    pub fn set_outcome(&mut self, outcome: Outcome) {
        if self.is_sending() {
            self.outcome = Some(outcome);
        }
    }

    /// The outcome of the flight if it has come, and its frame unless that was the claim's poll.
    pub fn land(&mut self) -> Option<(Outcome, Option<Frame>)> {
        let outcome = self.outcome.take()?;
        let was_poll = core::mem::replace(&mut self.flight, Flight::None) == Flight::Poll;
        Some((outcome, if was_poll { None } else { self.letters.pop().map(|letter| letter.frame) }))
    }
}
