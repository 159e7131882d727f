//! Our own pulses, when software moves the pin.

use crate::Level;
use crate::bit::Bit;

/// How far a low may stray from its nominal length, either way.
pub(super) const LEEWAY: u32 = 200;

/// The furthest that an edge is aimed early. With 300 of latency, that leaves 50 of the leeway on either side.
pub(super) const MAX_AIM: u32 = 150;

#[derive(Clone, Debug)]
pub(in crate::link) struct Hand {
    drive: Level,
    /// The bit whose pulse we have begun last.
    bit: Bit,
    /// Whether a step has come soon enough after our pull to prove that the pulse has its full length.
    fell_in_time: bool,
    /// How much early we ask for an edge, because we have found ourselves late.
    aim: u8,
}

impl Hand {
    pub const NEW: Self = Self { drive: Level::High, bit: Bit::Zero, fell_in_time: false, aim: 0 };

    /// What we do to the line.
    pub const fn drive(&self) -> Level {
        self.drive
    }

    pub fn is_pulling(&self) -> bool {
        self.drive == Level::Low
    }

    pub const fn bit(&self) -> Bit {
        self.bit
    }

    pub const fn fell_in_time(&self) -> bool {
        self.fell_in_time
    }

    pub const fn aim(&self) -> u32 {
        self.aim as u32
    }

    /// Pulls for `bit`, on a line that is `low` already or not.
    pub const fn pull(&mut self, bit: Bit, low: bool) {
        (self.drive, self.bit, self.fell_in_time) = (Level::Low, bit, low);
    }

    pub const fn prove_fall(&mut self) {
        self.fell_in_time = true;
    }

    pub const fn release(&mut self) {
        self.drive = Level::High;
    }

    /// An alarm was served so much late. Aiming half of that early centres our edges. It is learnt at once, and
    /// forgotten a microsecond at a time.
    pub fn learn(&mut self, lateness: u32) {
        let wanted = (lateness / 2).min(MAX_AIM) as u8;
        self.aim = if wanted < self.aim { self.aim - 1 } else { wanted };
    }
}
