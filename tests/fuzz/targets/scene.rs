//! Pulses and commands for one node, on either kind of port, and what must hold afterwards.

use arbitrary::Arbitrary;
use hdmi_cec::LogicalAddress::Playback1;
use hdmi_cec::bit::Timing;
use hdmi_cec::driver::Port;
use hdmi_cec::frame::AddressSet;
use hdmi_cec::link::{Mode, SendOptions};
use hdmi_cec::sim::{Bus, Node, Plain};
use hdmi_cec::{Frame, Level, Outcome};

use crate::common::pulses::{ONE, Pulse, START, ZERO, block, pulses};
use crate::common::{AnyFrame, frame, settle};

#[derive(Arbitrary, Debug)]
pub struct Scene {
    addresses: u16,
    monitor: bool,
    strict: bool,
    acts: Vec<Act>,
}

#[derive(Arbitrary, Debug)]
enum Act {
    Start,
    Block(u8, bool),
    Bit(bool),
    Pulse(u16, u16),
    Pause(u16),
    Send(AnyFrame, u8),
    Reading(bool),
}

impl Scene {
    /// A node that is `late_until` some time may lose edges, and then takes a start bit on trust.
    pub fn play(&self, bus: &mut Bus, node: &Node<Plain<impl Port>>, late_until: Option<u64>) {
        let addresses = AddressSet::from_bits(self.addresses);
        node.with(|node| {
            node.driver.set_addresses(addresses);
            node.driver.set_mode(if self.monitor { Mode::Monitor } else { Mode::Normal });
            node.driver.set_timing(if self.strict { Timing::Strict } else { Timing::Tolerant });
        });
        bus.run_for(10_000);
        let mut sent = Vec::new();
        for act in &self.acts {
            let mut play = |script: &[Pulse]| {
                let end = bus.play(bus.now(), script.iter().copied());
                bus.run_for(end - bus.now());
            };
            match *act {
                Act::Start => play(&[START]),
                Act::Block(byte, last) => play(&block(byte, last)),
                Act::Bit(one) => play(&[if one { ONE } else { ZERO }]),
                Act::Pulse(low, high) => {
                    let (low, high) = (u32::from(low % 8192) + 1, u32::from(high % 4096));
                    play(&[(low, low + high)]);
                }
                Act::Pause(micros) => bus.run_for(micros.into()),
                Act::Send(AnyFrame(frame), retries) if sent.len() < 3 => {
                    sent.push(frame);
                    node.send_with(frame, SendOptions::new().retries(retries % 3));
                }
                Act::Send(..) => {}
                Act::Reading(reading) => node.with(|node| node.reading = reading),
            }
        }
        bus.run_for(late_until.unwrap_or(0).saturating_sub(bus.now()));
        node.with(|node| node.reading = true);
        settle(bus);

        let (received, outcomes) = (node.received(), node.outcomes());
        assert_eq!(outcomes.len(), sent.len());
        assert!(node.pulls().iter().all(|&(_, length)| length <= 3700), "{:?}", node.pulls());
        assert!(received.iter().all(|frame| frame.is_broadcast() || addresses.contains(frame.destination())));
        assert_eq!(usize::from(node.counters().received), received.len());
        if let Some(wire) = spell(bus.edges()) {
            for frame in &received {
                assert!(
                    carries(&wire, if late_until.is_some() { "" } else { "S" }, frame, b'?'),
                    "received {frame} from {}",
                    wire.escape_ascii()
                );
            }
            for (frame, outcome) in sent.iter().zip(outcomes).filter(|(_, outcome)| outcome.is_success()) {
                let accepted = if frame.is_broadcast() { b'1' } else { b'0' };
                assert!(carries(&wire, "S", frame, accepted), "{frame}: {outcome} on {}", wire.escape_ascii());
            }
        }

        node.set_latency(0, 0);
        node.with(|node| node.driver.set_addresses(Playback1));
        bus.play(bus.now() + 3 * 2400, pulses("04:44:41"));
        settle(bus);
        node.send(frame("4f:85"));
        settle(bus);
        assert_eq!(node.received()[received.len()..], ["04:44:41"]);
        assert_eq!(node.outcomes()[sent.len()..], [Outcome::NoObjection]);
    }
}

/// A letter for each low, by its length alone. A line with spikes has no one reading.
fn spell(edges: &[(u64, Level)]) -> Option<Vec<u8>> {
    let letter = |low: &[(u64, Level)]| match low[1].0 - low[0].0 {
        150..=1050 => b'1',
        1190..=2150 => b'0',
        2300..=4300 => b'S',
        _ => b'x',
    };
    edges.windows(2).all(|pair| pair[1].0 - pair[0].0 >= 100).then(|| edges.chunks(2).map(letter).collect())
}

/// Whether `wire` holds `frame` with every block accepted, but that the last acknowledge bit is `last` (`?`: any).
fn carries(wire: &[u8], start: &str, frame: &Frame, last: u8) -> bool {
    let mut wanted = String::from(start);
    for (index, byte) in frame.as_bytes().iter().enumerate() {
        let end = index + 1 == frame.as_bytes().len();
        wanted += &format!("{byte:08b}{}{}", u8::from(end), u8::from(frame.is_broadcast()));
    }
    let wanted = &wanted.as_bytes()[..wanted.len() - 1];
    wire.windows(wanted.len() + 1).any(|found| found.starts_with(wanted) && (last == b'?' || found.ends_with(&[last])))
}
