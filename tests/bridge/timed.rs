//! The bridge on a timed port, whose interrupts are served up to 1 ms late.

use std::cell::RefCell;
use std::rc::Rc;

use hdmi_cec::Driver;
use hdmi_cec::LogicalAddress::Tv;
use hdmi_cec::Outcome::Acknowledged;
use hdmi_cec::bridge::Bridge;
use hdmi_cec::driver::Timed;
use hdmi_cec::link::SendOptions;
use hdmi_cec::sim::{Bus, Chip, TimedHardware};

use crate::common::{frame, settle};
use crate::rig::{Heard, Port, bytes, transmission};

#[test]
fn frames_pass_both_ways_at_the_first_attempt() {
    for seed in 0..50 {
        let (mut bus, host) = (Bus::with_seed(seed), Rc::new(RefCell::new(Port::default())));
        let tv = bus.join(Tv);
        let adapter = bus.add(Chip::new().latency(0, 1000), |pin, timer| {
            let Ok(mut driver) = Driver::new(Timed::new(pin.timed(TimedHardware::PlainTimer)), timer);
            let (mut bridge, serial) = (Bridge::new(), host.clone());
            move || while bridge.poll(&mut *serial.borrow_mut(), &mut driver).is_ok() {}
        });
        let mut write = |bytes: Vec<u8>| {
            adapter.with(|_| host.borrow_mut().from_host.extend(bytes.into_iter().map(Ok)));
            settle(&mut bus);
        };

        write(bytes("ff 0a 00 10 fe"));
        tv.send_with(frame("04:46"), SendOptions::new().retries(0));
        write(transmission(frame("40:47:42:6f:78")));
        write(transmission(frame("45:71")));

        let heard = Heard::of(&host.borrow().to_host);
        // Sent, and not acknowledged.
        assert_eq!((heard.frames, heard.results), (vec![frame("04:46")], vec![0x10, 0x12]), "seed {seed}");
        assert_eq!((tv.outcomes(), tv.received()), (vec![Acknowledged], vec![frame("40:47:42:6f:78")]));
        assert_eq!(bus.wire().iter().filter(|seen| seen.destination() == Tv).count(), 1, "seed {seed}");
    }
}
