//! The display.

use super::{Behaviour, Role};
use crate::LogicalAddress::{AudioSystem, Backup1, Backup2, SpecificUse};
use crate::device::features::arc::tv::ArcTransmitter;
use crate::device::features::display::Display;
use crate::device::features::identity::Profile;
use crate::device::features::inputs::Inputs;
use crate::device::features::job::Job;
use crate::device::features::names::Names;
use crate::device::features::screen::Screen;
use crate::device::features::system_audio::follower::Follower;
use crate::device::features::{Context, Cue};
use crate::device::{CommandError, Device};
use crate::message::{
    ActiveSource, DeviceFeatures, DeviceType, Language, Latency, LatencyMode, RequestArcInitiation,
    RequestArcTermination, SetMenuLanguage, SetStreamPath, SystemAudioModeRequest,
};
use crate::{LogicalAddress, PhysicalAddress};
#[cfg(doc)]
use crate::{device::Event, message::InactiveSource};

/// The role of a TV or a projector.
///
/// It wakes on Image View On and Text View On. It follows the sources with [`Event::Input`], and the amplifier with
/// [`Event::SystemAudio`], [`Event::Volume`] and [`Event::Arc`]. It asks the amplifier who plays the sound when it
/// joins the bus or wakes, and takes the sound back from one that no longer acknowledges.
///
/// When its source stops and nothing else is chosen within a second, it goes back to its own picture, with
/// [`Event::Selected`]. To stay on the input, [`take`](Device::take) the [`InactiveSource`].
///
/// ```
/// use hdmi_cec::device::Tv;
/// use hdmi_cec::message::Language;
///
/// let role = Tv::new(3).arc_input(1).language(Language::new("ger")?).osd_strings();
/// # Ok::<(), hdmi_cec::message::OperandError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Tv {
    inputs: Inputs,
    screen: Screen,
    display: Display,
    system_audio: Follower,
    arc: ArcTransmitter,
    names: Job<Names>,
}

impl Tv {
    /// A TV with this many HDMI inputs and English menus. It ignores paths through any other input.
    pub const fn new(inputs: u8) -> Self {
        Self {
            inputs: Inputs::new(inputs),
            screen: Screen::NEW,
            display: Display::DEFAULT,
            system_audio: Follower::OFF,
            arc: ArcTransmitter::new(None),
            names: Job::none(),
        }
    }

    /// The language of its menus, which other devices ask for.
    pub const fn language(mut self, language: Language) -> Self {
        self.display.language = language;
        self
    }

    /// It can show other devices' text, which comes as [`Event::OsdString`].
    pub const fn osd_strings(mut self) -> Self {
        self.display.osd_strings = true;
        self
    }

    /// Input `port` can send sound back to an amplifier.
    pub const fn arc_input(mut self, port: u8) -> Self {
        self.arc = ArcTransmitter::new(Some(port));
        self
    }

    /// The delay of its picture, which CEC 2.0 reports. The default is none.
    pub const fn latency(mut self, video: Latency, mode: LatencyMode) -> Self {
        self.display.latency = (video, mode);
        self
    }

    /// It asks each device that announces itself for its name, which comes as [`Event::Name`].
    pub const fn ask_names(mut self) -> Self {
        self.names = Job::new(Names::react, Names::NEW);
        self
    }
}

impl Role for Tv {}

impl Behaviour for Tv {
    fn profile(&self) -> Profile {
        let flag = |present, flag| if present { flag } else { DeviceFeatures::EMPTY };
        let features = flag(self.display.osd_strings, DeviceFeatures::SET_OSD_STRING)
            | flag(self.arc.is_present(), DeviceFeatures::ARC_TRANSMITTER);
        Profile { device_type: DeviceType::Tv, features }
    }

    fn candidates(&self, place: PhysicalAddress) -> &'static [LogicalAddress] {
        match place {
            PhysicalAddress::ROOT => &[LogicalAddress::Tv, SpecificUse],
            _ => &[SpecificUse, Backup1, Backup2],
        }
    }

    fn react(&mut self, cx: &mut Context, cue: Cue<'_>) {
        self.inputs.react(&mut cx.core, cue);
        self.screen.react(&mut self.inputs, cx, cue);
        self.display.react(cx, cue);
        self.arc.react(cx, cue);
        self.system_audio.react(&mut (), cx, cue);
        self.names.react(&mut (), cx, cue);
    }

    fn inputs(&mut self) -> Option<&mut Inputs> {
        Some(&mut self.inputs)
    }
}

impl Device<Tv> {
    /// The selected input, the first being 1. `None` while the TV shows its own picture.
    pub const fn input(&self) -> Option<u8> {
        self.role.inputs.selected()
    }

    /// The device whose picture is shown, once it has said so. Pass the remote's keys on to it, with
    /// [`hold_key`](Self::hold_key) and [`release_key`](Self::release_key).
    ///
    /// ```
    /// use hdmi_cec::device::{CommandError, Device, Tv};
    /// use hdmi_cec::message::Key;
    ///
    /// fn on_remote(tv: &mut Device<Tv>, key: Key, is_down: bool) -> Result<(), CommandError> {
    ///     match tv.active_source() {
    ///         Some(source) if is_down => tv.hold_key(source, key),
    ///         _ => tv.release_key(),
    ///     }
    /// }
    /// ```
    pub fn active_source(&self) -> Option<LogicalAddress> {
        self.role.screen.source()
    }

    /// Tells the bus that the user has switched to input `port`.
    ///
    /// # Errors
    /// [`CommandError::NoSuchInput`] or [`CommandError::Busy`].
    pub fn select_input(&mut self, port: u8) -> Result<(), CommandError> {
        self.command();
        self.role.inputs.select(&mut self.cx.core, port)
    }

    /// Asks for the picture of the device at `address`, which wakes it and sets the switches on the way. Our own
    /// [`input`](Self::input) is then the one that leads there.
    ///
    /// # Errors
    /// As for [`send`](Self::send), or [`CommandError::NoSuchInput`] if no input leads there.
    pub fn select_source(&mut self, address: PhysicalAddress) -> Result<(), CommandError> {
        let port = self.role.inputs.port_toward(&self.cx.core, address).ok_or(CommandError::NoSuchInput)?;
        self.broadcast(SetStreamPath { address })?;
        self.role.inputs.set(Some(port));
        Ok(())
    }

    /// Tells the bus that the TV shows its own tuner or apps.
    ///
    /// # Errors
    /// As for [`send`](Self::send).
    pub fn show_own_picture(&mut self) -> Result<(), CommandError> {
        self.broadcast(ActiveSource { address: self.physical_address() })?;
        self.role.inputs.set(None);
        Ok(())
    }

    /// Tells the bus that the user has changed the language of the menus.
    ///
    /// # Errors
    /// As for [`send`](Self::send).
    pub fn set_language(&mut self, language: Language) -> Result<(), CommandError> {
        self.broadcast(SetMenuLanguage { language })?;
        self.role.display.language = language;
        Ok(())
    }

    /// Whether the amplifier plays the sound. While it does, send the volume and mute keys to
    /// [`LogicalAddress::AudioSystem`].
    pub const fn system_audio(&self) -> bool {
        self.role.system_audio.is_on()
    }

    /// Asks the amplifier to play the sound, or to stop. This is a [`request`](Self::request).
    ///
    /// # Errors
    /// As for [`request`](Self::request).
    pub fn request_system_audio(&mut self, on: bool) -> Result<(), CommandError> {
        let source = self.active_path().unwrap_or(self.physical_address());
        self.request(AudioSystem, SystemAudioModeRequest { source: on.then_some(source) })
    }

    /// Whether the Audio Return Channel is on.
    pub const fn arc(&self) -> bool {
        self.role.arc.is_on()
    }

    /// Asks the amplifier to start or to stop the Audio Return Channel. This is a [`request`](Self::request).
    ///
    /// # Errors
    /// As for [`request`](Self::request), or [`CommandError::NoSuchInput`] without a [`Tv::arc_input`].
    pub fn request_arc(&mut self, on: bool) -> Result<(), CommandError> {
        if !self.role.arc.is_present() {
            Err(CommandError::NoSuchInput)
        } else if on {
            self.request(AudioSystem, RequestArcInitiation)
        } else {
            self.request(AudioSystem, RequestArcTermination)
        }
    }
}
