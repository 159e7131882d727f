//! Being the active source.

use super::notice::Notice;
use super::routing::leads_to;
use super::{Context, Cue};
use crate::LogicalAddress::{self, Tv};
use crate::device::Event;
use crate::device::core::{Core, draft};
use crate::message::{ActiveSource, InactiveSource, RequestActiveSource, SetStreamPath};
use crate::{Frame, PhysicalAddress};

#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Picture {
    /// Whether the TV is to show this device.
    selected: bool,
    /// Whether the bus may believe so.
    announced: bool,
    /// It was selected at a place that is ours no longer. It ends with the claim.
    stale: bool,
    /// The other device of a pair has the same place, and answers for it.
    yields: bool,
    /// Active Source while it is selected, and otherwise Inactive Source.
    notice: Notice,
}

impl Picture {
    pub const INACTIVE: Self =
        Self { selected: false, announced: false, stale: false, yields: false, notice: Notice::SETTLED };

    pub fn is_selected(&self) -> bool {
        self.selected
    }

    /// Whether its Active Source is still to arrive.
    pub fn is_announcing(&self) -> bool {
        self.selected && self.notice.is_open()
    }

    pub fn set_yielding(&mut self, yields: bool) {
        self.yields = yields;
    }

    pub fn yields(&self) -> bool {
        self.yields
    }

    /// Makes it the active source, or says again that it is. The bus is told once the device is on.
    #[inline(never)]
    pub fn select(&mut self, core: &mut Core) {
        if !core::mem::replace(&mut self.selected, true) {
            core.emit(Event::Selected);
        }
        self.stale = false;
        self.notice.owe();
    }

    /// Something else is shown, and the bus knows.
    #[inline(never)]
    pub fn lose(&mut self, core: &mut Core) {
        (self.announced, self.stale) = (false, false);
        self.leave(core);
    }

    /// It has nothing more to show. That is the application's own doing, so it gets no event.
    pub fn stop(&mut self) {
        if !self.announced {
            self.notice.withdraw();
        } else if self.selected {
            self.notice.owe();
        }
        self.selected = false;
    }

    #[inline(never)]
    pub fn react(&mut self, cx: &mut Context, cue: Cue<'_>) {
        let (core, power) = (&mut cx.core, &mut cx.power);
        match self.notice.react(core, cue) {
            Some(_) if !self.selected => self.announced = false,
            // The source that was shown before has not heard us, and goes on.
            Some(outcome) if !outcome.is_success() => self.leave(core),
            _ => {}
        }
        if let Some((frame, path)) = cue.routing() {
            self.follow(core, frame, path, matches!(cue, Cue::Sent(..)));
        }
        match cue {
            Cue::Message(frame) if frame.read() == Some(SetStreamPath { address: core.place() }) => {
                power.switch(core, true);
                if self.yields { self.lose(core) } else { self.select(core) }
            }
            Cue::Message(frame) if frame.is::<RequestActiveSource>() && self.selected => self.notice.owe(),
            Cue::Moved => self.stale = true,
            Cue::Tick => {
                if self.stale && !core.is_claiming() {
                    self.lose(core);
                }
                if !power.is_awake() {
                    self.leave(core);
                }
                if self.notice.is_due(core) && if self.selected { power.is_on() } else { core.is_idle() } {
                    self.tell(core);
                }
            }
            _ => {}
        }
    }

    fn follow(&mut self, core: &mut Core, frame: &Frame, path: PhysicalAddress, ours: bool) {
        let claims = frame.is::<ActiveSource>();
        if !leads_to(path, core.place()) || claims && !(ours && path == core.place()) {
            self.lose(core);
        } else if claims && !self.announced {
            // It has gone out after another source's, or is the application's own doing. The last word counts.
            self.select(core);
            self.notice.withdraw();
            self.announced = true;
        }
    }

    fn tell(&mut self, core: &mut Core) {
        let address = core.place();
        let frame = if self.selected {
            self.announced = true;
            draft(LogicalAddress::BROADCAST, ActiveSource { address })
        } else {
            draft(Tv, InactiveSource { address })
        };
        self.notice.send(core, &frame);
    }

    fn leave(&mut self, core: &mut Core) {
        if self.selected {
            core.emit(Event::Deselected);
        }
        self.stop();
    }
}
