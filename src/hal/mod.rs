//! A port to a new chip: the two traits, and ready-made parts for them.
//!
//! | You have | Use |
//! |---|---|
//! | an embedded-hal open-drain pin | [`OpenDrain`] |
//! | an input pin, and an output pin that drives a transistor | [`TwoPin`] |
//! | a pin that can only switch between input and output | implement [`CecPin`] |
//! | hardware that stamps edges and makes pulses, and a busy processor | implement [`TimedPin`] |
//! | a 32-bit or 64-bit microsecond timer with an alarm | implement [`CecTimer`] |
//! | a 16-bit counter at 1 MHz | implement [`CecTimer`] with [`Counter16`] |
//! | a counter at another rate | implement [`CecTimer`] with [`Counter`] |
//! | only a clock to read, and a fast main loop | [`Polled`] |

mod counter;
mod counter16;
mod pins;
mod timed;
#[cfg(feature = "async")]
mod wait;

pub use counter::Counter;
pub use counter16::Counter16;
pub use pins::{OpenDrain, Polarity, TwoPin, TwoPinError};
#[cfg(feature = "async")]
pub use timed::AsyncTimedPin;
pub use timed::{Edge, TimedPin};

use crate::{Instant, Level};

/// The CEC line, which all devices share. It is pulled low or left alone, and **never driven high**.
///
/// Each step of the driver reads it, and then pulls or releases it, whether that is a change or not.
pub trait CecPin {
    /// What can go wrong; [`Infallible`](core::convert::Infallible) for a plain GPIO.
    type Error;

    /// Pulls the line low, until [`release`](Self::release).
    ///
    /// # Errors
    /// If the hardware fails.
    fn pull_low(&mut self) -> Result<(), Self::Error>;

    /// Stops pulling.
    ///
    /// # Errors
    /// If the hardware fails.
    fn release(&mut self) -> Result<(), Self::Error>;

    /// The level on the wire itself, not the one last written, also while we pull.
    ///
    /// # Errors
    /// If the hardware fails.
    fn read(&mut self) -> Result<Level, Self::Error>;
}

/// A microsecond clock with one alarm.
///
/// It should be accurate to 1%, and must be to 2%. It may tick as seldom as every 32 µs, and may stop or lose time
/// while no alarm is set.
pub trait CecTimer {
    /// The time.
    fn now(&mut self) -> Instant;

    /// Has [`Driver::step`](crate::Driver::step) called at `deadline`, in place of any earlier alarm. `None` turns the
    /// alarm off.
    ///
    /// The deadline is at most 30 ms ahead. If it has passed by the time this returns, the alarm need not fire: the
    /// driver checks for that itself. An alarm that fires early or twice is harmless.
    fn wake_at(&mut self, deadline: Option<Instant>);

    /// How far ahead of [`now`](Self::now) an alarm must be for it to fire: one tick, for most timers.
    ///
    /// The driver moves a nearer alarm out to that distance, or stays for the deadline if the clock moves meanwhile.
    /// The default suits any tick up to 32 µs, whichever way the port rounds.
    fn shortest_alarm(&self) -> u32 {
        32
    }
}

impl<P: CecPin + ?Sized> CecPin for &mut P {
    type Error = P::Error;

    fn pull_low(&mut self) -> Result<(), P::Error> {
        P::pull_low(self)
    }

    fn release(&mut self) -> Result<(), P::Error> {
        P::release(self)
    }

    fn read(&mut self) -> Result<Level, P::Error> {
        P::read(self)
    }
}

impl<T: CecTimer + ?Sized> CecTimer for &mut T {
    fn now(&mut self) -> Instant {
        T::now(self)
    }

    fn wake_at(&mut self, deadline: Option<Instant>) {
        T::wake_at(self, deadline);
    }

    fn shortest_alarm(&self) -> u32 {
        T::shortest_alarm(self)
    }
}

/// A [`CecTimer`] with no alarm, made from a function that returns microseconds, for a loop that calls the driver at
/// least every 200 µs, or every millisecond on a [`TimedPin`].
///
/// ```
/// use hdmi_cec::hal::{CecTimer, Polled};
///
/// let boot = std::time::Instant::now();
/// let mut timer = Polled(|| boot.elapsed().as_micros() as u32);
/// let earlier = timer.now();
/// assert!(timer.now().has_reached(earlier));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Polled<F>(pub F);

impl<F: FnMut() -> u32> CecTimer for Polled<F> {
    fn now(&mut self) -> Instant {
        Instant::from_micros(self.0())
    }

    fn wake_at(&mut self, _: Option<Instant>) {}

    fn shortest_alarm(&self) -> u32 {
        1
    }
}
