//! One step on a timed pin.

use super::alarm::set_alarm;
use super::port::{Port, Serve};
use crate::hal::{Edge, TimedPin};
use crate::link::{Link, Order, Stamped};
use crate::{CecTimer, Instant, Level};

/// Makes a [`TimedPin`] a [`Port`], which goes wherever a [`CecPin`](crate::CecPin) does. It may be served a whole
/// millisecond late.
///
/// ```
/// use hdmi_cec::driver::{Driver, Timed};
/// use hdmi_cec::hal::{CecTimer, TimedPin};
///
/// fn start<P: TimedPin, T: CecTimer>(pin: P, timer: T) -> Result<Driver<Timed<P>, T>, P::Error> {
///     Driver::new(Timed::new(pin), timer)
/// }
/// ```
#[derive(Debug)]
pub struct Timed<P> {
    half: Stamped,
    pin: P,
}

impl<P> Timed<P> {
    /// Wraps `pin`.
    pub const fn new(pin: P) -> Self {
        Self { half: Stamped::NEW, pin }
    }

    /// The pin, to clear its interrupt.
    pub const fn pin_mut(&mut self) -> &mut P {
        &mut self.pin
    }

    /// Gives the pin back.
    pub fn free(self) -> P {
        self.pin
    }
}

impl<P: TimedPin> Timed<P> {
    #[inline(always)]
    fn take<const N: usize>(
        &mut self,
        edge: Edge,
        link: &mut Link<N>,
        timer: &mut impl CecTimer,
    ) -> Result<(), P::Error> {
        match edge {
            Edge::Fall(at) if link.level() == Level::High => self.half.fell(link, at, timer.now()),
            Edge::Rise(at) if link.level() == Level::Low => self.half.rose(link, at, timer.now()),
            // Two edges of one kind have lost one between them.
            _ => self.half.lost(link, self.pin.read()?, timer.now()),
        }
        Ok(())
    }

    #[inline(always)]
    fn obey<const N: usize>(
        &mut self,
        order: Order,
        link: &mut Link<N>,
        timer: &mut impl CecTimer,
    ) -> Result<(), P::Error> {
        match order {
            Order::Pulse(start, low) => {
                if !timer.now().has_reached(start) {
                    self.pin.pulse_at(start, low)?;
                }
                let now = timer.now();
                if now.has_reached(start) {
                    self.half.missed(link, now);
                }
                Ok(())
            }
            Order::Answer(low) => self.pin.pulse_on_fall(low),
            Order::Release => self.pin.release(),
        }
    }

    /// Serves the link's deadline, which had come by `now`.
    #[inline(never)]
    fn attend<const N: usize>(
        &mut self,
        now: Instant,
        link: &mut Link<N>,
        timer: &mut impl CecTimer,
    ) -> Result<(), P::Error> {
        match self.half.attend(link, self.pin.read()?, now) {
            Some(order) => self.obey(order, link, timer),
            None => Ok(()),
        }
    }
}

impl<P: TimedPin> Port for Timed<P> {
    type Error = P::Error;
}

impl<P: TimedPin> Serve<P::Error> for Timed<P> {
    #[inline(always)]
    fn serve<const N: usize>(&mut self, link: &mut Link<N>, timer: &mut impl CecTimer) -> Result<Level, P::Error> {
        loop {
            // Read first, so that no edge before this time can be missing when the pin has none.
            let now = timer.now();
            if let Some(edge) = self.pin.take_edge()? {
                self.take(edge, link, timer)?;
                continue;
            }
            if let Some(order) = self.half.next_order(link, self.pin.pulses_ahead().clamp(1, MOST_PULSES_AHEAD), now) {
                self.obey(order, link, timer)?;
                continue;
            }
            if link.is_due(now) {
                self.attend(now, link, timer)?;
                if self.half.has_order() {
                    continue;
                }
            }
            if set_alarm(timer, link.deadline()).is_ok() {
                return Ok(link.level());
            }
        }
    }

    fn let_go(&mut self) -> Result<(), P::Error> {
        self.half.forget_orders();
        self.pin.release()
    }

    #[cfg(feature = "async")]
    fn abandon<const N: usize>(&mut self, link: &mut Link<N>, now: Instant) {
        link.cancel();
        self.half.lost(link, Level::High, now);
        self.half = Stamped::NEW;
        link.abandon(now);
    }
}

/// Keeps the start of a pulse within the 30 ms that [`TimedPin::pulse_at`] promises.
const MOST_PULSES_AHEAD: u8 = 10;
