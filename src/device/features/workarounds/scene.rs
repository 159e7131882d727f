//! What a brand's workarounds can see and do.

use super::opcodes::{GIVE_POWER_STATUS, KEY_PRESSED, REPORT_POWER_STATUS};
use super::plan::{Claim, Plan};
use super::tv_power::TvPower;
use crate::Frame;
use crate::LogicalAddress::{Tv, Unregistered};
use crate::PhysicalAddress;
use crate::device::core::Timer;
use crate::device::features::keys::RELEASE_MILLIS;
use crate::device::features::notice::Notice;
use crate::device::features::picture::Picture;
use crate::device::features::routing::path_in;
use crate::device::features::{Context, Cue};
use crate::message::{ActiveSource, Key, PowerStatus};

pub(super) struct Scene<'a> {
    pub is_source: bool,
    /// Whether the cue is that our Active Source has arrived.
    pub has_claimed: bool,
    /// The TV's message from the opcode on, if the cue is one that is left to the library. Otherwise it is empty.
    pub said: &'a [u8],
    /// The path in that message.
    pub route: Option<PhysicalAddress>,
    pub cue: Cue<'a>,
    pub cx: &'a mut Context,
    pub tv: &'a mut TvPower,
    picture: &'a mut Picture,
    plan: &'a mut Plan,
}

/// A message from the opcode on.
pub(super) fn body(frame: &Frame) -> &[u8] {
    frame.as_bytes().get(1..).unwrap_or_default()
}

/// The picture.
impl<'a> Scene<'a> {
    pub fn new(
        cue: Cue<'a>,
        is_source: bool,
        cx: &'a mut Context,
        picture: &'a mut Picture,
        tv: &'a mut TvPower,
        plan: &'a mut Plan,
    ) -> Self {
        let (said, route) = match cue {
            Cue::Message(frame) if frame.initiator() == Tv => (body(frame), path_in(frame)),
            _ => (&[][..], None),
        };
        let has_claimed = cue.delivered::<ActiveSource>().is_some();
        Self { is_source, has_claimed, said, route, cue, cx, tv, picture, plan }
    }

    pub fn is_active(&self) -> bool {
        self.picture.is_selected()
    }

    /// Whether the picture is ours, or was when the room was switched off.
    pub fn has_picture(&self) -> bool {
        self.is_active() || self.plan.was_shown()
    }

    pub fn plans_to_claim(&self) -> bool {
        self.plan.is_open()
    }

    /// Plans to wake and become the active source, or to say so again. An amplifier only ever does the last.
    #[inline(never)]
    pub fn claim_after(&mut self, millis: u16) {
        let claim = if self.is_source && !self.is_active() { Claim::Become } else { Claim::Repeat };
        self.plan.make(&mut self.cx.core, claim, millis);
    }

    /// The TV shows something else after all.
    pub fn give_up(&mut self) {
        *self.plan = Plan::NONE;
        self.picture.lose(&mut self.cx.core);
    }

    /// Ends each cue, once it is known whether the workarounds have `taken` its message.
    pub fn follow_plan(&mut self, taken: bool) {
        self.plan.react(self.tv, self.picture, self.cx, self.cue, taken);
    }
}

/// Time.
impl Scene<'_> {
    pub fn start(&mut self, timer: &mut Timer, millis: u16) {
        self.cx.core.start(timer, millis);
    }

    /// Ask this at each cue, so that the clock learns of the timer.
    pub fn runs(&mut self, timer: &mut Timer) -> bool {
        self.cx.core.runs(timer)
    }

    pub fn is_going_off(&mut self) -> bool {
        self.tv.is_going_off(&mut self.cx.core)
    }

    pub fn tv_woke_within(&mut self, millis: u16) -> bool {
        self.tv.woke_within(&mut self.cx.core, millis)
    }
}

/// Messages and keys.
impl Scene<'_> {
    /// Sends the TV these bytes, from the opcode on.
    pub fn tell(&mut self, bytes: &[u8]) {
        self.cx.core.queue(&with_body(Frame::poll(Unregistered, Tv), bytes));
    }

    /// Sends them while `notice` is owed, until they have arrived. It needs every cue.
    pub fn keep_telling(&mut self, notice: &mut Notice, bytes: &[u8]) {
        let core = &mut self.cx.core;
        notice.react(core, self.cue);
        if self.cue.is_tick() && notice.is_due(core) {
            match core.address() {
                Some(_) => notice.send(core, &with_body(Frame::poll(Unregistered, Tv), bytes)),
                None => notice.withdraw(),
            }
        }
    }

    pub fn tell_power(&mut self, status: PowerStatus) {
        self.tell(&[REPORT_POWER_STATUS, status.to_byte()]);
    }

    /// For a TV that takes a source that is on for the one to show. Says whether it has answered the message.
    pub fn feigns_standby(&mut self) -> bool {
        let feigns = matches!(self.said, [GIVE_POWER_STATUS, ..]) && self.is_source && !self.is_active();
        if feigns {
            self.tell_power(if self.plans_to_claim() { PowerStatus::TurningOn } else { PowerStatus::Standby });
        }
        feigns
    }

    /// As if the TV had pressed `key`, which is then down for `millis` at most.
    pub fn press(&mut self, key: Key, millis: u16) {
        self.pass_on(&[KEY_PRESSED, key.to_byte()], millis);
    }

    pub fn release(&mut self) {
        self.cx.keys.release(&mut self.cx.core);
    }

    pub fn tap(&mut self, key: Key) {
        self.tap_as(&[KEY_PRESSED, key.to_byte()]);
    }

    /// As if the TV had sent this User Control Pressed, and released it at once.
    pub fn tap_as(&mut self, press: &[u8]) {
        self.release();
        self.pass_on(press, RELEASE_MILLIS);
        self.release();
    }

    fn pass_on(&mut self, press: &[u8], millis: u16) {
        let frame = with_body(Frame::poll(Tv, Unregistered), press);
        self.cx.keys.press(&mut self.cx.core, &mut self.cx.power, &frame, millis);
    }
}

fn with_body(mut frame: Frame, bytes: &[u8]) -> Frame {
    for &byte in bytes {
        frame.push(byte);
    }
    frame
}
