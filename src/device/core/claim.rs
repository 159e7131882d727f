//! Where we are plugged in, and finding a free logical address there.

use super::clock::{Clock, Timer};
use crate::LogicalAddress::{Tv, Unregistered};
use crate::device::Event;
use crate::{Frame, LogicalAddress, Outcome, PhysicalAddress};

/// How long we keep our place without a physical address, and how long we pause after trouble on the bus.
const PAUSE_MILLIS: u16 = 5000;

/// Which addresses to try.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wish {
    Fixed(LogicalAddress),
    FirstFree(&'static [LogicalAddress]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Start,
    /// The candidate is to be polled.
    Polling,
    Held,
    /// The physical address has just gone. TVs pulse hot-plug detect, so it may well come back.
    Interrupted,
    /// No physical address, or no free logical one.
    Without,
    /// Waiting to try again after trouble on the bus.
    Paused,
}

#[derive(Clone, Debug)]
#[repr(C)]
pub(super) struct Claim {
    state: State,
    /// The address being polled, or held.
    address: LogicalAddress,
    /// The one to try first.
    last_held: LogicalAddress,
    /// How many of the role's candidates have been tried.
    tried: u8,
    /// Whether a poll of this candidate has found nobody there. It takes two, of two attempts each, so that a device
    /// that is deaf for a moment keeps its address.
    seems_free: bool,
    /// Whether a poll of this candidate has been disturbed. After two it is skipped.
    disturbed: bool,
    /// Why a candidate was skipped.
    trouble: Option<Outcome>,
    moved: bool,
    physical_address: PhysicalAddress,
    /// The same, but kept through an interruption.
    place: PhysicalAddress,
    pause: Timer,
}

impl Claim {
    pub const fn new(physical_address: PhysicalAddress, first_choice: LogicalAddress) -> Self {
        Self {
            state: State::Start,
            address: Unregistered,
            last_held: first_choice,
            tried: 0,
            seems_free: false,
            disturbed: false,
            trouble: None,
            moved: false,
            physical_address,
            place: physical_address,
            pause: Timer::STOPPED,
        }
    }

    pub fn held(&self) -> Option<LogicalAddress> {
        (self.state == State::Held).then_some(self.address)
    }

    /// The address that we hold, or expect to hold again.
    pub fn recent(&self) -> Option<LogicalAddress> {
        (!matches!(self.state, State::Without | State::Paused)).then_some(self.last_held)
    }

    pub const fn physical_address(&self) -> PhysicalAddress {
        self.physical_address
    }

    pub const fn place(&self) -> PhysicalAddress {
        self.place
    }

    pub fn is_under_way(&self) -> bool {
        matches!(self.state, State::Start | State::Polling)
    }

    pub fn is_interrupted(&self) -> bool {
        self.state == State::Interrupted
    }

    pub fn may_send(&self, frame: &Frame) -> bool {
        self.state == State::Held || self.is_under_way() || super::needs_no_address(frame, self.physical_address)
    }

    pub fn restart(&mut self, physical_address: PhysicalAddress) {
        (self.state, self.physical_address) = (State::Start, physical_address);
        if physical_address != PhysicalAddress::NONE {
            self.settle();
        }
    }

    pub fn has_moved(&self) -> bool {
        self.moved
    }

    pub fn take_move(&mut self) -> bool {
        core::mem::take(&mut self.moved)
    }

    pub fn poll_frame(&self) -> Option<Frame> {
        (self.state == State::Polling).then(|| Frame::poll(self.address, self.address))
    }

    /// Begins a claim if one is due. Nothing of ours may be on the bus.
    pub fn begin(&mut self, wish: Wish, clock: &mut Clock) -> Option<Event> {
        match self.state {
            State::Start if self.physical_address != self.place => {
                self.wait(State::Interrupted, clock);
                return None;
            }
            State::Start => {}
            State::Paused | State::Interrupted if !self.pause.is_running(clock) => self.settle(),
            _ => return None,
        }
        (self.tried, self.trouble) = (0, None);
        match wish {
            _ if self.place == PhysicalAddress::NONE => self.state = State::Without,
            Wish::Fixed(address) => return self.hold(address),
            // Address 0 is the only one at which the others look for a TV.
            Wish::FirstFree([Tv, ..]) => {
                self.last_held = Tv;
                self.try_address(Tv);
            }
            Wish::FirstFree(candidates) if candidates.contains(&self.last_held) => self.try_address(self.last_held),
            Wish::FirstFree(_) => return self.try_next(wish, clock),
        }
        None
    }

    pub fn poll_ended(&mut self, outcome: Outcome, wish: Wish, clock: &mut Clock) -> Option<Event> {
        match outcome {
            _ if self.state != State::Polling => {}
            Outcome::Acknowledged => return self.try_next(wish, clock),
            Outcome::NobodyThere if self.seems_free => return self.hold(self.address),
            Outcome::NobodyThere => self.seems_free = true,
            Outcome::LineError | Outcome::Late if !self.disturbed => self.disturbed = true,
            // Nobody looks for a TV elsewhere, so it had better try again later.
            Outcome::LineError | Outcome::Late if self.address != Tv => {
                self.trouble = Some(outcome);
                return self.try_next(wish, clock);
            }
            _ => return self.fail(outcome, clock),
        }
        None
    }

    fn settle(&mut self) {
        self.moved |= self.place != self.physical_address && self.place != PhysicalAddress::NONE;
        self.place = self.physical_address;
    }

    fn try_address(&mut self, address: LogicalAddress) {
        (self.state, self.address, self.seems_free, self.disturbed) = (State::Polling, address, false, false);
    }

    fn try_next(&mut self, wish: Wish, clock: &mut Clock) -> Option<Event> {
        let Wish::FirstFree(candidates) = wish else { return None };
        while let Some(&address) = candidates.get(usize::from(self.tried)) {
            self.tried += 1;
            if address != self.last_held {
                self.try_address(address);
                return None;
            }
        }
        if let Some(outcome) = self.trouble {
            return self.fail(outcome, clock);
        }
        self.state = State::Without;
        Some(Event::NoFreeAddress)
    }

    fn fail(&mut self, outcome: Outcome, clock: &mut Clock) -> Option<Event> {
        self.wait(State::Paused, clock);
        Some(Event::ClaimFailed(outcome))
    }

    fn wait(&mut self, state: State, clock: &mut Clock) {
        self.state = state;
        self.pause.start(clock, PAUSE_MILLIS);
    }

    fn hold(&mut self, address: LogicalAddress) -> Option<Event> {
        (self.state, self.address, self.last_held) = (State::Held, address, address);
        Some(Event::Claimed(address))
    }
}
