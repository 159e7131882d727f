//! Keeps our error pulses from costing others their frames.
//!
//! An error pulse makes every listener lose that attempt, and some initiators make only two. The fault that we saw may
//! be our own lateness, so after any error pulse, ours or not, we leave the initiator's next attempt alone.

/// How many frames of other initiators may come between two attempts.
const FRAMES_BETWEEN: u16 = 8;

/// Tells the initiators of frames apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Initiator(u16);

impl Initiator {
    /// The header has not been read.
    pub const UNKNOWN: Self = Self(0);

    pub const fn of(header: u8) -> Self {
        Self(header as u16 | 0x0f)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Objections {
    /// Whose attempt is awaited.
    initiator: Initiator,
    /// For how many more frames.
    frames_left: u16,
}

impl Objections {
    pub const NONE: Self = Self { initiator: Initiator::UNKNOWN, frames_left: 0 };

    pub fn are_allowed(&self) -> bool {
        self.frames_left == 0
    }

    /// An error pulse has hit a frame.
    pub fn spare(&mut self, initiator: Initiator) {
        if self.are_allowed() {
            (self.initiator, self.frames_left) = (initiator, FRAMES_BETWEEN);
        }
    }

    /// A frame has ended, in any way.
    pub fn count(&mut self, initiator: Initiator) {
        self.frames_left = if self.initiator == initiator { 0 } else { self.frames_left.saturating_sub(1) };
    }
}
