//! A message, and the wait for its reply.

use super::{Context, Cue};
use crate::device::core::{Core, Timer, draft};
use crate::device::{Event, RequestError};
use crate::message::{AbortReason, FeatureAbort, Payload};
use crate::{Frame, LogicalAddress, Opcode};

/// How long CEC gives a device to reply.
const PATIENCE_MILLIS: u16 = 1000;

pub(crate) type Reply = Result<Frame, RequestError>;

#[derive(Clone, Debug)]
pub(crate) struct Request {
    frame: Frame,
    replies: [u8; 2],
    patience_millis: u16,
    delivered: bool,
    timer: Timer,
}

impl Request {
    /// For `frame`, which holds a `T`. The caller queues it.
    #[inline]
    pub fn new<T: Payload>(frame: Frame) -> Self {
        let replies = const {
            match *T::OPCODE.replies() {
                [] => [Opcode::FeatureAbort.to_byte(); 2],
                [only] => [only.to_byte(); 2],
                [first, second, ..] => [first.to_byte(), second.to_byte()],
            }
        };
        Self { frame, replies, patience_millis: PATIENCE_MILLIS, delivered: false, timer: Timer::STOPPED }
    }

    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The application's own request, as a job.
    pub fn react(&mut self, (): &mut (), cx: &mut Context, cue: Cue<'_>) -> bool {
        self.result(&mut cx.core, cue).map(|result| cx.core.emit(Event::Reply(result))).is_some()
    }

    fn result(&mut self, core: &mut Core, cue: Cue<'_>) -> Option<Reply> {
        match (cue, self.delivered) {
            (Cue::Sent(frame, outcome), false) if frame.is_same_message(&self.frame) => {
                self.delivered = true;
                core.start(&mut self.timer, self.patience_millis);
                (!outcome.is_success()).then_some(Err(RequestError::Undelivered(outcome)))
            }
            (Cue::Message(frame) | Cue::Taken(frame) | Cue::Refused(frame), true) => {
                self.reply_in(frame).filter(|_| core.accept_any())
            }
            (Cue::Tick, true) if !core.runs(&mut self.timer) => Some(Err(RequestError::TimedOut)),
            _ => None,
        }
    }

    fn reply_in(&self, frame: &Frame) -> Option<Reply> {
        if !self.frame.is_broadcast() && frame.initiator() != self.frame.destination() {
            None
        } else if frame.is::<FeatureAbort>() {
            let [opcode, reason, ..] = *frame.operands() else { return None };
            let aborted = RequestError::Aborted(AbortReason::from_byte(reason));
            (Some(opcode) == self.frame.opcode_byte()).then_some(Err(aborted))
        } else {
            self.replies.contains(&frame.opcode_byte()?).then_some(Ok(*frame))
        }
    }
}

/// A feature's own request, which leaves the application's free.
#[derive(Clone, Debug)]
pub(crate) struct Question(Option<Request>);

impl Question {
    pub const NONE: Self = Self(None);

    pub fn ask<T: Payload>(&mut self, core: &mut Core, to: LogicalAddress, message: T) {
        self.ask_within(core, to, message, PATIENCE_MILLIS);
    }

    pub fn ask_within<T: Payload>(&mut self, core: &mut Core, to: LogicalAddress, message: T, millis: u16) {
        let frame = draft(to, message);
        core.queue(&frame);
        self.0 = Some(Request { patience_millis: millis, ..Request::new::<T>(frame) });
    }

    pub fn is_open(&self) -> bool {
        self.0.is_some()
    }

    /// Says whether it was open.
    pub fn withdraw(&mut self) -> bool {
        self.0.take().is_some()
    }

    /// It needs every cue. Returns how the question has ended, once; there is then room to send a frame.
    pub fn react(&mut self, core: &mut Core, cue: Cue<'_>) -> Option<Reply> {
        if cue.is_tick() && !core.has_room_to_answer() {
            return None;
        }
        self.0.as_mut()?.result(core, cue).inspect(|_| self.0 = None)
    }
}

/// Whether `frame` is a Feature Abort for a `T`.
#[inline(always)]
pub(crate) fn aborts<T: Payload>(frame: &Frame) -> bool {
    frame.is::<FeatureAbort>() && frame.operands().first() == Some(&const { T::OPCODE.to_byte() })
}
