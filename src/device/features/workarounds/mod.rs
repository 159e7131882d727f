//! What real TVs need beyond the standard. `docs/tvs.md` has it in tables.
//!
//! The workarounds see each cue before the other features, and may take a message as the application does. They send
//! no Image View On. They claim the picture only through [`Scene`], which refuses just after Standby.

mod any_tv;
mod brand;
mod lg;
pub(crate) mod offers;
mod panasonic;
mod philips;
mod samsung;
mod scene;
mod sony;
mod toshiba;
mod tv_power;

use self::any_tv::AnyTv;
use self::brand::{Brand, Recognition};
use self::samsung::SamsungAmplifier;
use self::scene::{Reclaim, Scene};
use self::tv_power::TvPower;
use super::picture::Picture;
use super::{Context, Cue};
use crate::Opcode;

const VENDOR_COMMAND: u8 = Opcode::VendorCommand.to_byte();
const VENDOR_COMMAND_WITH_ID: u8 = Opcode::VendorCommandWithId.to_byte();

type React = fn(&mut Workarounds, &mut Picture, &mut Context, Cue<'_>) -> bool;

/// The workarounds are reached only through a pointer, so firmware that leaves them off does not link them.
#[derive(Clone, Debug)]
pub(crate) struct Switchable(Option<(React, Workarounds)>);

impl Switchable {
    pub const OFF: Self = Self(None);

    pub const fn on(workarounds: Workarounds) -> Self {
        Self(Some((Workarounds::react, workarounds)))
    }

    /// Says whether they have taken the message in `cue`.
    pub fn react(&mut self, picture: &mut Picture, cx: &mut Context, cue: Cue<'_>) -> bool {
        self.0.as_mut().is_some_and(|(react, workarounds)| react(workarounds, picture, cx, cue))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Workarounds {
    is_source: bool,
    tv: TvPower,
    reclaim: Reclaim,
    recognition: Recognition,
    any_tv: AnyTv,
    brand: Brand,
    amplifier: SamsungAmplifier,
}

impl Workarounds {
    pub const SOURCE: Self = Self {
        is_source: true,
        tv: TvPower::UNKNOWN,
        reclaim: Reclaim::NONE,
        recognition: Recognition::NEW,
        any_tv: AnyTv::NEW,
        brand: Brand::Unknown,
        amplifier: SamsungAmplifier::NEW,
    };

    pub const AMPLIFIER: Self = Self { is_source: false, ..Self::SOURCE };

    fn react(&mut self, picture: &mut Picture, cx: &mut Context, cue: Cue<'_>) -> bool {
        let scene = &mut Scene { is_source: self.is_source, cx, picture, tv: &mut self.tv, reclaim: &mut self.reclaim };
        scene.tv.react(&mut scene.cx.core, cue);
        let mut taken = self.recognition.react(&mut self.brand, scene, cue);
        taken |= self.brand.react(scene, cue);
        let wants_menu_status = (!self.recognition.is_asking()).then_some(!matches!(self.brand, Brand::Lg(_)));
        taken |= self.any_tv.react(scene, wants_menu_status, cue);
        self.amplifier.react(scene, cue);
        scene.finish(cue, taken);
        taken
    }
}
