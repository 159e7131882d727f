//! A frame, bit by bit.

use core::iter::FusedIterator;

use super::Bit;
use crate::Frame;

/// Follows the bits that are still to come, so that its position counts them.
const END: u16 = 1 << 15;

/// Where that is when a block begins.
const FIRST_END: u16 = END >> 10;

/// The bits of a frame, as its initiator sends them: each acknowledge bit is a [`Bit::One`].
///
/// ```
/// use hdmi_cec::bit::{Bit::*, Encoder};
///
/// let bits: Vec<_> = Encoder::new("40".parse()?).collect();
/// assert_eq!(bits, [Start, Zero, One, Zero, Zero, Zero, Zero, Zero, Zero, One, One]);
/// # Ok::<(), hdmi_cec::frame::ParseFrameError>(())
/// ```
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Encoder {
    /// The rest of the block from the top bit down, then [`END`]. 0 before the start bit.
    bits: u16,
    /// How many blocks have been begun.
    blocks: u8,
    frame: Frame,
}

impl Encoder {
    /// Starts before the start bit of `frame`.
    pub const fn new(frame: Frame) -> Self {
        Self { bits: 0, blocks: 0, frame }
    }

    /// Whether the last bit was an acknowledge bit, which a follower may stretch.
    pub const fn at_acknowledge(&self) -> bool {
        self.between_blocks() && self.blocks > 0
    }

    /// Whether the last bit was the start bit or an acknowledge bit.
    pub(crate) const fn between_blocks(&self) -> bool {
        self.bits << 1 == 0
    }

    /// Whether the last bit was the start bit or one of the four that name the initiator.
    pub(crate) const fn in_arbitration(&self) -> bool {
        self.blocks == 0 || self.in_header() && self.bits << 6 != 0
    }

    /// A 1, and then the bits of the header that have been sent. No other block may have begun.
    pub(crate) const fn header_so_far(&self) -> u16 {
        // The end mark has moved up a place with each.
        let end = (self.bits & self.bits.wrapping_neg()) as u32;
        ((1 << 8 | self.frame.header() as u32) * end / (FIRST_END as u32 * 256)) as u16
    }

    pub(crate) const fn in_header(&self) -> bool {
        self.blocks == 1
    }

    pub(crate) const fn in_last_block(&self) -> bool {
        self.frame.ends_before(self.blocks)
    }

    pub(crate) const fn frame(&self) -> &Frame {
        &self.frame
    }

    pub(crate) const fn set_frame(&mut self, frame: Frame) {
        self.frame = frame;
    }

    /// Begins the frame, or begins it again.
    pub(crate) const fn start(&mut self) -> Bit {
        (self.bits, self.blocks) = (END, 0);
        Bit::Start
    }

    /// Begins the next block, which must exist.
    pub(crate) const fn next_block(&mut self) {
        let byte = self.frame.byte(self.blocks) as u16;
        self.blocks += 1;
        self.bits = byte << 8 | (self.in_last_block() as u16) << 7 | 1 << 6 | FIRST_END;
    }

    /// The bit that comes next, after the start bit.
    #[inline(always)]
    pub(crate) const fn peek(&self) -> Option<Bit> {
        let bits = match self.between_blocks() {
            true if self.in_last_block() => return None,
            true => (self.frame.byte(self.blocks) as u16) << 8,
            false => self.bits,
        };
        Some(if bits >> 15 != 0 { Bit::One } else { Bit::Zero })
    }

    /// The next bit of the block, which must have one.
    pub(crate) const fn next_in_block(&mut self) -> Bit {
        let one = self.bits >> 15 != 0;
        self.bits <<= 1;
        if one { Bit::One } else { Bit::Zero }
    }
}

impl Iterator for Encoder {
    type Item = Bit;

    fn next(&mut self) -> Option<Bit> {
        match self.bits {
            0 => return Some(self.start()),
            END if self.in_last_block() => return None,
            END => self.next_block(),
            _ => {}
        }
        Some(self.next_in_block())
    }
}

impl FusedIterator for Encoder {}
