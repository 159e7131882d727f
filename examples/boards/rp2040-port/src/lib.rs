//! [`hdmi_cec`] on the RP2040, with rp2040-hal 0.12. CEC can be on any pin, and takes any one of the four alarms.
//!
//! | Port | Also takes | For |
//! |---|---|---|
//! | [`plain`] | the pin's interrupt | a chip that serves interrupts promptly |
//! | [`timed`] | one whole PIO block | a chip that is busy, with USB or an LED strip for one |
//!
//! ```toml
//! [dependencies]
//! hdmi-cec = { path = "../hdmi-cec" }
//! hdmi-cec-rp2040 = { path = "../hdmi-cec/examples/boards/rp2040-port" }
//! ```
//!
//! Both are used in the same way, which the boards `rp2040-player` and `rp2040-pio` show in full:
//!
//! 1. Call `into_floating_disabled` on the pin first of all. It comes out of reset with a pull-down, which loads the bus.
//! 2. Make the port's `Line` and a [`Clock`], and install their [`Driver`](hdmi_cec::Driver) in a `static` of the
//!    port's type `Cec`.
//! 3. Call the port's `serve` from the line's interrupt and from the alarm's, and unmask the two.

#![no_std]

mod clock;
pub mod plain;
pub mod timed;

pub use clock::Clock;
