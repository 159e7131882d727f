//! What many TVs need, whatever their brand.

use super::scene::{Scene, from_tv};
use crate::LogicalAddress::Tv;
use crate::device::core::{Timer, draft};
use crate::device::features::Cue;
use crate::device::features::notice::Notice;
use crate::message::{
    AbortReason, ActiveSource, MenuRequest, MenuState, MenuStatus, ReportPhysicalAddress, RoutingChange,
};

const WANTS_KEYS: MenuStatus = MenuStatus { state: MenuState::Activated };

/// A TV may answer our announcement with its own, so we announce ourselves at most this often.
const GREETING_MILLIS: u16 = 3000;

#[derive(Clone, Debug)]
pub(super) struct AnyTv {
    menu_status: Notice,
    greeted: Timer,
}

impl AnyTv {
    pub const NEW: Self = Self { menu_status: Notice::SETTLED, greeted: Timer::STOPPED };

    /// Says whether it has taken the message in `cue`. While the brand is being asked, `wants_menu_status` is `None`.
    pub fn react(&mut self, scene: &mut Scene<'_>, wants_menu_status: Option<bool>, cue: Cue<'_>) -> bool {
        self.send_menu_status(scene, wants_menu_status, cue);
        let core = &mut scene.cx.core;
        let greeted = core.runs(&mut self.greeted);
        if let Cue::Message(frame) = cue
            && frame.is::<MenuRequest>()
        {
            if scene.picture.is_selected() {
                core.send(frame.initiator(), WANTS_KEYS);
            } else {
                core.abort(frame, AbortReason::IncorrectMode);
            }
            return true;
        }

        let Some((frame, _)) = from_tv(cue) else { return false };
        if frame.is::<ReportPhysicalAddress>() && !greeted && core.address().is_some() {
            // It has restarted, and forgotten us.
            core.start(&mut self.greeted, GREETING_MILLIS);
            scene.cx.identity.announce(core);
        } else if frame.read().is_some_and(|RoutingChange { new, .. }| new == core.place()) && scene.is_source {
            // Many send no Set Stream Path on waking.
            scene.claim();
        }
        false
    }

    /// Some pass no keys without it.
    fn send_menu_status(&mut self, scene: &mut Scene<'_>, wanted: Option<bool>, cue: Cue<'_>) {
        let core = &mut scene.cx.core;
        self.menu_status.react(core, cue);
        if cue.delivered::<ActiveSource>().is_some() {
            self.menu_status.owe();
        } else if cue.is_tick() && self.menu_status.is_due(core) {
            if wanted == Some(false) || !scene.picture.is_selected() || core.address().is_none() {
                self.menu_status.withdraw();
            } else if wanted == Some(true) {
                self.menu_status.send(core, &draft(Tv, WANTS_KEYS));
            }
        }
    }
}
