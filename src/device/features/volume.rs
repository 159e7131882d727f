//! An amplifier's volume and mute.

use super::{Context, Cue};
use crate::Frame;
use crate::LogicalAddress::{self, Tv};
use crate::device::Event;
use crate::device::core::{Core, Timer};
use crate::frame::AddressSet;
use crate::message::{AbortReason, AudioStatus, GiveAudioStatus, Key, ReportAudioStatus, SetAudioVolumeLevel, Volume};

/// The least time between a report and the next that nobody has asked for.
const REPORT_MILLIS: u16 = 500;

#[derive(Clone, Debug)]
pub(crate) struct VolumeControl {
    status: AudioStatus,
    step: u8,
    /// Whether the amplifier plays the sound. The TV then shows the volume, whoever changes it.
    playing: bool,
    /// Who is owed a report after the pause.
    owed: AddressSet,
    /// Who gets one now.
    due: AddressSet,
    pause: Timer,
}

impl VolumeControl {
    pub const fn new(status: AudioStatus, step: u8) -> Self {
        Self { status, step, playing: false, owed: AddressSet::EMPTY, due: AddressSet::EMPTY, pause: Timer::STOPPED }
    }

    pub const fn status(&self) -> AudioStatus {
        self.status
    }

    /// The application's own doing, so it gets no event.
    pub fn set_status(&mut self, status: AudioStatus) {
        if core::mem::replace(&mut self.status, status) != status {
            self.tell_tv();
        }
    }

    /// The TV mutes as the amplifier takes the sound over, so a muted amplifier would leave the room silent.
    pub fn set_playing(&mut self, core: &mut Core, playing: bool) {
        if !core::mem::replace(&mut self.playing, playing) && playing && self.status.is_muted() {
            self.set(core, AudioStatus::new(self.status.volume(), false));
            self.tell_tv();
        }
    }

    pub fn react(&mut self, cx: &mut Context, cue: Cue<'_>) {
        let (core, awake) = (&mut cx.core, cx.power.is_awake());
        match cue {
            Cue::Message(frame) => self.hear(core, frame, awake),
            Cue::Event(event) if awake => self.key(core, event, cx.keys.sender()),
            Cue::Sent(frame, _) if frame.is::<ReportAudioStatus>() => core.start(&mut self.pause, REPORT_MILLIS),
            Cue::Tick => self.tick(core, awake),
            _ => {}
        }
    }

    fn hear(&mut self, core: &mut Core, frame: &Frame, awake: bool) {
        if core.accepts::<GiveAudioStatus>(frame) {
            core.send(frame.initiator(), ReportAudioStatus { status: self.status });
        } else if let Some(SetAudioVolumeLevel { volume }) = core.accept(frame) {
            match volume.percent() {
                // That value means "no change", and is how a TV asks whether we know the message.
                None if volume == Volume::UNKNOWN => {}
                None => core.abort(frame, AbortReason::InvalidOperand),
                Some(_) if !awake => core.abort(frame, AbortReason::IncorrectMode),
                Some(_) => {
                    self.set(core, AudioStatus::new(volume, self.status.is_muted()));
                    if frame.initiator() != Tv {
                        self.tell_tv();
                    }
                }
            }
        }
    }

    fn key(&mut self, core: &mut Core, event: &Event, sender: LogicalAddress) {
        let &(Event::KeyPressed(key) | Event::KeyHeld(key) | Event::KeyReleased(key)) = event else { return };
        let Some(next) = self.after(key) else { return };
        match event {
            Event::KeyPressed(_) => return self.set(core, next),
            Event::KeyHeld(_) if key != Key::MUTE => self.set(core, next),
            _ => {}
        }
        self.owed = self.owed.with(sender);
        self.tell_tv();
    }

    fn tick(&mut self, core: &mut Core, awake: bool) {
        let paused = core.runs(&mut self.pause);
        if !awake {
            (self.owed, self.due) = (AddressSet::EMPTY, AddressSet::EMPTY);
        } else if core.can_answer() {
            if self.due.is_empty() && !paused {
                self.due = core::mem::take(&mut self.owed);
            }
            if let Some(to) = self.due.iter().next() {
                self.due = self.due.without(to);
                core.send(to, ReportAudioStatus { status: self.status });
            }
        }
    }

    fn tell_tv(&mut self) {
        if self.playing {
            self.owed = self.owed.with(Tv);
        }
    }

    /// The status after `key`, if that is a volume key. An unknown volume stays unknown.
    fn after(&self, key: Key) -> Option<AudioStatus> {
        let (volume, muted) = (self.status.volume(), self.status.is_muted());
        let moved = |by: fn(u8, u8) -> u8| {
            volume.percent().map_or(volume, |now| Volume::from_byte(by(now, self.step).min(100)))
        };
        Some(match key {
            Key::VOLUME_UP => AudioStatus::new(moved(u8::saturating_add), false),
            Key::VOLUME_DOWN => AudioStatus::new(moved(u8::saturating_sub), false),
            Key::MUTE => AudioStatus::new(volume, !muted),
            Key::MUTE_FUNCTION => AudioStatus::new(volume, true),
            Key::RESTORE_VOLUME_FUNCTION => AudioStatus::new(volume, false),
            _ => return None,
        })
    }

    fn set(&mut self, core: &mut Core, status: AudioStatus) {
        if core::mem::replace(&mut self.status, status) != status {
            core.emit(Event::Volume(status));
        }
    }
}
