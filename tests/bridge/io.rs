//! A blocking embedded-io port.

use std::collections::VecDeque;

use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write, WriteReady};
use hdmi_cec::Driver;
use hdmi_cec::LogicalAddress::Tv;
use hdmi_cec::bridge::{Bridge, Error};
use hdmi_cec::sim::{Bus, Chip, Firmware, Node, SimDriver};

use crate::common::{frame, settle};
use crate::rig::{Heard, bytes, hex, transmission};

/// It panics wherever a real one would block.
#[derive(Default)]
struct Uart {
    from_host: VecDeque<Result<u8, ErrorKind>>,
    to_host: Vec<u8>,
    is_full: bool,
    is_at_end: bool,
}

impl ErrorType for Uart {
    type Error = ErrorKind;
}

impl ReadReady for Uart {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(self.is_at_end || !self.from_host.is_empty())
    }
}

impl Read for Uart {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        if self.is_at_end {
            return Ok(0);
        }
        buffer[0] = self.from_host.pop_front().expect("the read blocks")?;
        Ok(1)
    }
}

impl WriteReady for Uart {
    fn write_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(!self.is_full)
    }
}

impl Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        assert!(!self.is_full && bytes.len() == 1, "the write blocks");
        self.to_host.extend(bytes);
        Ok(1)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        panic!("the flush blocks")
    }
}

struct Adapter {
    uart: Uart,
    errors: Vec<ErrorKind>,
    bridge: Bridge,
    driver: SimDriver,
}

impl Firmware for Adapter {
    fn run(&mut self) {
        for _ in 0..1000 {
            match self.bridge.poll_io(&mut self.uart, &mut self.driver) {
                Ok(()) => {}
                Err(nb::Error::WouldBlock) => return,
                Err(nb::Error::Other(Error::Serial(kind))) => self.errors.push(kind),
                Err(nb::Error::Other(error)) => panic!("{error}"),
            }
        }
        panic!("the bridge never ran out of work");
    }
}

fn adapter(bus: &mut Bus, uart: Uart) -> Node<Adapter> {
    bus.add(Chip::new(), |pin, timer| {
        let Ok(driver) = Driver::new(pin, timer);
        Adapter { uart, errors: Vec::new(), bridge: Bridge::new(), driver }
    })
}

#[test]
fn frames_cross_both_ways_and_a_full_port_is_not_waited_for() {
    let mut bus = Bus::new();
    let from_host = [bytes("ff 0a 00 10 fe"), transmission(frame("40:8f"))].concat().into_iter().map(Ok).collect();
    let (adapter, tv) = (adapter(&mut bus, Uart { from_host, is_full: true, ..Uart::default() }), bus.join(Tv));
    settle(&mut bus);
    tv.send(frame("04:90:00"));
    settle(&mut bus);
    assert_eq!(tv.received(), ["40:8f"]);

    adapter.with(|adapter| adapter.uart.is_full = false);
    settle(&mut bus);
    let heard = adapter.with(|adapter| Heard::of(&adapter.uart.to_host));
    assert_eq!((heard.results, heard.frames), (vec![0x10], vec![frame("04:90:00")]));
}

#[test]
fn error_rejects_the_frame_and_the_end_of_the_port_is_no_byte() {
    let mut bus = Bus::new();
    let mut from_host: VecDeque<_> = bytes("ff 0e 01 fe  ff 0b 4f fe  ff 0c 36 fe").into_iter().map(Ok).collect();
    from_host.insert(8, Err(ErrorKind::InvalidData));
    let adapter = adapter(&mut bus, Uart { from_host, ..Uart::default() });
    settle(&mut bus);
    adapter.with(|adapter| adapter.uart.is_at_end = true);
    settle(&mut bus);

    assert_eq!(adapter.with(|adapter| hex(&adapter.uart.to_host)), "ff 08 0e fe ff 08 0b fe ff 09 0c fe");
    assert_eq!(adapter.with(|adapter| adapter.errors.clone()), [ErrorKind::InvalidData]);
}
