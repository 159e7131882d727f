//! One bus, from its seed to its history: a stormy spell, then a calm one.

use fastrand::Rng;
use hdmi_cec::sim::TimedHardware::{PlainTimer, Queues};
use hdmi_cec::sim::{Bus, Chip, Node};
use hdmi_cec::{Frame, LogicalAddress};

use crate::node::{Hardware, Log, Recorder};
use crate::{Limits, Ports, Totals, tally};

const SECOND: u64 = 1_000_000;
const STORM: u64 = 20 * SECOND;
const LONGEST_STALL: u64 = 50_000;

const PLAIN_LATENCY: u32 = 200;
const TIMED_LATENCY: u32 = 1000;

/// On a plain port, rise time and latency come out of one budget, which the slowest legal rise uses up.
const SLOWEST_RISE: u32 = 250;

/// With spikes about, three latencies of a plain port and the rise time must stay under this, or a 1 can look just like a 0.
const SPIKE_BUDGET: u32 = 500;

/// A spike that is closer than this to a reset or to the start of a stall can forge a bit.
const SPIKE_DISTANCE: u64 = 3000;

enum Action {
    Send(Frame),
    Reading(bool),
    Reset,
}

/// When, and to which node.
type Timed = (u64, usize, Action);

pub fn run(seed: u64, ports: Ports, limits: &Limits, totals: &mut Totals) -> Vec<Log> {
    let (mut bus, mut random) = (Bus::with_seed(seed), Rng::with_seed(seed));
    let spikes = amount(400, &mut random);
    let budget = if spikes > 0 && !limits.beyond_limits { SPIKE_BUDGET } else { u32::MAX };
    let nodes = populate(&mut bus, &mut random, ports, limits, budget);

    let mut actions = traffic(&nodes, &mut random);
    let upsets = faults(&mut bus, &nodes, &mut actions, &mut random, totals);
    for _ in 0..spikes {
        let time = random.u64(..STORM);
        if limits.beyond_limits || upsets.iter().all(|upset| upset.abs_diff(time) > SPIKE_DISTANCE) {
            bus.spike(time, random.u64(1..=50));
            tally(totals, "faults: spikes", 1);
        }
    }
    actions.sort_by_key(|&(time, ..)| time);
    for (time, node, action) in actions {
        bus.run_for(time - bus.now());
        bus.clear_history();
        nodes[node].with(|recorder| match action {
            Action::Send(frame) => recorder.backlog.push_back((frame, false)),
            Action::Reading(reading) => recorder.reading = reading,
            Action::Reset => recorder.reset(),
        });
    }

    bus.run_for((STORM + LONGEST_STALL).saturating_sub(bus.now()));
    // A backlog can take minutes of bus time to drain.
    let mut idle = (0..10).any(|_| bus.run_until_idle());
    bus.set_rise_time(0);
    nodes.iter().for_each(|node| node.set_latency(0, 0));
    for (node, next) in nodes.iter().zip(nodes.iter().cycle().skip(1)) {
        let frame = random_frame(address(node), address(next), &mut random);
        node.with(|recorder| recorder.backlog.push_back((frame, true)));
        idle &= bus.run_until_idle();
    }
    let history = |node: &Node<Recorder>| {
        let pulling = node.is_pulling();
        node.with(|recorder| {
            let wedged = !idle || pulling || !recorder.backlog.is_empty() || !recorder.driver.can_sleep();
            Log { wedged, ..recorder.log.clone() }
        })
    };
    nodes.iter().map(history).collect()
}

fn populate(bus: &mut Bus, random: &mut Rng, ports: Ports, limits: &Limits, budget: u32) -> Vec<Node<Recorder>> {
    let mut latency_up_to = |most: u32| [0, most, random.u32(..=most)][random.usize(..3)];
    let plain_latency = match ports {
        Ports::Plain | Ports::Mixed => latency_up_to(limits.latency.unwrap_or(PLAIN_LATENCY).min(budget / 3)),
        Ports::PlainTimer | Ports::Queues => 0,
    };
    let timed_latency = if ports == Ports::Plain { 0 } else { latency_up_to(limits.latency.unwrap_or(TIMED_LATENCY)) };
    let spare = SLOWEST_RISE.saturating_sub(plain_latency).min(budget - 3 * plain_latency);
    bus.set_rise_time([0, spare, random.u32(..=spare)][random.usize(..3)]);

    let mut addresses: Vec<_> = (0..15).map(LogicalAddress::from_nibble).collect();
    random.shuffle(&mut addresses);
    addresses.truncate(random.usize(2..=15));
    let node = |address| {
        let timed = match ports {
            Ports::Plain => None,
            Ports::PlainTimer => Some(PlainTimer),
            Ports::Queues => Some(Queues),
            Ports::Mixed => [None, Some(PlainTimer), Some(Queues)][random.usize(..3)],
        };
        // Each clock wraps at some time in the storm.
        let start = random.u32(..STORM as u32).wrapping_neg();
        let chip = Chip::new()
            .latency(0, if timed.is_some() { timed_latency } else { plain_latency })
            .clock_error_ppm(random.i32(-limits.clock_error..=limits.clock_error))
            .clock_start(start);
        bus.add(chip, |pin, timer| Recorder::new(address, Hardware { pin, timer, timed }))
    };
    addresses.into_iter().map(node).collect()
}

fn address(node: &Node<Recorder>) -> LogicalAddress {
    node.with(|recorder| recorder.log.address)
}

/// From a mostly idle bus to a saturated one. Some frames are handed over together, so that they collide.
fn traffic(nodes: &[Node<Recorder>], random: &mut Rng) -> Vec<Timed> {
    let addresses: Vec<_> = nodes.iter().map(address).collect();
    let mut time = 0;
    let send = |_| {
        time = if random.u8(..4) == 0 { time } else { random.u64(..STORM) };
        let from = random.usize(..nodes.len());
        let to = match random.u8(..10) {
            0..2 => LogicalAddress::BROADCAST,
            2 => LogicalAddress::from_nibble(random.u8(..15)),
            _ => addresses[(from + random.usize(1..nodes.len())) % nodes.len()],
        };
        (time, from, Action::Send(random_frame(addresses[from], to, random)))
    };
    let count = 50 * (1 + nodes.len() % 4);
    (0..count).map(send).collect()
}

fn random_frame(from: LogicalAddress, to: LogicalAddress, random: &mut Rng) -> Frame {
    let len = if random.u8(..8) == 0 { random.usize(..16) } else { random.usize(..4) };
    let header = u8::from(from) << 4 | u8::from(to);
    let bytes: Vec<_> = [header].into_iter().chain((0..len).map(|_| random.u8(..))).collect();
    Frame::from_bytes(&bytes).expect("1 to 16 bytes")
}

/// Each kind of fault is absent, rare or frequent, whatever the others are.
fn amount(most: u64, random: &mut Rng) -> u64 {
    [0, most / 10, most][random.usize(..3)]
}

/// All but the spikes. They fall anywhere, also on each other. Returns when the stalls and the resets begin.
fn faults(
    bus: &mut Bus,
    nodes: &[Node<Recorder>],
    actions: &mut Vec<Timed>,
    random: &mut Rng,
    totals: &mut Totals,
) -> Vec<u64> {
    let mut upsets = Vec::new();
    let mut scatter = |name: &str, most: u64, random: &mut Rng| {
        let count = amount(most, random);
        tally(totals, &format!("faults: {name}"), count);
        (0..count).map(|_| (random.u64(..STORM), random.usize(..nodes.len()))).collect::<Vec<_>>()
    };
    for (time, node) in scatter("stalls", 200, random) {
        nodes[node].stall(time, spread(100, LONGEST_STALL, random));
        upsets.push(time);
    }
    for (time, node) in scatter("resets", 40, random) {
        actions.push((time, node, Action::Reset));
        upsets.push(time);
    }
    for (time, _) in scatter("line stuck", 10, random) {
        bus.pull_low(time, spread(5_000, 2 * SECOND, random));
    }
    for (time, node) in scatter("queue not read", 20, random) {
        actions.push((time, node, Action::Reading(false)));
        actions.push((time + random.u64(1..3 * SECOND), node, Action::Reading(true)));
    }
    upsets
}

/// As likely in each decade of the range as in any other.
fn spread(min: u64, max: u64, random: &mut Rng) -> u64 {
    (min as f64 * (max as f64 / min as f64).powf(random.f64())) as u64
}
