//! The pin of a chip whose hardware stamps edges and makes pulses.

use crate::{Instant, Level};

/// What a [`TimedPin`] has captured. Times are on the clock of the port's [`CecTimer`](super::CecTimer).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Edge {
    /// The line fell at this time.
    Fall(Instant),
    /// The line rose at this time.
    Rise(Instant),
    /// The hardware had no room for an edge. The frame on the wire fails.
    Lost,
}

/// The CEC line on hardware that keeps the time itself, so that the processor only has to keep up. It takes the place
/// of a [`CecPin`](super::CecPin), inside a [`Timed`](crate::driver::Timed).
///
/// A timer with a capture register for each edge and a buffered compare output is enough. Each captured edge must lead
/// to a [`Driver::step`](crate::Driver::step), as must the alarm. Stamps and pulses should be exact to 30 µs. The line
/// is **never driven high**.
pub trait TimedPin {
    /// What can go wrong; [`Infallible`](core::convert::Infallible) for most hardware.
    type Error;

    /// The oldest edge that has not been taken, our own included.
    ///
    /// If an edge was overwritten or dropped, this is [`Edge::Lost`] in its place or earlier. Discard the edges that
    /// you still hold at that point.
    ///
    /// # Errors
    /// If the hardware fails.
    fn take_edge(&mut self) -> Result<Option<Edge>, Self::Error>;

    /// Pulls the line low for `low_micros` from `start` on, without disturbing the pulses that were set before.
    ///
    /// `start` is at most 30 ms ahead, and after the end of those pulses. If it has passed by the time this returns,
    /// the pulse may be late or missing: the driver checks for that itself, and calls [`release`](Self::release).
    ///
    /// # Errors
    /// If the hardware fails.
    fn pulse_at(&mut self, start: Instant, low_micros: u32) -> Result<(), Self::Error>;

    /// Pulls the line low for `low_micros` from its next falling edge on, once. The pull must begin within 350 µs of
    /// that edge. No other pulse is set meanwhile, and the line may still be low when this is called.
    ///
    /// # Errors
    /// If the hardware fails.
    fn pulse_on_fall(&mut self, low_micros: u32) -> Result<(), Self::Error>;

    /// Ends the pulse under way, and calls off all that wait. Capturing goes on.
    ///
    /// # Errors
    /// If the hardware fails.
    fn release(&mut self) -> Result<(), Self::Error>;

    /// The level on the wire.
    ///
    /// # Errors
    /// If the hardware fails.
    fn read(&mut self) -> Result<Level, Self::Error>;

    /// How many pulses can wait to begin, beside the one under way. With more than 1, a frame that is being sent
    /// survives longer stalls. The driver uses up to 10.
    fn pulses_ahead(&self) -> u8 {
        1
    }
}

/// A [`TimedPin`] for [`AsyncDriver::run_timed`](crate::driver::AsyncDriver::run_timed).
#[cfg(feature = "async")]
pub trait AsyncTimedPin: TimedPin {
    /// Waits until [`take_edge`](TimedPin::take_edge) has something, which may be at once. The future is often dropped.
    fn wait_for_edge(&mut self) -> impl Future<Output = Result<(), Self::Error>>;
}
