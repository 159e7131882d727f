//! Keeps our error pulses from costing others their frames.
//!
//! An error pulse makes every listener lose that attempt, and some initiators make only two. The fault that we saw may
//! be our own lateness, so after any error pulse, ours or not, we leave the initiator's next attempt alone.

use crate::frame::AddressSet;

/// How many frames of other initiators may come between two attempts.
const FRAMES_BETWEEN: u16 = 8;

#[derive(Clone, Debug)]
pub(super) struct Objections {
    /// Whose attempt is awaited, if the header of the last one was read.
    initiator: AddressSet,
    /// For how many more frames.
    frames_left: u16,
}

impl Objections {
    pub const NONE: Self = Self { initiator: AddressSet::EMPTY, frames_left: 0 };

    pub fn are_allowed(&self) -> bool {
        self.frames_left == 0
    }

    /// An error pulse has hit a frame.
    pub fn spare(&mut self, initiator: AddressSet) {
        if self.are_allowed() {
            (self.initiator, self.frames_left) = (initiator, FRAMES_BETWEEN);
        }
    }

    /// A frame has ended, in any way.
    pub fn count(&mut self, initiator: AddressSet) {
        self.frames_left = if self.initiator == initiator { 0 } else { self.frames_left.saturating_sub(1) };
    }
}
