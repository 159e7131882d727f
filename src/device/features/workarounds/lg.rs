//! LG, which talks only to a device that reports its vendor ID and returns its handshake.

use super::VENDOR_COMMAND;
use super::scene::{GIVE_WAY_MILLIS, Scene, from_tv};
use crate::device::features::Cue;
use crate::device::features::routing::{leads_to, path_in};
use crate::message::{DeckState, DeckStatus, GiveDeckStatus, PowerStatus, UserControlPressed};
use crate::{Frame, Opcode, PhysicalAddress};

pub(super) const VENDOR: [u8; 3] = [0x00, 0xe0, 0x91];

const INIT: u8 = 0x01;
const INIT_DONE: [u8; 3] = [VENDOR_COMMAND, 0x02, 0x05];
const POWER_ON: u8 = 0x03;
const CONNECT: u8 = 0x04;
const CONNECTED: [u8; 3] = [VENDOR_COMMAND, 0x05, 0x01];
const RECONNECT: u8 = 0x0b;
const ASK_POWER: u8 = 0xa0;

const DECK_STATUS: u8 = Opcode::DeckStatus.to_byte();
/// A state of LG's own.
const DECK_ACTIVE: [u8; 2] = [DECK_STATUS, 0x20];

const POWER_ON_MILLIS: u16 = 3000;
const STRAY_MILLIS: u16 = 30_000;

#[derive(Clone, Debug)]
pub(super) struct Lg {
    /// It strays once in a waking, and not after the user has begun to press keys. Any other route is the user's.
    has_settled: bool,
    strayed_to: Option<PhysicalAddress>,
}

impl Lg {
    pub const NEW: Self = Self { has_settled: false, strayed_to: None };

    pub fn react(&mut self, scene: &mut Scene<'_>, cue: Cue<'_>) -> bool {
        if scene.tv.has_just_woken() {
            *self = Self::NEW;
        }
        self.has_settled |= cue.heard().is_some_and(Frame::is::<UserControlPressed>);
        let Some((frame, bytes)) = from_tv(cue) else { return false };
        match *bytes {
            [VENDOR_COMMAND, INIT, ..] => {
                if scene.is_source && !scene.is_active() {
                    scene.tell_power(PowerStatus::Standby);
                }
                scene.tell(&INIT_DONE);
            }
            [VENDOR_COMMAND, CONNECT, _, ..] => {
                scene.tell(&CONNECTED);
                if scene.is_active() {
                    scene.tell(&DECK_ACTIVE);
                    scene.tell_power(scene.cx.power.status());
                }
            }
            [VENDOR_COMMAND, POWER_ON, _, ..] => self.power_on(scene),
            [VENDOR_COMMAND, RECONNECT | ASK_POWER, ..] => scene.tell_power(PowerStatus::TurningOn),
            _ if frame.is::<GiveDeckStatus>() && scene.is_active() => scene.tell(&DECK_ACTIVE),
            _ if frame.is::<GiveDeckStatus>() => {
                scene.cx.core.send(frame.initiator(), DeckStatus { state: DeckState::Stop });
            }
            _ => return scene.feigns_standby(frame) || path_in(frame).is_some_and(|path| self.strays(scene, path)),
        }
        true
    }

    /// The user has chosen us in the TV's menu.
    fn power_on(&mut self, scene: &mut Scene<'_>) {
        if !scene.is_going_off() {
            if scene.tv.is_off() {
                scene.tv_says_on();
                *self = Self::NEW;
            }
            scene.cx.wake();
            scene.tell_power(PowerStatus::TurningOn);
            scene.cx.identity.report_address(&mut scene.cx.core);
            scene.claim_later(POWER_ON_MILLIS);
        }
    }

    /// While it boots, it goes back to its last input. It may say so in two messages.
    fn strays(&mut self, scene: &mut Scene<'_>, path: PhysicalAddress) -> bool {
        let claiming = scene.plans_to_claim();
        if leads_to(path, scene.cx.core.place()) || !(scene.is_active() || claiming) {
            return false;
        }
        if self.has_settled || !scene.tv_woke_within(STRAY_MILLIS) {
            return claiming && self.strayed_to == Some(path);
        }
        *self = Self { has_settled: true, strayed_to: Some(path) };
        if !claiming {
            scene.claim_later(GIVE_WAY_MILLIS);
        }
        true
    }
}
