//! Whose picture the TV shows.

use super::Cue;
use crate::device::Event;
use crate::device::core::Core;
use crate::message::{ActiveSource, InactiveSource, RoutingChange, RoutingInformation, SetStreamPath};
use crate::{Frame, Outcome, PhysicalAddress};

/// The path that `frame` leads to, if it is a routing message.
pub(crate) fn path_in(frame: &Frame) -> Option<PhysicalAddress> {
    let names_path = frame.is::<ActiveSource>() || frame.is::<SetStreamPath>() || frame.is::<RoutingInformation>();
    match *frame.operands() {
        [_, _, high, low, ..] if frame.is::<RoutingChange>() => Some(PhysicalAddress::from_bytes([high, low])),
        [high, low, ..] if names_path => Some(PhysicalAddress::from_bytes([high, low])),
        _ => None,
    }
}

/// Whether a path that ends at `path` may yet go on to `place`: it ends there, or at a switch on the way.
pub(crate) fn leads_to(path: PhysicalAddress, place: PhysicalAddress) -> bool {
    path == place || path != PhysicalAddress::ROOT && place.is_behind(path)
}

impl<'a> Cue<'a> {
    /// A routing message that takes effect, ours or another device's, and its path.
    pub fn routing(self) -> Option<(&'a Frame, PhysicalAddress)> {
        let (Self::Message(frame) | Self::Sent(frame, Outcome::NoObjection)) = self else { return None };
        Some((frame, path_in(frame)?))
    }
}

/// What the bus has last said, or [`PhysicalAddress::NONE`].
#[derive(Clone, Debug)]
pub(crate) struct Path(PhysicalAddress);

impl Path {
    pub const UNKNOWN: Self = Self(PhysicalAddress::NONE);

    pub fn get(&self) -> Option<PhysicalAddress> {
        Some(self.0).filter(|&path| path != PhysicalAddress::NONE)
    }

    pub fn clear(&mut self, core: &mut Core) {
        self.set(core, PhysicalAddress::NONE);
    }

    pub fn react(&mut self, core: &mut Core, cue: Cue<'_>) {
        let stopped = cue.delivered::<InactiveSource>().is_some() && self.0 == core.place();
        if let Some((_, path)) = cue.routing() {
            self.set(core, path);
        } else if stopped || matches!(cue, Cue::Moved) {
            self.clear(core);
        }
    }

    fn set(&mut self, core: &mut Core, path: PhysicalAddress) {
        if core::mem::replace(&mut self.0, path) != path {
            core.emit(Event::ActivePath(self.get()));
        }
    }
}
