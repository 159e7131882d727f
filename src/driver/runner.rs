//! The async driver: the side that times the bits.

use core::convert::Infallible;
use core::future::{pending, poll_fn};
use core::pin::pin;
use core::task::Poll;

use embedded_hal::digital::ErrorType;
use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::digital::Wait;

use super::AsyncDriver;
use super::serve::serve;
use crate::hal::Polled;
use crate::{CecPin, Level};

/// So late that the link trusts nothing that was under way.
const TOO_LATE: u32 = 10_000;

impl<C: Fn() -> u32, const N: usize> AsyncDriver<C, N> {
    /// Serves the line for as long as it is awaited. `pin` can be an [`OpenDrain`](crate::hal::OpenDrain) or a
    /// [`TwoPin`](crate::hal::TwoPin), and `delay` must be exact to some tens of microseconds.
    ///
    /// When it is dropped or fails, it releases the line, and a frame that is being sent ends as
    /// [`Cancelled`](crate::Outcome::Cancelled). Received frames stay queued, and later sends wait for the next run.
    ///
    /// # Errors
    /// If the pin fails.
    pub async fn run<P, E>(&self, pin: &mut P, mut delay: impl DelayNs) -> Result<Infallible, E>
    where
        P: CecPin<Error = E> + Wait + ErrorType<Error = E>,
    {
        pin.release()?;
        let running = Running { driver: self, pin };
        loop {
            let step = poll_fn(|context| {
                let step = self.lock(|state| {
                    let level = serve(&mut state.link, running.pin, &mut Polled(|| self.time().as_micros()))?;
                    state.wake_tasks(self.time());
                    state.runner.register(context.waker());
                    Ok((level, state.link.deadline().or(state.alarm)))
                });
                step.map_or(Poll::Pending, Poll::Ready)
            });
            let (level, deadline) = step.await?;

            // Waiting for a level, rather than an edge, misses nothing that has happened since the step.
            let mut edge = pin!(async {
                match level {
                    Level::High => running.pin.wait_for_low().await,
                    Level::Low => running.pin.wait_for_high().await,
                }
            });
            let mut alarm = pin!(async {
                match deadline {
                    Some(deadline) => delay.delay_us(self.time().micros_until(deadline)).await,
                    None => pending().await,
                }
            });
            poll_fn(|context| match edge.as_mut().poll(context) {
                Poll::Pending if self.lock(|state| state.runner.is_empty()) == Some(true) => Poll::Ready(Ok(())),
                Poll::Pending => alarm.as_mut().poll(context).map(Ok),
                ready => ready,
            })
            .await?;
        }
    }
}

/// Leaves the line and the link at rest, however the runner ends.
struct Running<'a, P: CecPin, C: Fn() -> u32, const N: usize> {
    driver: &'a AsyncDriver<C, N>,
    pin: &'a mut P,
}

impl<P: CecPin, C: Fn() -> u32, const N: usize> Drop for Running<'_, P, C, N> {
    fn drop(&mut self) {
        // A failure has nowhere to go from here. The next run releases again, and reports it.
        let _ = self.pin.release();
        self.driver.lock(|state| {
            state.link.cancel();
            let mut deadline = Some(self.driver.time());
            while let Some(due) = deadline {
                deadline = state.link.step(due.plus_micros(TOO_LATE), Level::High).deadline;
            }
            state.wake_tasks(self.driver.time());
        });
    }
}
