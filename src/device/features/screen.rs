//! What a TV shows: a source, or its own picture.

use super::inputs::Inputs;
use super::notice::Notice;
use super::{Context, Cue};
use crate::LogicalAddress::{self, Unregistered};
use crate::device::Event;
use crate::device::core::{Core, Timer, draft};
use crate::message::{
    ActiveSource, ImageViewOn, InactiveSource, ReportPhysicalAddress, RequestActiveSource, TextViewOn,
};
use crate::{Frame, PhysicalAddress};

/// How long the TV stays on a source that has stopped. Another source's claim, or Standby, often follows.
const FALLBACK_MILLIS: u16 = 1000;

#[derive(Clone, Debug)]
pub(crate) struct Screen {
    /// Who has last claimed the picture, and from where.
    source: Option<(LogicalAddress, PhysicalAddress)>,
    /// From the moment that the source stops.
    fallback: Timer,
    own_picture: Notice,
}

impl Screen {
    pub const NEW: Self = Self { source: None, fallback: Timer::STOPPED, own_picture: Notice::SETTLED };

    pub fn source(&self) -> Option<LogicalAddress> {
        self.source.map(|(address, _)| address).filter(|&address| address != Unregistered)
    }

    pub fn react(&mut self, inputs: &mut Inputs, cx: &mut Context, cue: Cue<'_>) {
        self.own_picture.react(&mut cx.core, cue);
        if let Some((frame, path)) = cue.routing() {
            self.routed(inputs, &mut cx.core, frame, path, matches!(cue, Cue::Sent(..)));
        }
        match cue {
            Cue::Message(frame) => self.hear(cx, frame),
            Cue::Moved => *self = Self::NEW,
            Cue::Tick => self.tick(inputs, cx),
            _ => {}
        }
    }

    fn routed(&mut self, inputs: &mut Inputs, core: &mut Core, frame: &Frame, path: PhysicalAddress, ours: bool) {
        self.fallback = Timer::STOPPED;
        self.own_picture.withdraw();
        if !frame.is::<ActiveSource>() {
            self.source = self.source.filter(|&(_, place)| super::routing::leads_to(path, place));
        } else if !ours {
            self.source = Some((frame.initiator(), path));
        } else {
            self.source = None;
            // After `show_own_picture` no input is selected, unless a source's claim has come in between.
            if path == core.place() && inputs.selected().is_some() {
                inputs.set(None);
                core.emit(Event::Selected);
            }
        }
    }

    fn hear(&mut self, cx: &mut Context, frame: &Frame) {
        let core = &mut cx.core;
        if core.accepts::<ImageViewOn>(frame) || core.accepts::<TextViewOn>(frame) {
            cx.wake();
        } else if frame.is::<RequestActiveSource>() {
            // A player in the TV's own box answers for itself.
            if cx.path.get() == Some(core.place()) && self.source.is_none() {
                self.own_picture.owe();
            }
        } else if let Some(InactiveSource { address }) = core.accept(frame) {
            self.source = self.source.filter(|&(_, place)| place != address);
            if cx.path.get() == Some(address) {
                cx.path.clear(core);
                core.start(&mut self.fallback, FALLBACK_MILLIS);
            }
        } else if let Some(ReportPhysicalAddress { address, .. }) = frame.read() {
            // The source has moved, or another device has its address now.
            self.source = self.source.filter(|&(source, place)| source != frame.initiator() || place == address);
        }
    }

    fn tick(&mut self, inputs: &Inputs, cx: &mut Context) {
        let core = &mut cx.core;
        if core.has_expired(&mut self.fallback) {
            self.own_picture.owe();
        }
        if !cx.power.is_on() {
            self.fallback = Timer::STOPPED;
            self.own_picture.withdraw();
        }
        // While an input is selected, a command that waits may be about to tell the bus so.
        if self.own_picture.is_due(core) && (inputs.selected().is_none() || core.is_idle()) {
            self.own_picture.send(core, &draft(LogicalAddress::BROADCAST, ActiveSource { address: core.place() }));
        }
    }
}
