//! The side of a TV, or of a source that has volume keys.

use crate::Frame;
use crate::LogicalAddress::AudioSystem;
use crate::device::Event;
use crate::device::core::{Core, draft};
use crate::device::features::notice::Notice;
use crate::device::features::{Context, Cue};
use crate::message::{
    AbortReason, GiveSystemAudioModeStatus, ReportAudioStatus, ReportPhysicalAddress, ReportShortAudioDescriptor,
    SetSystemAudioMode, SystemAudioMode, SystemAudioModeStatus,
};

#[derive(Clone, Debug)]
pub(crate) struct Follower {
    on: bool,
    question: Notice,
}

impl Follower {
    pub const OFF: Self = Self { on: false, question: Notice::SETTLED };

    pub const fn is_on(&self) -> bool {
        self.on
    }

    /// It is never done.
    pub fn react(&mut self, (): &mut (), cx: &mut Context, cue: Cue<'_>) -> bool {
        let core = &mut cx.core;
        self.question.react(core, cue);
        match cue {
            // It may have restarted.
            Cue::Message(frame)
                if frame.is::<ReportPhysicalAddress>() && frame.initiator() == AudioSystem && self.on =>
            {
                self.question.owe();
            }
            Cue::Message(frame) => self.hear(core, frame),
            Cue::Woke | Cue::Event(Event::Claimed(_)) => self.question.owe(),
            Cue::Moved => self.set(core, false),
            Cue::Tick if self.question.is_due(core) && core.address().is_some() => {
                self.question.send(core, &draft(AudioSystem, GiveSystemAudioModeStatus));
            }
            _ if self.on && cue.misses(AudioSystem) => {
                self.set(core, false);
                // It may only have been deaf for a moment.
                self.question.owe_later(core);
            }
            _ => {}
        }
        false
    }

    fn hear(&mut self, core: &mut Core, frame: &Frame) {
        let set_mode = core.accept(frame).map(|SetSystemAudioMode { mode }| mode);
        let mode = set_mode.or(core.accept(frame).map(|SystemAudioModeStatus { mode }| mode));
        let status = core.accept(frame).map(|ReportAudioStatus { status }| status);
        match (mode, status) {
            // The application asks for that, so a late one is not "unrecognized".
            (None, None) => _ = core.accepts::<ReportShortAudioDescriptor>(frame),
            _ if frame.initiator() != AudioSystem => core.abort(frame, AbortReason::Refused),
            (Some(SystemAudioMode::Unknown(_)), _) => core.abort(frame, AbortReason::InvalidOperand),
            (Some(mode), _) => self.set(core, mode == SystemAudioMode::On),
            (None, Some(status)) => core.emit(Event::Volume(status)),
        }
    }

    fn set(&mut self, core: &mut Core, on: bool) {
        if core::mem::replace(&mut self.on, on) != on {
            core.emit(Event::SystemAudio(on));
        }
    }
}
