//! Samsung's amplifiers, which wake on the key Power On.

use super::opcodes::DEVICE_VENDOR_ID;
use super::samsung::VENDOR;
use super::scene::{Scene, body};
use crate::LogicalAddress::AudioSystem;
use crate::device::core::Timer;
use crate::device::features::Cue;
use crate::message::{GiveDeviceVendorId, Key, SystemAudioModeRequest, UserControlPressed, UserControlReleased};

/// CEC gives it a second to reply, and our question may have to wait for the bus.
const PATIENCE_MILLIS: u16 = 2000;

#[derive(Clone, Debug)]
pub(super) struct SamsungAmplifier {
    is_one: bool,
    owes_question: bool,
    /// From our request for system audio, until it has had the key.
    wanted: Timer,
}

impl SamsungAmplifier {
    pub const NEW: Self = Self { is_one: false, owes_question: false, wanted: Timer::STOPPED };

    pub fn react(&mut self, scene: &mut Scene<'_>) {
        let owes_key = scene.runs(&mut self.wanted) && self.is_one && !scene.is_going_off();
        let core = &mut scene.cx.core;
        match scene.cue {
            Cue::Message(frame) | Cue::Taken(frame) if frame.initiator() == AudioSystem => {
                if let [DEVICE_VENDOR_ID, a, b, c, ..] = *body(frame) {
                    self.is_one = [a, b, c] == VENDOR;
                }
            }
            Cue::Tick if self.owes_question && core.can_answer() => {
                self.owes_question = false;
                core.send(AudioSystem, GiveDeviceVendorId);
            }
            // A frame that waits may be the application's Standby.
            Cue::Tick if owes_key && core.is_idle() => {
                self.wanted = Timer::STOPPED;
                core.send(AudioSystem, UserControlPressed::new(Key::POWER_ON_FUNCTION));
                core.send(AudioSystem, UserControlReleased);
            }
            cue if cue.delivered::<SystemAudioModeRequest>().is_some_and(|frame| !frame.operands().is_empty()) => {
                core.start(&mut self.wanted, PATIENCE_MILLIS);
                self.owes_question = !self.is_one;
            }
            _ => {}
        }
    }
}
