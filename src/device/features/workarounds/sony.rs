//! Sony, which forgets its devices in standby, and does not say when it wakes.

use super::VENDOR_COMMAND_WITH_ID;
use super::scene::{Scene, from_tv};
use crate::LogicalAddress::Tv;
use crate::device::features::Cue;
use crate::device::features::keys::RELEASE_MILLIS;
use crate::message::{Key, SetOsdName, UserControlPressed};

pub(super) const VENDOR: [u8; 3] = [0x08, 0x00, 0x46];

pub(super) fn react(scene: &mut Scene<'_>, cue: Cue<'_>) -> bool {
    if scene.tv.has_just_woken() && cue.heard().is_some() {
        scene.cx.identity.report_address(&mut scene.cx.core);
        scene.cx.core.send(Tv, SetOsdName { name: scene.cx.identity.name() });
    }
    let Some((frame, bytes)) = from_tv(cue) else { return false };
    match *bytes {
        [VENDOR_COMMAND_WITH_ID, 0x08, 0x00, 0x46, ..] => scene.tv.ask_soon(&mut scene.cx.core),
        // It selects a device with Power and then Power On, and an application may take Power for a toggle.
        _ if frame.read().is_some_and(|UserControlPressed { key, .. }| key == Key::POWER) => {
            scene.press(Key::POWER_ON_FUNCTION, RELEASE_MILLIS);
        }
        _ => return scene.feigns_standby(frame),
    }
    true
}
