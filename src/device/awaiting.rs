//! A device under async.

use core::future::poll_fn;
use core::task::Poll;

use super::{CommandError, Device, Endpoint, Event, Pair, PairEvent, RequestError, Role, join};
use crate::driver::{AsyncDriver, Transport};
use crate::message::Directed;
use crate::{Frame, LogicalAddress};

/// # Async
///
/// These need the feature `async`. Their futures may be dropped at any time, as in a `select`, and lose nothing.
impl<R: Role> Device<R> {
    /// Serves the device until it has an event.
    pub async fn next_event<const N: usize>(&mut self, driver: &AsyncDriver<impl Fn() -> u32, N>) -> Event {
        next_event_despite_errors(self, driver).await
    }

    /// The same on any transport, such as a [`Handle`](crate::driver::Handle) or a hardware CEC peripheral. The task
    /// sleeps if the transport has [`register_waker`](Transport::register_waker).
    ///
    /// # Errors
    /// As for [`poll`](Self::poll).
    pub async fn next_event_on<T: Transport + ?Sized>(&mut self, transport: &mut T) -> Result<Event, T::Error> {
        next_event(self, transport).await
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
    ) -> Result<Frame, RequestError> {
        let mut asked = false;
        loop {
            asked = asked || self.try_request(destination, message)?;
            match self.next_event(driver).await {
                Event::Reply(result) if asked => return result,
                event => on_event(self, event),
            }
        }
    }

    /// The same on any transport.
    ///
    /// # Errors
    /// The outer one is the transport's. If the request was made by then, its result comes as an [`Event::Reply`].
    pub async fn await_reply_on<T: Transport + ?Sized>(
        &mut self,
        transport: &mut T,
        destination: LogicalAddress,
        message: impl Directed,
        mut on_event: impl FnMut(&mut Self, Event),
    ) -> Result<Result<Frame, RequestError>, T::Error> {
        let mut asked = Ok(false);
        loop {
            if asked == Ok(false) {
                asked = self.try_request(destination, message);
            }
            if let Err(error) = asked {
                return Ok(Err(error));
            }
            match self.next_event_on(transport).await? {
                Event::Reply(result) if asked == Ok(true) => return Ok(result),
                event => on_event(self, event),
            }
        }
    }

    /// Says whether the request is made.
    fn try_request(&mut self, destination: LogicalAddress, message: impl Directed) -> Result<bool, RequestError> {
        // An earlier request's result may still be among the events, and must not pass for ours.
        if self.cx.core.has_events() {
            return Ok(false);
        }
        match self.request(destination, message) {
            Ok(()) => Ok(true),
            Err(CommandError::Busy) => Ok(false),
            Err(error) => Err(RequestError::Command(error)),
        }
    }
}

impl<A: Role, B: Role> Pair<A, B> {
    /// See [`Device::next_event`].
    pub async fn next_event<const N: usize>(&mut self, driver: &AsyncDriver<impl Fn() -> u32, N>) -> PairEvent {
        next_event_despite_errors(self, driver).await
    }

    /// See [`Device::next_event_on`].
    ///
    /// # Errors
    /// The transport's.
    pub async fn next_event_on<T: Transport + ?Sized>(&mut self, transport: &mut T) -> Result<PairEvent, T::Error> {
        next_event(self, transport).await
    }
}

async fn next_event<E: Endpoint, T: Transport + ?Sized>(
    endpoint: &mut E,
    transport: &mut T,
) -> Result<E::Event, T::Error> {
    poll_fn(|context| {
        transport.register_waker(context.waker());
        match join::poll(endpoint, transport) {
            Ok(event) => Poll::Ready(Ok(event)),
            Err(nb::Error::WouldBlock) => Poll::Pending,
            Err(nb::Error::Other(error)) => Poll::Ready(Err(error)),
        }
    })
    .await
}

/// This driver's only error is that a passive link has not taken a frame, and the next event reports that as cancelled.
async fn next_event_despite_errors<E: Endpoint, const N: usize>(
    endpoint: &mut E,
    mut driver: &AsyncDriver<impl Fn() -> u32, N>,
) -> E::Event {
    loop {
        if let Ok(event) = next_event(endpoint, &mut driver).await {
            return event;
        }
    }
}
