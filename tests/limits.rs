//! Where the guarantees end: the smallest pairs of faults that forge a frame. Either fault alone is harmless.
//! `docs/reliability.md` explains each.

mod common;

use common::pulses::{ONE, ZERO, fall_of, pulses};
use common::{frame, settle};
use hdmi_cec::Frame;
use hdmi_cec::LogicalAddress::Tv;
use hdmi_cec::sim::{Bus, Node, Plain};

const START: u64 = 10_000;

/// What a TV delivers with neither, the first, the second and both of two faults.
fn delivered(scene: impl Fn(&mut Bus, &Node<Plain>, bool, bool)) -> [Vec<Frame>; 4] {
    [(false, false), (true, false), (false, true), (true, true)].map(|(first, second)| {
        let mut bus = Bus::new();
        let tv = bus.join(Tv);
        scene(&mut bus, &tv, first, second);
        settle(&mut bus);
        tv.received()
    })
}

#[test]
fn a_spike_whose_end_is_hidden_turns_the_next_1_into_a_0() {
    let one = START + fall_of(16);
    let found = delivered(|bus, tv, spike, stall| {
        let mut script = pulses("40:04");
        script[16].0 = 800;
        bus.play(START, script);
        bus.spike(one - 400, if spike { 50 } else { 0 });
        tv.stall(one - 399, if stall { 400 } else { 0 });
    });

    assert_eq!(found, [["40:04"], ["40:04"], ["40:04"], ["40:00"]]);
}

#[test]
fn two_stalls_over_two_falls_in_a_row_turn_a_fast_senders_0_into_a_1() {
    let found = delivered(|bus, tv, first, second| {
        let fast = |pulse| match pulse {
            ZERO => (1300, 2300),
            ONE => (500, 2300),
            start => start,
        };
        bus.play(START, pulses("40:04").into_iter().map(fast));
        tv.stall(START + 4500 + 2300, if first { 200 } else { 0 });
        tv.stall(START + 4500 + 2 * 2300, if second { 250 } else { 0 });
    });

    assert_eq!(found, [vec![frame("40:04")], vec![frame("40:04")], vec![], vec![frame("60:04")]]);
}

/// The sender of `text` is reset 600 into the second end-of-message bit, and a spike comes in place of the next fall.
fn cut_short(text: &str) -> [Vec<Frame>; 4] {
    delivered(|bus, _, reset, spike| {
        let mut script = pulses(text);
        if reset {
            script.truncate(20);
            script[19].0 = 600;
        }
        bus.play(START, script);
        bus.spike(START + fall_of(20) - 200, if spike { 50 } else { 0 });
    })
}

#[test]
fn a_reset_in_the_end_of_message_bit_and_a_spike_cut_a_directed_frame_short() {
    let whole = vec![frame("40:44:41")];
    assert_eq!(cut_short("40:44:41"), [whole.clone(), vec![], whole, vec![frame("40:44")]]);
}

#[test]
fn but_not_a_broadcast_which_needs_no_answer_and_so_waits_for_a_real_bit() {
    let whole = vec![frame("4f:82:10:00")];
    assert_eq!(cut_short("4f:82:10:00"), [whole.clone(), vec![], whole, vec![]]);
}
