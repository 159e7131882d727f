//! The async driver on a timed port.

use std::future::poll_fn;
use std::pin::pin;
use std::rc::Rc;
use std::task::Poll;

use embedded_hal_async::delay::DelayNs;
use hdmi_cec::LogicalAddress::{Playback1, Tv};
use hdmi_cec::Outcome::{Acknowledged, Cancelled};
use hdmi_cec::driver::{AsyncDriver, Timed};
use hdmi_cec::link::SendOptions;
use hdmi_cec::sim::TimedHardware::{self, PlainTimer, Queues};
use hdmi_cec::sim::{Bus, Chip, Executor, Node};

use crate::common::pulses::duration;
use crate::common::{frame, settle};

const ONCE: SendOptions = SendOptions::new().retries(0);
const LONG: &str = "47:00:ff:55:aa:01:80:7f:fe:00:00:ff:ff:33:cc";

/// A player. With a `gap`, its runner is dropped at the first of those times, and started again at the second.
fn player(
    bus: &mut Bus,
    chip: Chip,
    hardware: TimedHardware,
    gap: Option<(u32, u32)>,
) -> (Node<Executor>, Rc<AsyncDriver<impl Fn() -> u32 + use<>>>) {
    let (board, pin, mut timer) = bus.add_executor(chip);
    let cec = Rc::new(AsyncDriver::<_>::new(timer.clock()));
    cec.set_addresses(Playback1);
    let (runner, mut pin) = (cec.clone(), Timed::new(pin.timed(hardware)));
    board.spawn(async move {
        if let Some((from, until)) = gap {
            {
                let (mut run, mut end) = (pin!(runner.run_timed(&mut pin, timer.clone())), pin!(timer.delay_us(from)));
                poll_fn(|context| match run.as_mut().poll(context) {
                    Poll::Pending => end.as_mut().poll(context),
                })
                .await;
            }
            timer.delay_us(until - from).await;
        }
        runner.run_timed(&mut pin, timer).await
    });
    (board, cec)
}

#[test]
fn long_frames_need_one_attempt_each_way_with_1_ms_of_latency() {
    for (hardware, seed) in [PlainTimer, Queues].into_iter().flat_map(|kind| (0..30).map(move |seed| (kind, seed))) {
        let mut bus = Bus::with_seed(seed);
        let tv = bus.join(Tv);
        let (board, cec) = player(&mut bus, Chip::new().latency(0, 1000), hardware, None);
        let (question, answer) = (frame(&format!("04:{LONG}")), frame(&format!("40:{LONG}")));
        let task = board.spawn(async move { (cec.receive().await, cec.send_with(answer, ONCE).await) });
        tv.send_with(question, ONCE);
        settle(&mut bus);

        assert_eq!(task.take_result(), Some((question, Ok(Acknowledged))), "{hardware:?}, seed {seed}");
        assert_eq!((tv.outcomes(), tv.received()), (vec![Acknowledged], vec![answer]));
    }
}

/// Each hardware, each time in the first frame, and gaps in which few and many edges pile up.
fn gaps() -> impl Iterator<Item = (TimedHardware, (u32, u32))> {
    let starts = (12_200..12_000 + duration(2) as u32).step_by(211);
    let gaps = starts.flat_map(|from| [0, 2_000, 30_000].map(|length| (from, from + length)));
    gaps.flat_map(|gap| [(PlainTimer, gap), (Queues, gap)])
}

#[test]
fn a_runner_that_is_dropped_while_it_sends_ends_the_send_and_the_next_runner_sends_the_next() {
    let mut cancelled = 0;
    for (hardware, gap) in gaps() {
        let mut bus = Bus::new();
        let tv = bus.join(Tv);
        let (board, cec) = player(&mut bus, Chip::new(), hardware, Some(gap));
        let task = board.spawn(async move { [cec.send(frame("40:04")).await, cec.send(frame("40:0d")).await] });
        settle(&mut bus);

        let (outcomes, case) = (task.take_result().unwrap(), format!("{hardware:?}, {gap:?}"));
        let received = tv.received();
        match outcomes.map(Result::unwrap) {
            [Acknowledged, Acknowledged | Cancelled] => assert_eq!(received[0], "40:04", "{case}"),
            [Cancelled, Acknowledged] => cancelled += 1,
            outcomes => panic!("{case}: {outcomes:?}"),
        }
        assert!(received == ["40:04", "40:0d"] || received.len() == 1, "{case}: {received:?}");
        assert!(received.iter().all(|&got| got == "40:04" || got == "40:0d") && !board.is_pulling(), "{case}");
    }
    assert!(cancelled > 1000, "{cancelled}");
}

#[test]
fn a_runner_that_is_dropped_while_it_receives_keeps_whatever_it_acknowledged() {
    for ((hardware, gap), latency) in gaps().flat_map(|gap| [(gap, 0), (gap, 1000)]) {
        let mut bus = Bus::with_seed(gap.0.into());
        let tv = bus.join(Tv);
        let (board, cec) = player(&mut bus, Chip::new().latency(0, latency), hardware, Some(gap));
        let task = board.spawn(async move { cec.receive().await });
        tv.send_with(frame("04:8f"), SendOptions::new().retries(5));
        settle(&mut bus);

        let found = (tv.outcomes(), task.take_result());
        assert_eq!(found, (vec![Acknowledged], Some(frame("04:8f"))), "{hardware:?}, {gap:?}, {latency}");
    }
}
