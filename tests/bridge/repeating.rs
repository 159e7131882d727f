//! Attempts that noise or the bridge's own lateness spoil.

use hdmi_cec::LogicalAddress::Tv;
use hdmi_cec::bridge::Bridge;
use hdmi_cec::link::FreeTime;
use hdmi_cec::{Frame, Instant, Outcome};

use crate::common::{SECOND, frame, starts};
use crate::rig::{Heard, Rig, bytes, transmission};

/// A bridge with no port, which has accepted `frame` at `now`.
fn holding(frame: Frame, now: Option<Instant>) -> Bridge {
    let mut bridge = Bridge::new();
    now.into_iter().for_each(|now| bridge.handle_time(now));
    for byte in [bytes("ff 0d 07 fe"), transmission(frame)].concat() {
        bridge.handle_byte(byte).unwrap();
    }
    bridge
}

/// Ends each attempt with `outcome`, and returns the signal free time of each.
fn attempts(bridge: &mut Bridge, outcome: Outcome) -> Vec<FreeTime> {
    let attempt = || {
        let (_, options) = bridge.frame_to_send()?;
        bridge.handle_sending();
        bridge.handle_outcome(outcome);
        options.chosen_free_time()
    };
    std::iter::from_fn(attempt).take(100).collect()
}

fn longest() -> Frame {
    Frame::from_bytes(&[0x40; 16]).unwrap()
}

#[test]
fn reply_that_noise_spoils_is_repeated_and_has_one_result() {
    let mut rig = Rig::player();
    let tv = rig.bus.join(Tv);
    rig.bus.pull_low(rig.bus.now() + 50_000, 3_600);
    assert_eq!(rig.transmit("40:90:00"), [0x10]);
    assert_eq!((tv.received(), starts(&rig.bus).len()), (vec![frame("40:90:00")], 2));
}

#[test]
fn reply_that_a_stall_spoils_is_repeated_and_has_one_result() {
    let mut rig = Rig::player();
    let tv = rig.bus.join(Tv);
    rig.adapter.stall(rig.bus.now() + 50_000, 5_000);
    assert_eq!(rig.transmit("40:90:00"), [0x10]);
    assert_eq!((tv.received(), starts(&rig.bus).len()), (vec![frame("40:90:00")], 2));
}

#[test]
fn however_often_noise_strikes_libcec_has_its_result_within_a_second() {
    for (len, period) in [2, 8, 12, 16].into_iter().flat_map(|len| [40_000, 170_000, 270_000].map(|time| (len, time))) {
        let mut rig = Rig::player();
        rig.bus.join(Tv);
        let start = rig.bus.now();
        (1..50).for_each(|strike| rig.bus.pull_low(start + strike * period, 3_600));
        rig.write(&transmission(Frame::from_bytes(&[0x40; 16][..len]).unwrap()));
        rig.bus.run_for(SECOND);
        assert_eq!(Heard::of(&rig.take()).results.len(), 1, "{len} bytes, noise every {period}");
        assert_eq!(rig.read(), "", "{len} bytes, noise every {period}");
    }
}

#[test]
fn only_what_is_not_the_followers_answer_or_a_dead_line_is_repeated() {
    use {FreeTime::*, Outcome::*};
    for outcome in [Late, LineError] {
        let mut bridge = holding(frame("40:90:00"), Some(Instant::default()));
        assert_eq!(attempts(&mut bridge, outcome), [NextFrame, Retry, Retry, Retry]);
        assert_eq!(Heard::of(bridge.output()).results, [0x13]);
    }
    for outcome in [Acknowledged, NobodyThere, Refused, BusBusy, StuckLow, NotDriven, Cancelled] {
        assert_eq!(attempts(&mut holding(frame("40:90:00"), Some(Instant::default())), outcome), [NextFrame]);
    }
}

#[test]
fn repetition_that_would_end_too_late_is_not_begun() {
    // Sixteen blocks take 0.39 s. The clock wraps on the way.
    let arrival = Instant::from_micros(u32::MAX - 100_000);
    for (waited, expected) in [(490_000, 4), (520_000, 1)] {
        let mut bridge = holding(longest(), Some(arrival));
        assert_eq!(bridge.deadline(), Some(arrival.plus_micros(900_000)), "the clock must run");
        bridge.handle_time(arrival.plus_micros(waited));
        assert_eq!(attempts(&mut bridge, Outcome::Late).len(), expected);
        assert_eq!(bridge.deadline(), None);
    }
}

#[test]
fn without_a_clock_only_whole_attempts_that_fit_a_second_are_made() {
    assert_eq!(attempts(&mut holding(longest(), None), Outcome::Late).len(), 2);
    assert_eq!(attempts(&mut holding(frame("40:04"), None), Outcome::Late).len(), 4);
}
