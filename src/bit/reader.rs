//! Edges to pulses, and pulses to bits. The reader believes the times that it is given.
//!
//! Spikes are filtered without a timer: each edge is provisional, and the opposite edge takes it back if it comes at
//! once. A pulse is judged when it rises, but becomes a bit only at the next fall, or when the line is quiet:
//!
//! ```text
//!  open         rose               close, open
//! ───┐           ┌───────────────────┐
//!    └───────────┘                   └─────
//! ```

use super::blocks::{Blocks, Phase};
use super::timing::Windows;
use super::{BIT_PERIOD_MICROS, Heard, Level, SPIKE_MICROS, Signal, Timing};
use crate::Instant;

/// Longer than any pause inside a frame.
pub(crate) const QUIET: u32 = BIT_PERIOD_MICROS;

/// A low that outlasts this is no start bit under any [`Timing`].
pub(crate) const MAX_LOW: u32 = 4300;

/// Where the line is in its pulse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// Taken to be high, since nobody has looked yet.
    Unwatched,
    /// High, and waiting for a fall or for quiet.
    High,
    /// High after a pulse that is not yet a bit, because the rise may turn out to be a spike.
    Risen,
    /// Low in a pulse that may become a bit.
    Low,
    /// Low at a time when no bit may start: an error, unless it turns out to be a spike.
    OffBeat,
}

#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Reader {
    level: Level,
    stage: Stage,
    heard: Heard,
    blocks: Blocks,
    fall: Instant,
    old_fall: Instant,
    rise: Instant,
    windows: &'static Windows,
}

impl Reader {
    pub const fn new(timing: Timing) -> Self {
        let never = Instant::from_micros(0);
        Self {
            level: Level::High,
            stage: Stage::Unwatched,
            heard: Heard::Zero,
            blocks: Blocks::IDLE,
            fall: never,
            old_fall: never,
            rise: never,
            windows: timing.windows(),
        }
    }

    pub const fn set_timing(&mut self, timing: Timing) {
        self.windows = timing.windows();
    }

    pub const fn level(&self) -> Level {
        self.level
    }

    /// When the latest pulse began.
    pub const fn fall(&self) -> Instant {
        self.fall
    }

    /// When the one before it began.
    pub const fn old_fall(&self) -> Instant {
        self.old_fall
    }

    pub const fn period(&self) -> u32 {
        self.fall.micros_since(self.old_fall)
    }

    /// Since when the line is known to have been high.
    pub const fn rise(&self) -> Instant {
        self.rise
    }

    /// What the latest pulse that has risen was.
    pub const fn heard(&self) -> Heard {
        self.heard
    }

    pub const fn blocks(&self) -> &Blocks {
        &self.blocks
    }

    /// Whether the pulse is an error unless it is a spike.
    pub fn is_off_beat(&self) -> bool {
        self.stage == Stage::OffBeat
    }

    /// Whether the last pulse is still to be closed.
    pub fn is_pending(&self) -> bool {
        self.stage == Stage::Risen
    }

    /// Whether the line is low in a pulse that may become a bit.
    pub fn is_in_pulse(&self) -> bool {
        self.stage == Stage::Low
    }

    /// Whether the latest pulse is an end-of-message bit that is not closed yet.
    pub fn is_in_end_of_message(&self) -> bool {
        self.blocks.at_end_of_message() && matches!(self.stage, Stage::Low | Stage::Risen)
    }

    pub fn is_unwatched(&self) -> bool {
        self.stage == Stage::Unwatched
    }

    /// The line has fallen. If that makes the last rise a spike, the pulse goes on, and this says so.
    #[inline(always)]
    pub fn resume(&mut self, now: Instant) -> bool {
        let spike = now.micros_since(self.rise) < SPIKE_MICROS && self.is_pending();
        if spike {
            (self.level, self.stage) = (Level::Low, Stage::Low);
        }
        spike
    }

    /// The line has risen. If that makes the last fall a spike, it is taken back, and this says so.
    #[inline(always)]
    pub fn retract(&mut self, now: Instant) -> bool {
        let spike = now.micros_since(self.fall) < SPIKE_MICROS;
        if spike {
            (self.level, self.stage, self.fall) = (Level::High, Stage::High, self.old_fall);
        }
        spike
    }

    /// A pulse begins, whether on the beat or not. The last one must be closed, or our own.
    #[inline(always)]
    pub fn begin(&mut self, now: Instant) {
        (self.level, self.stage) = (Level::Low, Stage::Low);
        (self.old_fall, self.fall) = (self.fall, now);
    }

    /// Another device begins a pulse. Says whether that is on the beat.
    #[inline(always)]
    pub fn open(&mut self, now: Instant) -> bool {
        self.begin(now);
        let window = if self.blocks.has_bits() { &self.windows.data_period } else { &self.windows.start_period };
        let on_beat = !self.blocks.is_in_frame() || window.contains(self.period());
        if !on_beat {
            self.distrust();
        }
        on_beat
    }

    /// The pulse that has just begun is off the beat.
    pub fn distrust(&mut self) {
        self.stage = Stage::OffBeat;
    }

    /// It is one of ours after all.
    pub fn trust(&mut self) {
        self.stage = Stage::Low;
    }

    /// The pulse that is off the beat has proved to be no spike.
    pub fn reject(&mut self) -> Signal {
        let short = self.blocks.phase() == Phase::Bits && self.period() < BIT_PERIOD_MICROS;
        self.stage = Stage::Low;
        self.fail(if short { Signal::ShortPeriod } else { Signal::OtherPeriod })
    }

    /// The line has risen after a real pulse, which is judged by its length.
    #[inline(always)]
    pub fn rose(&mut self, now: Instant) -> Heard {
        self.rose_as(self.judge(now), now);
        self.heard
    }

    /// The same, for a pulse that is judged already.
    #[inline(always)]
    pub fn rose_as(&mut self, heard: Heard, now: Instant) {
        (self.level, self.stage, self.heard, self.rise) = (Level::High, Stage::Risen, heard, now);
    }

    /// What the pulse is if it rises `now`.
    #[inline(always)]
    fn judge(&self, now: Instant) -> Heard {
        let low = now.micros_since(self.fall);
        if self.windows.one.contains(low) {
            Heard::One
        } else if self.windows.zero.contains(low) {
            Heard::Zero
        } else if self.windows.start.contains(low) {
            Heard::Start
        } else {
            Heard::Malformed
        }
    }

    /// The times of the last pulse cannot be believed.
    pub fn doubt(&mut self) {
        self.heard = Heard::Unsure;
    }

    /// Makes a bit of the last pulse, unless that is done. Its rise must have proved real.
    #[inline(always)]
    pub fn close(&mut self) -> Signal {
        if !self.is_pending() {
            return Signal::Nothing;
        }
        self.stage = Stage::High;
        if self.heard.is_data() && self.blocks.is_in_frame() { self.close_bit() } else { self.close_other() }
    }

    /// The same, for a pulse that is known to be a data bit in a frame, just before the next begins.
    #[inline(always)]
    pub fn close_bit(&mut self) -> Signal {
        self.blocks.push(self.heard)
    }

    #[inline(always)]
    fn close_other(&mut self) -> Signal {
        let phase = self.blocks.phase();
        if phase == Phase::Skip {
            let long = self.rise.micros_since(self.fall) > BIT_PERIOD_MICROS;
            return if long { Signal::Objection } else { Signal::Nothing };
        }
        self.skip();
        match self.heard {
            Heard::Start if phase == Phase::Bits => Signal::HeldLow,
            Heard::Start => {
                self.blocks = Blocks::STARTED;
                Signal::Start
            }
            Heard::Unsure => Signal::Unsure,
            _ => Signal::BadLow,
        }
    }

    /// The line has been high for [`QUIET`]. The last pulse must be closed.
    #[inline(always)]
    pub fn rest(&mut self) -> Signal {
        let signal = if self.blocks.is_in_frame() { Signal::Unfinished } else { Signal::Nothing };
        self.blocks = Blocks::IDLE;
        signal
    }

    /// Edges before `now` may have gone unseen, and the line is high.
    pub fn watch_from(&mut self, now: Instant) {
        (self.level, self.stage, self.rise) = (Level::High, Stage::High, now);
    }

    /// Nobody looks at the line for a while. It must be high.
    #[cfg(feature = "async")]
    pub fn stop_watching(&mut self) {
        self.stage = Stage::Unwatched;
    }

    /// Nothing counts until the line has been quiet.
    pub fn skip(&mut self) {
        self.blocks = Blocks::SKIP;
    }

    /// Skips the rest of the frame for the reason `signal`, and returns that.
    pub fn fail(&mut self, signal: Signal) -> Signal {
        self.skip();
        signal
    }

    /// The frame that begins is our own. Its pulses are judged like any other, but the caller compares each verdict
    /// with what it sent, in place of [`close`](Self::close).
    pub fn adopt(&mut self) {
        self.blocks = Blocks::STARTED;
    }

    /// We have lost arbitration in the last pulse, and follow the frame from there. `sent` is a 1, and then the data
    /// bits before that pulse.
    pub fn follow(&mut self, sent: u16) {
        self.stage = Stage::Risen;
        self.blocks.catch_up(sent);
    }
}
