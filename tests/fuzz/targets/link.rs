//! Edges and commands into the link.

#![no_main]

mod common;
mod scene;

use arbitrary::Arbitrary;
use common::AnyFrame;
use hdmi_cec::frame::AddressSet;
use hdmi_cec::link::{Link, Mode, SendOptions};
use hdmi_cec::sim::{Bus, Chip};
use hdmi_cec::{Instant, Level};
use scene::Scene;

const MODES: [Mode; 3] = [Mode::Normal, Mode::Monitor, Mode::Passive];

#[derive(Arbitrary, Debug)]
enum Input {
    /// A driver that is served on time, on a line where anything happens.
    Wire { clock: u32, scene: Scene },
    /// A bare link that is called at any time with any level.
    Calls(Vec<Call>),
}

#[derive(Arbitrary, Debug)]
enum Call {
    Step(u16, bool),
    AtDeadline { late: u8, pulled: bool },
    Leap(u32),
    Send(AnyFrame, u8),
    Cancel,
    TakeOutcome,
    Observe,
    Addresses(u16),
    Mode(u8),
}

libfuzzer_sys::fuzz_target!(|input: Input| match input {
    Input::Wire { clock, scene } => {
        let mut bus = Bus::new();
        let node = bus.join_on(Chip::new().clock_start(clock), AddressSet::EMPTY);
        scene.play(&mut bus, &node, None);
    }
    Input::Calls(calls) => by_hand(&calls),
});

fn by_hand(calls: &[Call]) {
    let mut link: Link<3> = Link::new();
    let (mut now, mut open) = (Instant::from_micros(0), false);
    let mut action = link.step(now, Level::High);
    let step = |link: &mut Link<3>, now: Instant, level| {
        let action = link.step(now, level);
        assert!(action.deadline.map_or(action.drive == Level::High, |at| now.micros_until(at) <= 4000), "{action:?}");
        action
    };
    for call in calls {
        match *call {
            Call::Step(delay, low) => {
                now = now.plus_micros(u32::from(delay % 4096));
                action = step(&mut link, now, Level::low_if(low));
            }
            Call::AtDeadline { late, pulled } => {
                now = now.plus_micros(action.deadline.map_or(0, |at| now.micros_until(at)) + u32::from(late));
                for _ in 0..2 {
                    action = step(&mut link, now, if pulled { Level::Low } else { action.drive });
                }
            }
            // A deadline is served within the range of `Instant`; without one, any time may pass.
            Call::Leap(micros) => {
                now = now.plus_micros(if action.deadline.is_some() { micros >> 2 } else { micros });
                action = step(&mut link, now, action.drive);
            }
            Call::Send(AnyFrame(frame), retries) => {
                if link.send_with(frame, SendOptions::new().retries(retries)).is_ok() {
                    assert!(!std::mem::replace(&mut open, true), "two frames at once");
                }
            }
            Call::Cancel => link.cancel(),
            Call::TakeOutcome => assert!(link.take_outcome().is_none() || std::mem::take(&mut open), "a stray outcome"),
            Call::Observe => drop(link.observe()),
            Call::Addresses(bits) => link.set_addresses(AddressSet::from_bits(bits)),
            Call::Mode(index) => link.set_mode(MODES[usize::from(index) % MODES.len()]),
        }
    }

    // Left alone, it comes to rest within six attempts.
    let (since, mut line) = (now, action.drive);
    for count in 0.. {
        assert!(count < 10_000 && now.micros_since(since) < 3_000_000, "still busy");
        let action = step(&mut link, now, line);
        match action.deadline {
            _ if action.drive != line => line = action.drive,
            Some(deadline) => now = now.plus_micros(now.micros_until(deadline)),
            None => break,
        }
    }
    assert_eq!(link.take_outcome().is_some(), open);
    assert!(std::iter::from_fn(|| link.observe()).count() <= 3);
    assert!(link.can_sleep());
}
