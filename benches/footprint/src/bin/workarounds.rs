//! The player, with the workarounds for real TVs.

#![no_std]
#![no_main]

use core::hint::black_box;

use footprint::{Pin, Timer, entries};
use hdmi_cec::device::{Config, Device, Source};
use hdmi_cec::message::OsdName;
use hdmi_cec::{Driver, PhysicalAddress};

const CONFIG: Config = match OsdName::new("Player") {
    Ok(name) => Config::new(name, PhysicalAddress::new(0x1000)),
    Err(_) => panic!(),
};

entries! {
    extern "C" fn boot() -> ! {
        let Ok(mut driver) = Driver::new(Pin, Timer);
        let mut player = Device::new(Source::player().workarounds(), black_box(CONFIG));
        loop {
            if black_box(false) {
                player.one_touch_play();
            }
            black_box(&player.poll(&mut driver));
        }
    }
}
