//! The plain port: interrupts time the bits. The line's interrupt is `IO_IRQ_BANK0`.

use core::convert::Infallible;

use embedded_hal::digital::{InputPin, PinState};
use hdmi_cec::driver::Shared;
use hdmi_cec::link::DEFAULT_QUEUE;
use hdmi_cec::{CecPin, Level};
use rp2040_hal::gpio::Interrupt::{EdgeHigh, EdgeLow};
use rp2040_hal::gpio::{DynPinId, FunctionNull, FunctionSioOutput, OutputEnableOverride, Pin, PullNone, ValidFunction};
use rp2040_hal::timer::Alarm;

use crate::Clock;

/// The home of a driver on the alarm `A`, for a `static`.
pub type Cec<A, const N: usize = DEFAULT_QUEUE> = Shared<Line, Clock<A>, N>;

/// All that the two interrupt handlers have to do.
pub fn serve<A: Alarm, const N: usize>(cec: &Cec<A, N>) {
    cec.with(|driver| {
        driver.pin_mut().clear_interrupt();
        driver.timer_mut().clear_interrupt();
        let Ok(()) = driver.step();
    });
}

/// The CEC line on a GPIO. The RP2040 has no open-drain mode, so the output stays at 0 and its enable is switched.
pub struct Line(Pin<DynPinId, FunctionSioOutput, PullNone>);

impl Line {
    /// Leaves the line alone, and has both of its edges interrupt the core that calls this.
    pub fn new<I: ValidFunction<FunctionSioOutput>>(mut pin: Pin<I, FunctionNull, PullNone>) -> Self {
        // Before the pin becomes an output, or the line dips for a moment.
        pin.set_output_enable_override(OutputEnableOverride::Disable);
        let pin = pin.into_push_pull_output_in_state(PinState::Low);
        pin.set_interrupt_enabled(EdgeLow, true);
        pin.set_interrupt_enabled(EdgeHigh, true);
        Self(pin.into_dyn_pin())
    }

    /// Clears the pin's interrupt, for a handler that steps the driver itself.
    pub fn clear_interrupt(&mut self) {
        self.0.clear_interrupt(EdgeLow);
        self.0.clear_interrupt(EdgeHigh);
    }
}

impl CecPin for Line {
    type Error = Infallible;

    fn pull_low(&mut self) -> Result<(), Infallible> {
        self.0.set_output_enable_override(OutputEnableOverride::Enable);
        Ok(())
    }

    fn release(&mut self) -> Result<(), Infallible> {
        self.0.set_output_enable_override(OutputEnableOverride::Disable);
        Ok(())
    }

    fn read(&mut self) -> Result<Level, Infallible> {
        self.0.as_input().is_low().map(Level::low_if)
    }
}
