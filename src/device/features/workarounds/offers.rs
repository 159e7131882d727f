//! An amplifier's second offer of system audio and ARC.

use crate::LogicalAddress::Tv;
use crate::device::Event;
use crate::device::core::Timer;
use crate::device::features::arc::amplifier::{ArcReceiver, Missed};
use crate::device::features::power::is_awake;
use crate::device::features::system_audio::amplifier::SystemAudio;
use crate::device::features::{Context, Cue};
use crate::message::{ReportPhysicalAddress, ReportPowerStatus, Standby};

/// An offer may make the TV speak without making it listen, so there are only this many until one succeeds.
const OFFERS: u8 = 4;

/// The TV may answer an offer with its physical address, so that leads to another at most this often.
const RESTATE_MILLIS: u16 = 3000;

/// The features that are offered.
#[derive(Clone, Debug)]
pub(crate) struct Sound {
    pub system_audio: SystemAudio,
    pub arc: ArcReceiver,
}

#[derive(Clone, Debug)]
pub(crate) struct Offers {
    left: u8,
    restated: Timer,
}

impl Offers {
    pub const NEW: Self = Self { left: OFFERS, restated: Timer::STOPPED };

    /// It is never done.
    pub fn react(&mut self, sound: &mut Sound, cx: &mut Context, cue: Cue<'_>) -> bool {
        match cue {
            Cue::Woke => {
                self.left = OFFERS;
                // Some TVs ask for ARC before they wake the amplifier, and only once.
                if sound.arc.missed() == Some(Missed::Asleep) {
                    sound.arc.command(true);
                }
            }
            Cue::Event(Event::SystemAudio(true) | Event::Arc(true)) if !sound.has_missed_tv() => self.left = OFFERS,
            Cue::Tick => _ = cx.core.runs(&mut self.restated),
            // A soundbar on the TV's USB power boots first.
            Cue::Message(frame) | Cue::Taken(frame) if frame.initiator() == Tv && cx.power.is_awake() => {
                let is_off =
                    frame.is::<Standby>() || frame.read().is_some_and(|ReportPowerStatus { status }| !is_awake(status));
                if !is_off && self.left > 0 && sound.has_missed_tv() {
                    self.left -= 1;
                    sound.offer_again();
                }
                // It may have acknowledged while it booted, or have restarted since.
                if frame.is::<ReportPhysicalAddress>() && !cx.core.runs(&mut self.restated) {
                    cx.core.start(&mut self.restated, RESTATE_MILLIS);
                    sound.system_audio.restate();
                    sound.arc.restate();
                }
            }
            _ => {}
        }
        false
    }
}

impl Sound {
    fn has_missed_tv(&self) -> bool {
        self.system_audio.was_unheard() || self.arc.missed() == Some(Missed::Unheard)
    }

    fn offer_again(&mut self) {
        if self.system_audio.was_unheard() {
            self.system_audio.command(true);
        }
        if self.arc.missed() == Some(Missed::Unheard) {
            self.arc.command(true);
        }
    }
}
