//! The half of the link that knows CEC's rules, and no pulse lengths: acknowledgement, arbitration, signal free times,
//! retries and objections.
//!
//! The other half times the bits, and there are two of it, `sampled` and `timed`. Either tells the [`Sender`] what each
//! of our bits turned out to be and is told which comes next, or tells the [`Receiver`] what it has read and asks
//! whether to pull the line.

mod objections;
mod queue;
mod receiver;
mod sender;

pub(super) use receiver::Receiver;
pub(super) use sender::{Ending, Sender};

/// How long a follower pulls the line low to make the initiator stop and retry.
pub(super) const ERROR_PULSE: u32 = 3600;

/// How long after the fall of the last bit but one we may still object: two bits, a stall of 5 ms, and latency. The
/// pulse then begins before another frame can, which takes 14,400 if those two bits were the last of theirs.
pub(super) const OBJECT_WITHIN: u32 = 10_800;

/// A low of this length is neither a bit nor an error pulse.
pub(super) const STUCK: u32 = 50_000;
