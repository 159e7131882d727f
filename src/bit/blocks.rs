//! Bits to blocks.

use super::{Heard, Signal};

/// Leads the bits of a block, so that its position counts them.
const NO_BITS: u16 = 1;

/// Where the line is in a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u16)]
pub(super) enum Phase {
    /// Ready for a start bit.
    Idle,
    /// After an error. An error pulse is as long as a start bit, and the rest of the frame may follow it, so nothing
    /// counts until the line has been quiet.
    Skip,
    /// After a start bit.
    Started,
    /// After at least one data bit.
    Bits,
}

/// Counts the bits of a frame, and keeps those of the latest block.
#[derive(Clone, Debug)]
pub(crate) struct Blocks {
    phase: Phase,
    bits: u16,
}

impl Blocks {
    pub(super) const IDLE: Self = Self { phase: Phase::Idle, bits: 0 };
    pub(super) const SKIP: Self = Self { phase: Phase::Skip, bits: 0 };
    pub(super) const STARTED: Self = Self { phase: Phase::Started, bits: NO_BITS };

    pub(super) const fn phase(&self) -> Phase {
        self.phase
    }

    pub const fn is_idle(&self) -> bool {
        matches!(self.phase, Phase::Idle)
    }

    pub const fn is_skipping(&self) -> bool {
        matches!(self.phase, Phase::Skip)
    }

    pub const fn is_in_frame(&self) -> bool {
        matches!(self.phase, Phase::Started | Phase::Bits)
    }

    /// Whether a data bit of the frame is in.
    pub const fn has_bits(&self) -> bool {
        matches!(self.phase, Phase::Bits)
    }

    /// Whether the eight data bits of a block are in, and no more.
    pub const fn at_end_of_message(&self) -> bool {
        self.bits >> 8 == 1
    }

    /// Whether the end-of-message bit is in too.
    pub const fn at_acknowledge(&self) -> bool {
        self.bits >> 9 != 0
    }

    /// The data bits, in either of those two places.
    pub const fn byte(&self) -> u8 {
        (self.bits >> self.at_acknowledge() as u16) as u8
    }

    /// Takes a 0 or a 1, inside a frame.
    #[inline(always)]
    pub(super) fn push(&mut self, heard: Heard) -> Signal {
        let bits = u32::from(self.bits) << 1 | heard as u32;
        (self.phase, self.bits) = (Phase::Bits, bits as u16);
        match bits >> 9 {
            0 => Signal::Nothing,
            1 => Signal::Byte,
            _ => {
                let end_of_message = bits & 2 != 0;
                (self.phase, self.bits) = (if end_of_message { Phase::Idle } else { Phase::Bits }, NO_BITS);
                Signal::Block
            }
        }
    }

    /// Takes the first bits of a header at once, led by a 1.
    pub(super) const fn catch_up(&mut self, bits: u16) {
        self.bits = bits;
    }
}
