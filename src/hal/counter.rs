//! A microsecond clock from a counter at any rate.

use crate::Instant;

/// Further ahead than any alarm of the driver.
const FURTHEST: u32 = u16::MAX as u32;

/// Makes [`Instant`]s of a free-running up-counter that ticks `HZ` times a second, with no overflow interrupt and no
/// drift. `HZ` is 31,250 or more. It needs no division if 1 MHz and `HZ` differ only in factors of two.
///
/// Overflows are inferred from one reading to the next, so a stall of a whole turn of the counter looks like none.
/// While an alarm is set, the driver reads often enough. On a quiet bus, turns go uncounted, and nothing depends on them.
///
/// ```
/// use hdmi_cec::hal::Counter;
///
/// // A 24-bit counter on a watch crystal.
/// let mut clock = Counter::<32_768>::new(0xff_ffff);
/// let before = clock.now(0xff_ff00);
/// let after = clock.now(0x100);
/// assert_eq!(after.micros_since(before), 15_625);
/// assert_eq!(clock.compare_value(after.plus_micros(600)), 0x100 + 20);
/// ```
#[derive(Clone, Debug)]
pub struct Counter<const HZ: u32> {
    now: Instant,
    /// The fraction of a microsecond by which `now` is behind, in units of 1 / `TICKS`.
    fraction: u32,
    count: u32,
    top: u32,
}

impl<const HZ: u32> Counter<HZ> {
    /// So many microseconds take exactly [`TICKS`](Self::TICKS) ticks.
    const MICROS: u32 = 1_000_000 / gcd(1_000_000, HZ);
    const TICKS: u32 = HZ / gcd(1_000_000, HZ);

    /// For a counter that runs from 0 up to and including `top`. A turn should last 30 ms or more.
    pub const fn new(top: u32) -> Self {
        const {
            assert!(HZ >= 31_250, "a tick may last 32 µs at most");
            let fits = Self::TICKS < FURTHEST && (Self::MICROS + 1).checked_mul(Self::TICKS).is_some();
            assert!(fits, "round the rate to a multiple of 100 Hz, or prescale it");
        }
        Self { now: Instant::from_micros(0), fraction: 0, count: 0, top }
    }

    /// The time at which the counter reads `count`. Call it from [`CecTimer::now`](super::CecTimer::now).
    pub const fn now(&mut self, count: u32) -> Instant {
        let ticks = self.ticks_between(self.count, count);
        let fraction = self.fraction + ticks % Self::TICKS * Self::MICROS;
        let micros = (ticks / Self::TICKS).wrapping_mul(Self::MICROS).wrapping_add(fraction / Self::TICKS);
        (self.now, self.fraction, self.count) = (self.now.plus_micros(micros), fraction % Self::TICKS, count);
        self.now
    }

    /// The time at which the counter read `captured`, less than a turn before the last [`now`](Self::now). Call both,
    /// in that order, after reading a capture register in [`TimedPin::take_edge`](super::TimedPin::take_edge).
    pub const fn captured_at(&self, captured: u32) -> Instant {
        let ticks = self.ticks_between(captured, self.count);
        let part = (ticks % Self::TICKS * Self::MICROS).saturating_sub(self.fraction).div_ceil(Self::TICKS);
        self.now.plus_micros((ticks / Self::TICKS).wrapping_mul(Self::MICROS).wrapping_add(part).wrapping_neg())
    }

    /// What the counter will read once `deadline` is reached. Call it from
    /// [`CecTimer::wake_at`](super::CecTimer::wake_at).
    ///
    /// A deadline beyond half a turn gives an earlier value, so that no overflow is missed.
    pub const fn compare_value(&self, deadline: Instant) -> u32 {
        let micros = min(self.now.micros_until(deadline), FURTHEST);
        let ticks = min((micros * Self::TICKS).saturating_sub(self.fraction).div_ceil(Self::MICROS), self.top / 2);
        let to_top = self.top.saturating_sub(self.count);
        if ticks <= to_top { self.count + ticks } else { ticks - to_top - 1 }
    }

    const fn ticks_between(&self, earlier: u32, later: u32) -> u32 {
        later.wrapping_sub(earlier).wrapping_add(if later < earlier { self.top.wrapping_add(1) } else { 0 })
    }
}

const fn min(a: u32, b: u32) -> u32 {
    if a < b { a } else { b }
}

const fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}
