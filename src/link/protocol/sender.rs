//! One frame's way out: waiting for the bus, arbitration, checking each bit, and retrying.

use crate::Frame;
use crate::bit::{BIT_PERIOD_MICROS, Bit, Encoder, Heard};
use crate::link::counters::count;
use crate::link::{Counters, FreeTime, Outcome, SendError, SendOptions};

/// How many bit periods one attempt waits for the bus: about a second. A lost arbitration does not renew it.
const PATIENCE: u32 = 1_000_000 / BIT_PERIOD_MICROS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u16)]
enum State {
    Idle,
    /// The outcome waits to be taken.
    Done,
    Waiting,
    Sending,
}

/// What becomes of the frame on the wire when our attempt ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::link) enum Ending {
    /// It is over.
    Stop,
    /// It goes on as the frame of the initiator that has won.
    Follow,
}

#[derive(Clone, Debug)]
#[repr(C)] // What each bit needs comes first.
pub(in crate::link) struct Sender {
    state: State,
    encoder: Encoder,
    sent: u16,
    /// The signal free time that the next attempt needs.
    free_time: FreeTime,
    retries_left: u8,
    cancelled: bool,
    outcome: Outcome,
    patience: u32,
    retries: u16,
    lost_arbitrations: u16,
}

impl Sender {
    pub const fn new() -> Self {
        Self {
            state: State::Idle,
            encoder: Encoder::new(Frame::from_header(0)),
            patience: 0,
            free_time: FreeTime::NewInitiator,
            retries_left: 0,
            cancelled: false,
            outcome: Outcome::Acknowledged,
            sent: 0,
            retries: 0,
            lost_arbitrations: 0,
        }
    }

    pub fn is_idle(&self) -> bool {
        self.state == State::Idle
    }

    #[cfg(feature = "async")]
    pub fn is_done(&self) -> bool {
        self.state == State::Done
    }

    pub fn is_waiting(&self) -> bool {
        self.state == State::Waiting
    }

    pub fn is_sending(&self) -> bool {
        self.state == State::Sending
    }

    /// Its part of the counters.
    pub const fn counters(&self) -> Counters {
        let Self { sent, retries, lost_arbitrations, .. } = *self;
        Counters { sent, retries, lost_arbitrations, received: 0, no_room: 0, too_long: 0, line_errors: 0, late: 0 }
    }

    pub fn accept(&mut self, frame: Frame, options: SendOptions) -> Result<(), SendError> {
        if !self.is_idle() {
            return Err(SendError::Busy);
        }
        self.retries_left = options.retries_for(&frame);
        self.free_time = options.chosen_free_time().unwrap_or(self.free_time);
        (self.state, self.patience, self.cancelled) = (State::Waiting, PATIENCE, false);
        self.encoder.set_frame(frame);
        Ok(())
    }

    /// Takes back a frame that was accepted a moment ago, so that it gets no outcome.
    pub fn withdraw(&mut self) {
        self.state = State::Idle;
    }

    #[inline(never)]
    pub fn cancel(&mut self) {
        self.cancelled = true;
        if self.is_waiting() {
            self.finish(Outcome::Cancelled);
        }
    }

    pub fn take_outcome(&mut self) -> Option<Outcome> {
        (self.state == State::Done).then(|| {
            self.state = State::Idle;
            self.outcome
        })
    }

    /// Another initiator has begun a frame.
    pub fn heard_start(&mut self) {
        self.free_time = FreeTime::NewInitiator;
    }

    /// The bus was not to be had for about one more bit period. `failure` is the outcome if we give up.
    pub fn wait(&mut self, failure: Outcome) {
        self.patience = self.patience.wrapping_sub(1);
        if self.patience == 0 {
            self.finish(failure);
        }
    }

    /// How much longer a line that has been `quiet` for so long must stay so.
    pub fn free_time_left(&self, quiet: u32) -> u32 {
        (self.free_time as u32 * BIT_PERIOD_MICROS).saturating_sub(quiet)
    }

    /// Begins an attempt, with its start bit.
    pub fn start(&mut self) -> Bit {
        self.state = State::Sending;
        self.encoder.start()
    }

    /// Whether another initiator may still win in the latest bit.
    pub const fn in_arbitration(&self) -> bool {
        self.encoder.in_arbitration()
    }

    /// A 1, and then the header's bits before the latest.
    pub const fn earlier_bits(&self) -> u16 {
        self.encoder.header_so_far() >> 1
    }

    /// The bit after the latest, and after `skipped` more, if it may go out before those are checked.
    #[inline(always)]
    pub fn upcoming(&self, skipped: u8) -> Option<Bit> {
        if skipped == 0 {
            return self.encoder.peek();
        }
        // A rival must get the bus at once. And the last bit makes a frame count, so it waits for all but one check.
        let mut rest = self.encoder.clone();
        rest.nth(skipped.into()).filter(|_| !self.in_arbitration() && rest.peek().is_some())
    }

    /// Whether the latest bit was `heard` as it was `sent`, and the next is in the same block.
    #[inline(always)]
    pub fn is_routine(&self, sent: Bit, heard: Heard) -> bool {
        heard.is(sent) && !self.encoder.between_blocks()
    }

    /// Moves on to the next block, if the latest bit ended one.
    #[inline(always)]
    pub fn cross_blocks(&mut self) {
        if self.encoder.between_blocks() {
            self.encoder.next_block();
        }
    }

    /// Moves on to the next bit of the block.
    #[inline(always)]
    pub fn next_bit(&mut self) -> Bit {
        self.encoder.next_in_block()
    }

    /// What the line should make of the latest bit, which was `sent` so.
    #[inline(always)]
    pub fn echo(&self, sent: Bit) -> Bit {
        let stretched = self.encoder.between_blocks() && sent != Bit::Start && !self.encoder.frame().is_broadcast();
        if stretched { Bit::Zero } else { sent }
    }

    /// How the latest bit ends the attempt, if it does, given its [`echo`](Self::echo).
    #[inline(always)]
    pub fn verdict(&self, echo: Bit, heard: Heard) -> Option<Outcome> {
        let acknowledge = self.encoder.between_blocks() && echo != Bit::Start;
        if heard.is(echo) {
            let success = if heard == Heard::Zero { Outcome::Acknowledged } else { Outcome::NoObjection };
            return (acknowledge && self.encoder.in_last_block()).then_some(success);
        }
        Some(match heard {
            Heard::Unsure => Outcome::Late,
            _ if !acknowledge || !heard.is_data() => Outcome::LineError,
            Heard::One if self.encoder.in_header() => Outcome::NobodyThere,
            _ => Outcome::Refused,
        })
    }

    /// Ends the attempt, and sets up the next if there is one.
    #[inline(never)]
    pub fn end_attempt(&mut self, outcome: Outcome) -> Ending {
        let lost = outcome == Outcome::LineError && self.in_arbitration();
        if lost {
            count(&mut self.lost_arbitrations);
            self.free_time = FreeTime::NewInitiator;
        } else if outcome.is_success() || self.retries_left == 0 {
            if outcome.is_success() {
                count(&mut self.sent);
            }
            self.free_time = FreeTime::NextFrame;
            self.finish(outcome);
            return Ending::Stop;
        } else {
            count(&mut self.retries);
            (self.retries_left, self.patience, self.free_time) = (self.retries_left - 1, PATIENCE, FreeTime::Retry);
        }
        self.state = State::Waiting;
        if self.cancelled {
            self.finish(Outcome::Cancelled);
        }
        if lost { Ending::Follow } else { Ending::Stop }
    }

    fn finish(&mut self, outcome: Outcome) {
        (self.state, self.outcome) = (State::Done, outcome);
    }
}
