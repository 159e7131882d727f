//! A device on the async driver.

use core::future::poll_fn;
use core::task::Poll;

use super::{CommandError, Device, Endpoint, Event, Pair, PairEvent, RequestError, Role, join};
use crate::LogicalAddress;
use crate::driver::{AsyncDriver, Transport};
use crate::message::Directed;

/// # Async
///
/// These need the feature `async`. Their futures may be dropped at any time, as in a `select`, and lose nothing.
impl<R: Role> Device<R> {
    /// Serves the device until it has an event.
    pub async fn next_event<const N: usize>(&mut self, driver: &AsyncDriver<impl Fn() -> u32, N>) -> Event {
        next_event(self, driver).await
    }

    /// Makes a [`request`](Self::request) as soon as that is possible, and serves the device until it ends. Other
    /// events go to `on_event` meanwhile. If the future is dropped, the result comes as an [`Event::Reply`].
    ///
    /// # Errors
    /// With the reason why there is no reply.
    pub async fn await_reply<const N: usize>(
        &mut self,
        driver: &AsyncDriver<impl Fn() -> u32, N>,
        destination: LogicalAddress,
        message: impl Directed,
        mut on_event: impl FnMut(&mut Self, Event),
    ) -> Result<crate::Frame, RequestError> {
        let mut asked = false;
        loop {
            // An earlier request's result may still be among the events, and must not pass for ours.
            if !asked && !self.base.has_events() {
                match self.request(destination, message) {
                    Ok(()) => asked = true,
                    Err(CommandError::Busy) => {}
                    Err(error) => return Err(RequestError::Command(error)),
                }
            }
            match self.next_event(driver).await {
                Event::Reply(result) if asked => return result,
                event => on_event(self, event),
            }
        }
    }
}

impl<A: Role, B: Role> Pair<A, B> {
    /// See [`Device::next_event`].
    pub async fn next_event<const N: usize>(&mut self, driver: &AsyncDriver<impl Fn() -> u32, N>) -> PairEvent {
        next_event(self, driver).await
    }
}

async fn next_event<E: Endpoint, const N: usize>(
    endpoint: &mut E,
    mut driver: &AsyncDriver<impl Fn() -> u32, N>,
) -> E::Event {
    poll_fn(|context| {
        driver.register_waker(context.waker());
        loop {
            match join::poll(endpoint, &mut driver) {
                Ok(event) => return Poll::Ready(event),
                Err(nb::Error::WouldBlock) => return Poll::Pending,
                // A passive link has not taken a frame. The event that reports it as cancelled comes next.
                Err(nb::Error::Other(_)) => {}
            }
        }
    })
    .await
}
