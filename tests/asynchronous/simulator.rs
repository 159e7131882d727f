//! What `sim` gives async firmware: the executor, waits and delays.

use std::future::{pending, poll_fn};
use std::rc::Rc;
use std::task::Poll;

use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::digital::Wait;
use hdmi_cec::LogicalAddress::{Playback1, Tv};
use hdmi_cec::driver::AsyncDriver;
use hdmi_cec::sim::{Bus, Chip};

use crate::common::{SECOND, frame, settle};

#[test]
fn firmware_answers_the_tv_after_a_delay_and_then_sleeps() {
    let mut bus = Bus::new();
    let tv = bus.join(Tv);
    let (board, mut pin, mut timer) = bus.add_executor(Chip::new().latency(0, 100));
    let cec = Rc::new(AsyncDriver::<_>::new(timer.clock()));
    cec.set_addresses(Playback1);
    let (runner, delay) = (cec.clone(), timer.clone());
    board.spawn(async move { runner.run(&mut pin, delay).await });
    board.spawn(async move {
        while cec.receive().await == "04:8f" {
            timer.delay_ms(300).await;
            assert!(cec.send(frame("40:90:00")).await.unwrap().is_success());
        }
    });

    tv.send(frame("04:8f"));
    bus.run_for(300_000);
    assert!(tv.received().is_empty());
    settle(&mut bus);
    assert_eq!(tv.received(), ["40:90:00"]);

    let runs = board.runs();
    bus.run_for(SECOND);
    assert_eq!(board.runs(), runs);
}

#[test]
fn each_wait_ends_at_its_own_level_or_edge() {
    let mut bus = Bus::new();
    let (board, mut pin, timer) = bus.add_executor(Chip::new());
    bus.play(1_000, [(300, 1_000); 4]);
    let task = board.spawn(async move {
        let at = |Ok(())| timer.bus_time();
        [
            at(pin.wait_for_high().await),
            at(pin.wait_for_rising_edge().await),
            at(pin.wait_for_low().await),
            at(pin.wait_for_low().await),
            at(pin.wait_for_falling_edge().await),
            at(pin.wait_for_any_edge().await),
            at(pin.wait_for_any_edge().await),
            at(pin.wait_for_high().await),
        ]
    });
    settle(&mut bus);

    assert_eq!(task.take_result(), Some([0, 1_300, 2_000, 2_000, 3_000, 3_300, 4_000, 4_300]));
    assert_eq!(task.take_result(), None);
}

#[test]
fn delays_run_side_by_side_on_the_chips_clock_and_are_never_short() {
    let ends = |chip| {
        let mut bus = Bus::new();
        let (board, _, timer) = bus.add_executor(chip);
        let tasks = [5_000_000, 1_001, 70_000].map(|nanos| {
            let mut timer = timer.clone();
            board.spawn(async move {
                timer.delay_ns(nanos).await;
                timer.bus_time()
            })
        });
        settle(&mut bus);
        tasks.map(|task| task.take_result().unwrap())
    };

    assert_eq!(ends(Chip::new()), [5_000, 2, 70]);
    assert_eq!(ends(Chip::new().tick_every(32)), [5_024, 32, 96]);
    assert_eq!(ends(Chip::new().clock_error_ppm(-500_000)), [10_000, 4, 140]);
}

#[test]
fn a_task_is_polled_only_when_woken_and_one_that_never_rests_lets_time_pass() {
    let mut bus = Bus::new();
    let (board, _, timer) = bus.add_executor(Chip::new());
    bus.pull_low(500, 300);
    let after = |time, wakes| {
        let timer = timer.clone();
        poll_fn(move |context| {
            if wakes {
                context.waker().wake_by_ref();
            }
            if timer.bus_time() >= time { Poll::Ready(()) } else { Poll::Pending }
        })
    };
    let tasks = [board.spawn(after(100, false)), board.spawn(after(1_000, true)), board.spawn(pending())];
    settle(&mut bus);

    assert_eq!(tasks.map(|task| task.take_result()), [None, Some(()), None]);
}
