//! Time-outs.

use crate::Instant;

/// The time of this poll, and when the next is due.
#[derive(Clone, Debug)]
pub(super) struct Clock {
    now: Instant,
    /// From `now` to the end of the nearest timer that has been looked at.
    wait: u32,
}

impl Clock {
    const NEVER: u32 = u32::MAX;

    /// The first poll is due at once.
    pub const START: Self = Self { now: Instant::from_micros(0), wait: 0 };

    /// Begins a round in which every running timer must be looked at.
    pub const fn set(&mut self, now: Instant) {
        *self = Self { now, wait: Self::NEVER };
    }

    pub const fn hurry(&mut self) {
        self.wait = 0;
    }

    pub const fn is_hurried(&self) -> bool {
        self.wait == 0
    }

    pub fn deadline(&self) -> Option<Instant> {
        (self.wait != Self::NEVER).then(|| self.now.plus_micros(self.wait))
    }
}

/// Stops itself when it is found to have run out, so that an old deadline never wraps into the future.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timer(Option<Instant>);

impl Timer {
    pub const STOPPED: Self = Self(None);

    pub fn is_set(&self) -> bool {
        self.0.is_some()
    }

    pub(super) fn start(&mut self, clock: &mut Clock, millis: u16) {
        self.0 = Some(clock.now.plus_micros(u32::from(millis) * 1000));
        self.is_running(clock);
    }

    pub(super) fn is_running(&mut self, clock: &mut Clock) -> bool {
        self.micros_left(clock) > 0
    }

    pub(super) fn micros_left(&mut self, clock: &mut Clock) -> u32 {
        let left = self.0.map_or(0, |end| clock.now.micros_until(end));
        match left {
            0 => self.0 = None,
            _ => clock.wait = clock.wait.min(left),
        }
        left
    }
}
