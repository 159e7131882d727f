//! What every device must say about itself, in standby too.

use super::Cue;
use super::notice::Notice;
use crate::Frame;
use crate::LogicalAddress::{self, Unregistered};
use crate::device::core::{Core, draft};
use crate::device::{Config, Event};
use crate::message::{
    Abort, AbortReason, CecVersion, DeviceFeatures, DeviceType, DeviceTypes, DeviceVendorId, FeatureExtensions,
    GetCecVersion, GiveDeviceVendorId, GiveFeatures, GiveOsdName, GivePhysicalAddress, MenuKeys, OsdName, RcProfile,
    ReportFeatures, ReportPhysicalAddress, SetOsdName, TvProfile, VendorId, Version,
};

/// What a role has the device say about itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Profile {
    pub device_type: DeviceType,
    pub features: DeviceFeatures,
}

#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Identity {
    /// As a byte, because versions are compared.
    version: u8,
    device_type: DeviceType,
    features: DeviceFeatures,
    /// The type of the other device in a pair.
    other_types: DeviceTypes,
    rc_profile: Option<RcProfile>,
    own_vendor: Option<VendorId>,
    borrowed_vendor: Option<VendorId>,
    announcement: Notice,
    name: OsdName,
}

impl Identity {
    pub const fn new(config: &Config) -> Self {
        Self {
            version: config.version,
            device_type: DeviceType::Playback,
            features: config.features,
            other_types: DeviceTypes::EMPTY,
            rc_profile: config.rc_profile,
            own_vendor: config.vendor,
            borrowed_vendor: None,
            announcement: Notice::SETTLED,
            name: config.name,
        }
    }

    pub const fn is_2_0(&self) -> bool {
        self.version >= Version::V2_0.to_byte()
    }

    /// Whether the application handles Play and Deck Control.
    pub fn is_deck(&self) -> bool {
        self.features.contains(DeviceFeatures::DECK_CONTROL)
    }

    pub fn name(&self) -> OsdName {
        self.name
    }

    pub fn set_name(&mut self, name: OsdName) {
        self.name = name;
    }

    pub fn set_companion(&mut self, device_type: DeviceType) {
        self.other_types = DeviceTypes::of(device_type);
    }

    pub fn vendor(&self) -> Option<VendorId> {
        self.own_vendor.or(self.borrowed_vendor)
    }

    /// Reports `vendor` as ours, unless the application has set one.
    pub fn borrow_vendor(&mut self, vendor: Option<VendorId>) {
        self.borrowed_vendor = vendor;
    }

    pub fn report_address(&self, core: &mut Core) {
        core.queue(&self.address_frame(core));
    }

    /// Says whether there is a vendor ID to report.
    pub fn report_vendor(&self, core: &mut Core) -> bool {
        self.vendor_frame().inspect(|frame| core.queue(frame)).is_some()
    }

    /// Takes on what the role has the device say. A `const fn` cannot ask the role, so this comes with the first poll.
    pub fn adopt(&mut self, profile: Profile) {
        self.device_type = profile.device_type;
        self.features |= profile.features;
    }

    pub fn react(&mut self, core: &mut Core, cue: Cue<'_>) {
        self.announcement.react(core, cue);
        match cue {
            Cue::Message(frame) => self.answer(core, frame),
            Cue::Event(Event::Claimed(_)) => self.announce(core),
            Cue::Tick if self.announcement.is_due(core) => self.announcement.send(core, &self.address_frame(core)),
            _ => {}
        }
    }

    pub fn announce(&mut self, core: &mut Core) {
        if core.address() != Some(Unregistered) && self.is_2_0() {
            core.announce(&self.features_frame());
        }
        let frame = self.address_frame(core);
        core.announce(&frame);
        self.announcement.owe();
        self.announcement.expect(&frame);
        if let Some(frame) = self.vendor_frame() {
            core.announce(&frame);
        }
    }

    fn answer(&self, core: &mut Core, frame: &Frame) {
        let asker = frame.initiator();
        if frame.is::<GivePhysicalAddress>() {
            self.report_address(core);
        } else if frame.is::<GiveFeatures>() && self.is_2_0() {
            core.queue(&self.features_frame());
        } else if frame.is::<GetCecVersion>() {
            core.send(asker, CecVersion { version: self.version() });
        } else if frame.is::<GiveOsdName>() {
            core.send(asker, SetOsdName { name: self.name });
        } else if frame.is::<Abort>() {
            core.abort(frame, AbortReason::Refused);
        } else if frame.is::<GiveDeviceVendorId>() {
            if !self.report_vendor(core) {
                return;
            }
        } else if !(frame.is::<SetOsdName>() || frame.is::<CecVersion>()) {
            // We ask for those two at times, so a late or unasked one is not "unrecognized".
            return;
        }
        core.accept_any();
    }

    fn address_frame(&self, core: &Core) -> Frame {
        draft(LogicalAddress::BROADCAST, ReportPhysicalAddress { address: core.place(), device_type: self.device_type })
    }

    fn vendor_frame(&self) -> Option<Frame> {
        self.vendor().map(|vendor| draft(LogicalAddress::BROADCAST, DeviceVendorId { vendor }))
    }

    fn features_frame(&self) -> Frame {
        let empty_profile = match self.device_type {
            DeviceType::Tv => RcProfile::tv(TvProfile::None),
            _ => RcProfile::source(MenuKeys::EMPTY),
        };
        let report = ReportFeatures {
            version: self.version(),
            device_types: DeviceTypes::of(self.device_type) | self.other_types,
            rc_profile: self.rc_profile.unwrap_or(empty_profile),
            features: self.features,
            extensions: FeatureExtensions::NONE,
        };
        draft(LogicalAddress::BROADCAST, report)
    }

    /// Only for sending: naming the version would cost flash.
    const fn version(&self) -> Version {
        Version::Unknown(self.version)
    }
}
