//! Keeps the simulated bus in step with the clock on the wall, and prints what happens on it.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use hdmi_cec::bit::Timing;
use hdmi_cec::bridge::{self, Bridge};
use hdmi_cec::device::Event;
use hdmi_cec::link::{Record, Replay, Status};
use hdmi_cec::sim::{Bus, Chip, Firmware, SimDriver};
use hdmi_cec::{Driver, Level};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use crate::Args;
use crate::devices::Kind;
use crate::pty::Pty;

/// How far the bus may lag. Its bits are timed in virtual time, so a busy machine delays them but never deforms them.
const TICK: Duration = Duration::from_millis(1);

/// In microseconds. Hosts wait for a second, so a lag like this may be the cause of a time-out.
const NOTABLE_LAG: u64 = 300_000;

/// The adapter's firmware.
struct Adapter {
    bridge: Bridge,
    pty: Pty,
    driver: SimDriver,
    failure: Option<io::Error>,
}

impl Firmware for Adapter {
    fn run(&mut self) {
        // A limit, so that a host that writes without end cannot stop the bus.
        for _ in 0..256 {
            self.failure = match self.bridge.poll(&mut self.pty, &mut self.driver) {
                Ok(()) => continue,
                Err(nb::Error::WouldBlock) => return,
                Err(nb::Error::Other(bridge::Error::Serial(error))) => Some(error.0),
                Err(nb::Error::Other(error)) => Some(io::Error::other(error.to_string())),
            };
        }
    }
}

pub fn run(args: &Args) -> io::Result<()> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGHUP, SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, stop.clone())?;
    }
    let pty = Pty::open(&args.pty).map_err(|error| {
        io::Error::other(format!("cannot make {:?} a link to a pseudo-terminal: {error}", args.pty))
    })?;

    let mut bus = Bus::new();
    let adapter = bus.add(Chip::new(), |pin, timer| {
        let Ok(driver) = Driver::new(pin, timer);
        Adapter { bridge: Bridge::new(), pty, driver, failure: None }
    });
    let (log, events) = mpsc::channel();
    for kind in Kind::value_variants().iter().filter(|kind| args.devices.contains(kind)) {
        kind.plug_in(&mut bus, args.cec.into(), args.workarounds, log.clone()).map_err(io::Error::other)?;
    }

    let mut out = io::stdout().lock();
    writeln!(out, "The adapter is at {}.", args.pty.display())?;
    let (started, mut replay, mut level) = (Instant::now(), Replay::new(Timing::Tolerant), Level::High);
    while !stop.load(Ordering::Relaxed) {
        thread::sleep(TICK);
        let lag = started.elapsed().as_micros() as u64 - bus.now();
        if lag > NOTABLE_LAG {
            writeln!(out, "{:9.3}  ! The machine held the bus up for {:.1} s.", seconds(bus.now()), seconds(lag))?;
        }
        bus.run_for(lag);
        // This also has the firmware look at its port.
        adapter.with(|adapter| adapter.failure.take()).map_or(Ok(()), Err)?;

        let mut records = Vec::new();
        level = bus.edges().last().map_or(level, |&(_, level)| level);
        for &(at, level) in bus.edges().iter().chain([&(bus.now(), level)]) {
            replay.sample(at, level, |record| records.push(record));
        }
        bus.clear_history();

        records.into_iter().try_for_each(|record| print(&mut out, record))?;
        for (name, event) in events.try_iter() {
            let text =
                if let Event::Volume(status) = event { format!("Volume({status})") } else { format!("{event:?}") };
            writeln!(out, "{:9.3}  * {name}: {text}", seconds(bus.now()))?;
        }
    }
    Ok(())
}

fn print(out: &mut impl Write, record: Record) -> io::Result<()> {
    match record {
        Record::Frame { start, frame, status, .. } => {
            let remark = match status {
                _ if status.is_accepted() => "",
                Status::Broken => " (broken)",
                _ => " (not acknowledged)",
            };
            let text = if status.is_complete() { frame.describe().to_string() } else { "unfinished".into() };
            writeln!(out, "{:9.3}  {:<14}  {text}{remark}", seconds(start), frame.to_string())
        }
        // Bad timing cannot arise here, and an initiator that stops early shows in its frame.
        _ => Ok(()),
    }
}

fn seconds(micros: u64) -> f64 {
    Duration::from_micros(micros).as_secs_f64()
}
