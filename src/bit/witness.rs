//! Proof of a bit whose edges were sampled by software.
//!
//! An edge is seen some unknown time after it happened, and CEC has no checksum to catch a bit that was misread for
//! that reason. So a low time alone proves nothing, and each value needs a second witness:
//!
//! - A 1 whose rise is seen late looks like a 0. A 0 therefore counts only if the line was seen low at a look.
//! - A 0 whose fall is seen late looks like a 1. A 1 therefore counts only if it is also short when measured from the
//!   falls of its neighbours.

use super::blocks::Phase;
use super::{Alarm, Bit, Heard, MAX_LOW, Reader, Signal};
use crate::Instant;

/// How often a low line is looked at. A 1 has risen by 850 even on a slow bus, and a 0 is still low if the fall and
/// the look are each 300 late.
pub(crate) const LOOK: u32 = 880;

/// A look that is later than this may have missed the whole pause after a 0.
const MAX_LOOK_DELAY: u32 = 400;

/// The shortest legal bit period.
const SHORTEST_PERIOD: u32 = 2050;

/// The least time from the rise of a 1 to a fall that is on the beat.
const SHORTEST_PAUSE: u32 = 800;

/// The latest rise of a 1, from the fall of the data bit before it. The slowest legal 1 rises at 3550, a nominal 0 at
/// 3900.
const ONE_ENDS_BY: u32 = 3600;

/// The same for the first data bit, from the fall of the start bit: 5500 for the slowest 1, and 5600 for the fastest 0.
const FIRST_ONE_ENDS_BY: u32 = 5550;

/// The latest rise of a 1, from halfway between the falls of its neighbours. That is 1150 if it falls as late as a bit
/// may, and at least 1300 for the 0 of any steady sender.
const ONE_ENDS_AFTER_BEAT: u32 = 1200;

/// Whether the pulse has been seen low at a look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Witness {
    Seen,
    Unseen,
}

impl Witness {
    /// Closes the last pulse, because the line has fallen or has been quiet by `now`.
    #[inline(always)]
    pub fn close(reader: &mut Reader, now: Instant) -> Signal {
        if reader.is_pending() && reader.heard() == Heard::One && !Self::is_short(reader, now) {
            reader.doubt();
        }
        reader.close()
    }

    /// Whether the 1 that ends at `next_fall` is short by its neighbours' falls too.
    #[inline(always)]
    fn is_short(reader: &Reader, next_fall: Instant) -> bool {
        let head_start = match reader.blocks().phase() {
            Phase::Bits => 0,
            Phase::Started => FIRST_ONE_ENDS_BY - ONE_ENDS_BY,
            Phase::Idle | Phase::Skip => return true,
        };
        let lead = reader.rise().micros_since(reader.old_fall()).wrapping_sub(head_start);
        let pause = next_fall.micros_since(reader.rise());
        if lead > ONE_ENDS_BY {
            false
        } else if pause < SHORTEST_PAUSE {
            // This fall is no beat. After a long 1 it may be the rest of a 0, whose rise was a spike.
            reader.rise().micros_since(reader.fall()) <= LOOK
        } else {
            lead <= pause.wrapping_add(2 * ONE_ENDS_AFTER_BEAT)
        }
    }

    /// Another device begins a pulse. Sets the first look, and says whether the pulse is on the beat.
    #[inline(always)]
    pub fn open(&mut self, reader: &mut Reader, alarm: &mut Alarm, now: Instant) -> bool {
        *self = Self::Unseen;
        alarm.turn_on();
        alarm.set(now, LOOK);
        let on_beat = reader.open(now);
        if !on_beat {
            alarm.await_proof(now);
        }
        on_beat
    }

    /// We hold the pulse low for as long as `bit`, which stands in for the looks.
    pub fn hold(&mut self, bit: Bit) {
        *self = if bit == Bit::One { Self::Unseen } else { Self::Seen };
    }

    /// The alarm has come, and the line is still low.
    #[inline(always)]
    pub fn look(&mut self, reader: &mut Reader, alarm: &mut Alarm, now: Instant) -> Signal {
        let (delay, low) = (now.micros_since(alarm.at()), now.micros_since(reader.fall()));
        alarm.set(alarm.at(), LOOK);
        if delay > MAX_LOOK_DELAY {
            reader.fail(Signal::Unsure)
        } else if reader.is_off_beat() {
            reader.reject()
        } else if low < SHORTEST_PERIOD {
            *self = Self::Seen;
            Signal::Nothing
        } else if low > MAX_LOW {
            reader.fail(Signal::HeldLow)
        } else if low < 3 * LOOK && reader.blocks().phase() == Phase::Started {
            // This may be the next bit of a fast sender, and two bits without their pause pass for a second start bit.
            reader.fail(Signal::Unsure)
        } else {
            Signal::Nothing
        }
    }

    /// The line has risen after a real pulse, while the alarm is still that of the next look.
    #[inline(always)]
    pub fn rose(self, reader: &mut Reader, alarm: &Alarm, now: Instant) {
        let proved = match reader.rose(now) {
            Heard::One => true,
            Heard::Zero => self == Self::Seen,
            // A low that has outlasted the look that was due may hide anything.
            _ => alarm.at().plus_micros(if self == Self::Seen { MAX_LOOK_DELAY } else { 0 }).has_reached(now),
        };
        if !proved {
            reader.doubt();
        }
    }
}
