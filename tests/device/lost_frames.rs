//! Frames that wait, fail or are overlooked.

use hdmi_cec::LogicalAddress::{self, Playback1, Recorder1, Tv};
use hdmi_cec::device::{Device, Endpoint, Event, Output, Role, Switch};
use hdmi_cec::message::{GiveOsdName, PowerStatus, Version};
use hdmi_cec::{Frame, Instant, Outcome};

use crate::common::{SECOND, frame};
use crate::room::{Room, amplifier, at, news, player, tv};

const LONG: &str = "40:a0:12:34:56:01:02:03:04:05:06:07:08:09:0a:0b";

#[test]
fn a_reply_goes_ahead_of_the_applications_frames() {
    let mut room = Room::with(Tv);
    let node = room.add(player(at(0x1000)));

    node.command(|player| (0..5).try_for_each(|_| player.send_frame(frame(LONG)))).unwrap();
    room.say("04:8f", 0);

    // One of ours is with the link already when the question arrives.
    let wire = room.traffic();
    let position = |text| wire.iter().position(|&frame| frame == text).unwrap();
    assert!(position("40:90:00") <= position("04:8f") + 2, "{wire:?}");
    assert_eq!(wire.len(), 7);
}

#[test]
fn so_do_the_applications_own_reply_and_the_answer_for_the_active_source() {
    for (question, answer) in [("04:1a:03", "40:00:1a:01"), ("0f:85", "4f:82:10:00")] {
        let mut room = Room::with(Tv);
        let node = room.add(player(at(0x1000)));
        room.after("0f:86:10:00");
        node.on_event(|player, event| {
            if event == Event::Message(frame("04:1a:03")) {
                player.refuse(hdmi_cec::message::AbortReason::IncorrectMode).unwrap();
            }
        });

        node.command(|player| (0..5).try_for_each(|_| player.send_frame(frame(LONG)))).unwrap();
        room.say(question, 0);

        let wire = room.traffic();
        let position = |text| wire.iter().position(|&frame| frame == text).unwrap();
        assert!(position(answer) <= position(question) + 2, "{wire:?}");
    }
}

#[test]
fn one_touch_play_sends_active_source_again_when_a_full_node_rejects_it() {
    let mut room = Room::with(Recorder1);
    let (tv, node) = (room.add(tv(at(0))), room.add(player(at(0x2000))));
    room.others.with(|others| others.reading = false);
    node.command(|player| (0..2).try_for_each(|_| player.send(Recorder1, GiveOsdName))).unwrap();
    room.traffic();

    node.command(Device::one_touch_play);
    room.bus.run_for(SECOND + SECOND / 2);
    assert_eq!(news(&node), [Event::Selected]);
    assert_eq!(tv.command(|tv| tv.input()), None);
    room.others.with(|others| others.reading = true);
    room.traffic();

    assert!(matches!(news(&node)[..], [Event::OneTouchPlayDone { tv_is_on: true, .. }]));
    assert_eq!(tv.command(|tv| tv.input()), Some(2));
}

#[test]
fn a_tv_that_acknowledges_image_view_on_and_stays_in_standby_is_told_again() {
    let mut room = Room::with(Tv);
    let node = room.add(player(at(0x1000)));

    node.command(Device::one_touch_play);
    room.bus.run_for(SECOND / 2);
    (0..2).for_each(|_| room.say("04:90:01", 2000));
    room.say("04:90:00", 0);

    let wire = room.traffic();
    assert_eq!(wire.iter().filter(|&&frame| frame == "40:04").count(), 2);
    assert_eq!(wire.last().unwrap(), &"4f:82:10:00");
    assert!(matches!(news(&node)[..], [Event::Selected, Event::OneTouchPlayDone { tv_is_on: true, .. }]));
}

/// A device with no bus.
struct Bench<R> {
    device: Device<R>,
    now: Instant,
    events: Vec<Event>,
}

impl<R: Role> Bench<R> {
    /// After it has claimed an address and heard `frames`.
    fn new(device: Device<R>, frames: &[&str]) -> Self {
        let mut bench = Self { device, now: Instant::from_micros(0), events: Vec::new() };
        bench.run("", &[]);
        frames.iter().for_each(|text| _ = bench.hear(text).run("", &[]));
        bench.events.clear();
        bench
    }

    fn hear(&mut self, text: &str) -> &mut Self {
        self.device.handle_frame(frame(text)).unwrap();
        self
    }

    /// What it sends until it rests, if `victim` first has these `failures`.
    fn run(&mut self, victim: &str, failures: &[Outcome]) -> Vec<Frame> {
        let (mut sent, mut failures) = (Vec::new(), failures.iter().copied());
        loop {
            match self.device.poll_output(self.now) {
                Some(Output::Event(event)) => self.events.push(event),
                Some(Output::Transmit(frame)) => {
                    sent.push(frame);
                    let failure = if frame == victim { failures.next() } else { None };
                    self.device.handle_outcome(failure.unwrap_or(match frame {
                        _ if frame.is_poll() => Outcome::NobodyThere,
                        _ if frame.is_broadcast() => Outcome::NoObjection,
                        _ => Outcome::Acknowledged,
                    }));
                }
                None => match self.device.deadline() {
                    Some(deadline) => self.now = deadline,
                    None => return sent,
                },
            }
        }
    }

    fn count(&mut self, victim: &str, failures: &[Outcome]) -> usize {
        self.run(victim, failures).iter().filter(|&&frame| frame == victim).count()
    }
}

#[test]
fn whatever_tells_of_a_state_is_sent_until_it_arrives() {
    let twice = &[Outcome::Refused, Outcome::LineError];
    let source = || Bench::new(player(at(0x1000).version(Version::V2_0)), &["0f:86:10:00"]);
    assert_eq!(source().hear("0f:85").count("4f:82:10:00", twice), 3);
    assert_eq!(source().hear("0f:36").count("40:9d:10:00", twice), 3);
    assert_eq!(source().hear("0f:36").count("4f:90:01", twice), 3);
    assert_eq!(source().hear("4f:85").count("4f:84:10:00:04", twice), 3);

    let amplifier = || Bench::new(amplifier(at(0x1000)), &["05:c1"]);
    assert_eq!(amplifier().hear("05:70:00:00").count("5f:72:01", twice), 3);
    assert_eq!(amplifier().hear("05:c4").count("50:c5", twice), 3);

    let tv = || Bench::new(tv(at(0)), &["5f:84:10:00:05", "4f:82:20:00"]);
    assert_eq!(tv().hear("50:c0").count("05:c1", twice), 3);
    assert_eq!(tv().hear("40:9d:20:00").count("0f:82:00:00", twice), 3);

    let mut switch = Bench::new(Device::new(Switch::new(2), at(0x1000)), &[]);
    assert_eq!(switch.hear("0f:80:20:00:10:00").count("ff:81:11:00", twice), 3);
}

#[test]
fn after_six_failures_a_device_gives_up_what_nobody_has_heard_of() {
    let mut source = Bench::new(player(at(0x1000)), &[]);
    assert_eq!(source.hear("0f:86:10:00").count("4f:82:10:00", &[Outcome::Refused; 9]), 6);
    assert!(!source.device.is_active_source() && source.events.contains(&Event::Deselected));

    let mut amplifier = Bench::new(amplifier(at(0x1000)), &[]);
    assert_eq!(amplifier.hear("05:70:00:00").count("5f:72:01", &[Outcome::Refused; 9]), 6);
    assert!(!amplifier.device.system_audio());
}

#[test]
fn a_follower_counts_as_gone_when_it_has_been_missed_twice() {
    use Outcome::{LineError, NobodyThere};
    for (failures, sent) in [(&[NobodyThere; 3][..], 2), (&[LineError, NobodyThere], 3), (&[NobodyThere, LineError], 3)]
    {
        assert_eq!(Bench::new(amplifier(at(0x1000)), &["05:c1"]).hear("05:c4").count("50:c5", failures), sent);
    }
}

#[test]
fn an_amplifier_whose_answer_on_system_audio_is_lost_tells_everyone() {
    let mut amplifier = Bench::new(amplifier(at(0x1000)), &["05:70:00:00"]);

    assert_eq!(amplifier.hear("05:7d").run("50:7e:01", &[Outcome::LineError]), ["50:7e:01", "5f:72:01"]);
}

#[test]
fn a_start_that_fails_does_not_keep_the_tv_from_hearing_of_the_stop_before_it() {
    let mut amplifier = Bench::new(amplifier(at(0x1000)), &["05:70:00:00", "05:c1"]);
    amplifier.device.set_power(PowerStatus::Standby);
    while let Some(output) = amplifier.device.poll_output(amplifier.now) {
        if let Output::Transmit(_) = output {
            amplifier.device.handle_outcome(Outcome::LineError);
        }
    }

    amplifier.device.set_system_audio(true);
    amplifier.device.set_arc(true);

    let sent = amplifier.run("50:c0", &[Outcome::LineError]);
    assert!(sent.contains(&frame("50:c5")), "{sent:?}");
}

#[test]
fn a_tv_whose_polls_are_disturbed_waits_for_address_0() {
    let mut bench = Bench { device: tv(at(0)), now: Instant::from_micros(0), events: Vec::new() };

    bench.run("00", &[Outcome::LineError; 2]);

    assert_eq!(bench.events[..2], [Event::ClaimFailed(Outcome::LineError), Event::Claimed(Tv)]);
}

#[test]
fn an_answer_that_finds_no_room_is_reported_as_cancelled() {
    let mut bench = Bench::new(tv(at(0)), &[]);
    bench.hear("40:91").device.claim_again();
    while bench.device.send(Playback1, GiveOsdName).is_ok() {}
    bench.run("", &[]);

    let is_language = |frame: &Frame| frame.operands() == b"eng" && frame.destination() == LogicalAddress::BROADCAST;
    let reported =
        |event: &Event| matches!(event, Event::Sent { frame, outcome: Outcome::Cancelled, .. } if is_language(frame));
    assert!(bench.events.iter().any(reported), "{:?}", bench.events);
}
