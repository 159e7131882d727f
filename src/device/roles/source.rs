//! A device that has a picture to show.

use super::{Behaviour, Role};
use crate::LogicalAddress::{
    AudioSystem, Backup1, Backup2, Playback1, Playback2, Playback3, Recorder1, Recorder2, Recorder3, Tuner1, Tuner2,
    Tuner3, Tuner4, Tv,
};
#[cfg(doc)]
use crate::device::Event;
use crate::device::features::errands::{ToggleTv, WakeAmplifier};
use crate::device::features::identity::Profile;
use crate::device::features::job::Job;
use crate::device::features::one_touch_play::{OneTouchPlay, Show};
use crate::device::features::picture::Picture;
use crate::device::features::system_audio::follower::Follower;
use crate::device::features::workarounds::{Switchable, Workarounds};
use crate::device::features::{Context, Cue};
use crate::device::{CommandError, Device};
use crate::message::{DeckAction, DeckControl, DeviceFeatures, DeviceType, Key, Play, PlayMode, PowerStatus, Standby};
use crate::{Frame, LogicalAddress, PhysicalAddress};

/// The role of a player, a recorder or a tuner, and so of anything that wants the TV remote's keys.
///
/// It wakes when the TV selects it. A TV passes its remote's keys to the source that it shows, so a receiver for them
/// begins with [`one_touch_play`](Device::one_touch_play), or waits for the user to choose its input.
///
/// ```
/// # #[cfg(feature = "sim")] {
/// use hdmi_cec::device::{Config, Device, Event, Source, Tv};
/// use hdmi_cec::message::Key;
/// use hdmi_cec::{LogicalAddress, PhysicalAddress, sim::Bus};
///
/// let mut bus = Bus::new();
/// let tv = bus.plug(Device::new(Tv::new(1), Config::new("TV".parse()?, PhysicalAddress::ROOT)));
/// let keys = bus.plug(Device::new(Source::player(), Config::new("Keys".parse()?, PhysicalAddress::new(0x1000))));
/// keys.command(|keys| keys.one_touch_play());
/// bus.run_until_idle();
///
/// tv.command(|tv| tv.tap_key(LogicalAddress::Playback1, Key::UP))?;
/// bus.run_until_idle();
///
/// let events = keys.take_events();
/// assert!(events.contains(&Event::KeyPressed(Key::UP)) && events.contains(&Event::KeyReleased(Key::UP)));
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Source {
    device_type: DeviceType,
    show: Show,
    candidates: &'static [LogicalAddress],
    extras: Job<Extras, Show>,
    workarounds: Switchable,
}

/// What few sources use. Behind one pointer, it costs the others a single check.
#[derive(Clone, Debug)]
struct Extras {
    wake_amplifier: Job<WakeAmplifier, Show>,
    toggle_tv: Job<ToggleTv, Show>,
    system_audio: Job<Follower>,
}

impl Extras {
    const NONE: Self = Self { wake_amplifier: Job::none(), toggle_tv: Job::none(), system_audio: Job::none() };

    fn react(&mut self, show: &mut Show, cx: &mut Context, cue: Cue<'_>) -> bool {
        self.wake_amplifier.react(show, cx, cue);
        self.toggle_tv.react(show, cx, cue);
        self.system_audio.react(&mut (), cx, cue);
        false
    }
}

impl Source {
    /// A playback device: a streaming box, a console, a computer.
    pub const fn player() -> Self {
        Self::new(DeviceType::Playback, &[Playback1, Playback2, Playback3, Backup1, Backup2])
    }

    /// A recorder.
    pub const fn recorder() -> Self {
        Self::new(DeviceType::Recorder, &[Recorder1, Recorder2, Recorder3, Backup1, Backup2])
    }

    /// A tuner, such as a set-top box.
    pub const fn tuner() -> Self {
        Self::new(DeviceType::Tuner, &[Tuner1, Tuner2, Tuner3, Tuner4, Backup1, Backup2])
    }

    const fn new(device_type: DeviceType, candidates: &'static [LogicalAddress]) -> Self {
        Self {
            device_type,
            show: Show { picture: Picture::INACTIVE, play: OneTouchPlay::IDLE },
            candidates,
            extras: Job::none(),
            workarounds: Switchable::off(),
        }
    }

    /// Does what real TVs need beyond the standard, so that their keys arrive and the picture comes back.
    ///
    /// The device asks the TV for its brand, and then does what `docs/tvs.md` lists for it. Some of that departs from
    /// CEC on purpose: it may report standby while it is on, stay the active source after the TV has routed away, and
    /// report the TV's vendor ID as its own. A [`Config::vendor`](crate::device::Config::vendor) is kept, and an LG TV
    /// then passes no keys. A message that the application takes is left alone here too.
    #[must_use]
    pub const fn workarounds(mut self) -> Self {
        self.workarounds = Switchable::on(Workarounds::SOURCE);
        self
    }

    /// Keeps track of who plays the sound, for [`tap_volume_key`](Device::tap_volume_key). The device then asks the
    /// amplifier when it joins the bus or wakes, and gives [`Event::SystemAudio`] and [`Event::Volume`].
    ///
    /// ```
    /// # #[cfg(feature = "sim")] {
    /// use hdmi_cec::device::{Amplifier, Config, Device, Source, Tv};
    /// use hdmi_cec::message::{AudioStatus, Key, Volume};
    /// use hdmi_cec::{PhysicalAddress, sim::Bus};
    ///
    /// let name = "Box".parse()?;
    /// let at = |place| Config::new(name, PhysicalAddress::new(place));
    /// let mut bus = Bus::new();
    /// bus.plug(Device::new(Tv::new(2), at(0x0000)));
    /// let soundbar = bus.plug(Device::new(Amplifier::new(AudioStatus::new(Volume::new(20)?, false)), at(0x1000)));
    /// let player = bus.plug(Device::new(Source::player().volume_keys(), at(0x2000)));
    /// bus.run_until_idle();
    ///
    /// player.command(|player| player.one_touch_play_with_sound());
    /// bus.run_until_idle();
    /// player.command(|player| player.tap_volume_key(Key::MUTE))?;
    /// bus.run_until_idle();
    ///
    /// assert!(soundbar.command(|soundbar| soundbar.audio_status().is_muted()));
    /// # }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub const fn volume_keys(mut self) -> Self {
        self.extras =
            Job::new(Extras::react, Extras { system_audio: Job::new(Follower::react, Follower::OFF), ..Extras::NONE });
        self
    }
}

fn starts_deck(frame: &Frame) -> bool {
    matches!(frame.read(), Some(Play { mode: PlayMode::Forward }))
        || matches!(frame.read(), Some(DeckControl { action: DeckAction::Eject }))
}

impl Role for Source {}

impl Behaviour for Source {
    fn profile(&self) -> Profile {
        Profile { device_type: self.device_type, features: DeviceFeatures::EMPTY }
    }

    fn candidates(&self, _: PhysicalAddress) -> &'static [LogicalAddress] {
        self.candidates
    }

    fn work_around(&mut self, cx: &mut Context, cue: Cue<'_>) -> bool {
        self.workarounds.react(&mut self.show.picture, cx, cue)
    }

    fn react(&mut self, cx: &mut Context, cue: Cue<'_>) {
        // A deck has to take these in order to carry them out.
        if cx.identity.is_deck() && cue.heard().is_some_and(starts_deck) {
            cx.wake();
        }
        self.show.picture.react(cx, cue);
        self.show.play.react(&mut self.show.picture, cx, cue);
        self.extras.react(&mut self.show, cx, cue);
    }

    fn stand_down(&mut self) {
        self.show.play.abandon();
        if let Some(extras) = self.extras.state_mut() {
            extras.toggle_tv = Job::none();
        }
    }

    fn picture(&mut self) -> Option<&mut Picture> {
        Some(&mut self.show.picture)
    }
}

impl Device<Source> {
    /// Turns the TV on and makes it show this device, which counts as on from now.
    ///
    /// It waits for the claim, gives a booting TV 20 s to listen and 20 s more to say that it is on, and works with a
    /// TV that gives no physical address in standby. Standby, or another source, ends it early. It ends in
    /// [`Event::OneTouchPlayDone`]. With no free logical address it goes on from address 15, where no key can reach it.
    pub fn one_touch_play(&mut self) {
        if !self.command().power.is_awake() {
            self.set_power(PowerStatus::On);
        }
        self.role.show.play.start();
    }

    /// Like [`one_touch_play`](Self::one_touch_play), and also wakes the amplifier, if there is one, to play the sound.
    pub fn one_touch_play_with_sound(&mut self) {
        self.one_touch_play();
        self.extras().wake_amplifier = Job::new(WakeAmplifier::react, WakeAmplifier::START);
    }

    /// Puts the TV alone in standby. For everything, there is [`switch_off_all`](Self::switch_off_all).
    ///
    /// # Errors
    /// As for [`send`](Self::send).
    pub fn switch_off_tv(&mut self) -> Result<(), CommandError> {
        self.send(Tv, Standby)?;
        self.role.stand_down();
        Ok(())
    }

    /// Asks the TV whether it is on. If so, it is put in standby, which ends in the [`Event::Sent`] of that message. If
    /// not, this is a [`one_touch_play`](Self::one_touch_play). A TV that will not say counts as on if it shows us.
    ///
    /// # Errors
    /// [`CommandError::Busy`] while the TV is yet to answer the last call.
    pub fn toggle_tv(&mut self) -> Result<(), CommandError> {
        if self.extras().toggle_tv.state().is_some() {
            return Err(CommandError::Busy);
        }
        self.extras().toggle_tv = Job::new(ToggleTv::react, ToggleTv::START);
        self.command();
        Ok(())
    }

    /// Tells the TV that this device has nothing more to show, if it is the active source.
    pub fn stop_showing(&mut self) {
        self.command();
        self.role.show.picture.stop();
        self.role.show.play.abandon();
    }

    /// Whether the TV is to show this device.
    pub fn is_active_source(&self) -> bool {
        self.role.show.picture.is_selected()
    }

    /// Presses and releases a volume or mute key on the amplifier or on the TV, whichever plays the sound.
    ///
    /// # Errors
    /// [`CommandError::NoVolumeKeys`], or as for [`send`](Self::send).
    pub fn tap_volume_key(&mut self, key: Key) -> Result<(), CommandError> {
        self.tap_key(self.speaker()?, key)
    }

    /// Like [`tap_volume_key`](Self::tap_volume_key), but holds the key as [`hold_key`](Self::hold_key) does.
    ///
    /// # Errors
    /// As for [`tap_volume_key`](Self::tap_volume_key).
    pub fn hold_volume_key(&mut self, key: Key) -> Result<(), CommandError> {
        self.hold_key(self.speaker()?, key)
    }

    fn extras(&mut self) -> &mut Extras {
        self.role.extras.get_or_start(Extras::react, Extras::NONE)
    }

    fn speaker(&self) -> Result<LogicalAddress, CommandError> {
        let system_audio = self
            .role
            .extras
            .state()
            .and_then(|extras| extras.system_audio.state())
            .ok_or(CommandError::NoVolumeKeys)?;
        Ok(if system_audio.is_on() { AudioSystem } else { Tv })
    }
}
