//! Which brand the TV is.

use super::lg::Lg;
use super::panasonic::Panasonic;
use super::philips::Philips;
use super::scene::{Scene, from_tv};
use super::{lg, panasonic, philips, samsung, sony, toshiba};
use crate::LogicalAddress::Tv;
use crate::Opcode;
use crate::device::features::Cue;
use crate::device::features::request::Question;
use crate::device::{Event, RequestError};
use crate::message::{AbortReason, DeviceVendorId, GiveDeviceVendorId, ReportPhysicalAddress, VendorId};

/// The TV may be waiting for our own answer meanwhile, which is due within a second.
const PATIENCE_MILLIS: u16 = 600;

/// The Feature Abort of a device that has no vendor ID.
const NO_VENDOR: [u8; 3] =
    [Opcode::FeatureAbort.to_byte(), Opcode::GiveDeviceVendorId.to_byte(), AbortReason::UnrecognizedOpcode.to_byte()];

#[derive(Clone, Debug)]
pub(super) enum Brand {
    Unknown,
    Other,
    Lg(Lg),
    Panasonic(Panasonic),
    Philips(Philips),
    Samsung,
    Sony,
    Toshiba,
}

impl Brand {
    fn of(vendor: VendorId) -> Self {
        match vendor.to_bytes() {
            lg::VENDOR => Self::Lg(Lg::NEW),
            panasonic::VENDOR => Self::Panasonic(Panasonic::NEW),
            philips::VENDOR => Self::Philips(Philips::NEW),
            samsung::VENDOR => Self::Samsung,
            sony::VENDOR => Self::Sony,
            toshiba::VENDOR => Self::Toshiba,
            _ => Self::Other,
        }
    }

    fn wants_its_own_id(&self) -> bool {
        matches!(self, Self::Lg(_) | Self::Panasonic(_) | Self::Philips(_) | Self::Toshiba)
    }

    /// Says whether it has taken the message in `cue`.
    pub fn react(&mut self, scene: &mut Scene<'_>, cue: Cue<'_>) -> bool {
        match self {
            Self::Unknown | Self::Other => false,
            Self::Lg(lg) => lg.react(scene, cue),
            Self::Panasonic(panasonic) => panasonic.react(scene, cue),
            Self::Philips(philips) => philips.react(scene, cue),
            Self::Samsung => samsung::react(scene, cue),
            Self::Sony => sony::react(scene, cue),
            Self::Toshiba => toshiba::react(scene, cue),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ask {
    No,
    Now,
    /// The TV was not there to be asked.
    WhenHeard,
}

#[derive(Clone, Debug)]
pub(super) struct Recognition {
    vendor: Option<VendorId>,
    ask: Ask,
    /// The TV keeps the first answer that it gets, so its own question waits for ours.
    owes_answer: bool,
    question: Question,
}

impl Recognition {
    pub const NEW: Self = Self { vendor: None, ask: Ask::No, owes_answer: false, question: Question::NONE };

    pub fn is_asking(&self) -> bool {
        self.ask == Ask::Now || self.question.is_open()
    }

    /// Says whether it has taken the message in `cue`.
    pub fn react(&mut self, brand: &mut Brand, scene: &mut Scene<'_>, cue: Cue<'_>) -> bool {
        let heard = cue.heard().filter(|frame| frame.initiator() == Tv);
        if let Some(DeviceVendorId { vendor }) = heard.and_then(|frame| frame.read()) {
            self.learn(brand, scene, vendor);
        }
        let (core, identity) = (&mut scene.cx.core, &mut scene.cx.identity);
        match self.question.react(core, cue) {
            Some(Err(RequestError::Aborted(_))) if matches!(brand, Brand::Unknown) => *brand = Brand::Other,
            Some(Err(RequestError::Undelivered(_))) => self.ask = Ask::WhenHeard,
            _ => {}
        }

        let asks_ours = from_tv(cue).is_some_and(|(frame, _)| frame.is::<GiveDeviceVendorId>());
        let may_know_now = cue.is_claimed()
            || scene.tv.has_just_woken()
            || heard.is_some_and(|frame| self.ask == Ask::WhenHeard || frame.is::<ReportPhysicalAddress>());
        let holds_answer = asks_ours && matches!(brand, Brand::Unknown) && identity.vendor().is_none();
        if !matches!(brand, Brand::Unknown) {
            self.ask = Ask::No;
        } else if (may_know_now || holds_answer) && !self.question.is_open() {
            self.ask = Ask::Now;
        }
        self.owes_answer |= holds_answer;

        match cue {
            // It may be another TV.
            Cue::Moved => {
                (*self, *brand) = (Self::NEW, Brand::Unknown);
                identity.borrow_vendor(None);
            }
            Cue::Event(Event::NoFreeAddress) => *self = Self { vendor: self.vendor, ..Self::NEW },
            Cue::Tick if core.can_answer() && core.address().is_some() => {
                if self.ask == Ask::Now {
                    self.ask = Ask::No;
                    self.question.ask_within(core, Tv, GiveDeviceVendorId, PATIENCE_MILLIS);
                } else if !self.question.is_open() && core::mem::take(&mut self.owes_answer) {
                    scene.tell(&NO_VENDOR);
                }
            }
            _ => {}
        }
        holds_answer
    }

    fn learn(&mut self, brand: &mut Brand, scene: &mut Scene<'_>, vendor: VendorId) {
        if self.vendor.replace(vendor) == Some(vendor) {
            return;
        }
        *brand = Brand::of(vendor);
        let (core, identity) = (&mut scene.cx.core, &mut scene.cx.identity);
        let before = identity.vendor();
        identity.borrow_vendor(brand.wants_its_own_id().then_some(vendor));
        if identity.vendor() != before && identity.report_vendor(core) {
            self.owes_answer = false;
        }
    }
}
