//! What many TVs need, whatever their brand.

use super::opcodes::{MENU_STATUS, REPORT_PHYSICAL_ADDRESS, ROUTING_CHANGE};
use super::scene::Scene;
use crate::device::core::Timer;
use crate::device::features::Cue;
use crate::device::features::notice::Notice;
use crate::message::{AbortReason, MenuRequest, MenuState, MenuStatus};

const WANTS_KEYS: MenuStatus = MenuStatus { state: MenuState::Activated };

/// A TV may answer an announcement or a claim with one of its own. For this long, that is taken for an echo.
const ECHO_MILLIS: u16 = 3000;

#[derive(Clone, Debug)]
pub(super) struct AnyTv {
    menu_status: Notice,
    announced: Timer,
    claimed: Timer,
}

impl AnyTv {
    pub const NEW: Self = Self { menu_status: Notice::SETTLED, announced: Timer::STOPPED, claimed: Timer::STOPPED };

    /// Says whether it has taken the message. While the brand is being asked, `wants_menu_status` is `None`.
    pub fn react(&mut self, scene: &mut Scene<'_>, wants_menu_status: Option<bool>) -> bool {
        self.greet_restarted_tv(scene);
        self.follow_routing_change(scene);
        self.send_menu_status(scene, wants_menu_status);
        answer_menu_request(scene)
    }

    /// It has forgotten us.
    fn greet_restarted_tv(&mut self, scene: &mut Scene<'_>) {
        let is_echo = scene.runs(&mut self.announced);
        if matches!(scene.said, [REPORT_PHYSICAL_ADDRESS, ..]) && !is_echo && scene.cx.core.address().is_some() {
            scene.start(&mut self.announced, ECHO_MILLIS);
            scene.cx.identity.announce(&mut scene.cx.core);
        }
    }

    /// Many send no Set Stream Path on waking.
    fn follow_routing_change(&mut self, scene: &mut Scene<'_>) {
        if scene.has_claimed {
            scene.start(&mut self.claimed, ECHO_MILLIS);
        }
        let is_echo = scene.runs(&mut self.claimed) && scene.is_active();
        if matches!(scene.said, [ROUTING_CHANGE, ..]) && scene.route == Some(scene.cx.core.place()) && !is_echo {
            scene.claim_after(0);
        }
    }

    /// Some pass no keys without it.
    fn send_menu_status(&mut self, scene: &mut Scene<'_>, wanted: Option<bool>) {
        if scene.has_claimed {
            self.menu_status.owe();
        } else if wanted == Some(false) || !scene.is_active() {
            self.menu_status.withdraw();
        } else if wanted.is_some() || !scene.cue.is_tick() {
            scene.keep_telling(&mut self.menu_status, &[MENU_STATUS, WANTS_KEYS.state.to_byte()]);
        }
    }
}

fn answer_menu_request(scene: &mut Scene<'_>) -> bool {
    match scene.cue {
        Cue::Message(frame) if frame.is::<MenuRequest>() => {
            if scene.is_active() {
                scene.cx.core.send(frame.initiator(), WANTS_KEYS);
            } else {
                scene.cx.core.abort(frame, AbortReason::IncorrectMode);
            }
            true
        }
        _ => false,
    }
}
