//! The reader's findings as events, with the times that were measured.

use super::blocks::Phase;
use super::{Alarm, BitError, Event, Heard, Level, QUIET, Reader, Signal, Timing, Witness};
use crate::Instant;

/// Turns samples of the line into [`Event`]s.
///
/// With a live line, call [`step`](Self::step) on every edge and at every [`deadline`](Self::deadline). With edges
/// whose times are exact, call [`replay`](Self::replay).
#[derive(Clone, Debug)]
pub struct Decoder {
    reader: Reader,
    alarm: Alarm,
    witness: Witness,
}

impl Decoder {
    /// A decoder that takes the line to be high and quiet.
    pub const fn new(timing: Timing) -> Self {
        Self { reader: Reader::new(timing), alarm: Alarm::OFF, witness: Witness::Seen }
    }

    /// Takes a sample: the line is at `level`, and the time is `now`. Extra calls are harmless.
    pub fn step(&mut self, now: Instant, level: Level) -> Option<Event> {
        let before = self.clone();
        let signal = self.signal(now, level);
        self.event(signal, &before, now)
    }

    /// When to call [`step`](Self::step) if no edge comes first. It may have passed already.
    pub const fn deadline(&self) -> Option<Instant> {
        self.alarm.deadline()
    }

    /// Takes a recorded sample: the line kept its last level until `at`, and is at `level` from then on.
    ///
    /// Repeat the last level with a later time to flush the end of a recording.
    pub fn replay(&mut self, at: Instant, level: Level, mut report: impl FnMut(Event)) {
        loop {
            let due = self.deadline().filter(|&deadline| at.has_reached(deadline));
            if let Some(event) = self.step(due.unwrap_or(at), if due.is_some() { self.reader.level() } else { level }) {
                report(event);
            }
            if due.is_none() {
                return;
            }
        }
    }

    pub(crate) const fn reader(&self) -> &Reader {
        &self.reader
    }

    pub(crate) fn signal(&mut self, now: Instant, level: Level) -> Signal {
        let Self { reader, alarm, witness } = self;
        if level != reader.level() {
            alarm.turn_on();
            let spike = if level == Level::Low { reader.resume(now) } else { reader.retract(now) };
            if spike {
                alarm.restore(now);
                return Signal::Nothing;
            }
            alarm.shelve();
        }
        let due = alarm.is_on() && alarm.is_due(now);
        match (reader.level(), level) {
            (Level::High, Level::Low) => {
                let signal = Witness::close(reader, now);
                witness.open(reader, alarm, now);
                signal
            }
            (Level::Low, Level::High) => {
                let off_beat = reader.is_off_beat() && !reader.blocks().is_skipping();
                let signal = if off_beat { witness.look(reader, alarm, now) } else { Signal::Nothing };
                witness.rose(reader, alarm, now);
                alarm.set(now, QUIET);
                signal
            }
            (Level::Low, Level::Low) if reader.blocks().is_skipping() => {
                alarm.turn_off();
                Signal::Nothing
            }
            (Level::Low, Level::Low) if due => witness.look(reader, alarm, now),
            // The deadline stands, so the next call goes on from here.
            (Level::High, Level::High) if due && reader.is_pending() => Witness::close(reader, now),
            (Level::High, Level::High) if due => {
                alarm.turn_off();
                reader.rest()
            }
            _ => Signal::Nothing,
        }
    }

    /// What `signal` means, given the state `before` the step at `now`.
    pub(crate) fn event(&self, signal: Signal, before: &Self, now: Instant) -> Option<Event> {
        let (blocks, delay) = (self.reader.blocks(), now.micros_since(before.alarm.at()));
        let (before, closed) = (&before.reader, before.reader.is_pending());
        let low = if closed { before.rise() } else { now }.micros_since(before.fall());
        let error = match signal {
            Signal::Nothing | Signal::Objection => return None,
            Signal::Start => return Some(Event::Start(before.fall())),
            Signal::Byte => return Some(Event::Byte(blocks.byte())),
            Signal::Block => {
                let ack_low = self.reader.heard() == Heard::Zero;
                return Some(Event::Block { end_of_message: blocks.is_idle(), ack_low });
            }
            Signal::Unfinished => BitError::Unfinished(delay.saturating_add(QUIET)),
            Signal::ShortPeriod => BitError::ShortPeriod(before.period()),
            Signal::OtherPeriod if before.blocks().phase() == Phase::Started => BitError::StartPeriod(before.period()),
            Signal::OtherPeriod => BitError::LongPeriod(before.period()),
            Signal::BadLow | Signal::HeldLow if before.blocks().is_idle() => BitError::NoStart(low),
            Signal::BadLow | Signal::HeldLow => BitError::LowTime(low),
            Signal::Unsure if closed => BitError::Ambiguous(low),
            Signal::Unsure => BitError::Late(delay),
        };
        Some(Event::Error(error))
    }
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new(Timing::Tolerant)
    }
}
