//! Firmware that only sends and receives on one address.

#![no_std]
#![no_main]

use core::hint::black_box;

use footprint::{Pin, Timer, entries};
use hdmi_cec::{Driver, LogicalAddress};

entries! {
    extern "C" fn boot() -> ! {
        let Ok(mut driver) = Driver::<_, _, 1>::with_queue(Pin, Timer);
        driver.set_addresses(LogicalAddress::Playback1);
        loop {
            if let Ok(frame) = driver.receive() {
                black_box(driver.send(black_box(frame)).is_ok());
            }
            black_box(driver.take_outcome().ok());
        }
    }
}
