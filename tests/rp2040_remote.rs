//! The logic of the board `rp2040-remote`, between a scripted PC and a TV on the simulated bus.

mod common;
#[path = "../examples/boards/rp2040-remote/src/hot_plug.rs"]
mod hot_plug;
#[path = "../examples/boards/rp2040-remote/src/keys.rs"]
mod keys;
#[path = "../examples/boards/rp2040-remote/src/remote.rs"]
mod remote;

use std::cell::RefCell;
use std::mem;
use std::rc::Rc;

use common::{SECOND, frame, seeded, settle};
use hdmi_cec::LogicalAddress::{Playback1, Playback2};
use hdmi_cec::device::{Config, Device, Tv};
use hdmi_cec::message::{Key, PowerStatus};
use hdmi_cec::sim::{Appliance, Bus, Chip, Firmware, Node, Plain, SimDriver};
use hdmi_cec::{Driver, PhysicalAddress, nb};
use proptest::prelude::*;
use remote::Remote;

const INPUT_2: PhysicalAddress = PhysicalAddress::new(0x2000);
const OTHER_SOURCE_PLAYS: &str = "8f:82:10:00";

// From the USB HID Usage Tables.
const UP_ARROW: u16 = 0x52;
const ENTER: u16 = 0x28;
const PLAY: u16 = 0xb0;

/// One USB interface: the usage in each report that the PC has taken, with 0 for none.
#[derive(Default)]
struct Interface {
    reports: Vec<u16>,
    unread: bool,
}

impl Interface {
    fn offer(&mut self, usage: Option<u16>) -> bool {
        self.reports.extend((!self.unread).then(|| usage.unwrap_or(0)));
        !self.unread
    }
}

#[derive(Default)]
struct Pc {
    listening: bool,
    forbids_waking: bool,
    wake_ups: u32,
    keys: Interface,
    media_keys: Interface,
}

impl remote::Pc for Pc {
    fn is_listening(&self) -> bool {
        self.listening
    }

    fn wake(&mut self) -> bool {
        self.wake_ups += u32::from(!self.forbids_waking);
        !self.forbids_waking
    }

    fn report_key(&mut self, usage: Option<u8>) -> bool {
        assert!(self.listening);
        self.keys.offer(usage.map(u16::from))
    }

    fn report_media_key(&mut self, usage: Option<u16>) -> bool {
        assert!(self.listening);
        self.media_keys.offer(usage)
    }
}

#[derive(Default)]
struct Cable {
    plugged: bool,
    rose: bool,
    address: Option<PhysicalAddress>,
    reads: u32,
}

impl hot_plug::Display for Rc<RefCell<Cable>> {
    fn is_plugged(&mut self) -> bool {
        self.borrow().plugged
    }

    fn take_rise(&mut self) -> bool {
        mem::take(&mut self.borrow_mut().rose)
    }

    fn read_address(&mut self) -> Option<PhysicalAddress> {
        self.borrow_mut().reads += 1;
        self.borrow().address
    }
}

struct Pico {
    remote: Remote<Rc<RefCell<Cable>>>,
    driver: SimDriver,
    pc: Pc,
}

impl Firmware for Pico {
    fn run(&mut self) {
        while self.remote.poll(&mut self.pc, &mut self.driver) != Err(nb::Error::WouldBlock) {}
    }
}

struct Room {
    bus: Bus,
    tv: Node<Appliance<Tv>>,
    other_source: Node<Plain>,
    pico: Node<Pico>,
    cable: Rc<RefCell<Cable>>,
}

impl Room {
    /// A TV in standby, and a PC that is off and not plugged into it.
    fn new(fixed_address: Option<PhysicalAddress>) -> Self {
        let (mut bus, cable) = (Bus::new(), Rc::<RefCell<Cable>>::default());
        let config = Config::new("TV".parse().unwrap(), PhysicalAddress::ROOT).power(PowerStatus::Standby);
        let (tv, other_source) = (bus.plug(Device::new(Tv::new(4), config)), bus.join(Playback2));
        let pico = bus.add(Chip::new(), |pin, timer| {
            let Ok(driver) = Driver::new(pin, timer);
            Pico { remote: Remote::new(fixed_address, cable.clone()), driver, pc: Pc::default() }
        });
        settle(&mut bus);
        Self { bus, tv, other_source, pico, cable }
    }

    /// The TV shows the PC, on its second input.
    fn playing() -> Self {
        let mut room = Self::new(None);
        room.hot_plug(Some(INPUT_2));
        room.set_listening(true);
        room.frames();
        room
    }

    fn asleep() -> Self {
        let mut room = Self::playing();
        room.set_listening(false);
        room.frames();
        room
    }

    fn pc<R>(&self, act: impl FnOnce(&mut Pc) -> R) -> R {
        self.pico.with(|pico| act(&mut pico.pc))
    }

    fn set_listening(&self, listening: bool) {
        self.pc(|pc| pc.listening = listening);
    }

    fn hot_plug(&self, address: Option<PhysicalAddress>) {
        self.pico.with(|_| self.cable.replace(Cable { plugged: true, rose: true, address, reads: 0 }));
    }

    fn unplug(&self) {
        self.pico.with(|_| self.cable.take());
    }

    /// Has the TV send `text`, and gives that a moment.
    fn tv_sends(&mut self, text: &str) {
        self.tv.command(|tv| tv.send_frame(frame(text))).unwrap();
        self.bus.run_for(SECOND / 5);
    }

    fn tap(&mut self, key: Key) {
        self.tv.command(|tv| tv.tap_key(Playback1, key)).unwrap();
        self.bus.run_for(SECOND / 2);
    }

    /// Lets all settle, and returns the frames since the last call.
    fn frames(&mut self) -> Vec<String> {
        settle(&mut self.bus);
        let frames = self.bus.wire().iter().map(ToString::to_string).collect();
        self.bus.clear_history();
        frames
    }

    /// The same, but only those that switch the TV or claim its picture.
    fn commands(&mut self) -> Vec<String> {
        let is_command =
            |text: &String| ["40:04", "40:36", "4f:36", "4f:82"].iter().any(|start| text.starts_with(start));
        self.frames().into_iter().filter(is_command).collect()
    }

    fn reports(&self) -> [Vec<u16>; 2] {
        self.pc(|pc| [mem::take(&mut pc.keys.reports), mem::take(&mut pc.media_keys.reports)])
    }

    /// The operand of its Report Power Status.
    fn power_status(&mut self) -> u8 {
        self.other_source.send(frame("84:8f"));
        self.bus.run_for(SECOND / 2);
        self.other_source.received().last().filter(|reply| reply.as_bytes()[..2] == [0x48, 0x90]).unwrap().operands()[0]
    }
}

const NOTHING: [&str; 0] = [];

#[test]
fn a_pc_that_is_off_gets_an_address_and_leaves_the_tv_off() {
    let mut room = Room::new(None);
    room.hot_plug(Some(INPUT_2));

    assert!(room.frames().contains(&"4f:84:20:00:04".into()));
    assert_eq!((room.tv.command(|tv| tv.power()), room.power_status()), (PowerStatus::Standby, 1));
}

#[test]
fn a_fixed_address_needs_no_display_and_reads_none() {
    let mut room = Room::new(Some(PhysicalAddress::new(0x3000)));
    room.hot_plug(Some(INPUT_2));
    room.set_listening(true);

    assert_eq!(room.commands(), ["40:04", "4f:82:30:00"]);
    assert_eq!(room.cable.borrow().reads, 0);
}

#[test]
fn an_edid_that_fails_is_read_ever_more_seldom_until_it_works() {
    let mut room = Room::new(None);
    room.hot_plug(None);

    room.bus.run_for(130 * SECOND);
    assert_eq!(room.cable.borrow().reads, 7, "after 1, 3, 7, 15, 31, 63 and 127 s");
    room.cable.borrow_mut().address = Some(INPUT_2);
    room.bus.run_for(64 * SECOND);

    assert!(room.frames().contains(&"4f:84:20:00:04".into()));
}

#[test]
fn a_hot_plug_is_news_only_if_the_address_has_changed() {
    let mut room = Room::playing();

    room.hot_plug(Some(INPUT_2));
    assert_eq!(room.frames(), NOTHING);
    room.hot_plug(Some(PhysicalAddress::new(0x1200)));

    assert!(room.frames().contains(&"4f:84:12:00:04".into()));
}

#[test]
fn the_tv_follows_the_pc_to_sleep_and_back() {
    let mut room = Room::playing();

    room.set_listening(false);
    assert_eq!(room.commands(), ["40:36"]);
    assert_eq!((room.tv.command(|tv| tv.power()), room.power_status()), (PowerStatus::Standby, 1));
    room.set_listening(true);

    assert_eq!(room.commands(), ["40:04", "4f:82:20:00"]);
    assert_eq!((room.tv.command(|tv| tv.power()), room.power_status()), (PowerStatus::On, 0));
    assert_eq!(room.pc(|pc| pc.wake_ups), 0);
}

#[test]
fn a_tv_that_shows_another_source_stays_on() {
    let mut room = Room::playing();
    room.other_source.send(frame(OTHER_SOURCE_PLAYS));
    room.frames();

    room.set_listening(false);

    assert_eq!(room.commands(), NOTHING);
}

#[test]
fn a_short_pause_of_usb_is_neither_sleep_nor_resume() {
    let mut room = Room::playing();

    room.set_listening(false);
    room.bus.run_for(2 * SECOND);
    room.set_listening(true);

    assert_eq!(room.frames(), NOTHING);
}

#[test]
fn a_pc_that_sleeps_again_at_once_is_not_woken_by_its_own_one_touch_play() {
    let mut room = Room::asleep();

    room.set_listening(true);
    room.bus.run_for(1000);
    room.set_listening(false);

    assert_eq!(room.commands().last().unwrap(), "40:36");
    assert_eq!(room.pc(|pc| pc.wake_ups), 0);
}

#[test]
fn the_tv_wakes_the_pc_also_with_hot_plug_low_and_gets_the_picture_once_there_is_one() {
    let mut room = Room::asleep();
    room.unplug();

    room.tv_sends("0f:86:20:00");
    assert_eq!((room.pc(|pc| pc.wake_ups), room.power_status()), (1, 2));
    assert!(!room.bus.wire().contains(&frame("4f:82:20:00")));
    room.set_listening(true);

    assert_eq!(room.commands(), ["4f:82:20:00"]);
}

#[test]
fn the_tv_wakes_a_pc_that_has_only_just_gone_to_sleep() {
    let mut room = Room::playing();
    room.other_source.send(frame(OTHER_SOURCE_PLAYS));
    room.frames();
    room.set_listening(false);

    room.tv_sends("0f:86:20:00");

    assert_eq!(room.pc(|pc| pc.wake_ups), 1);
    assert!(!room.commands().contains(&"40:36".into()));
}

#[test]
fn a_pc_that_the_tv_woke_leaves_it_alone_if_it_has_moved_on() {
    for moved_on in ["0f:86:10:00", "0f:36"] {
        let mut room = Room::asleep();
        room.tv_sends("0f:86:20:00");
        room.tv_sends(moved_on);
        room.bus.run_for(SECOND / 2);

        room.set_listening(true);

        assert_eq!(room.commands(), NOTHING, "{moved_on}");
    }
}

#[test]
fn a_routing_change_wakes_the_pc_unless_the_tv_is_going_off() {
    let mut room = Room::playing();
    room.set_listening(false);
    room.bus.run_for(4 * SECOND);

    room.tv_sends("0f:80:00:00:20:00");
    assert_eq!((room.commands(), room.pc(|pc| pc.wake_ups)), (vec!["40:36".into()], 0));
    room.tv.command(|tv| tv.set_power(PowerStatus::On));
    room.tv_sends("0f:80:00:00:20:00");
    room.bus.run_for(SECOND);

    assert_eq!(room.pc(|pc| pc.wake_ups), 1);
}

#[test]
fn a_pc_that_does_not_wake_is_in_standby_again_and_can_be_asked_again() {
    for forbids_waking in [false, true] {
        let mut room = Room::asleep();
        room.pc(|pc| pc.forbids_waking = forbids_waking);

        for _ in 0..2 {
            room.tv_sends("0f:86:20:00");
            assert_eq!((room.commands(), room.power_status()), (vec![], 1));
        }

        assert_eq!(room.pc(|pc| pc.wake_ups), if forbids_waking { 0 } else { 2 });
    }
}

#[test]
fn a_key_wakes_the_pc_and_is_not_typed_but_power_off_does_not() {
    let mut room = Room::asleep();

    room.tap(Key::POWER_OFF_FUNCTION);
    assert_eq!(room.pc(|pc| pc.wake_ups), 0);
    room.tap(Key::SELECT);
    assert_eq!(room.pc(|pc| pc.wake_ups), 1);
    room.set_listening(true);

    assert_eq!(room.commands(), ["40:04", "4f:82:20:00"]);
    assert!(room.reports().iter().all(Vec::is_empty));
}

#[test]
fn a_held_key_stays_down_and_one_whose_release_is_lost_comes_up() {
    let mut room = Room::playing();

    for _ in 0..10 {
        room.tv_sends("04:44:01");
    }
    assert_eq!(room.reports(), [vec![UP_ARROW], vec![]]);
    room.bus.run_for(SECOND / 2);

    assert_eq!(room.reports(), [vec![0], vec![]]);
}

#[test]
fn keys_wait_in_order_for_a_slow_pc_and_unread_media_keys_hold_up_no_others() {
    let mut room = Room::playing();
    room.pc(|pc| (pc.keys.unread, pc.media_keys.unread) = (true, true));

    for key in [Key::UP, Key::PLAY, Key::UP, Key::SELECT] {
        room.tap(key);
    }
    room.pc(|pc| pc.keys.unread = false);
    room.frames();
    assert_eq!(room.reports(), [vec![UP_ARROW, 0, UP_ARROW, 0, ENTER, 0], vec![]]);
    room.pc(|pc| pc.media_keys.unread = false);
    room.frames();

    assert_eq!(room.reports(), [vec![], vec![PLAY, 0]]);
}

#[test]
fn a_key_that_is_down_when_the_pc_sleeps_is_up_when_it_resumes() {
    let mut room = Room::playing();
    room.tv_sends("04:44:00");

    room.set_listening(false);
    room.frames();
    room.set_listening(true);
    room.bus.run_for(1000);

    assert_eq!(room.reports(), [vec![ENTER, 0], vec![]]);
}

#[derive(Clone, Debug)]
enum Mishap {
    Frame(&'static str),
    Listening(bool),
    Unread(bool, bool),
    HotPlug(Option<PhysicalAddress>),
    Unplug,
    LineLow(u64),
}

fn mishap() -> impl Strategy<Value = Mishap> {
    let frames = &["04:44:00", "04:44:01", "04:44:44", "04:44:41", "04:44:6c", "04:45", "0f:36", "0f:86:20:00"][..];
    let addresses = vec![None, Some(INPUT_2), Some(PhysicalAddress::new(0x3000))];
    prop_oneof![
        8 => prop::sample::select(frames).prop_map(Mishap::Frame),
        2 => prop::bool::weighted(0.7).prop_map(Mishap::Listening),
        2 => any::<(bool, bool)>().prop_map(|(keys, media_keys)| Mishap::Unread(keys, media_keys)),
        1 => prop::sample::select(addresses).prop_map(Mishap::HotPlug),
        1 => Just(Mishap::Unplug),
        1 => (100..2 * SECOND).prop_map(Mishap::LineLow),
    ]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_key_stays_down_whatever_happens(mishaps in prop::collection::vec((mishap(), 1..SECOND / 2), 1..40)) {
        let mut room = Room::playing();
        room.tv_sends("04:44:01");

        for (mishap, pause) in mishaps {
            match mishap {
                // A frame that finds no room is one more that is lost.
                Mishap::Frame(text) => room.tv.command(|tv| tv.send_frame(frame(text))).unwrap_or_default(),
                Mishap::Listening(listening) => room.set_listening(listening),
                Mishap::Unread(keys, media) => room.pc(|pc| (pc.keys.unread, pc.media_keys.unread) = (keys, media)),
                Mishap::HotPlug(address) => room.hot_plug(address),
                Mishap::Unplug => room.unplug(),
                Mishap::LineLow(micros) => room.bus.pull_low(room.bus.now(), micros),
            }
            room.bus.run_for(pause);
        }
        room.unplug();
        room.pc(|pc| (pc.listening, pc.keys.unread, pc.media_keys.unread) = (true, false, false));
        room.frames();

        let reports = room.reports();
        prop_assert_eq!(reports[0][0], UP_ARROW);
        for pair in reports.iter().flat_map(|reports| reports.chunks(2)) {
            prop_assert!(matches!(pair, [1..=u16::MAX, 0]), "{reports:?}");
        }
    }
}
