//! A source's commands that build on One Touch Play.

use super::notice::Notice;
use super::one_touch_play::Show;
use super::power::is_awake;
use super::request::Question;
use super::{Context, Cue};
use crate::LogicalAddress::{AudioSystem, Tv};
use crate::device::RequestError;
use crate::device::core::draft;
use crate::message::{ActiveSource, GiveDevicePowerStatus, ReportPowerStatus, Standby, SystemAudioModeRequest};

/// Asks the amplifier to play our sound.
#[derive(Clone, Debug)]
pub(crate) struct WakeAmplifier(Notice);

impl WakeAmplifier {
    pub const START: Self = Self(Notice::SETTLED);

    /// Says whether it is done. The amplifier declines while the TV is not listening, so it is asked with each Active
    /// Source, of which the last comes when the TV is on.
    pub fn react(&mut self, show: &mut Show, cx: &mut Context, cue: Cue<'_>) -> bool {
        let core = &mut cx.core;
        self.0.react(core, cue);
        if cue.delivered::<ActiveSource>().is_some() {
            self.0.owe();
        }
        if !show.picture.is_selected() || matches!(cue, Cue::Sent(frame, _) if frame.is::<Standby>()) {
            self.0.withdraw();
        } else if cue.is_tick() && self.0.is_due(core) && core.is_idle() {
            self.0.send(core, &draft(AudioSystem, SystemAudioModeRequest { source: Some(core.place()) }));
        }
        !show.play.is_running() && !self.0.is_open()
    }
}

/// Asks the TV whether it is on, and then does the opposite.
#[derive(Clone, Debug)]
pub(crate) struct ToggleTv(Question);

impl ToggleTv {
    pub const START: Self = Self(Question::NONE);

    /// Says whether it is done.
    pub fn react(&mut self, show: &mut Show, cx: &mut Context, cue: Cue<'_>) -> bool {
        let core = &mut cx.core;
        let tv_is_on = match self.0.react(core, cue) {
            // Whatever the TV was, the room is to be off now.
            _ if cue.heard().is_some_and(|frame| frame.is::<Standby>()) => true,
            None => {
                if cue.is_tick() && !self.0.is_open() && core.can_wake_tv() {
                    self.0.ask(core, Tv, GiveDevicePowerStatus);
                }
                return false;
            }
            Some(Ok(reply)) => reply.read().is_some_and(|ReportPowerStatus { status }| is_awake(status)),
            Some(Err(RequestError::Undelivered(_))) => false,
            // It will not say, so the best guess is whether it shows us.
            Some(Err(_)) => show.picture.is_selected(),
        };
        if tv_is_on {
            show.play.abandon();
            core.send(Tv, Standby);
        } else {
            cx.power.wake_for_command();
            show.play.start();
            core.hurry();
        }
        true
    }
}
