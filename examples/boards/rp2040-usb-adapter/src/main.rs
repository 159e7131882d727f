//! A Raspberry Pi Pico as a USB-CEC adapter for libCEC and Linux. `docs/pico.md` shows the wiring.
//!
//! CEC is on GP3. The host gets a serial port that speaks the Pulse-Eight protocol.

#![no_std]
#![no_main]

mod settings;
mod usb;

use hdmi_cec::bridge::Bridge;
use hdmi_cec::driver::Timed;
use hdmi_cec::{Driver, nb};
use hdmi_cec_rp2040::{Clock, timed};
// A panic that halted could leave the line low, and the whole bus dead.
use panic_reset as _;
use rp2040_hal::clocks::init_clocks_and_plls;
use rp2040_hal::gpio::Pins;
use rp2040_hal::pac::{Interrupt, NVIC, PIO0, interrupt};
use rp2040_hal::timer::Alarm0;
use rp2040_hal::usb::UsbBus;
use rp2040_hal::{Sio, Timer, Watchdog, pac};
use usb_device::bus::UsbBusAllocator;

use usb::Serial;

const CRYSTAL_HZ: u32 = 12_000_000;

#[unsafe(link_section = ".boot2")]
#[used]
static BOOT2: [u8; 256] = rp2040_boot2::BOOT_LOADER_W25Q080;

static CEC: timed::Cec<PIO0, Alarm0> = timed::Cec::new();

#[interrupt]
fn PIO0_IRQ_0() {
    timed::serve(&CEC);
}

#[interrupt]
fn TIMER_IRQ_0() {
    timed::serve(&CEC);
}

#[rp2040_hal::entry]
fn main() -> ! {
    let mut chip = pac::Peripherals::take().unwrap();
    let resets = &mut chip.RESETS;
    let pins = Pins::new(chip.IO_BANK0, chip.PADS_BANK0, Sio::new(chip.SIO).gpio_bank0, resets);
    // First of all, because the pin comes out of reset with a pull-down, which loads the bus.
    let pin = pins.gpio3.into_floating_disabled();

    let mut watchdog = Watchdog::new(chip.WATCHDOG);
    let clocks =
        init_clocks_and_plls(CRYSTAL_HZ, chip.XOSC, chip.CLOCKS, chip.PLL_SYS, chip.PLL_USB, resets, &mut watchdog)
            .unwrap();
    let mut timer = Timer::new(chip.TIMER, resets, &clocks);

    let line = timed::Line::new(pin, chip.PIO0, timer, &clocks.system_clock, resets).unwrap();
    let Ok(driver) = Driver::new(Timed::new(line), Clock::new(timer, timer.alarm_0().unwrap()));
    let mut cec = CEC.install(driver);
    // SAFETY: this is not inside a critical section, and the handlers touch nothing but `CEC`.
    unsafe {
        NVIC::unmask(Interrupt::PIO0_IRQ_0);
        NVIC::unmask(Interrupt::TIMER_IRQ_0);
    }

    let bus = UsbBusAllocator::new(UsbBus::new(chip.USBCTRL_REGS, chip.USBCTRL_DPRAM, clocks.usb_clock, true, resets));
    let mut host = Serial::new(&bus, settings::USB_ID);
    let mut bridge = Bridge::new();
    loop {
        host.poll();
        if !host.is_attached() {
            // The next host inherits neither addresses nor frames.
            bridge = Bridge::new();
        }
        // The bridge carries on after any other error, and tells the host what it needs to know.
        if let Err(nb::Error::WouldBlock) = bridge.poll(&mut host, &mut cec) {
            cec.idle(|_| {
                NVIC::unpend(Interrupt::USBCTRL_IRQ);
                // SAFETY: `idle` masks all interrupts, so this one only ends the sleep, and needs no handler.
                unsafe { NVIC::unmask(Interrupt::USBCTRL_IRQ) };
                cortex_m::asm::wfi();
                NVIC::mask(Interrupt::USBCTRL_IRQ);
            });
        }
    }
}
