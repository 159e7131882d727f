//! A well-behaved device: it claims an address, gives the required replies, and turns the rest into [`Event`]s.
//!
//! Say what you are with a role, and who you are with a [`Config`]. Firmware links only the role that it names.
//!
//! | Role | Adds |
//! |---|---|
//! | [`Source`] | One Touch Play, and being the active source |
//! | [`Tv`] | waking on request, inputs, text on screen, the TV's side of system audio and ARC |
//! | [`Amplifier`] | system audio, volume, audio formats, ARC, inputs |
//! | [`Switch`] | inputs |
//!
//! For the TVs that people own, turn on [`Source::workarounds`] or [`Amplifier::workarounds`].
//!
//! Then call [`Device::poll`] until it says `WouldBlock`, after every interrupt and after every command.
//!
//! # Handling a message yourself
//!
//! Each message comes as [`Event::Message`] before the library acts on it. Until the next poll you may
//! [`take`](Device::take) it, [`reply`](Device::reply) to it or [`refuse`](Device::refuse) it, and the library then
//! leaves it alone. A directed message that neither of you handles gets a Feature Abort.
//!
//! Three things go on all the same. A reply still ends the request that asked for it. And unless you refuse the message,
//! your own [`wake_on`](Config::wake_on) rule applies, and a deck wakes to play or to eject.
//!
//! ```no_run
//! use hdmi_cec::device::{Device, Event, Source};
//! use hdmi_cec::driver::Transport;
//! use hdmi_cec::message::{DeckState, DeckStatus, GiveDeckStatus, Play};
//! use hdmi_cec::nb;
//!
//! fn serve<T: Transport>(player: &mut Device<Source>, cec: &mut T) -> Result<(), T::Error> {
//!     let mut state = DeckState::Stop;
//!     loop {
//!         if let Event::Message(_) = nb::block!(player.poll(cec))? {
//!             if player.take::<Play>().is_some() {
//!                 state = DeckState::Play;
//!             } else if player.take::<GiveDeckStatus>().is_some() {
//!                 player.reply(DeckStatus { state }).ok();
//!             }
//!         }
//!     }
//! }
//! ```
//!
//! The layer itself has no I/O and no clock: see [`Endpoint`].

#[cfg(feature = "async")]
mod awaiting;
mod config;
mod core;
mod describe;
mod dispatch;
mod endpoint;
mod error;
mod event;
mod features;
mod join;
mod roles;

pub use self::config::Config;
use self::core::Core;
pub use self::endpoint::{Endpoint, Output};
pub use self::error::{CommandError, RequestError};
pub use self::event::Event;
use self::features::Context;
use self::features::identity::Identity;
use self::features::job::Job;
pub use self::features::keys::KeyPress;
use self::features::keys::Keys;
use self::features::power::Power;
use self::features::repeater::Repeater;
use self::features::request::Request;
use self::features::routing::Path;
pub use self::features::scan::Peer;
use self::features::scan::Scan;
pub use self::roles::{Amplifier, Pair, PairEvent, Role, Source, Switch, Tv};
use crate::{LogicalAddress, PhysicalAddress};

/// One logical device on the bus, in the role `R`.
///
/// It sends nothing unasked but its claim, its announcements, and the replies, questions and reports that CEC requires.
/// It must be the only user of its driver; for two devices on one pin, see [`Pair`].
#[derive(Clone, Debug)]
// The order keeps the small fields within the short load offsets of a Cortex-M0.
#[repr(C)]
pub struct Device<R> {
    cx: Context,
    role: R,
    request: Job<Request>,
    repeater: Job<Repeater>,
    scan: Job<Scan>,
}

impl<R: Role> Device<R> {
    /// A device that claims an address as soon as it is polled and has a physical address.
    pub const fn new(role: R, config: Config) -> Self {
        let cx = Context {
            power: Power::new(config.power, config.is_2_0(), config.wake_on),
            path: Path::UNKNOWN,
            core: Core::new(config.physical_address, config.first_choice),
            keys: Keys::new(),
            identity: Identity::new(config),
        };
        Self { cx, role, request: Job::none(), repeater: Job::none(), scan: Job::none() }
    }

    /// The address that it holds.
    pub fn address(&self) -> Option<LogicalAddress> {
        self.cx.core.address()
    }

    /// Where it is plugged in, or [`PhysicalAddress::NONE`].
    pub const fn physical_address(&self) -> PhysicalAddress {
        self.cx.core.physical_address()
    }

    /// Tells it where it is plugged in, after a hot-plug. If that is news, it starts over as
    /// [`claim_again`](Self::claim_again) does.
    ///
    /// A TV pulses hot-plug detect when it wakes or changes its input. So if the same address is back within 5 s of
    /// [`PhysicalAddress::NONE`], the device is still the active source, and still plays the sound.
    pub fn set_physical_address(&mut self, address: PhysicalAddress) {
        if address != self.physical_address() {
            self.command().core.start_over(address);
        }
    }

    /// Gives up its address, cancels the frames that wait, and claims anew. Worth a try after
    /// [`Event::NoFreeAddress`], when a device has been unplugged.
    pub fn claim_again(&mut self) {
        let address = self.physical_address();
        self.command().core.start_over(address);
    }

    /// Whether the last poll left it with nothing to do and no time to keep. If the driver can sleep too, the clocks
    /// may stop until the line moves.
    pub fn can_sleep(&self) -> bool {
        self.deadline().is_none() && !self.cx.core.has_frames_to_send()
    }

    /// The shared state, for a command that the next poll has to follow up.
    fn command(&mut self) -> &mut Context {
        self.cx.core.hurry();
        &mut self.cx
    }
}
