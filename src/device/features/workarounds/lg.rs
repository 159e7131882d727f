//! LG, which talks only to a device that reports its vendor ID and returns its handshake.

use super::opcodes::{DECK_STATUS, GIVE_DECK_STATUS, VENDOR_COMMAND};
use super::plan::GIVE_WAY_MILLIS;
use super::scene::Scene;
use super::tv_power::WAKING_MILLIS;
use crate::device::features::routing::leads_to;
use crate::message::{DeckState, PowerStatus, UserControlPressed};
use crate::{Frame, PhysicalAddress};

pub(super) const VENDOR: [u8; 3] = [0x00, 0xe0, 0x91];

const INIT: u8 = 0x01;
const POWER_ON: u8 = 0x03;
const CONNECT: u8 = 0x04;
const RECONNECT: u8 = 0x0b;
const ASK_POWER: u8 = 0xa0;

const INIT_DONE: &[u8] = &[VENDOR_COMMAND, 0x02, 0x05];
const CONNECTED: &[u8] = &[VENDOR_COMMAND, 0x05, 0x01];
/// A state of LG's own.
const DECK_ACTIVE: &[u8] = &[DECK_STATUS, 0x20];
const DECK_STOPPED: &[u8] = &[DECK_STATUS, DeckState::Stop.to_byte()];

const POWER_ON_MILLIS: u16 = 3000;

/// While it wakes, it goes back to its last input. It does that once, and before the user presses keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lg {
    MayStray,
    /// It may say so in two messages.
    StrayedTo(PhysicalAddress),
    /// Any route is now the user's.
    Settled,
}

impl Lg {
    pub const NEW: Self = Self::MayStray;

    pub fn react(&mut self, scene: &mut Scene<'_>) -> bool {
        let taken = answer(scene);
        if scene.cue.heard().is_some_and(Frame::is::<UserControlPressed>) {
            *self = Self::Settled;
        } else if scene.tv.has_just_woken() {
            *self = Self::MayStray;
        }
        taken || scene.route.is_some_and(|path| self.strays(scene, path))
    }

    fn strays(&mut self, scene: &mut Scene<'_>, path: PhysicalAddress) -> bool {
        let is_claiming = scene.plans_to_claim();
        if leads_to(path, scene.cx.core.place()) {
            return false;
        }
        match core::mem::replace(self, Self::Settled) {
            Self::MayStray if scene.tv_woke_within(WAKING_MILLIS) && (is_claiming || scene.is_active()) => {
                if !is_claiming {
                    scene.claim_after(GIVE_WAY_MILLIS);
                }
            }
            Self::StrayedTo(before) if is_claiming && before == path => {}
            _ => return false,
        }
        *self = Self::StrayedTo(path);
        true
    }
}

fn answer(scene: &mut Scene<'_>) -> bool {
    match *scene.said {
        [VENDOR_COMMAND, INIT, ..] => {
            if scene.is_source && !scene.is_active() {
                scene.tell_power(PowerStatus::Standby);
            }
            scene.tell(INIT_DONE);
        }
        [VENDOR_COMMAND, CONNECT, _, ..] => {
            scene.tell(CONNECTED);
            if scene.is_active() {
                scene.tell(DECK_ACTIVE);
                scene.tell_power(scene.cx.power.status());
            }
        }
        [VENDOR_COMMAND, POWER_ON, _, ..] => power_on(scene),
        [VENDOR_COMMAND, RECONNECT | ASK_POWER, ..] => scene.tell_power(PowerStatus::TurningOn),
        [GIVE_DECK_STATUS, ..] => scene.tell(if scene.is_active() { DECK_ACTIVE } else { DECK_STOPPED }),
        _ => return scene.feigns_standby(),
    }
    true
}

/// The user has chosen us in the TV's menu.
fn power_on(scene: &mut Scene<'_>) {
    if scene.is_going_off() {
        return;
    }
    if scene.tv.is_off() {
        scene.tv.says_on(&mut scene.cx.core);
    }
    scene.cx.wake();
    scene.tell_power(PowerStatus::TurningOn);
    scene.cx.identity.report_address(&mut scene.cx.core);
    scene.claim_after(POWER_ON_MILLIS);
}
