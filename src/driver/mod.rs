//! The link on a pin and a timer.
//!
//! | Your firmware | Use |
//! |---|---|
//! | polls in a fast loop | [`Driver`] |
//! | has interrupts and a main loop, or RTIC's tasks | a [`Driver`] in a `Shared` (feature `critical-section`) |
//! | has an async executor | `AsyncDriver` (feature `async`) |
//! | has a hardware CEC peripheral | implement [`Transport`] |
//!
//! Each of them is a [`Transport`], which is what the layers above run on. The first three take either kind of
//! [`Port`]: a plain pin, or on a busy chip a [`Timed`] one.

mod alarm;
#[cfg(feature = "async")]
mod asynchronous;
mod error;
mod non_blocking;
mod port;
#[cfg(feature = "async")]
mod runner;
#[cfg(feature = "critical-section")]
mod shared;
mod timed;
mod transport;
#[cfg(feature = "async")]
mod waiting;

#[cfg(feature = "async")]
pub use asynchronous::AsyncDriver;
pub use error::Error;
pub use non_blocking::Driver;
pub use port::Port;
#[cfg(feature = "critical-section")]
pub use shared::{Handle, Shared};
pub use timed::Timed;
pub use transport::Transport;
