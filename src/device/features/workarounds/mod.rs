//! What real TVs need beyond the standard. `docs/tvs.md` has it in tables.
//!
//! The workarounds see each cue before the other features, and may take a message as the application does. They send
//! no Image View On, and claim the picture only through the [`Plan`], which keeps them from switching a room back on.

mod any_tv;
mod brand;
mod lg;
pub(crate) mod offers;
mod opcodes;
mod panasonic;
mod philips;
mod plan;
mod recognition;
mod samsung;
mod samsung_amplifier;
mod scene;
mod sony;
mod toshiba;
mod tv_power;

use self::any_tv::AnyTv;
use self::plan::Plan;
use self::recognition::Recognition;
use self::samsung_amplifier::SamsungAmplifier;
use self::scene::Scene;
use self::tv_power::TvPower;
use super::picture::Picture;
use super::{Context, Cue};

type React = fn(&mut Workarounds, &mut Picture, &mut Context, &Cue<'_>) -> bool;

/// The workarounds are reached only through a pointer, so firmware that leaves them off does not link them.
#[derive(Clone, Debug)]
pub(crate) struct Switchable(Option<(React, Workarounds)>);

impl Switchable {
    pub const fn off() -> Self {
        Self(None)
    }

    pub const fn on(workarounds: Workarounds) -> Self {
        Self(Some((Workarounds::react, workarounds)))
    }

    /// Says whether they have taken the message in `cue`.
    pub fn react(&mut self, picture: &mut Picture, cx: &mut Context, cue: Cue<'_>) -> bool {
        self.0.as_mut().is_some_and(|(react, workarounds)| react(workarounds, picture, cx, &cue))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Workarounds {
    is_source: bool,
    tv: TvPower,
    plan: Plan,
    recognition: Recognition,
    any_tv: AnyTv,
    amplifier: SamsungAmplifier,
}

impl Workarounds {
    pub const SOURCE: Self = Self {
        is_source: true,
        tv: TvPower::UNKNOWN,
        plan: Plan::NONE,
        recognition: Recognition::NEW,
        any_tv: AnyTv::NEW,
        amplifier: SamsungAmplifier::NEW,
    };

    pub const AMPLIFIER: Self = Self { is_source: false, ..Self::SOURCE };

    fn react(&mut self, picture: &mut Picture, cx: &mut Context, cue: &Cue<'_>) -> bool {
        self.tv.react(&mut cx.core, *cue);
        let scene = &mut Scene::new(*cue, self.is_source, cx, picture, &mut self.tv, &mut self.plan);
        let taken = self.recognition.react(scene)
            | self.recognition.brand().react(scene)
            | self.any_tv.react(scene, self.recognition.wants_menu_status());
        self.amplifier.react(scene);
        scene.follow_plan(taken);
        taken
    }
}
