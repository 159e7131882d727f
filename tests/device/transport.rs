//! The device layer over a hardware CEC peripheral, with no pin and no link.

use std::collections::VecDeque;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::task::{Context, Poll, Wake};

use hdmi_cec::LogicalAddress::{Playback1, Playback2, Tv};
use hdmi_cec::device::{Device, Event, RequestError, Source};
use hdmi_cec::driver::Transport;
use hdmi_cec::frame::AddressSet;
use hdmi_cec::link::{Observed, SendOptions, Status};
use hdmi_cec::message::{GiveDevicePowerStatus, ImageViewOn, Key};
use hdmi_cec::{Frame, Instant, Outcome};

use crate::common::frame;
use crate::room::{at, player};

/// On a bus with a TV and another player.
#[derive(Default)]
struct Peripheral {
    now: u32,
    address_register: AddressSet,
    received: VecDeque<Frame>,
    sent: Vec<Frame>,
    outcome: Option<Outcome>,
    /// It arrives after the next frame that is sent.
    reply: Option<Frame>,
    faulty: bool,
}

impl Transport for Peripheral {
    type Error = &'static str;

    fn send_with(&mut self, frame: Frame, _: SendOptions) -> nb::Result<(), Self::Error> {
        if self.faulty {
            return Err(nb::Error::Other("underrun"));
        }
        self.sent.push(frame);
        self.received.extend(self.reply.take());
        self.outcome = Some(match frame.destination() {
            Tv | Playback1 => Outcome::Acknowledged,
            _ if frame.is_broadcast() => Outcome::NoObjection,
            _ => Outcome::NobodyThere,
        });
        Ok(())
    }

    fn take_outcome(&mut self) -> nb::Result<Outcome, Self::Error> {
        self.outcome.take().ok_or(nb::Error::WouldBlock)
    }

    fn observe(&mut self) -> nb::Result<Observed, Self::Error> {
        self.received.pop_front().map(|frame| Observed::new(frame, Status::Received)).ok_or(nb::Error::WouldBlock)
    }

    fn set_addresses(&mut self, addresses: AddressSet) {
        self.address_register = addresses;
    }

    fn now(&mut self) -> Instant {
        Instant::from_micros(self.now)
    }
}

fn events(device: &mut Device<Source>, hardware: &mut Peripheral) -> Vec<Event> {
    std::iter::from_fn(|| device.poll(hardware).ok()).collect()
}

#[test]
fn a_device_claims_answers_and_keeps_time_over_whole_frames() {
    let (mut device, mut hardware) = (player(at(0x1000)), Peripheral::default());

    assert_eq!(events(&mut device, &mut hardware)[0], Event::Claimed(Playback2));
    assert_eq!(hardware.address_register, Playback2.into());

    hardware.received.extend(["08", "08:8f", "08:44:00"].map(frame));
    assert_eq!(events(&mut device, &mut hardware).last(), Some(&Event::KeyPressed(Key::SELECT)));
    hardware.now += 550_000;
    assert_eq!(events(&mut device, &mut hardware), [Event::KeyReleased(Key::SELECT)]);

    assert_eq!(hardware.sent, ["44", "88", "88", "8f:84:10:00:04", "80:90:00"]);
}

#[test]
fn a_hardware_error_is_returned_and_its_frame_is_reported() {
    let (mut device, mut hardware) = (player(at(0x1000)), Peripheral::default());
    events(&mut device, &mut hardware);

    hardware.faulty = true;
    device.send(Tv, ImageViewOn).unwrap();

    assert_eq!(device.poll(&mut hardware), Err(nb::Error::Other("underrun")));
    assert!(matches!(events(&mut device, &mut hardware)[..], [Event::Sent { outcome: Outcome::Cancelled, .. }]));
}

#[test]
fn the_transport_may_be_chosen_at_run_time() {
    let (mut device, mut hardware) = (player(at(0x1000)), Peripheral::default());
    let transport: &mut dyn Transport<Error = &str> = &mut hardware;

    assert_eq!(device.poll(transport), Ok(Event::Claimed(Playback2)));
}

/// Counts how often a task is woken.
#[derive(Default)]
struct Wakes(AtomicU32);

impl Wake for Wakes {
    fn wake(self: Arc<Self>) {
        self.0.fetch_add(1, Relaxed);
    }
}

/// Polls `future` once, and says too whether it has asked for another poll.
fn poll_once<F: Future>(future: F) -> (Poll<F::Output>, bool) {
    let wakes = Arc::<Wakes>::default();
    let result = pin!(future).poll(&mut Context::from_waker(&wakes.clone().into()));
    (result, wakes.0.load(Relaxed) > 0)
}

#[test]
fn a_transport_that_cannot_wake_a_task_is_polled_again_and_again() {
    let (mut device, mut hardware) = (player(at(0x1000)), Peripheral::default());
    events(&mut device, &mut hardware);

    assert_eq!(poll_once(device.next_event_on(&mut hardware)), (Poll::Pending, true));

    hardware.received.push_back(frame("0f:36"));
    assert_eq!(poll_once(device.next_event_on(&mut hardware)).0, Poll::Ready(Ok(Event::Message(frame("0f:36")))));
}

#[test]
fn an_awaited_request_ends_in_its_reply_or_in_the_hardwares_error() {
    let (mut device, mut hardware) = (player(at(0x1000)), Peripheral::default());
    events(&mut device, &mut hardware);

    hardware.reply = Some(frame("08:90:01"));
    let (result, _) = poll_once(device.await_reply_on(&mut hardware, Tv, GiveDevicePowerStatus, |_, _| {}));
    assert_eq!(result, Poll::Ready(Ok(Ok(frame("08:90:01")))));

    hardware.faulty = true;
    let (result, _) = poll_once(device.await_reply_on(&mut hardware, Tv, GiveDevicePowerStatus, |_, _| {}));
    assert_eq!(result, Poll::Ready(Err("underrun")));
    let cancelled = Event::Reply(Err(RequestError::Undelivered(Outcome::Cancelled)));
    assert!(events(&mut device, &mut hardware).contains(&cancelled));
}
