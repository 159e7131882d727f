//! Two devices on one pin.

use crate::device::endpoint::Sealed;
use crate::device::{CommandError, Device, Endpoint, Event, Output, Role};
use crate::frame::AddressSet;
use crate::message::DeviceType;
use crate::{Frame, Instant, Outcome};

/// One box that is two devices, such as a soundbar with a player in it.
///
/// Each hears the other, as if both were on the bus. CEC 2.0 allows a TV or an amplifier, with a player or a recorder.
/// Where they have one physical address, the TV that selects it gets the picture of the source among them.
///
/// ```
/// use hdmi_cec::device::{Amplifier, Config, Device, Pair, Source};
/// use hdmi_cec::message::{AudioStatus, Volume};
/// use hdmi_cec::PhysicalAddress;
///
/// let config = Config::new("Soundbar".parse()?, PhysicalAddress::new(0x1000));
/// let amplifier = Amplifier::new(AudioStatus::new(Volume::new(20)?, false));
/// let mut soundbar = Pair::new(Device::new(amplifier, config), Device::new(Source::player(), config));
/// soundbar.second.one_touch_play();
/// # Ok::<(), hdmi_cec::message::OperandError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pair<A, B> {
    /// Give it commands and answers as if it were alone, but poll the pair.
    pub first: Device<A>,
    /// Likewise.
    pub second: Device<B>,
    flights: (Flight, Flight),
    /// A frame from the bus. It waits for what each has sent before it, so that both hear all in one order.
    arrived: Option<Frame>,
}

/// An event of one of a [`Pair`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum PairEvent {
    /// Of [`Pair::first`].
    First(Event),
    /// Of [`Pair::second`].
    Second(Event),
}

/// Where one device's frame is.
#[derive(Clone, Copy, Debug)]
enum Flight {
    None,
    Waiting(Frame),
    OnBus(Frame),
    /// It ends with this outcome once the other device has it.
    ToOther(Frame, Outcome),
}

type Member<'a> = &'a mut dyn Endpoint<Event = Event>;

impl Flight {
    /// The next event of `member`. A frame of its own is kept here instead.
    fn poll(&mut self, member: Member<'_>, now: Instant) -> Option<Event> {
        loop {
            match member.poll_output(now)? {
                Output::Event(event) => return Some(event),
                Output::Transmit(frame) => *self = Self::Waiting(frame),
            }
        }
    }

    /// Hands the frame to `other` if it is due there, and says whether it did.
    fn hand_over(&mut self, member: Member<'_>, other: Member<'_>) -> bool {
        match *self {
            Self::Waiting(frame) if other.addresses().contains(frame.destination()) => {
                *self = Self::ToOther(frame, Outcome::Acknowledged);
            }
            Self::ToOther(frame, outcome) if other.handle_frame(frame).is_ok() => self.end(member, outcome),
            _ => return false,
        }
        true
    }

    fn launch(&mut self) -> Option<Frame> {
        let Self::Waiting(frame) = *self else { return None };
        *self = Self::OnBus(frame);
        Some(frame)
    }

    fn land(&mut self, member: Member<'_>, outcome: Outcome) {
        match *self {
            Self::OnBus(frame) if outcome == Outcome::NoObjection => *self = Self::ToOther(frame, outcome),
            Self::OnBus(_) => self.end(member, outcome),
            _ => {}
        }
    }

    fn end(&mut self, member: Member<'_>, outcome: Outcome) {
        *self = Self::None;
        member.handle_outcome(outcome);
    }
}

/// Gives `frame` to the device that it is for, or else to both. They must have room.
fn distribute(frame: Frame, first: Member<'_>, second: Member<'_>) {
    let [for_first, for_second] = [first.addresses(), second.addresses()].map(|own| own.contains(frame.destination()));
    if for_first || !for_second {
        first.handle_frame(frame).ok();
    }
    if for_second || !for_first {
        second.handle_frame(frame).ok();
    }
}

impl<A: Role, B: Role> Pair<A, B> {
    /// Joins two devices that have not been polled yet.
    pub fn new(mut first: Device<A>, mut second: Device<B>) -> Self {
        first.cx.identity.set_companion(second.role.profile().device_type);
        second.cx.identity.set_companion(first.role.profile().device_type);
        Self { first, second, flights: (Flight::None, Flight::None), arrived: None }
    }

    /// See [`Device::can_sleep`].
    pub fn can_sleep(&self) -> bool {
        self.first.can_sleep() && self.second.can_sleep()
    }

    /// Where both have one physical address, decides whose picture that address stands for.
    fn share_place(&mut self) {
        let Self { first, second, .. } = self;
        let shared = first.cx.core.place() == second.cx.core.place();
        let second_has_it = second.is_source() && (!first.is_source() || second.is_shown());
        first.defer(shared && second_has_it);
        second.defer(shared && first.is_source() && !second_has_it);
    }
}

impl<R: Role> Device<R> {
    fn is_source(&self) -> bool {
        matches!(self.role.profile().device_type, DeviceType::Playback | DeviceType::Recorder | DeviceType::Tuner)
    }

    fn is_shown(&mut self) -> bool {
        self.role.picture().is_some_and(|picture| picture.is_selected())
    }

    /// Whether our physical address stands for the other device's picture.
    fn defer(&mut self, defers: bool) {
        if let Some(picture) = self.role.picture() {
            picture.set_yielding(defers);
        }
        if let Some(inputs) = self.role.inputs() {
            inputs.set_own_source(defers);
        }
    }
}

impl<A: Role, B: Role> Sealed for Pair<A, B> {}

impl<A: Role, B: Role> Endpoint for Pair<A, B> {
    type Event = PairEvent;

    fn wants_frame(&self) -> bool {
        self.arrived.is_none() && self.first.wants_frame() && self.second.wants_frame()
    }

    fn handle_frame(&mut self, frame: Frame) -> Result<(), CommandError> {
        if !self.wants_frame() {
            return Err(CommandError::Busy);
        }
        self.arrived = Some(frame);
        self.first.command();
        Ok(())
    }

    fn handle_outcome(&mut self, outcome: Outcome) {
        self.flights.0.land(&mut self.first, outcome);
        self.flights.1.land(&mut self.second, outcome);
        self.first.command();
    }

    fn poll_output(&mut self, now: Instant) -> Option<Output<PairEvent>> {
        self.share_place();
        let Self { first, second, flights, arrived } = self;
        loop {
            let event = flights.0.poll(first, now).map(PairEvent::First);
            if let Some(event) = event.or_else(|| flights.1.poll(second, now).map(PairEvent::Second)) {
                return Some(Output::Event(event));
            }
            if flights.0.hand_over(first, second) || flights.1.hand_over(second, first) {
                continue;
            }
            if let Some(frame) = arrived.take_if(|_| first.wants_frame() && second.wants_frame()) {
                distribute(frame, first, second);
                continue;
            }
            match flights {
                // Each waits for room in the other. On the bus, too, that ends in a refusal.
                (Flight::ToOther(..), Flight::ToOther(..)) => flights.0.end(first, Outcome::Refused),
                (Flight::OnBus(_), _) | (_, Flight::OnBus(_)) => return None,
                _ => return flights.0.launch().or_else(|| flights.1.launch()).map(Output::Transmit),
            }
        }
    }

    fn deadline(&self) -> Option<Instant> {
        match (self.first.deadline(), self.second.deadline()) {
            (Some(first), Some(second)) => Some(if first.has_reached(second) { second } else { first }),
            (first, second) => first.or(second),
        }
    }

    fn addresses(&self) -> AddressSet {
        AddressSet::from_bits(self.first.addresses().bits() | self.second.addresses().bits())
    }
}
