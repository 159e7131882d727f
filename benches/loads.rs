//! How many frames get through on a busy chip, for each kind of port. `docs/performance.md` has the method.

use std::fmt::Write;

use hdmi_cec::LogicalAddress::{Playback1, Tv};
use hdmi_cec::driver::Port;
use hdmi_cec::sim::{Bus, Chip, Node, Plain, TimedHardware};
use hdmi_cec::{Frame, Outcome};

const RUNS: u64 = 1000;

/// Stalls come independently of each other, so many microseconds apart on average.
const MEAN_GAP: f64 = 100_000.0;

/// A key and a broadcast to receive, and a short and a long frame to send.
const FRAMES: [&str; 4] = ["04:44:01", "0f:86:10:00", "40:04", "40:47:54:68:65:20:6c:69:76:69:6e:67:20:72:6f:6f"];

/// The name, the most latency, and the length of the stalls.
const LOADS: [(&str, u32, u64); 8] = [
    ("Latency 0-200 µs", 200, 0),
    ("Latency 0-300 µs", 300, 0),
    ("Latency 0-400 µs", 400, 0),
    ("Latency 0-1 ms", 1000, 0),
    ("Latency 0-1.5 ms", 1500, 0),
    ("Stalls of 0.5 ms", 0, 500),
    ("Stalls of 1 ms", 0, 1000),
    ("Stalls of 5 ms", 0, 5000),
];

fn main() {
    let mut wrong = [0; 3];
    println!("| Load | Plain port | Timed, plain timer | Timed, queues |\n|---|---|---|---|");
    for (name, latency, stall) in LOADS {
        let chip = Chip::new().latency(0, latency);
        let plain = cell(stall, &mut wrong[0], |bus| bus.join_on(chip, Playback1));
        let timer = cell(stall, &mut wrong[1], |bus| bus.join_timed(chip, TimedHardware::PlainTimer, Playback1));
        let queues = cell(stall, &mut wrong[2], |bus| bus.join_timed(chip, TimedHardware::Queues, Playback1));
        println!("| {name} | {plain} | {timer} | {queues} |");
    }
    println!("| Wrong frames | {} | {} | {} |", wrong[0], wrong[1], wrong[2]);
}

/// The percentage of each of the frames that gets through, rounded down.
fn cell<P: Port>(stall: u64, wrong: &mut usize, join: impl Fn(&mut Bus) -> Node<Plain<P>>) -> String {
    let mut text = String::new();
    for frame in FRAMES {
        let frame = frame.parse().expect("a frame");
        let through = (0..RUNS).filter(|&seed| gets_through(frame, seed, stall, wrong, &join)).count() as u64;
        write!(text, "{}{}", if text.is_empty() { "" } else { " / " }, through * 100 / RUNS).expect("a string");
    }
    text
}

fn gets_through<P: Port>(
    frame: Frame,
    seed: u64,
    stall: u64,
    wrong: &mut usize,
    join: impl Fn(&mut Bus) -> Node<Plain<P>>,
) -> bool {
    let (mut bus, mut random) = (Bus::with_seed(seed), fastrand::Rng::with_seed(seed));
    let (tv, player) = (bus.join(Tv), join(&mut bus));
    let mut time = 0;
    while time < 3_000_000 {
        time += (-MEAN_GAP * (1.0 - random.f64()).ln()) as u64;
        player.stall(time, stall);
    }
    bus.run_for(random.u64(500_000..600_000));
    let sending = frame.initiator() == Playback1;
    if sending {
        player.send(frame)
    } else {
        tv.send(frame)
    }
    bus.run_until_idle();

    let received = if sending { tv.received() } else { player.received() };
    *wrong += received.iter().filter(|&&got| got != frame).count();
    received.contains(&frame) && (!sending || player.outcomes() == [Outcome::Acknowledged])
}
