//! The one deadline of a decoder or a link.

use super::SPIKE_MICROS;
use crate::Instant;

/// A deadline that is this long past is too late for every purpose.
const TOO_LATE: u32 = 1280;

/// From [`TOO_LATE`] in the past to beyond the furthest deadline that an edge can replace.
const HORIZON: u32 = 4096;

#[derive(Clone, Debug)]
#[repr(C)] // The flag comes first, within reach of a Cortex-M0's byte loads.
pub(crate) struct Alarm {
    armed: bool,
    at: Instant,
    /// The deadline that the last edge replaced, in case that edge is a spike.
    shelved: Instant,
}

impl Alarm {
    pub const OFF: Self = Self { armed: false, at: Instant::from_micros(0), shelved: Instant::from_micros(0) };

    pub const fn deadline(&self) -> Option<Instant> {
        if self.armed { Some(self.at) } else { None }
    }

    pub const fn is_armed(&self) -> bool {
        self.armed
    }

    /// The deadline that was set last.
    pub const fn at(&self) -> Instant {
        self.at
    }

    /// Whether nothing is gained by waiting: the deadline has come, or there is none.
    pub const fn is_due(&self, now: Instant) -> bool {
        now.has_reached(self.at) || !self.armed
    }

    /// Sets it for `micros` after `from`.
    pub const fn set(&mut self, from: Instant, micros: u32) {
        (self.armed, self.at) = (true, from.plus_micros(micros));
    }

    /// Makes it due, so that whoever serves it works out the next deadline.
    pub const fn ring(&mut self, now: Instant) {
        self.set(now, 0);
    }

    pub const fn turn_off(&mut self) {
        self.armed = false;
    }

    /// Sets it for the time at which an edge at `edge` has proved to be no spike.
    pub const fn await_proof(&mut self, edge: Instant) {
        self.set(edge, SPIKE_MICROS);
    }

    /// An edge is about to move the deadline.
    pub const fn shelve(&mut self) {
        self.shelved = self.at;
    }

    /// That edge was a spike.
    #[inline(never)]
    pub fn restore(&mut self, now: Instant) {
        // If none was armed, it is a leftover, which the clock may have wrapped to anywhere.
        let too_late = now.plus_micros(TOO_LATE.wrapping_neg());
        let ahead = self.shelved.micros_since(too_late);
        self.set(too_late, if ahead < HORIZON { ahead } else { 0 });
    }
}
