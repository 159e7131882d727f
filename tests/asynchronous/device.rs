//! A device's awaitable events and requests.

#![expect(clippy::await_holding_refcell_ref, reason = "one task at a time has the device, which outlives the task")]

use std::cell::{Cell, RefCell};
use std::future::pending;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::task::{Context, Wake};

use hdmi_cec::LogicalAddress::{AudioSystem, Playback1, Tv};
use hdmi_cec::Outcome::{Acknowledged, Cancelled, NobodyThere};
use hdmi_cec::device::{self, CommandError, Config, Device, Event, RequestError, Source};
use hdmi_cec::driver::Shared;
use hdmi_cec::link::Mode;
use hdmi_cec::message::{AbortReason, GiveDevicePowerStatus, ImageViewOn, OsdName};
use hdmi_cec::sim::{Bus, Chip, Node, Plain, StaticPort};
use hdmi_cec::{Driver, Frame, LogicalAddress, PhysicalAddress};

use crate::common::{SECOND, frame, settle};
use crate::executor::{Board, Task};

/// A player and a TV that says only what it is told to.
struct Room {
    bus: Bus,
    tv: Node<Plain>,
    board: Board,
    player: Rc<RefCell<Device<Source>>>,
    events: Rc<RefCell<Vec<Event>>>,
}

impl Room {
    fn cold() -> Self {
        let mut bus = Bus::new();
        let (tv, board) = (bus.join(Tv), Board::new(&mut bus, Chip::new()));
        board.run();
        let config = Config::new(OsdName::new("Box").unwrap(), PhysicalAddress::new(0x1000));
        Self { bus, tv, board, player: Rc::new(Device::new(Source::player(), config).into()), events: Rc::default() }
    }

    /// The player has its address, and no task.
    fn claimed() -> Self {
        let mut room = Self::cold();
        let task = room.serve();
        settle(&mut room.bus);
        task.abort();
        room.bus.clear_history();
        room.events.take();
        room
    }

    /// Starts a task that awaits events for ever.
    fn serve(&self) -> Task<()> {
        let (player, events) = (self.player.clone(), self.events.clone());
        self.board.spawn(async move |cec| {
            loop {
                let event = player.borrow_mut().next_event(cec).await;
                events.borrow_mut().push(event);
            }
        })
    }

    /// Starts a task that asks `whom` for its power status.
    fn ask(&self, whom: LogicalAddress) -> Task<Result<Frame, RequestError>> {
        let (player, events) = (self.player.clone(), self.events.clone());
        self.board.spawn(async move |cec| {
            let on_event = |_: &mut _, event| events.borrow_mut().push(event);
            player.borrow_mut().await_reply(cec, whom, GiveDevicePowerStatus, on_event).await
        })
    }

    /// Has the TV send `text` once a request has had the time to arrive.
    fn answer(&mut self, text: &str) {
        self.bus.run_for(70_000);
        self.tv.send(frame(text));
    }

    fn replies(&self) -> Vec<Result<Frame, RequestError>> {
        let reply = |event: &Event| if let Event::Reply(result) = *event { Some(result) } else { None };
        self.events.borrow().iter().filter_map(reply).collect()
    }
}

#[test]
fn awaiting_events_claims_an_address_answers_the_tv_and_then_sleeps() {
    let mut room = Room::cold();
    room.serve();
    settle(&mut room.bus);
    room.tv.send(frame("04:46"));
    room.tv.send(frame("0f:36"));
    settle(&mut room.bus);

    assert_eq!(room.tv.received(), ["4f:84:10:00:04", "40:47:42:6f:78"]);
    assert_eq!(room.events.borrow().first(), Some(&Event::Claimed(Playback1)));
    assert_eq!(room.events.borrow().last(), Some(&Event::Standby));
    let polls = room.board.polls();
    room.bus.run_for(3600 * SECOND);
    assert_eq!(room.board.polls(), polls);
}

#[test]
fn a_request_waits_for_the_claim_and_returns_the_reply() {
    let mut room = Room::cold();
    let request = room.ask(Tv);
    while room.tv.received().last() != Some(&frame("40:8f")) && room.bus.now() < SECOND {
        room.bus.run_for(1000);
    }
    room.tv.send(frame("04:90:01"));
    settle(&mut room.bus);

    assert_eq!(request.result(), Some(Ok(frame("04:90:01"))));
    assert!(room.events.borrow().contains(&Event::Claimed(Playback1)));
}

#[test]
fn a_request_says_why_it_has_no_reply() {
    let mut room = Room::claimed();

    let aborted = room.ask(Tv);
    room.answer("04:00:8f:04");
    settle(&mut room.bus);
    assert_eq!(aborted.result(), Some(Err(RequestError::Aborted(AbortReason::Refused))));

    let undelivered = room.ask(AudioSystem);
    settle(&mut room.bus);
    assert_eq!(undelivered.result(), Some(Err(RequestError::Undelivered(NobodyThere))));

    let misaddressed = room.ask(LogicalAddress::BROADCAST);
    settle(&mut room.bus);
    assert_eq!(misaddressed.result(), Some(Err(RequestError::Command(CommandError::NotDirected))));

    room.board.cec.set_mode(Mode::Passive);
    let passive = room.ask(Tv);
    settle(&mut room.bus);
    assert_eq!(passive.result(), Some(Err(RequestError::Undelivered(Cancelled))));
}

#[test]
fn a_request_times_out_after_a_second_of_silence() {
    let mut room = Room::claimed();
    let request = room.ask(Tv);

    room.bus.run_for(SECOND + 50_000);
    assert_eq!(request.result(), None);
    room.bus.run_for(50_000);
    assert_eq!(request.result(), Some(Err(RequestError::TimedOut)));
}

#[test]
fn the_device_answers_in_time_while_another_task_sends_without_pause() {
    let mut room = Room::claimed();
    room.serve();
    let other = room.board.spawn(async |cec| {
        for _ in 0..10 {
            assert_eq!(cec.send(frame("40:04")).await, Ok(Acknowledged));
        }
    });
    room.tv.send(frame("04:8f"));

    room.bus.run_for(65_000 + 200_000);
    assert!(room.tv.received().contains(&frame("40:90:00")));
    settle(&mut room.bus);
    assert_eq!(other.result(), Some(()));
}

#[test]
fn dropping_next_event_at_any_point_of_a_query_or_its_answer_changes_nothing() {
    let story = |drop_at| {
        let mut room = Room::claimed();
        let task = room.serve();
        room.tv.send(frame("04:8f"));
        if let Some(moment) = drop_at {
            room.bus.run_for(moment);
            task.abort();
            room.bus.run_for(20_000);
            room.serve();
        }
        settle(&mut room.bus);
        (room.bus.wire(), room.events.take())
    };
    let undisturbed = story(None);
    assert_eq!(undisturbed.0, ["04:8f", "40:90:00"]);

    for moment in (0..170_000).step_by(300) {
        assert_eq!(story(Some(moment)), undisturbed, "at {moment}");
    }
}

#[test]
fn the_reply_to_a_dropped_request_comes_as_an_event() {
    for moment in (0..170_000).step_by(300) {
        let mut room = Room::claimed();
        let request = room.ask(Tv);
        // The TV queues its reply once the request is on the wire.
        room.bus.run_for(20_000);
        room.tv.send(frame("04:90:00"));
        room.bus.run_for(moment);
        request.abort();
        room.serve();
        settle(&mut room.bus);

        let results: Vec<_> = request.result().into_iter().chain(room.replies()).collect();
        assert_eq!(results, [Ok(frame("04:90:00"))], "at {moment}");
    }
}

#[test]
fn the_next_request_does_not_take_the_result_of_a_dropped_one() {
    let mut room = Room::claimed();
    let dropped = room.ask(AudioSystem);
    room.bus.run_for(30_000);
    dropped.abort();
    settle(&mut room.bus);

    let next = room.ask(Tv);
    room.answer("04:90:00");
    settle(&mut room.bus);

    assert_eq!(next.result(), Some(Ok(frame("04:90:00"))));
    assert_eq!(room.replies(), [Err(RequestError::Undelivered(NobodyThere))]);
}

/// Whether a task is to be polled.
struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Relaxed);
    }
}

#[test]
fn a_device_on_a_shared_driver_awaits_replies_and_sleeps_until_a_frame_comes() {
    static PORT: StaticPort = StaticPort::new();
    static CEC: Shared<&StaticPort, &StaticPort> = Shared::new();
    let config = |place| Config::new(OsdName::new("Box").unwrap(), PhysicalAddress::new(place));
    let mut bus = Bus::new();
    let tv = bus.plug(Device::new(device::Tv::new(1), config(0)));
    let result = Rc::new(Cell::new(None));

    let results = result.clone();
    let mut task = Box::pin(async move {
        let Ok(driver) = Driver::new(&PORT, &PORT);
        let (mut cec, mut player) = (CEC.install(driver), Device::new(Source::player(), config(0x1000)));
        let reply = player.await_reply_on(&mut cec, Tv, GiveDevicePowerStatus, |_, _| {}).await.unwrap();
        let silence = player.await_reply_on(&mut cec, Tv, ImageViewOn, |_, _| {}).await.unwrap();
        while player.next_event_on(&mut cec).await.unwrap() != Event::Standby {}
        results.set(Some((reply, silence)));
        pending::<()>().await;
    });
    let woken = Arc::new(Woken(true.into()));
    bus.add(Chip::new(), |pin, _| {
        PORT.connect(pin);
        move || {
            CEC.with(Driver::step);
            while woken.0.swap(false, Relaxed) {
                _ = task.as_mut().poll(&mut Context::from_waker(&woken.clone().into()));
            }
        }
    });
    settle(&mut bus);
    assert_eq!(result.get(), None);

    tv.command(Device::switch_off_all).unwrap();
    settle(&mut bus);
    assert_eq!(result.get(), Some((Ok(frame("04:90:00")), Err(RequestError::TimedOut))));
}
