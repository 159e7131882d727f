//! One step on a timed pin.

use super::alarm::set_alarm;
use super::port::{Port, Serve};
use crate::hal::{Edge, TimedPin};
use crate::link::{Link, Order, Routine, Stamped};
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
#[repr(C)] // As for `Driver`.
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
    fn depth(&self) -> u8 {
        self.pin.pulses_ahead().clamp(1, MOST_PULSES_AHEAD)
    }

    /// A step in the middle of another initiator's frame.
    #[inline(always)]
    fn follow<const N: usize>(&mut self, link: &mut Link<N>, timer: &mut impl CecTimer) -> Result<(), P::Error> {
        match self.pin.take_edge()? {
            Some(Edge::Fall(at)) if self.half.their_bit_fell(link, at) => self.finish(link, timer),
            Some(Edge::Rise(at)) if self.half.their_bit_rose(link, at) => self.finish(link, timer),
            None => self.look(link, timer),
            edge => self.catch_up(edge, link, timer),
        }
    }

    /// The same without an edge, which is routine in an end-of-message bit.
    #[inline(never)]
    fn look<const N: usize>(&mut self, link: &mut Link<N>, timer: &mut impl CecTimer) -> Result<(), P::Error> {
        let due = self.half.is_look_due(link, timer.now());
        let edge = self.pin.take_edge()?;
        if !due || edge.is_some() {
            return self.catch_up(edge, link, timer);
        }
        if let Some(order) = self.half.looked(link) {
            self.obey(order, link, timer)?;
        }
        self.finish(link, timer)
    }

    /// A step in the middle of our own.
    #[inline(always)]
    fn send<const N: usize>(&mut self, link: &mut Link<N>, timer: &mut impl CecTimer) -> Result<(), P::Error> {
        let edge = if link.level() == Level::High {
            match self.pin.take_edge()? {
                Some(Edge::Fall(at)) if self.half.our_bit_fell(link, at) => return self.send_on(link, timer),
                edge => edge,
            }
        } else {
            match self.pin.take_edge()? {
                Some(Edge::Rise(at)) if self.half.our_bit_rose(link, at) => return self.finish(link, timer),
                edge => edge,
            }
        };
        self.catch_up(edge, link, timer)
    }

    /// One of our pulses has begun, which makes room for another.
    #[inline(always)]
    fn send_on<const N: usize>(&mut self, link: &mut Link<N>, timer: &mut impl CecTimer) -> Result<(), P::Error> {
        let Some(order) = self.half.refill(link, self.depth()) else { return self.catch_up(None, link, timer) };
        timer.wake_at(Some(link.alarm()));
        if !self.obey(order, link, timer)? {
            return self.catch_up(None, link, timer);
        }
        match self.pin.take_edge()? {
            // The alarm lies beyond the next pulse, so if that was the one just set in time, so was the alarm.
            None if self.depth() == 1 => Ok(()),
            None => self.finish(link, timer),
            edge => self.catch_up(edge, link, timer),
        }
    }

    /// Ends a step that has taken a shortcut.
    #[inline(always)]
    fn finish<const N: usize>(&mut self, link: &mut Link<N>, timer: &mut impl CecTimer) -> Result<(), P::Error> {
        match self.pin.take_edge()? {
            None if set_alarm(timer, Some(link.alarm())).is_ok() => Ok(()),
            edge => self.catch_up(edge, link, timer),
        }
    }

    /// Hands in `edge` and all after it, carries out the orders, and serves each deadline that has come.
    #[inline(never)]
    fn catch_up<const N: usize>(
        &mut self,
        mut edge: Option<Edge>,
        link: &mut Link<N>,
        timer: &mut impl CecTimer,
    ) -> Result<(), P::Error> {
        loop {
            if let Some(edge) = edge {
                self.take(edge, link, timer)?;
            }
            // Read first, so that no edge before this time can be missing when the pin has none.
            let now = timer.now();
            edge = self.pin.take_edge()?;
            if edge.is_none() && !self.act(now, link, timer)? && set_alarm(timer, link.deadline()).is_ok() {
                self.half.review_routine(link, self.depth());
                return Ok(());
            }
        }
    }

    #[inline(never)]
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

    /// Does the next thing that is due, now that every edge up to `now` is in. Says whether there may be more.
    #[inline(always)]
    fn act<const N: usize>(
        &mut self,
        now: Instant,
        link: &mut Link<N>,
        timer: &mut impl CecTimer,
    ) -> Result<bool, P::Error> {
        if let Some(order) = self.half.next_order(link, self.depth(), now) {
            self.obey(order, link, timer)?;
        } else if !link.is_due(now) {
            return Ok(false);
        } else if let Some(order) = self.half.attend(link, self.pin.read()?, now) {
            self.obey(order, link, timer)?;
        }
        Ok(self.half.has_order(self.depth()))
    }

    /// Says whether that was in time.
    #[inline(always)]
    fn obey<const N: usize>(
        &mut self,
        order: Order,
        link: &mut Link<N>,
        timer: &mut impl CecTimer,
    ) -> Result<bool, P::Error> {
        match order {
            Order::Answer(low) => self.pin.pulse_on_fall(low)?,
            Order::Release => self.pin.release()?,
            Order::Pulse(start, low) => {
                if !timer.now().has_reached(start) {
                    self.pin.pulse_at(start, low)?;
                }
                let now = timer.now();
                if now.has_reached(start) {
                    self.half.missed(link, now);
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

impl<P: TimedPin> Port for Timed<P> {
    type Error = P::Error;
}

impl<P: TimedPin> Serve<P::Error> for Timed<P> {
    #[inline(always)]
    fn serve<const N: usize>(&mut self, link: &mut Link<N>, timer: &mut impl CecTimer) -> Result<Level, P::Error> {
        match self.half.routine() {
            Routine::Ours => self.send(link, timer),
            Routine::Theirs => self.follow(link, timer),
            Routine::None => self.catch_up(None, link, timer),
        }?;
        Ok(link.level())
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
