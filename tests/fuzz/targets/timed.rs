//! Edges and commands into the link on a timed port.

#![no_main]

mod common;
mod scene;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use arbitrary::Arbitrary;
use common::AnyFrame;
use hdmi_cec::driver::{Timed, Transport};
use hdmi_cec::frame::AddressSet;
use hdmi_cec::hal::{Edge, TimedPin};
use hdmi_cec::link::SendOptions;
use hdmi_cec::sim::{Bus, Chip, TimedHardware};
use hdmi_cec::{CecTimer, Driver, Instant, Level};
use scene::Scene;

#[derive(Arbitrary, Debug)]
enum Input {
    /// A busy chip, on a line where anything happens. Each stall is given by the pause before it, and its length.
    Wire { clock: u32, queues: bool, latency: u16, stalls: [Option<(u16, u16)>; 6], scene: Scene },
    /// Hardware that reports anything, whatever it was told to do.
    Calls { clock: u32, depth: u8, calls: Vec<Call> },
}

#[derive(Arbitrary, Debug)]
enum Call {
    Wait(u16),
    WaitForAlarm,
    /// Waits for the next pulse that is set, and reports its edges.
    Echo {
        stretched: bool,
    },
    Edge {
        low: bool,
        reported: bool,
    },
    Lost,
    FailAfter(u8),
    Step,
    Send(AnyFrame, u8),
    Cancel,
    Addresses(u16),
}

libfuzzer_sys::fuzz_target!(|input: Input| match input {
    Input::Wire { clock, queues, latency, stalls, scene } => {
        let mut bus = Bus::new();
        let chip = Chip::new().clock_start(clock).latency(0, u32::from(latency % 4096));
        let hardware = if queues { TimedHardware::Queues } else { TimedHardware::PlainTimer };
        let node = bus.join_timed(chip, hardware, AddressSet::EMPTY);
        let mut time = 10_000;
        for (pause, length) in stalls.into_iter().flatten() {
            node.stall(time + u64::from(pause), length.into());
            time += u64::from(pause) + u64::from(length);
        }
        scene.play(&mut bus, &node, (time > 10_000 || latency % 4096 > 0).then_some(time));
    }
    Input::Calls { clock, depth, calls } => by_hand(clock, depth, &calls),
});

#[derive(Default)]
struct Registers {
    now: Instant,
    low: bool,
    depth: u8,
    alarm: Option<Instant>,
    edges: VecDeque<Edge>,
    /// The start and the end of those that have not ended.
    pulses: VecDeque<(Instant, Instant)>,
    calls_to_failure: Option<u8>,
}

impl Registers {
    fn wait(&mut self, micros: u32) {
        self.now = self.now.plus_micros(micros);
        self.pulses.retain(|&(_, end)| !self.now.has_reached(end));
    }

    fn edge(&mut self, low: bool) {
        self.low = low;
        self.edges.push_back(if low { Edge::Fall(self.now) } else { Edge::Rise(self.now) });
    }
}

/// It checks what `TimedPin` and `CecTimer` promise to a port.
#[derive(Clone)]
struct Hardware(Rc<RefCell<Registers>>);

impl Hardware {
    fn call<R>(&self, act: impl FnOnce(&mut Registers) -> R) -> Result<R, ()> {
        let registers = &mut *self.0.borrow_mut();
        let fails = registers.calls_to_failure == Some(0);
        registers.calls_to_failure = registers.calls_to_failure.and_then(|left| left.checked_sub(1));
        if fails { Err(()) } else { Ok(act(registers)) }
    }
}

impl TimedPin for Hardware {
    type Error = ();

    fn take_edge(&mut self) -> Result<Option<Edge>, ()> {
        self.call(|registers| registers.edges.pop_front())
    }

    fn pulse_at(&mut self, start: Instant, low_micros: u32) -> Result<(), ()> {
        self.call(|Registers { now, pulses, depth, .. }| {
            assert!(start.micros_since(*now) <= 30_000 && low_micros <= 3700);
            assert!(pulses.back().is_none_or(|&(_, end)| start.has_reached(end)), "pulses overlap");
            let waiting = pulses.iter().filter(|&&(start, _)| !now.has_reached(start)).count();
            assert!(waiting < usize::from(*depth), "no room for this pulse");
            pulses.push_back((start, start.plus_micros(low_micros)));
        })
    }

    fn pulse_on_fall(&mut self, low_micros: u32) -> Result<(), ()> {
        self.call(|registers| assert!(low_micros == 1500 && registers.pulses.is_empty(), "an answer beside a pulse"))
    }

    fn release(&mut self) -> Result<(), ()> {
        self.call(|registers| registers.pulses.clear())
    }

    fn read(&mut self) -> Result<Level, ()> {
        self.call(|registers| Level::low_if(registers.low))
    }

    fn pulses_ahead(&self) -> u8 {
        self.0.borrow().depth
    }
}

impl CecTimer for Hardware {
    fn now(&mut self) -> Instant {
        self.0.borrow().now
    }

    fn wake_at(&mut self, deadline: Option<Instant>) {
        assert!(deadline.is_none_or(|deadline| self.now().micros_until(deadline) <= 30_000));
        self.0.borrow_mut().alarm = deadline;
    }
}

fn by_hand(clock: u32, depth: u8, calls: &[Call]) {
    let registers = Registers { now: Instant::from_micros(clock), depth: depth.max(1), ..Registers::default() };
    let chip = Hardware(Rc::new(RefCell::new(registers)));
    let mut driver = Driver::new(Timed::new(chip.clone()), chip.clone()).unwrap();
    let mut open = false;
    let step = |driver: &mut Driver<_, _>, open: &mut bool| {
        assert!(driver.take_outcome().is_err() || std::mem::take(open), "a stray outcome");
        while Transport::observe(driver).is_ok() {}
    };
    let wait_for_alarm = || {
        let registers = &mut *chip.0.borrow_mut();
        registers.alarm.map(|alarm| registers.wait(registers.now.micros_until(alarm))).is_some()
    };
    for call in calls {
        let registers = || chip.0.borrow_mut();
        match *call {
            Call::Wait(micros) => registers().wait(u32::from(micros % 8192)),
            Call::WaitForAlarm => {
                wait_for_alarm();
                step(&mut driver, &mut open);
            }
            Call::Echo { stretched } => {
                let (now, Some((start, end))) = (chip.clone().now(), chip.0.borrow().pulses.front().copied()) else {
                    continue;
                };
                registers().wait(now.micros_until(start));
                registers().edge(true);
                step(&mut driver, &mut open);
                registers().wait(end.micros_since(start).max(if stretched { 1500 } else { 0 }));
                registers().edge(false);
                step(&mut driver, &mut open);
            }
            Call::Edge { low, reported: true } => registers().edge(low),
            Call::Edge { low, reported: false } => registers().low = low,
            Call::Lost => registers().edges.push_back(Edge::Lost),
            Call::FailAfter(calls) => registers().calls_to_failure = Some(calls % 16),
            Call::Step => step(&mut driver, &mut open),
            Call::Send(AnyFrame(frame), retries) => {
                if driver.send_with(frame, SendOptions::new().retries(retries)).is_ok() {
                    assert!(!std::mem::replace(&mut open, true), "two frames at once");
                }
            }
            Call::Cancel => driver.cancel(),
            Call::Addresses(bits) => driver.set_addresses(AddressSet::from_bits(bits)),
        }
    }

    // On a line that never moves again, it comes to rest within six attempts.
    chip.0.borrow_mut().calls_to_failure = None;
    for count in 0.. {
        assert!(count < 10_000, "still busy");
        step(&mut driver, &mut open);
        if !wait_for_alarm() {
            break;
        }
    }
    assert!(!open, "no outcome");
}
