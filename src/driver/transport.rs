//! What the layers above need of a driver.

use core::task::Waker;

use crate::frame::AddressSet;
use crate::link::{Mode, Observed, SendOptions};
use crate::{Frame, Instant, Outcome};

/// Whole frames in and out, and a clock. No method waits.
///
/// This crate's drivers implement it. Implement it for a hardware CEC peripheral, and everything above the link runs
/// on that.
pub trait Transport {
    /// What can go wrong in the hardware. A frame that fails on the bus is no error: it has an [`Outcome`].
    type Error;

    /// Starts sending `frame`, which must then end in exactly one outcome. Hardware that does not retry by itself
    /// needs [`SendOptions::retries_for`].
    ///
    /// # Errors
    /// `WouldBlock` until the last frame's outcome is taken. After any error, the frame was not accepted. A
    /// [`Device`](crate::device::Device) sends only after that outcome, and reports a frame that is not accepted as
    /// cancelled, so keep the frame yourself if the hardware is not ready.
    fn send_with(&mut self, frame: Frame, options: SendOptions) -> nb::Result<(), Self::Error>;

    /// How the last frame ended, once. Report [`Outcome::NobodyThere`] only for a header that went out whole and was
    /// not acknowledged, because it frees an address.
    ///
    /// Each turn of the caller's loop begins with this call, so hardware that needs polling is served here.
    ///
    /// # Errors
    /// `WouldBlock` until there is an outcome.
    fn take_outcome(&mut self) -> nb::Result<Outcome, Self::Error>;

    /// The next frame from another initiator. One that was accepted for us is
    /// `Observed::new(frame, Status::Received)`.
    ///
    /// # Errors
    /// `WouldBlock` until there is one.
    fn observe(&mut self) -> nb::Result<Observed, Self::Error>;

    /// Sets the addresses to acknowledge. It is called often with the same set.
    fn set_addresses(&mut self, addresses: AddressSet);

    /// Sets which frames to report. Hardware that hears only its own frames ignores this.
    fn set_mode(&mut self, mode: Mode) {
        let _ = mode;
    }

    /// The time. It may stand still while no [`wake_by`](Self::wake_by) is pending.
    fn now(&mut self) -> Instant;

    /// Sees to it that the caller's loop runs again at `deadline` or sooner, or returns `false` if it is too late for
    /// that. The caller asks again on each turn. A loop that never sleeps needs nothing here.
    fn wake_by(&mut self, deadline: Instant) -> bool {
        !self.now().has_reached(deadline)
    }

    /// Has `waker` woken when there is an outcome or a frame to take, or the time of [`wake_by`](Self::wake_by) has
    /// come. An async caller calls this before each look.
    ///
    /// The default wakes it at once. That suits any transport, but keeps the executor from sleeping.
    fn register_waker(&mut self, waker: &Waker) {
        waker.wake_by_ref();
    }
}
