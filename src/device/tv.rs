//! The display.

use super::request::Request;
use super::role::{Behaviour, Profile};
use super::routing::Inputs;
use super::timer::Timer;
use super::{Base, CommandError, Device, Event, Role};
use crate::LogicalAddress::{AudioSystem, Backup1, Backup2, SpecificUse};
use crate::message::{
    AbortReason, ActiveSource, AudioCompensation, DeviceFeatures, DeviceType, DisplayControl, GetMenuLanguage,
    GivePhysicalAddress, ImageViewOn, InactiveSource, InitiateArc, Language, Latency, LatencyMode, ReportArcInitiated,
    ReportArcTerminated, ReportAudioStatus, ReportCurrentLatency, ReportPhysicalAddress, ReportShortAudioDescriptor,
    RequestActiveSource, RequestArcInitiation, RequestArcTermination, RequestCurrentLatency, SetMenuLanguage,
    SetOsdName, SetOsdString, SetStreamPath, SetSystemAudioMode, SystemAudioMode, SystemAudioModeRequest,
    SystemAudioModeStatus, TerminateArc, TextViewOn,
};
use crate::{Frame, LogicalAddress, PhysicalAddress};

/// How long the TV stays on a source that has stopped. Another source's claim, or Standby, often follows.
const FALLBACK_MILLIS: u16 = 1000;

/// The role of a TV or a projector.
///
/// It wakes on Image View On and Text View On. It follows the sources with [`Event::Input`], and the amplifier with
/// [`Event::SystemAudio`], [`Event::Volume`] and [`Event::Arc`].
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
    /// From the moment that the source stops.
    fallback: Option<Timer>,
    language: Language,
    osd_strings: bool,
    latency: (Latency, LatencyMode),
    system_audio: bool,
    arc_input: Option<u8>,
    arc: bool,
    /// Where the amplifier has said that it is.
    amplifier: Option<PhysicalAddress>,
    /// Asks for that, when ARC is wanted before it is known.
    locating: Option<Request>,
}

impl Tv {
    /// A TV with this many HDMI inputs and English menus.
    pub const fn new(inputs: u8) -> Self {
        Self {
            inputs: Inputs::new(inputs),
            fallback: None,
            language: Language::ENGLISH,
            osd_strings: false,
            latency: (Latency::from_byte(1), LatencyMode::new(false, AudioCompensation::NotApplicable)),
            system_audio: false,
            arc_input: None,
            arc: false,
            amplifier: None,
            locating: None,
        }
    }

    /// The language of its menus, which other devices ask for.
    pub const fn language(mut self, language: Language) -> Self {
        self.language = language;
        self
    }

    /// It can show other devices' text, which comes as [`Event::OsdString`].
    pub const fn osd_strings(mut self) -> Self {
        self.osd_strings = true;
        self
    }

    /// Input `port` can send sound back to an amplifier.
    pub const fn arc_input(mut self, port: u8) -> Self {
        self.arc_input = Some(port);
        self
    }

    /// The delay of its picture, which CEC 2.0 reports. The default is none.
    pub const fn latency(mut self, video: Latency, mode: LatencyMode) -> Self {
        self.latency = (video, mode);
        self
    }

    fn answer_display(&mut self, base: &mut Base, frame: &Frame) -> bool {
        let address = base.config.physical_address;
        if frame.is::<ImageViewOn>() || frame.is::<TextViewOn>() {
            base.switch_power(true);
        } else if frame.is::<GetMenuLanguage>() {
            base.broadcast(SetMenuLanguage { language: self.language });
        } else if frame.is::<RequestActiveSource>() && base.active_path() == Some(address) && base.is_on() {
            base.broadcast(ActiveSource { address });
        } else if frame.read() == Some(RequestCurrentLatency { address }) && base.config.is_2_0() {
            base.broadcast(ReportCurrentLatency { address, video: self.latency.0, mode: self.latency.1 });
        } else if let Some(InactiveSource { address }) = frame.read() {
            if address == base.path {
                base.set_path(PhysicalAddress::NONE);
                self.fallback.insert(Timer::STOPPED).start(&mut base.clock, FALLBACK_MILLIS);
            }
        } else if let Some(SetOsdName { name }) = frame.read() {
            base.emit(Event::Name(frame.initiator(), name));
        } else if let Some(SetOsdString { control, text }) = frame.read().filter(|_| self.osd_strings) {
            match control {
                DisplayControl::Unknown(_) => base.abort(frame, AbortReason::InvalidOperand),
                _ if !base.is_awake() => base.abort(frame, AbortReason::IncorrectMode),
                _ => base.emit(Event::OsdString(control, text)),
            }
        } else {
            return self.inputs.answer(base, frame);
        }
        true
    }

    fn fall_back(&mut self, base: &mut Base) {
        let Some(timer) = &mut self.fallback else { return };
        if base.active_path().is_some() || !base.is_on() {
            self.fallback = None;
        } else if !timer.is_running(&mut base.clock) && base.is_free() {
            self.fallback = None;
            base.broadcast(ActiveSource { address: base.config.physical_address });
        }
    }

    fn answer_audio(&mut self, base: &mut Base, frame: &Frame) -> bool {
        let set_mode = frame.read().map(|SetSystemAudioMode { mode }| mode);
        let mode = set_mode.or(frame.read().map(|SystemAudioModeStatus { mode }| mode));
        let status = frame.read().map(|ReportAudioStatus { status }| status);
        let about_arc = self.arc_input.is_some() && (frame.is::<InitiateArc>() || frame.is::<TerminateArc>());
        if mode.is_none() && status.is_none() && !about_arc {
            return frame.is::<ReportShortAudioDescriptor>();
        }

        if frame.initiator() != AudioSystem {
            base.abort(frame, AbortReason::Refused);
        } else if let Some(status) = status {
            base.emit(Event::Volume(status));
        } else if let Some(SystemAudioMode::Unknown(_)) = mode {
            base.abort(frame, AbortReason::InvalidOperand);
        } else if let Some(on) = mode.map(|mode| mode == SystemAudioMode::On) {
            if core::mem::replace(&mut self.system_audio, on) != on {
                base.emit(Event::SystemAudio(on));
            }
        } else if frame.is::<TerminateArc>() {
            self.locating = None;
            self.report_arc(base, false);
        } else if self.amplifier.is_some() {
            self.start_arc(base);
        } else if self.locating.is_none() {
            self.locating = Some(Request::send(base, AudioSystem, GivePhysicalAddress));
        }
        true
    }

    /// Answers the amplifier's Initiate ARC.
    fn start_arc(&mut self, base: &mut Base) {
        let arc_place = self.arc_input.and_then(|port| base.config.physical_address.child(port));
        if self.amplifier.is_some() && self.amplifier == arc_place {
            self.report_arc(base, base.is_awake());
        } else {
            base.abort(&InitiateArc.encode(AudioSystem, LogicalAddress::Tv), AbortReason::Refused);
        }
    }

    fn report_arc(&mut self, base: &mut Base, on: bool) {
        if on {
            base.send(AudioSystem, ReportArcInitiated);
        } else {
            base.send(AudioSystem, ReportArcTerminated);
        }
        if core::mem::replace(&mut self.arc, on) != on {
            base.emit(Event::Arc(on));
        }
    }
}

impl Role for Tv {}

impl Behaviour for Tv {
    fn profile(&self) -> Profile {
        let flag = |present, flag| if present { flag } else { DeviceFeatures::EMPTY };
        let features = flag(self.osd_strings, DeviceFeatures::SET_OSD_STRING)
            | flag(self.arc_input.is_some(), DeviceFeatures::ARC_TRANSMITTER);
        Profile { device_type: DeviceType::Tv, features }
    }

    fn candidates(&self, physical_address: PhysicalAddress) -> &'static [LogicalAddress] {
        match physical_address {
            PhysicalAddress::ROOT => &[LogicalAddress::Tv, SpecificUse],
            _ => &[SpecificUse, Backup1, Backup2],
        }
    }

    fn watch(&mut self, base: &mut Base, event: Option<&Event>) {
        let own_picture = ActiveSource { address: base.config.physical_address };
        self.inputs.watch(base, event);
        match event {
            Some(Event::Message(frame)) if frame.initiator() == AudioSystem => {
                self.amplifier = frame.read().map(|ReportPhysicalAddress { address, .. }| address).or(self.amplifier);
            }
            // After `show_own_picture` no input is selected, unless a source's claim has come in between.
            Some(Event::Sent { frame, .. }) if self.inputs.selected.is_some() && frame.read() == Some(own_picture) => {
                self.inputs.selected = None;
                base.emit(Event::Selected);
            }
            None if self.arc && !base.is_awake() && base.is_free() => self.report_arc(base, false),
            _ => {}
        }
        if event.is_none() {
            self.fall_back(base);
        }
        if Request::settle(&mut self.locating, base, event).is_some() {
            self.start_arc(base);
        }
    }

    fn answer(&mut self, base: &mut Base, frame: &Frame) -> bool {
        self.answer_display(base, frame) || self.answer_audio(base, frame)
    }
}

impl Device<Tv> {
    /// The selected input, the first being 1. `None` while the TV shows its own picture.
    pub const fn input(&self) -> Option<u8> {
        self.role.inputs.selected
    }

    /// Tells the bus that the user has switched to input `port`.
    ///
    /// # Errors
    /// [`CommandError::NoSuchInput`] or [`CommandError::Busy`].
    pub fn select_input(&mut self, port: u8) -> Result<(), CommandError> {
        self.command();
        self.role.inputs.select(&mut self.base, port)
    }

    /// Asks for the picture of the device at `address`, which wakes it and sets the switches on the way. Our own
    /// [`input`](Self::input) is then the one that leads there.
    ///
    /// # Errors
    /// As for [`send`](Self::send), or [`CommandError::NoSuchInput`] if no input leads there.
    pub fn select_source(&mut self, address: PhysicalAddress) -> Result<(), CommandError> {
        let port = self.role.inputs.port_toward(&self.base, address).ok_or(CommandError::NoSuchInput)?;
        self.broadcast(SetStreamPath { address })?;
        self.role.inputs.selected = Some(port);
        Ok(())
    }

    /// Tells the bus that the TV shows its own tuner or apps.
    ///
    /// # Errors
    /// As for [`send`](Self::send).
    pub fn show_own_picture(&mut self) -> Result<(), CommandError> {
        self.broadcast(ActiveSource { address: self.physical_address() })?;
        self.role.inputs.selected = None;
        Ok(())
    }

    /// Tells the bus that the user has changed the language of the menus.
    ///
    /// # Errors
    /// As for [`send`](Self::send).
    pub fn set_language(&mut self, language: Language) -> Result<(), CommandError> {
        self.broadcast(SetMenuLanguage { language })?;
        self.role.language = language;
        Ok(())
    }

    /// Whether the amplifier plays the sound. While it does, send the volume and mute keys to
    /// [`LogicalAddress::AudioSystem`].
    pub const fn system_audio(&self) -> bool {
        self.role.system_audio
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
        self.role.arc
    }

    /// Asks the amplifier to start or to stop the Audio Return Channel. This is a [`request`](Self::request).
    ///
    /// # Errors
    /// As for [`request`](Self::request), or [`CommandError::NoSuchInput`] without a [`Tv::arc_input`].
    pub fn request_arc(&mut self, on: bool) -> Result<(), CommandError> {
        self.role.arc_input.ok_or(CommandError::NoSuchInput)?;
        if on {
            self.request(AudioSystem, RequestArcInitiation)
        } else {
            self.request(AudioSystem, RequestArcTermination)
        }
    }
}
