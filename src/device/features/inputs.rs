//! A device's HDMI inputs, of which one is selected.

use super::Cue;
use super::notice::Notice;
use crate::device::core::{Core, draft};
use crate::device::{CommandError, Event};
use crate::message::{ActiveSource, RoutingChange, RoutingInformation, SetStreamPath};
use crate::{Frame, LogicalAddress, PhysicalAddress};

#[derive(Clone, Debug)]
pub(crate) struct Inputs {
    count: u8,
    selected: Option<u8>,
    /// The application has been told to play something else meanwhile, so even the same input is news.
    set_aside: bool,
    /// The other device of a pair is a source in the same box.
    has_own_source: bool,
    /// Whether an input has been chosen since that source last was.
    input_chosen: bool,
    /// Where the path led before a choice that the bus is yet to hear of.
    changed_from: Option<PhysicalAddress>,
    /// That choice, or else how a path that ends here goes on.
    information: Notice,
}

impl Inputs {
    pub const fn new(count: u8) -> Self {
        Self {
            count,
            selected: None,
            set_aside: false,
            has_own_source: false,
            input_chosen: false,
            changed_from: None,
            information: Notice::SETTLED,
        }
    }

    /// Starts on the first input, as a switch does.
    pub const fn first_selected(count: u8) -> Self {
        Self { selected: if count > 0 { Some(1) } else { None }, ..Self::new(count) }
    }

    pub const fn selected(&self) -> Option<u8> {
        self.selected
    }

    /// The application's own choice, so it gets no event.
    pub fn set(&mut self, port: Option<u8>) {
        (self.selected, self.set_aside, self.input_chosen) = (port, false, true);
    }

    /// Says whether that is news.
    pub fn set_aside(&mut self) -> bool {
        self.count > 0 && !core::mem::replace(&mut self.set_aside, true)
    }

    pub fn set_own_source(&mut self, present: bool) {
        self.has_own_source = present;
    }

    pub fn port_toward(&self, core: &Core, path: PhysicalAddress) -> Option<u8> {
        core.place().port_toward(path).filter(|&port| port <= self.count)
    }

    /// Whether `path` goes through an input that the device lacks. One that names no inputs may still have some.
    pub fn rules_out(&self, core: &Core, path: PhysicalAddress) -> bool {
        self.count > 0 && core.place().port_toward(path).is_some_and(|port| port > self.count)
    }

    /// Selects the input that leads to `path`, if there is one.
    pub fn follow(&mut self, core: &mut Core, path: PhysicalAddress) {
        if let Some(port) = self.port_toward(core, path) {
            if self.selected != Some(port) || self.set_aside {
                core.emit(Event::Input(port));
            }
            self.set(Some(port));
        }
    }

    pub fn react(&mut self, core: &mut Core, cue: Cue<'_>) {
        self.information.react(core, cue);
        if let Some((frame, path)) = cue.routing() {
            self.routed(core, frame, path, matches!(cue, Cue::Sent(..)));
        } else if let Cue::Moved = cue {
            self.information.withdraw();
        } else if cue.is_tick() && self.information.is_due(core) {
            self.inform(core);
        }
    }

    fn inform(&mut self, core: &mut Core) {
        let Some(new) = self.selected.and_then(|port| core.place().child(port)) else {
            return self.information.withdraw();
        };
        let frame = match self.changed_from {
            Some(original) => draft(LogicalAddress::BROADCAST, RoutingChange { original, new }),
            None => draft(LogicalAddress::BROADCAST, RoutingInformation { address: new }),
        };
        self.information.send(core, &frame);
    }

    fn routed(&mut self, core: &mut Core, frame: &Frame, path: PhysicalAddress, ours: bool) {
        self.information.withdraw();
        self.changed_from = None;
        if path != core.place() {
            // Ours were followed when they were commanded.
            if !ours {
                self.follow(core, path);
            }
        } else if frame.is::<ActiveSource>() || frame.is::<SetStreamPath>() {
            self.input_chosen = false;
        } else if !ours && path != PhysicalAddress::ROOT && (self.input_chosen || !self.has_own_source) {
            self.information.owe();
        }
    }

    /// The user has chosen `port`. The bus is told, if the device has an address or gets it back after a hot-plug pulse.
    pub fn select(&mut self, core: &mut Core, port: u8) -> Result<(), CommandError> {
        if !(1..=self.count.min(15)).contains(&port) {
            return Err(CommandError::NoSuchInput);
        }
        let own = core.place();
        if let Some(new) = own.child(port) {
            let original = self.selected.and_then(|port| own.child(port)).unwrap_or(own);
            let change = draft(LogicalAddress::BROADCAST, RoutingChange { original, new });
            if core.physical_address() == PhysicalAddress::NONE {
                self.changed_from = Some(original);
                self.information.owe();
            } else if core.submit(&change) == Err(CommandError::Busy) {
                return Err(CommandError::Busy);
            }
        }
        self.set(Some(port));
        Ok(())
    }
}
