//! A device that passes one of its inputs on.

use super::{Behaviour, Role};
use crate::LogicalAddress::{Backup1, Backup2, SpecificUse};
#[cfg(doc)]
use crate::device::Event;
use crate::device::features::identity::Profile;
use crate::device::features::inputs::Inputs;
use crate::device::features::picture::Picture;
use crate::device::features::{Context, Cue};
use crate::device::{CommandError, Device};
use crate::message::{ActiveSource, DeviceFeatures, DeviceType, SetStreamPath};
use crate::{LogicalAddress, PhysicalAddress};

/// The role of an HDMI switch or a video processor. It starts on input 1.
///
/// It follows the bus with [`Event::Input`], and wakes when the picture is to pass through it.
#[derive(Clone, Debug)]
pub struct Switch {
    inputs: Inputs,
    is_processor: bool,
    picture: Picture,
}

impl Switch {
    /// A pure switch with this many inputs. It takes address 15, so nobody can ask it anything.
    pub const fn new(inputs: u8) -> Self {
        Self { inputs: Inputs::first_selected(inputs), is_processor: false, picture: Picture::INACTIVE }
    }

    /// A video processor with this many inputs, which claims an address of its own.
    ///
    /// From CEC 2.0 on, it wakes and becomes the active source when the TV selects it, and not a device behind it.
    pub const fn video_processor(inputs: u8) -> Self {
        Self { is_processor: true, ..Self::new(inputs) }
    }
}

impl Role for Switch {}

impl Behaviour for Switch {
    fn profile(&self) -> Profile {
        let device_type = if self.is_processor { DeviceType::VideoProcessor } else { DeviceType::Switch };
        Profile { device_type, features: DeviceFeatures::EMPTY }
    }

    fn candidates(&self, _: PhysicalAddress) -> &'static [LogicalAddress] {
        if self.is_processor { &[SpecificUse, Backup1, Backup2] } else { &[] }
    }

    fn react(&mut self, cx: &mut Context, cue: Cue<'_>) {
        if let (Cue::Message(_), Some((frame, path))) = (cue, cue.routing()) {
            let goes_on = path == cx.core.place() && !frame.is::<ActiveSource>() && !frame.is::<SetStreamPath>();
            if goes_on || path.is_behind(cx.core.place()) {
                cx.wake();
            }
        }
        if self.is_processor && cx.identity.is_2_0() {
            self.picture.react(cx, cue);
        }
        self.inputs.react(&mut cx.core, cue);
    }

    fn inputs(&mut self) -> Option<&mut Inputs> {
        Some(&mut self.inputs)
    }

    fn picture(&mut self) -> Option<&mut Picture> {
        Some(&mut self.picture)
    }
}

impl Device<Switch> {
    /// The selected input, the first being 1.
    pub const fn input(&self) -> Option<u8> {
        self.role.inputs.selected()
    }

    /// Tells the bus that the user has switched to input `port`.
    ///
    /// # Errors
    /// [`CommandError::NoSuchInput`] or [`CommandError::Busy`].
    pub fn select_input(&mut self, port: u8) -> Result<(), CommandError> {
        self.command();
        self.role.inputs.select(&mut self.cx.core, port)
    }
}
