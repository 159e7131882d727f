//! Whether the host is there, and which addresses it holds.

use crate::Instant;
use crate::frame::AddressSet;
use crate::link::{Observed, Status};

/// Hosts ping every 15 s, and this outlasts one lost ping.
const LONGEST_SILENCE_MICROS: u32 = 32_000_000;

#[derive(Clone, Debug)]
pub(super) struct Host {
    addresses: AddressSet,
    /// Whether the host has been silent for too long since it set them.
    addresses_are_old: bool,
    /// Frames for a host that is not there would wait in the port, and upset its start.
    is_there: bool,
    /// Only a host that has taken control is known to ping.
    in_control: bool,
    last_heard: Option<Instant>,
}

impl Host {
    pub const fn new() -> Self {
        Self {
            addresses: AddressSet::EMPTY,
            addresses_are_old: false,
            is_there: false,
            in_control: false,
            last_heard: None,
        }
    }

    /// A host that was only asleep does not set its addresses again, so any command brings them back.
    pub fn heard(&mut self, now: Option<Instant>) {
        (self.is_there, self.last_heard) = (true, now);
    }

    /// A new host does not clear the addresses that a dead one has left.
    pub fn starts(&mut self) {
        if self.addresses_are_old {
            self.set_addresses(AddressSet::EMPTY);
        }
    }

    pub fn set_in_control(&mut self, in_control: bool) {
        self.in_control = in_control;
    }

    pub fn set_addresses(&mut self, addresses: AddressSet) {
        (self.addresses, self.addresses_are_old) = (addresses, false);
    }

    pub fn addresses(&self) -> AddressSet {
        if self.is_there { self.addresses } else { AddressSet::EMPTY }
    }

    /// When the host counts as gone, unless it speaks.
    pub fn deadline(&self) -> Option<Instant> {
        self.last_heard.filter(|_| self.is_there && self.in_control).map(|at| at.plus_micros(LONGEST_SILENCE_MICROS))
    }

    pub fn handle_time(&mut self, now: Instant) {
        if self.deadline().is_some_and(|deadline| now.has_reached(deadline)) {
            (self.is_there, self.addresses_are_old) = (false, true);
        }
    }

    /// Whether to forward this frame.
    pub fn wants(&self, Observed { frame, status }: Observed) -> bool {
        let is_own = self.addresses.contains(frame.destination());
        match status {
            // It was acknowledged in the host's name, perhaps just before the host counted as gone.
            Status::Received if is_own => true,
            // Hosts ignore the acknowledge flag, so they would act on a refused frame, and again on its repetition.
            Status::Refused => self.is_there && !is_own && !frame.is_broadcast(),
            _ => self.is_there && status.is_accepted(),
        }
    }
}
