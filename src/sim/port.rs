//! A simulated chip's pin and timer.

use alloc::rc::Rc;
use core::cell::{Cell, RefCell};
use core::convert::Infallible;
use core::fmt;

use super::Chip;
use super::capture::Capture;
use crate::{CecPin, CecTimer, Instant, Level};

const MILLION: u64 = 1_000_000;

/// The time of something that is not going to happen.
pub(super) const NEVER: u64 = u64::MAX;

/// What all chips see.
#[derive(Debug)]
pub(super) struct Shared {
    pub now: Cell<u64>,
    pub level: Cell<Level>,
}

/// One chip's registers.
#[derive(Debug)]
pub(super) struct Port {
    pub chip: Chip,
    /// The least and the most interrupt latency.
    pub latency: Cell<(u32, u32)>,
    pub shared: Rc<Shared>,
    pub pulling: Cell<bool>,
    pub output_connected: Cell<bool>,
    /// When the timer fires.
    pub alarm: Cell<u64>,
    /// When the firmware runs next, unless it is stalled.
    pub pending: Cell<u64>,
    pub runs: Cell<u64>,
    /// In deep sleep: since when, and how long waking takes.
    pub asleep: Cell<Option<(u64, u32)>>,
    /// How long the clock has stood still in earlier sleeps.
    slept: Cell<u64>,
    /// The hardware behind a timed pin, once the firmware has asked for one.
    pub capture: RefCell<Option<Capture>>,
    pub mirror: Cell<Option<&'static dyn Mirror>>,
    /// When the first async delay ends.
    pub delay: Cell<u64>,
    #[cfg(feature = "async")]
    pub waiting: super::wait::Waiting,
}

/// A copy of a chip's registers.
pub(super) trait Mirror: fmt::Debug {
    /// Gives `port` what the firmware has written, and takes its readings.
    fn sync(&self, port: &Port);
}

impl Port {
    pub fn new(chip: Chip, shared: Rc<Shared>) -> Self {
        Self {
            chip,
            latency: Cell::new(chip.latency),
            pulling: Cell::new(false),
            output_connected: Cell::new(true),
            alarm: Cell::new(NEVER),
            pending: shared.now.clone(),
            runs: Cell::new(0),
            asleep: Cell::new(None),
            slept: Cell::new(0),
            capture: RefCell::new(None),
            mirror: Cell::new(None),
            delay: Cell::new(NEVER),
            #[cfg(feature = "async")]
            waiting: Default::default(),
            shared,
        }
    }

    pub fn now(&self) -> u64 {
        self.shared.now.get()
    }

    pub fn run_by(&self, time: u64) {
        self.pending.set(self.pending.get().min(time));
    }

    /// When the firmware, the alarm or a pulse next needs the bus's attention.
    pub fn next_event(&self) -> u64 {
        let pulse = self.capture.borrow().as_ref().map_or(NEVER, |capture| capture.next_change(self.now()));
        self.pending.get().min(self.alarm.get()).min(self.delay.get()).min(pulse)
    }

    /// The line has just gone to `level`.
    pub fn capture_edge(&self, level: Level) {
        if let Some(capture) = self.capture.borrow_mut().as_mut() {
            capture.edge(self, level);
        }
        #[cfg(feature = "async")]
        self.waiting.count_edge();
    }

    pub fn sync_mirror(&self) {
        if let Some(mirror) = self.mirror.get() {
            mirror.sync(self);
        }
    }

    pub fn set_alarm(&self, deadline: Option<Instant>) {
        self.alarm.set(deadline.and_then(|deadline| self.time_of_match(deadline)).unwrap_or(NEVER));
    }

    /// Whether the alarm or a delay has just run out.
    pub fn take_due(&self) -> bool {
        let due = [&self.alarm, &self.delay].into_iter().filter(|timer| timer.get() <= self.now());
        due.map(|timer| timer.set(NEVER)).count() > 0
    }

    /// The firmware is about to run.
    pub fn enter(&self) {
        self.runs.set(self.runs.get() + 1);
        self.wake();
        self.sync_mirror();
        // Those that still wait ask again.
        self.delay.set(NEVER);
        #[cfg(feature = "async")]
        self.waiting.wake();
    }

    pub fn wake(&self) {
        if let Some((since, _)) = self.asleep.take() {
            self.slept.set(self.slept.get() + self.now() - since);
        }
    }

    /// What the chip's clock reads.
    pub fn clock(&self) -> Instant {
        let ticks = self.ticks();
        Instant::from_micros(self.chip.clock_start).plus_micros((ticks - ticks % u64::from(self.chip.tick())) as u32)
    }

    /// The time of the bus when the chip's clock has run for `micros` more.
    pub fn time_in(&self, micros: u64) -> u64 {
        self.time_of(self.ticks().saturating_add(micros))
    }

    /// The same, rounded up to a tick.
    #[cfg(feature = "async")]
    pub fn time_of_tick_after(&self, micros: u64) -> u64 {
        self.time_of(self.ticks().saturating_add(micros).next_multiple_of(self.chip.tick().into()))
    }

    /// When a compare register for `deadline` matches. It is rounded down to a tick, and never matches the present one.
    pub fn time_of_match(&self, deadline: Instant) -> Option<u64> {
        let (tick, ahead) = (u64::from(self.chip.tick()), u64::from(self.clock().micros_until(deadline)));
        (ahead >= tick).then(|| self.time_of((self.ticks() / tick + ahead / tick) * tick))
    }

    fn ticks_per_second(&self) -> u64 {
        MILLION.saturating_add_signed(self.chip.clock_error_ppm.into())
    }

    /// Ticks of the chip's own clock since time 0.
    fn ticks(&self) -> u64 {
        let running = self.asleep.get().map_or(self.now(), |(since, _)| since) - self.slept.get();
        let rate = self.ticks_per_second();
        (running / MILLION).saturating_mul(rate).saturating_add(running % MILLION * rate / MILLION)
    }

    /// The first time at which [`ticks`](Self::ticks) is at least `ticks`.
    fn time_of(&self, ticks: u64) -> u64 {
        let rate = self.ticks_per_second();
        let running = (ticks / rate).saturating_mul(MILLION).saturating_add((ticks % rate * MILLION).div_ceil(rate));
        running.saturating_add(self.slept.get())
    }
}

/// A node's connection to the virtual line. A change takes effect once every node that runs at this instant has run,
/// so nodes that start together do collide.
#[derive(Clone, Debug)]
pub struct SimPin(pub(super) Rc<Port>);

impl CecPin for SimPin {
    type Error = Infallible;

    fn pull_low(&mut self) -> Result<(), Infallible> {
        self.0.pulling.set(true);
        Ok(())
    }

    fn release(&mut self) -> Result<(), Infallible> {
        self.0.pulling.set(false);
        Ok(())
    }

    fn read(&mut self) -> Result<Level, Infallible> {
        Ok(self.0.shared.level.get())
    }
}

/// A node's clock and alarm. Like a compare register, it never fires for a deadline that has passed.
#[derive(Clone, Debug)]
pub struct SimTimer(pub(super) Rc<Port>);

impl SimTimer {
    /// The time of the bus, which has no clock error and does not wrap.
    pub fn bus_time(&self) -> u64 {
        self.0.now()
    }

    /// What a counter on this clock reads, if it runs from 0 up to and including `top`.
    pub fn counter(&self, top: u16) -> u16 {
        (self.0.ticks().wrapping_add(self.0.chip.clock_start.into()) % (u64::from(top) + 1)) as u16
    }

    /// Sets the alarm for the next time that [`counter`](Self::counter) becomes `value`.
    pub fn wake_at_count(&mut self, top: u16, value: u16) {
        let modulus = u64::from(top) + 1;
        let ahead = (u64::from(value) + 2 * modulus - u64::from(self.counter(top)) - 1) % modulus + 1;
        self.0.alarm.set(self.0.time_in(ahead));
    }

    /// Stops the clock and the alarm until the next edge, after which the chip takes `start_up` microseconds to run.
    pub fn deep_sleep(&mut self, start_up: u32) {
        self.0.wake();
        self.0.alarm.set(NEVER);
        self.0.asleep.set(Some((self.0.now(), start_up)));
    }
}

impl CecTimer for SimTimer {
    fn now(&mut self) -> Instant {
        self.0.clock()
    }

    fn wake_at(&mut self, deadline: Option<Instant>) {
        self.0.set_alarm(deadline);
    }

    fn shortest_alarm(&self) -> u32 {
        self.0.chip.tick()
    }
}
