//! The TV's side.

use crate::LogicalAddress::{AudioSystem, Tv};
use crate::device::Event;
use crate::device::core::{Core, draft};
use crate::device::features::notice::Notice;
use crate::device::features::request::{Question, aborts};
use crate::device::features::{Context, Cue};
use crate::message::{
    AbortReason, GivePhysicalAddress, InitiateArc, ReportArcInitiated, ReportArcTerminated, ReportPhysicalAddress,
    RequestArcTermination, TerminateArc,
};
use crate::{Frame, PhysicalAddress};

#[derive(Clone, Debug)]
pub(crate) struct ArcTransmitter {
    input: Option<u8>,
    on: bool,
    asked_to_stop: bool,
    /// Where the amplifier has said that it is.
    amplifier: Option<PhysicalAddress>,
    /// Asks for that, when ARC is wanted before it is known.
    locating: Question,
    report: Notice,
}

impl ArcTransmitter {
    pub const fn new(input: Option<u8>) -> Self {
        Self {
            input,
            on: false,
            asked_to_stop: false,
            amplifier: None,
            locating: Question::NONE,
            report: Notice::SETTLED,
        }
    }

    pub fn is_present(&self) -> bool {
        self.input.is_some()
    }

    pub const fn is_on(&self) -> bool {
        self.on
    }

    pub fn react(&mut self, cx: &mut Context, cue: Cue<'_>) {
        let (core, awake) = (&mut cx.core, cx.power.is_awake());
        if self.report.react(core, cue).is_some_and(|outcome| !outcome.is_success()) && self.on {
            self.confirm(core, false);
        }
        self.asked_to_stop |= matches!(cue, Cue::Sent(frame, _) if frame.is::<RequestArcTermination>());
        if let Some(frame) = cue.heard().filter(|frame| frame.initiator() == AudioSystem) {
            self.learn(core, frame);
        }
        if self.locating.react(core, cue).is_some() {
            self.start(core, awake);
        }
        match cue {
            Cue::Message(frame) if self.is_present() => self.hear(core, frame, awake),
            // The amplifier may have found us gone meanwhile.
            Cue::Event(Event::Claimed(_)) | Cue::Moved if self.on => self.confirm(core, false),
            Cue::Tick => self.tick(core, awake),
            _ if cue.misses(AudioSystem) => {
                self.amplifier = None;
                if self.on {
                    self.set(core, false);
                    self.report.owe_later(core);
                }
            }
            _ => {}
        }
    }

    fn learn(&mut self, core: &mut Core, frame: &Frame) {
        if let Some(ReportPhysicalAddress { address, .. }) = frame.read() {
            self.amplifier = Some(address);
            if self.on && !self.reaches_amplifier(core) {
                self.confirm(core, false);
            }
        } else if aborts::<ReportArcInitiated>(frame) {
            self.set(core, false);
        } else if aborts::<RequestArcTermination>(frame) && core::mem::take(&mut self.asked_to_stop) && self.on {
            // It was off when it said so, but our report that ARC has begun may have reached it since.
            self.confirm(core, false);
        }
    }

    fn hear(&mut self, core: &mut Core, frame: &Frame, awake: bool) {
        let (start, stop) = (core.accepts::<InitiateArc>(frame), core.accepts::<TerminateArc>(frame));
        if (start || stop) && frame.initiator() != AudioSystem {
            core.abort(frame, AbortReason::Refused);
        } else if stop {
            self.locating.withdraw();
            self.confirm(core, false);
        } else if start && self.amplifier.is_some() {
            self.start(core, awake);
        } else if start && !self.locating.is_open() {
            self.locating.ask(core, AudioSystem, GivePhysicalAddress);
        }
    }

    fn tick(&mut self, core: &mut Core, awake: bool) {
        if self.on && !awake {
            self.confirm(core, false);
        }
        if self.report.is_due(core) && core.address().is_some() {
            let report =
                if self.on { draft(AudioSystem, ReportArcInitiated) } else { draft(AudioSystem, ReportArcTerminated) };
            self.report.send(core, &report);
        }
    }

    fn reaches_amplifier(&self, core: &Core) -> bool {
        self.amplifier.is_some() && self.amplifier == self.input.and_then(|port| core.place().child(port))
    }

    /// Answers the amplifier's Initiate ARC.
    fn start(&mut self, core: &mut Core, awake: bool) {
        if self.reaches_amplifier(core) {
            self.confirm(core, awake);
        } else {
            core.abort(&InitiateArc.encode(AudioSystem, Tv), AbortReason::Refused);
        }
    }

    fn confirm(&mut self, core: &mut Core, on: bool) {
        self.set(core, on);
        self.report.owe();
    }

    fn set(&mut self, core: &mut Core, on: bool) {
        if core::mem::replace(&mut self.on, on) != on {
            core.emit(Event::Arc(on));
        }
    }
}
