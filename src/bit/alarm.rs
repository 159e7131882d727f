//! The one deadline of a decoder or a link.

use super::SPIKE_MICROS;
use crate::Instant;

/// A deadline that is this long past is too late for every purpose.
const TOO_LATE: u32 = 1280;

/// From [`TOO_LATE`] in the past to beyond the furthest deadline that an edge can replace.
const HORIZON: u32 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
enum Switch {
    Off,
    On,
}

#[derive(Clone, Debug)]
pub(crate) struct Alarm {
    switch: Switch,
    at: Instant,
    /// The deadline that the last edge replaced, in case that edge is a spike.
    shelved: Instant,
}

impl Alarm {
    pub const OFF: Self = Self { switch: Switch::Off, at: Instant::from_micros(0), shelved: Instant::from_micros(0) };

    pub const fn deadline(&self) -> Option<Instant> {
        if self.is_on() { Some(self.at) } else { None }
    }

    pub const fn is_on(&self) -> bool {
        matches!(self.switch, Switch::On)
    }

    /// The deadline that was set last.
    pub const fn at(&self) -> Instant {
        self.at
    }

    /// Whether nothing is gained by waiting: the deadline has come, or there is none.
    pub const fn is_due(&self, now: Instant) -> bool {
        now.has_reached(self.at) || !self.is_on()
    }

    /// It goes on with an edge or a frame to send, and stays on until the link is at rest.
    pub const fn turn_on(&mut self) {
        self.switch = Switch::On;
    }

    pub const fn turn_off(&mut self) {
        self.switch = Switch::Off;
    }

    /// Moves it to `micros` after `from`.
    pub const fn set(&mut self, from: Instant, micros: u32) {
        self.at = from.plus_micros(micros);
    }

    /// Makes it due, so that whoever serves it works out the next deadline.
    pub const fn ring(&mut self, now: Instant) {
        self.at = now;
    }

    /// Moves it to the time at which an edge at `edge` has proved to be no spike.
    pub const fn await_proof(&mut self, edge: Instant) {
        self.set(edge, SPIKE_MICROS);
    }

    /// An edge is about to move the deadline.
    pub const fn shelve(&mut self) {
        self.shelved = self.at;
    }

    /// That edge was a spike.
    pub fn restore(&mut self, now: Instant) {
        // If it was off, it is a leftover, which the clock may have wrapped to anywhere.
        let too_late = now.plus_micros(TOO_LATE.wrapping_neg());
        let ahead = self.shelved.micros_since(too_late);
        self.set(too_late, if ahead < HORIZON { ahead } else { 0 });
    }
}
