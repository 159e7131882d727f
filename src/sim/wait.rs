//! The simulated pin and timer, for async firmware.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::convert::Infallible;
use core::future::poll_fn;
use core::task::{Poll, Waker};

use embedded_hal::digital::ErrorType;
use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::digital::Wait;

use super::port::Port;
use super::{SimPin, SimTimer};
use crate::Level;

/// The tasks that wait for a chip's hardware.
#[derive(Debug, Default)]
pub(super) struct Waiting {
    tasks: RefCell<Vec<Waker>>,
    edges: Cell<u64>,
}

impl Waiting {
    pub fn count_edge(&self) {
        self.edges.set(self.edges.get() + 1);
    }

    /// An interrupt is served. Each task looks whether it was the one that it waits for.
    pub fn wake(&self) {
        self.tasks.take().into_iter().for_each(Waker::wake);
    }
}

impl Port {
    pub async fn until(&self, mut done: impl FnMut() -> bool) {
        poll_fn(|context| {
            if done() {
                return Poll::Ready(());
            }
            self.waiting.tasks.borrow_mut().push(context.waker().clone());
            Poll::Pending
        })
        .await;
    }
}

impl SimPin {
    async fn wait_for_level(&self, level: Level) -> Result<(), Infallible> {
        self.0.until(|| self.0.shared.level.get() == level).await;
        Ok(())
    }

    /// Waits for the next edge to `level`, or to either.
    async fn wait_for_edge(&self, level: Option<Level>) -> Result<(), Infallible> {
        let edges = &self.0.waiting.edges;
        let wanted = edges.get() + if level == Some(self.0.shared.level.get()) { 2 } else { 1 };
        self.0.until(|| edges.get() >= wanted).await;
        Ok(())
    }
}

impl ErrorType for SimPin {
    type Error = Infallible;
}

impl Wait for SimPin {
    async fn wait_for_high(&mut self) -> Result<(), Infallible> {
        self.wait_for_level(Level::High).await
    }

    async fn wait_for_low(&mut self) -> Result<(), Infallible> {
        self.wait_for_level(Level::Low).await
    }

    async fn wait_for_rising_edge(&mut self) -> Result<(), Infallible> {
        self.wait_for_edge(Some(Level::High)).await
    }

    async fn wait_for_falling_edge(&mut self) -> Result<(), Infallible> {
        self.wait_for_edge(Some(Level::Low)).await
    }

    async fn wait_for_any_edge(&mut self) -> Result<(), Infallible> {
        self.wait_for_edge(None).await
    }
}

/// Any number of delays can run at once, on clones of the timer. They leave its alarm alone.
impl DelayNs for SimTimer {
    async fn delay_ns(&mut self, nanos: u32) {
        self.delay_us(nanos.div_ceil(1000)).await;
    }

    async fn delay_us(&mut self, micros: u32) {
        self.delay(micros.into()).await;
    }

    async fn delay_ms(&mut self, millis: u32) {
        self.delay(u64::from(millis) * 1000).await;
    }
}

impl SimTimer {
    /// The clock, for [`AsyncDriver::new`](crate::driver::AsyncDriver::new).
    pub fn clock(&self) -> impl Fn() -> u32 + use<> {
        let port = self.0.clone();
        move || port.clock().as_micros()
    }

    async fn delay(&self, micros: u64) {
        let port = &*self.0;
        let end = port.time_of_tick_after(micros);
        port.until(|| {
            let over = port.now() >= end;
            if !over {
                port.delay.set(port.delay.get().min(end));
            }
            over
        })
        .await;
    }
}
