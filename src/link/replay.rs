//! The link's receiver, run over a recording.

use super::protocol::Receiver;
use super::{Mode, Status};
use crate::bit::{BitError, Decoder, Event, Timing};
use crate::{Frame, Instant, Level};

/// Longer than the decoder ever waits, and far shorter than its clock's range.
const SETTLED: u64 = 10_000;

/// Something that a [`Replay`] found. Times are the recording's, in microseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Record {
    /// A frame, whole or not.
    #[non_exhaustive]
    Frame {
        /// When its start bit fell.
        start: u64,
        /// Its bytes.
        frame: Frame,
        /// How it ended.
        status: Status,
    },
    /// Bad timing. If it ended a frame that had a header, that frame's record follows.
    #[non_exhaustive]
    Error {
        /// When the last pulse before the error fell.
        at: u64,
        /// What was wrong.
        error: BitError,
    },
}

/// Finds the frames in a recording of the line, exactly as a [passive](Mode::Passive) link would have.
///
/// ```
/// use hdmi_cec::bit::{Encoder, Timing};
/// use hdmi_cec::link::{Record, Replay};
/// use hdmi_cec::Level;
///
/// let mut replay = Replay::new(Timing::Tolerant);
/// let mut records = Vec::new();
/// let mut time = 5_000;
/// for bit in Encoder::new("0f:36".parse()?) {
///     replay.sample(time, Level::Low, |record| records.push(record));
///     replay.sample(time + u64::from(bit.low_micros()), Level::High, |record| records.push(record));
///     time += u64::from(bit.period_micros());
/// }
/// replay.finish(|record| records.push(record));
/// assert!(matches!(records[..], [Record::Frame { start: 5_000, frame, .. }] if frame == "0f:36"));
/// # Ok::<(), hdmi_cec::frame::ParseFrameError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Replay {
    decoder: Decoder,
    receiver: Receiver<1>,
    time: u64,
    start: u64,
}

impl Replay {
    /// Starts at time 0, with the line high.
    pub const fn new(timing: Timing) -> Self {
        Self { decoder: Decoder::new(timing), receiver: Receiver::new(Mode::Passive), time: 0, start: 0 }
    }

    /// The line kept its last level until `micros`, and is at `level` from then on.
    ///
    /// A time before the last one counts as the last one.
    pub fn sample(&mut self, micros: u64, level: Level, mut report: impl FnMut(Record)) {
        let until = micros.max(self.time);
        let settled = self.time.saturating_add(SETTLED);
        while let Some(deadline) = self.decoder.deadline() {
            let due = self.time.saturating_add(self.now().micros_until(deadline).into());
            if due > until || due >= settled {
                break;
            }
            self.step(due, self.decoder.reader().level(), &mut report);
        }
        self.step(until, level, &mut report);
    }

    /// Ends the recording, as if the line had kept its last level for ever.
    pub fn finish(mut self, report: impl FnMut(Record)) {
        self.sample(self.time.saturating_add(SETTLED), self.decoder.reader().level(), report);
    }

    fn now(&self) -> Instant {
        Instant::from_micros(self.time as u32)
    }

    fn step(&mut self, micros: u64, level: Level, report: &mut impl FnMut(Record)) {
        self.time = micros;
        let now = self.now();
        let recorded = |instant| micros.saturating_sub(now.micros_since(instant).into());
        let before = self.decoder.clone();
        let signal = self.decoder.signal(now, level);
        match self.decoder.event(signal, &before, now) {
            Some(Event::Start(at)) => self.start = recorded(at),
            Some(Event::Error(error)) => report(Record::Error { at: recorded(before.reader().fall()), error }),
            _ => {}
        }
        self.receiver.take(signal, self.decoder.reader(), || false);
        if let Some(observed) = self.receiver.pop() {
            report(Record::Frame { start: self.start, frame: observed.frame, status: observed.status });
        }
    }
}
