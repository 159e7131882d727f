//! The link and the driver on a timer with one capture register for each edge, with every feature reachable.

#![no_std]
#![no_main]

#[path = "../driver.rs"]
mod driver;

use core::convert::Infallible;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use footprint::Pin;
use hdmi_cec::driver::Timed;
use hdmi_cec::hal::{Edge, TimedPin};
use hdmi_cec::{CecPin, Instant, Level};

type Port = Timed<Channels>;
const PORT: Port = Timed::new(Channels);

#[repr(C)]
struct Registers {
    /// Which capture register is to be read first, if any, or that one was overwritten.
    status: AtomicU32,
    /// Reading either clears its flag.
    fall: AtomicU32,
    rise: AtomicU32,
    start: AtomicU32,
    /// Writing it sets the pulse at `start`.
    low: AtomicU32,
    /// Writing it sets the pulse at the next fall.
    answer: AtomicU32,
    /// Writing 0 stops the pulses, and 1 clears the capture registers.
    reset: AtomicU32,
}

#[unsafe(no_mangle)]
#[used]
static CHANNELS: Registers = Registers {
    status: AtomicU32::new(0),
    fall: AtomicU32::new(0),
    rise: AtomicU32::new(0),
    start: AtomicU32::new(0),
    low: AtomicU32::new(0),
    answer: AtomicU32::new(0),
    reset: AtomicU32::new(0),
};

struct Channels;

impl TimedPin for Channels {
    type Error = Infallible;

    fn take_edge(&mut self) -> Result<Option<Edge>, Infallible> {
        Ok(match CHANNELS.status.load(Relaxed) {
            0 => None,
            1 => Some(Edge::Fall(Instant::from_micros(CHANNELS.fall.load(Relaxed)))),
            2 => Some(Edge::Rise(Instant::from_micros(CHANNELS.rise.load(Relaxed)))),
            _ => {
                CHANNELS.reset.store(1, Relaxed);
                Some(Edge::Lost)
            }
        })
    }

    fn pulse_at(&mut self, start: Instant, low_micros: u32) -> Result<(), Infallible> {
        CHANNELS.start.store(start.as_micros(), Relaxed);
        CHANNELS.low.store(low_micros, Relaxed);
        Ok(())
    }

    fn pulse_on_fall(&mut self, low_micros: u32) -> Result<(), Infallible> {
        CHANNELS.answer.store(low_micros, Relaxed);
        Ok(())
    }

    fn release(&mut self) -> Result<(), Infallible> {
        CHANNELS.reset.store(0, Relaxed);
        Ok(())
    }

    fn read(&mut self) -> Result<Level, Infallible> {
        Pin.read()
    }
}
