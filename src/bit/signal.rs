//! What the bit layer tells the protocol.

use super::Bit;

/// The verdict on one pulse. The first three are in the order of [`Bit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u16)]
pub(crate) enum Heard {
    Zero,
    One,
    Start,
    /// Wrong on the wire.
    Malformed,
    /// Perhaps right on the wire, but not seen in time.
    Unsure,
}

impl Heard {
    pub const fn is(self, bit: Bit) -> bool {
        self as u16 == bit as u16
    }

    pub const fn is_data(self) -> bool {
        matches!(self, Self::Zero | Self::One)
    }
}

/// How a frame on the wire has got on. Each kind from `Unfinished` on is the end of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u32)]
pub(crate) enum Signal {
    Nothing,
    Start,
    /// A block, all but its acknowledge bit.
    Byte,
    /// The acknowledge bit.
    Block,
    /// The line has gone quiet.
    Unfinished,
    ShortPeriod,
    OtherPeriod,
    /// A low that is no bit.
    BadLow,
    /// We were too late to tell.
    Unsure,
    /// A low as long as an error pulse, or longer.
    HeldLow,
    /// The same, in a frame that had failed already.
    Objection,
}
