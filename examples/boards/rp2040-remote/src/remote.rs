//! What the remote does. It knows no chip, so it also runs on the simulated bus.

use hdmi_cec::device::{Config, Device, Endpoint, Event, Source};
use hdmi_cec::driver::Transport;
use hdmi_cec::message::{HidUsage, OsdName, PowerStatus};
use hdmi_cec::{Instant, PhysicalAddress, constant, nb};

use crate::hot_plug::{Display, HotPlug};
use crate::keys::Keys;

/// USB also pauses while a PC starts or resets the port. Only a longer pause is sleep.
const DOZE_MICROS: u32 = 3_000_000;

/// How long a PC gets to wake, before the bus is told that it is in standby after all.
const WAKE_MICROS: u32 = 30_000_000;

/// The far end of the USB cable.
pub trait Pc {
    /// Whether it has configured the keyboard, and has not suspended it.
    fn is_listening(&self) -> bool;

    /// Wakes it, if it sleeps and allows that. Says whether it does.
    fn wake(&mut self) -> bool;

    /// Reports which ordinary key is down. Says whether there was room for that.
    fn report_key(&mut self, usage: Option<u8>) -> bool;

    /// The same for the media keys.
    fn report_media_key(&mut self, usage: Option<u16>) -> bool;
}

#[derive(Clone, Copy)]
enum PcState {
    Awake,
    /// Silent, and taken to be asleep at this time.
    Dozing(Instant),
    Asleep,
    /// Told to wake, and given until this time.
    Waking(Instant),
}

pub struct Remote<D> {
    player: Device<Source>,
    /// `None` if the address is fixed.
    hot_plug: Option<HotPlug<D>>,
    pc_state: PcState,
    /// Whether One Touch Play is under way.
    playing: bool,
    // Apart, because a BIOS takes the reports of only one.
    keys: Keys<u8>,
    media_keys: Keys<u16>,
}

impl<D: Display> Remote<D> {
    /// A player in standby, at `fixed_address` or else where `display` says.
    pub fn new(fixed_address: Option<PhysicalAddress>, display: D) -> Self {
        let config = Config::new(constant!(OsdName::new("PC")), fixed_address.unwrap_or(PhysicalAddress::NONE));
        Self {
            player: Device::new(Source::player().workarounds(), config.power(PowerStatus::Standby)),
            hot_plug: fixed_address.is_none().then(|| HotPlug::new(display)),
            pc_state: PcState::Asleep,
            playing: false,
            keys: Keys::default(),
            media_keys: Keys::default(),
        }
    }

    /// Does one turn of work.
    ///
    /// # Errors
    /// `WouldBlock` if there is nothing to do until the next interrupt. After the transport's own, call again.
    pub fn poll<T: Transport>(&mut self, pc: &mut impl Pc, cec: &mut T) -> nb::Result<(), T::Error> {
        let now = cec.now();
        self.follow(pc, now);
        if let Some(address) = self.hot_plug.as_mut().and_then(|hot_plug| hot_plug.poll(now)) {
            self.player.set_physical_address(address);
        }

        let turn = self.player.poll(cec).map(|event| self.handle(event, pc, now));
        if pc.is_listening() {
            self.keys.flush(|usage| pc.report_key(usage));
            self.media_keys.flush(|usage| pc.report_media_key(usage));
        }
        match turn {
            Err(nb::Error::WouldBlock) if self.deadline(now).is_some_and(|deadline| !cec.wake_by(deadline)) => Ok(()),
            turn => turn,
        }
    }

    /// Has the room follow the PC.
    fn follow(&mut self, pc: &impl Pc, now: Instant) {
        self.pc_state = match (self.pc_state, pc.is_listening()) {
            (PcState::Awake | PcState::Dozing(_), true) => PcState::Awake,
            (PcState::Asleep, true) => {
                self.play();
                PcState::Awake
            }
            // No One Touch Play: the TV has asked, and by now it may be off again, or on another input.
            (PcState::Waking(_), true) => {
                if self.player.power() == PowerStatus::TurningOn {
                    self.player.set_power(PowerStatus::On);
                }
                PcState::Awake
            }
            (PcState::Awake, false) => {
                self.keys.cancel();
                self.media_keys.cancel();
                PcState::Dozing(now.plus_micros(DOZE_MICROS))
            }
            (PcState::Dozing(end), false) if now.has_reached(end) => {
                if self.player.is_active_source() {
                    // This fails only if the bus is too broken to carry it anyway.
                    self.player.switch_off_tv().ok();
                }
                self.fall_asleep()
            }
            (PcState::Waking(end), false) if now.has_reached(end) => self.fall_asleep(),
            (state, false) => state,
        };
    }

    fn play(&mut self) {
        self.player.one_touch_play();
        self.playing = true;
    }

    fn fall_asleep(&mut self) -> PcState {
        self.player.set_power(PowerStatus::Standby);
        PcState::Asleep
    }

    fn handle(&mut self, event: Event, pc: &mut impl Pc, now: Instant) {
        match event {
            Event::KeyPressed(key) => match key.hid_usage() {
                // As on any keyboard, the key that wakes the PC is not typed.
                Some(_) if !pc.is_listening() => {
                    self.wake(pc, now);
                    // The TV shows this input already, so it will not select it.
                    if matches!(self.pc_state, PcState::Waking(_)) && !self.player.is_active_source() {
                        self.play();
                    }
                }
                Some(HidUsage::Keyboard(usage)) => self.keys.press(usage),
                Some(HidUsage::Consumer(usage)) => self.media_keys.press(usage),
                None => {}
            },
            Event::KeyReleased(_) => {
                self.keys.release();
                self.media_keys.release();
            }
            Event::WakeUp if !pc.is_listening() => self.wake(pc, now),
            // A dozing PC still counts as on, so it gets no `WakeUp`. Our own One Touch Play must not wake it.
            Event::Selected if matches!(self.pc_state, PcState::Dozing(_)) && !self.playing => self.wake(pc, now),
            Event::OneTouchPlayDone { .. } => self.playing = false,
            _ => {}
        }
    }

    fn wake(&mut self, pc: &mut impl Pc, now: Instant) {
        if pc.wake() {
            self.player.set_power(PowerStatus::TurningOn);
            self.pc_state = PcState::Waking(now.plus_micros(WAKE_MICROS));
        } else if !matches!(self.pc_state, PcState::Dozing(_)) {
            self.pc_state = self.fall_asleep();
        }
    }

    /// The soonest of all, because the transport has one alarm.
    fn deadline(&self, now: Instant) -> Option<Instant> {
        let pc = match self.pc_state {
            PcState::Dozing(end) | PcState::Waking(end) => Some(end),
            PcState::Awake | PcState::Asleep => None,
        };
        let read = self.hot_plug.as_ref().and_then(HotPlug::deadline);
        [pc, read, self.player.deadline()].into_iter().flatten().min_by_key(|&deadline| now.micros_until(deadline))
    }
}
