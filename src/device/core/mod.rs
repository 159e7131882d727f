//! Frames in and out, an address to send them from, and the time. Nothing here acts on what a message says.

mod claim;
mod clock;
mod inbox;
mod outbox;

use heapless::Deque;

use self::claim::Claim;
pub(crate) use self::claim::Wish;
use self::clock::Clock;
pub(crate) use self::clock::Timer;
use self::inbox::Inbox;
pub(crate) use self::inbox::Verdict;
use self::outbox::{Outbox, Rank};
use super::{CommandError, Event};
use crate::LogicalAddress::{Tv, Unregistered};
use crate::message::{
    self, AbortReason, ActiveSource, Broadcast, Directed, FeatureAbort, ImageViewOn, Payload, TextViewOn,
};
use crate::{Frame, Instant, LogicalAddress, Opcode, Outcome, PhysicalAddress};

/// Work is done only while no event waits, and no piece of work leads to more at once than these.
const EVENTS: usize = 8;

#[derive(Clone, Debug)]
// The order keeps the small fields within the short load offsets of a Cortex-M0.
#[repr(C)]
pub(crate) struct Core {
    claim: Claim,
    clock: Clock,
    inbox: Inbox,
    outbox: Outbox,
    events: Deque<Event, EVENTS>,
}

/// A frame with no initiator yet: it gets one when it leaves.
#[inline]
pub(crate) fn draft(to: LogicalAddress, message: impl Payload) -> Frame {
    message::encode(&message, Unregistered, to)
}

/// Like [`draft`], for a destination that came from the application.
#[inline]
pub(crate) fn directed(to: LogicalAddress, message: impl Directed) -> Result<Frame, CommandError> {
    message.to(Unregistered, to).map_err(|_| CommandError::NotDirected)
}

/// The Feature Abort for `frame`, where CEC allows one.
pub(crate) fn abort_for(frame: &Frame, reason: AbortReason) -> Option<Frame> {
    // Naming the opcode would link the whole table, and only its byte is needed.
    let opcode = Opcode::Unknown(frame.opcode_byte()?);
    let allowed = !frame.is_broadcast() && frame.initiator() != Unregistered && !frame.is::<FeatureAbort>();
    allowed.then(|| draft(frame.initiator(), FeatureAbort { opcode, reason }))
}

/// What a feature may use.
impl Core {
    /// The logical address that we hold.
    pub fn address(&self) -> Option<LogicalAddress> {
        self.claim.held()
    }

    /// Our physical address. It outlasts a hot-plug pulse.
    pub const fn place(&self) -> PhysicalAddress {
        self.claim.place()
    }

    /// Whether we have no address, but expect one soon.
    pub fn is_claiming(&self) -> bool {
        self.claim.is_under_way() || self.claim.is_interrupted()
    }

    /// Whether we have an address, or expect one soon.
    pub fn is_on_the_bus(&self) -> bool {
        self.address().is_some() || self.is_claiming()
    }

    /// Whether a feature may send what it owes the bus, ahead of the application's frames. Waiting for this keeps the
    /// room for replies free, and lets the application see each event before anything follows from it.
    pub fn can_answer(&self) -> bool {
        !self.outbox.has_answers() && !self.is_claiming() && !self.has_events()
    }

    /// Whether a feature may go on with a command, which must not overtake earlier ones.
    pub fn is_idle(&self) -> bool {
        self.can_wake_tv() && !self.claim.is_interrupted()
    }

    /// Like [`is_idle`](Self::is_idle), for the few frames that need no address.
    pub fn can_wake_tv(&self) -> bool {
        self.outbox.is_empty() && !self.claim.is_under_way() && !self.has_events()
    }

    /// Whether three frames of the library's fit. They always do while a message is acted on.
    pub fn has_room_to_answer(&self) -> bool {
        self.outbox.has_room(0)
    }

    #[inline]
    pub fn send(&mut self, to: LogicalAddress, message: impl Directed) {
        self.queue(&draft(to, message));
    }

    #[inline]
    pub fn broadcast(&mut self, message: impl Broadcast) {
        self.queue(&draft(LogicalAddress::BROADCAST, message));
    }

    /// Answers `frame` with a Feature Abort, where CEC allows one.
    pub fn abort(&mut self, frame: &Frame, reason: AbortReason) {
        if let Some(abort) = abort_for(frame, reason) {
            self.queue(&abort);
        }
    }

    /// Queues a frame of the library's, or ends it as cancelled. During a claim, the last room is for the announcements.
    #[inline(never)]
    pub fn queue(&mut self, frame: &Frame) {
        let may_wait = !self.claim.is_under_way() || self.outbox.has_room(1);
        if !(may_wait && self.outbox.push(frame, Rank::Answer)) {
            self.emit(Event::Sent { frame: *frame, outcome: Outcome::Cancelled });
        }
    }

    /// The message in hand, if it is a `T`. It then needs no Feature Abort.
    #[inline(always)]
    pub fn accept<T: Payload>(&mut self, frame: &Frame) -> Option<T> {
        frame.read().inspect(|_| self.inbox.mark_known())
    }

    #[inline(always)]
    pub fn accepts<T: Payload>(&mut self, frame: &Frame) -> bool {
        frame.is::<T>() && self.accept_any()
    }

    /// The message in hand needs no Feature Abort, whatever it is. Always `true`.
    pub fn accept_any(&mut self) -> bool {
        self.inbox.mark_known();
        true
    }

    #[inline(never)]
    pub fn emit(&mut self, event: Event) {
        self.events.push_back(event).ok();
    }

    /// Starts `timer` anew.
    pub fn start(&mut self, timer: &mut Timer, millis: u16) {
        timer.start(&mut self.clock, millis);
    }

    /// Whether `timer` runs. Ask this at each tick, because that is how the clock learns of it.
    #[inline(never)]
    pub fn runs(&mut self, timer: &mut Timer) -> bool {
        timer.is_running(&mut self.clock)
    }

    /// How long `timer` still runs, as a look at it.
    pub fn micros_left(&mut self, timer: &mut Timer) -> u32 {
        timer.micros_left(&mut self.clock)
    }

    /// Whether `timer` has run out since the last look, which is due at each tick.
    pub fn has_expired(&mut self, timer: &mut Timer) -> bool {
        timer.is_set() && !self.runs(timer)
    }
}

/// What the application's commands use.
impl Core {
    pub const fn new(physical_address: PhysicalAddress, first_choice: LogicalAddress) -> Self {
        Self {
            claim: Claim::new(physical_address, first_choice),
            clock: Clock::START,
            inbox: Inbox::new(),
            outbox: Outbox::new(),
            events: Deque::new(),
        }
    }

    /// Asks for another tick at once.
    pub fn hurry(&mut self) {
        self.clock.hurry();
    }

    pub const fn physical_address(&self) -> PhysicalAddress {
        self.claim.physical_address()
    }

    /// Gives up the address and the frames that wait, and claims anew.
    pub fn start_over(&mut self, physical_address: PhysicalAddress) {
        self.claim.restart(physical_address);
        self.outbox.cancel_all();
    }

    /// Queues a frame of the application's.
    pub fn submit(&mut self, frame: &Frame) -> Result<(), CommandError> {
        self.check_room(1)?;
        if !self.claim.may_send(frame) {
            return Err(CommandError::NoAddress);
        }
        self.outbox.push(frame, Rank::Command);
        Ok(())
    }

    pub fn check_room(&self, frames: usize) -> Result<(), CommandError> {
        if self.outbox.has_room(frames) { Ok(()) } else { Err(CommandError::Busy) }
    }

    /// The message that the application has just been shown.
    pub fn offered(&self) -> Option<&Frame> {
        self.inbox.offered()
    }

    /// Records what the application makes of that message.
    pub fn decide(&mut self, verdict: Verdict) {
        self.inbox.decide(verdict);
    }

    /// Queues the application's answer, which may use the reserve.
    pub fn submit_answer(&mut self, frame: &Frame) -> Result<(), CommandError> {
        self.address().ok_or(CommandError::NoAddress)?;
        if self.outbox.push(frame, Rank::Answer) { Ok(()) } else { Err(CommandError::Busy) }
    }
}

/// What the endpoint's loop uses.
impl Core {
    pub fn set_time(&mut self, now: Instant) {
        self.clock.set(now);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.clock.deadline()
    }

    pub fn has_frames_to_send(&self) -> bool {
        !self.outbox.is_empty()
    }

    #[inline(never)]
    pub fn has_events(&self) -> bool {
        !self.events.is_empty()
    }

    /// Whether nothing more is to be done at this instant.
    pub fn is_at_rest(&self) -> bool {
        !self.has_events() && !self.clock.is_hurried()
    }

    pub fn next_event(&mut self) -> Option<Event> {
        self.events.pop_front()
    }

    /// Whether our place has ceased to be ours since the last look.
    pub fn take_move(&mut self) -> bool {
        self.claim.take_move()
    }

    pub fn wants_frame(&self) -> bool {
        self.inbox.is_empty()
    }

    pub fn receive(&mut self, frame: Frame) {
        self.inbox.put(frame);
    }

    /// The frame that has arrived, once there is room to answer it. It must then be offered, or is dropped.
    pub fn admit(&mut self) -> Option<Frame> {
        if self.has_room_to_answer() { self.inbox.take_arrived() } else { None }
    }

    /// Whether `frame` is for everyone or for us. One that we acknowledged just before a claim still counts.
    pub fn is_for_us(&self, frame: &Frame) -> bool {
        frame.is_broadcast() || Some(frame.destination()) == self.claim.recent()
    }

    pub fn offer(&mut self, frame: Frame) {
        self.inbox.decide(Verdict::Left);
        self.emit(Event::Message(frame));
    }

    /// The message that was offered, now that the application has had its say.
    pub fn take_offered(&mut self) -> Option<(Frame, Verdict)> {
        self.inbox.take_offered()
    }

    /// Whether a feature has accepted that message.
    pub fn is_known(&self) -> bool {
        self.inbox.is_known()
    }

    pub fn set_outcome(&mut self, outcome: Outcome) {
        self.outbox.set_outcome(outcome);
    }

    /// Takes one step with a frame that has ended or cannot go, or with the claim. Says whether there may be more.
    #[inline(never)]
    pub fn advance(&mut self, wish: Wish) -> bool {
        let news = match self.outbox.land() {
            Some((outcome, None)) => self.claim.poll_ended(outcome, wish, &mut self.clock),
            Some((outcome, Some(frame))) => Some(Event::Sent { frame, outcome }),
            None if self.outbox.is_sending() => return false,
            None if self.cancel_next() => return true,
            None => match self.claim.begin(wish, &mut self.clock) {
                None => return self.claim.has_moved(),
                news => news,
            },
        };
        if let Some(event) = news {
            self.emit(event);
        }
        true
    }

    /// The next frame for the bus, if none is there. One that cannot go ends instead.
    pub fn transmit(&mut self) -> Option<Frame> {
        if self.outbox.is_sending() || self.cancel_next() {
            return None;
        }
        let Some(poll) = self.claim.poll_frame() else { return self.launch().copied() };
        self.outbox.launch_poll();
        Some(poll)
    }

    /// Ends the next frame as cancelled if it can no longer be sent, and says so. Nothing may be in flight.
    fn cancel_next(&mut self) -> bool {
        let doomed =
            self.outbox.next().is_some_and(|(frame, rank)| rank == Rank::Ending || !self.claim.may_send(frame));
        if doomed {
            self.launch();
            self.outbox.set_outcome(Outcome::Cancelled);
            self.hurry();
        }
        doomed
    }

    fn launch(&mut self) -> Option<&Frame> {
        self.outbox.launch(self.address().unwrap_or(Unregistered))
    }
}

/// With no logical address, a device may only wake the TV, and say that it has a picture if it knows where it is.
fn needs_no_address(frame: &Frame, physical_address: PhysicalAddress) -> bool {
    let wakes_tv = frame.is_poll() || frame.is::<ImageViewOn>() || frame.is::<TextViewOn>();
    wakes_tv && frame.destination() == Tv || frame.is::<ActiveSource>() && physical_address != PhysicalAddress::NONE
}
