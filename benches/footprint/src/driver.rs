//! Every method of a driver on the port that the including binary names.

#![expect(improper_ctypes_definitions, reason = "only the emulator calls these")]

use core::mem::MaybeUninit;

use footprint::{Timer, entries};
use hdmi_cec::bit::Timing;
use hdmi_cec::frame::AddressSet;
use hdmi_cec::link::{Counters, Mode, Observed, SendOptions};
use hdmi_cec::{Frame, Outcome};

type Driver = hdmi_cec::Driver<super::Port, Timer, 1>;

/// An interrupt handler calls this directly. The other methods are inlined into their callers, which follow.
#[unsafe(link_section = ".entry.step")]
#[unsafe(no_mangle)]
static STEP: fn(&mut Driver) -> Result<(), core::convert::Infallible> = Driver::step;

entries! {
    extern "C" fn boot(slot: &mut MaybeUninit<Driver>) -> usize {
        let Ok(driver) = Driver::with_queue(super::PORT, Timer);
        slot.write(driver);
        size_of::<Driver>()
    }

    extern "C" fn send(driver: &mut Driver, frame: &Frame, options: &SendOptions) -> bool {
        driver.send_with(*frame, *options).is_ok()
    }

    extern "C" fn take_outcome(driver: &mut Driver) -> Option<Outcome> {
        driver.take_outcome().ok()
    }

    extern "C" fn cancel(driver: &mut Driver) {
        driver.cancel();
    }

    extern "C" fn observe(driver: &mut Driver, slot: &mut MaybeUninit<Observed>) -> bool {
        driver.observe().map(|observed| slot.write(observed)).is_ok()
    }

    extern "C" fn set_addresses(driver: &mut Driver, addresses: &AddressSet) {
        driver.set_addresses(*addresses);
    }

    extern "C" fn set_mode(driver: &mut Driver, mode: Mode) {
        driver.set_mode(mode);
    }

    extern "C" fn set_timing(driver: &mut Driver, timing: Timing) {
        driver.set_timing(timing);
    }

    extern "C" fn set_objecting(driver: &mut Driver, objecting: bool) {
        driver.set_objecting(objecting);
    }

    extern "C" fn counters(driver: &Driver, slot: &mut Counters) {
        *slot = driver.counters();
    }

    extern "C" fn can_sleep(driver: &Driver) -> bool {
        driver.can_sleep()
    }

    // These two stand in for the application, and are not counted.
    extern "C" fn harness_frame(bytes: &[u8; 16], len: usize, slot: &mut Frame, options: &mut SendOptions) {
        if let Some(Ok(frame)) = bytes.get(..len).map(Frame::from_bytes) {
            (*slot, *options) = (frame, SendOptions::new());
        }
    }

    extern "C" fn harness_is_frame(observed: &Observed, frame: &Frame) -> bool {
        observed.status.is_accepted() && observed.frame.as_bytes().iter().eq(frame.as_bytes())
    }
}
