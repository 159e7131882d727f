//! Ready-made firmware that runs a whole device.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use super::{Firmware, Node, SimPin, SimTimer};
use crate::Driver;
use crate::device::{Device, Event, Role};
use crate::driver::Port;

type Handler<R> = dyn FnMut(&mut Device<R>, Event);

/// The firmware of [`Bus::plug`](super::Bus::plug): it polls a [`Device`], and records the events.
///
/// ```
/// use hdmi_cec::device::{Config, Device, Event, Source, Tv};
/// use hdmi_cec::message::PowerStatus;
/// use hdmi_cec::sim::Bus;
/// use hdmi_cec::PhysicalAddress;
///
/// let mut bus = Bus::new();
/// let asleep = Config::new("TV".parse()?, PhysicalAddress::ROOT).power(PowerStatus::Standby);
/// let tv = bus.plug(Device::new(Tv::new(3), asleep));
/// let player = bus.plug(Device::new(Source::player(), Config::new("Box".parse()?, PhysicalAddress::new(0x2000))));
///
/// player.command(|player| player.one_touch_play());
/// bus.run_until_idle();
///
/// let events = tv.take_events();
/// assert!(events.contains(&Event::WakeUp) && events.contains(&Event::Input(2)));
/// # Ok::<(), hdmi_cec::message::OperandError>(())
/// ```
#[non_exhaustive]
pub struct Appliance<R, P = SimPin> {
    /// The device.
    pub device: Device<R>,
    /// Its driver, to reconfigure it or read its counters.
    pub driver: Driver<P, SimTimer>,
    handler: Box<Handler<R>>,
    events: Vec<Event>,
}

impl<R, P> Appliance<R, P> {
    pub(super) fn new(device: Device<R>, driver: Driver<P, SimTimer>) -> Self {
        Self { device, driver, handler: Box::new(|_, _| {}), events: Vec::new() }
    }
}

impl<R: Role + 'static, P: Port + 'static> Firmware for Appliance<R, P> {
    fn run(&mut self) {
        loop {
            match self.device.poll(&mut self.driver) {
                Ok(event) => {
                    self.events.push(event);
                    (self.handler)(&mut self.device, event);
                }
                Err(nb::Error::WouldBlock) => return,
                // A passive driver has not taken a frame, and the next event says so.
                Err(nb::Error::Other(_)) => {}
            }
        }
    }
}

impl<R: fmt::Debug, P> fmt::Debug for Appliance<R, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Appliance").field("device", &self.device).finish_non_exhaustive()
    }
}

impl<R, P> Node<Appliance<R, P>> {
    /// [`with`](Self::with), for the device.
    pub fn command<T>(&self, act: impl FnOnce(&mut Device<R>) -> T) -> T {
        self.with(|appliance| act(&mut appliance.device))
    }

    /// Makes `handler` the application, which gets each event from now on. They are still recorded.
    pub fn on_event(&self, handler: impl FnMut(&mut Device<R>, Event) + 'static) {
        self.firmware.borrow_mut().handler = Box::new(handler);
    }

    /// The events since the last call.
    pub fn take_events(&self) -> Vec<Event> {
        core::mem::take(&mut self.firmware.borrow_mut().events)
    }
}
