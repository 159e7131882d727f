//! A simulated chip's hardware for a timed port.

use alloc::collections::VecDeque;
use alloc::rc::Rc;
use core::convert::Infallible;
use core::ops::Range;

use super::SimPin;
use super::port::{NEVER, Port};
use crate::hal::{Edge, TimedPin};
use crate::{Instant, Level};

/// The hardware behind a [`SimTimedPin`]. Neither kind filters spikes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TimedHardware {
    /// One capture register for each edge, and one pulse set ahead of the one under way.
    PlainTimer,
    /// Room for eight edges, and for four pulses ahead.
    Queues,
}

impl TimedHardware {
    /// Edges alternate, so a register for each kind holds any two in a row.
    const fn edges(self) -> usize {
        match self {
            Self::PlainTimer => 2,
            Self::Queues => 8,
        }
    }

    const fn pulses_ahead(self) -> u8 {
        match self {
            Self::PlainTimer => 1,
            Self::Queues => 4,
        }
    }
}

/// Its registers.
#[derive(Debug)]
pub(super) struct Capture {
    hardware: TimedHardware,
    edges: VecDeque<Edge>,
    overflowed: bool,
    /// In the time of the bus.
    pulses: VecDeque<Range<u64>>,
    /// The length of the pulse that the next fall starts.
    answer: Option<u32>,
}

impl Capture {
    /// The line has just gone to `level`.
    pub fn edge(&mut self, port: &Port, level: Level) {
        if self.edges.len() == self.hardware.edges() {
            self.overflowed = true;
        } else {
            self.edges.push_back(if level == Level::Low { Edge::Fall(port.clock()) } else { Edge::Rise(port.clock()) });
        }
        if let Some(low) = self.answer.take_if(|_| level == Level::Low) {
            self.pulses.push_back(port.now()..port.time_in(low.into()));
        }
    }

    /// `now` never goes back.
    pub fn is_pulling(&mut self, now: u64) -> bool {
        self.pulses.retain(|pulse| pulse.end > now);
        self.pulses.front().is_some_and(|pulse| pulse.start <= now)
    }

    pub fn next_change(&self, now: u64) -> u64 {
        self.pulses.front().map_or(NEVER, |pulse| if pulse.start > now { pulse.start } else { pulse.end })
    }
}

/// A node's connection to the virtual line, through hardware that stamps edges and makes pulses. It goes on while the
/// firmware is stalled.
#[derive(Clone, Debug)]
pub struct SimTimedPin(Rc<Port>, TimedHardware);

impl SimPin {
    /// Hands the pin over to `hardware`, which starts out empty.
    pub fn timed(self, hardware: TimedHardware) -> SimTimedPin {
        let capture =
            Capture { hardware, edges: VecDeque::new(), overflowed: false, pulses: VecDeque::new(), answer: None };
        self.0.capture.replace(Some(capture));
        SimTimedPin(self.0, hardware)
    }
}

impl SimTimedPin {
    fn with<R: Default>(&self, act: impl FnOnce(&mut Capture) -> R) -> Result<R, Infallible> {
        Ok(self.0.capture.borrow_mut().as_mut().map(act).unwrap_or_default())
    }
}

impl TimedPin for SimTimedPin {
    type Error = Infallible;

    fn take_edge(&mut self) -> Result<Option<Edge>, Infallible> {
        self.with(|capture| {
            if core::mem::take(&mut capture.overflowed) {
                capture.edges.clear();
                return Some(Edge::Lost);
            }
            capture.edges.pop_front()
        })
    }

    /// Like a compare register, it makes no pulse for a time that has passed, and one too many overwrites the last.
    fn pulse_at(&mut self, start: Instant, low_micros: u32) -> Result<(), Infallible> {
        let times = self.0.time_of_match(start).zip(self.0.time_of_match(start.plus_micros(low_micros)));
        self.with(|capture| {
            let waiting = capture.pulses.iter().filter(|pulse| pulse.start > self.0.now()).count();
            if waiting >= self.1.pulses_ahead().into() {
                capture.pulses.pop_back();
            }
            capture.pulses.extend(times.map(|(start, end)| start..end));
        })
    }

    fn pulse_on_fall(&mut self, low_micros: u32) -> Result<(), Infallible> {
        self.with(|capture| capture.answer = Some(low_micros))
    }

    fn release(&mut self) -> Result<(), Infallible> {
        self.0.pulling.set(false);
        self.with(|capture| {
            capture.pulses.clear();
            capture.answer = None;
        })
    }

    fn read(&mut self) -> Result<Level, Infallible> {
        Ok(self.0.shared.level.get())
    }

    fn pulses_ahead(&self) -> u8 {
        self.1.pulses_ahead()
    }
}

#[cfg(feature = "async")]
impl crate::hal::AsyncTimedPin for SimTimedPin {
    async fn wait_for_edge(&mut self) -> Result<(), Infallible> {
        let has_edge = || self.with(|capture| !capture.edges.is_empty()) == Ok(true);
        self.0.until(has_edge).await;
        Ok(())
    }
}
