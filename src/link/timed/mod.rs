//! The half of the link for hardware that stamps edges and makes pulses. Times are exact, so no bit needs a witness.
//! But they arrive late, so each pulse is ordered ahead, and called off if need be.
//!
//! | Order | Can be given | Time left, µs |
//! |---|---|--:|
//! | our next bit | when the last one falls | 2400 |
//! | call it off, because a rival has won | when a 1 of ours is still low at the look | 1520 |
//! | an acknowledgement | at the look in the end-of-message bit | 1520 |
//!
//! The caller hands in every edge, carries out each [`next_order`](Stamped::next_order), and calls
//! [`attend`](Stamped::attend) once the link's deadline has come. An edge first settles what was due before it, so a
//! late caller changes nothing but the orders. [`routine`] has shortcuts, which can be skipped on a first reading.

mod listening;
mod routine;
mod sending;

pub(crate) use routine::Routine;

use super::protocol::ERROR_PULSE;
use super::{Link, Outcome};
use crate::bit::{Bit, Heard, MAX_LOW, QUIET, Signal};
use crate::{Instant, Level};

/// How far ahead a pulse that is wanted at once is ordered. A rival that starts meanwhile leaves our start bit legal.
const NOTICE: u32 = 150;

/// What the hardware must do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    /// A pulse with this start and this length.
    Pulse(Instant, u32),
    /// A pulse of this length from the next fall.
    Answer(u32),
    /// End or call off every pulse.
    Release,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Listening,
    /// The receiver has the byte whose end-of-message bit is on the wire, and leaves its acknowledge bit alone.
    Abstaining,
    /// The same, but an answer is ordered.
    Answering,
    /// Every pulse is to be called off.
    Stopping,
    /// The same, and then the error pulse is to be sent.
    StoppingToObject,
    Objecting,
    /// Our start bit is ordered.
    Starting,
    /// The latest pulse is ours, and the next is called off because a rival may be winning.
    Yielding,
    /// The latest pulse is ours.
    Sending,
}

/// What the link keeps about a timed port.
#[derive(Clone, Debug)]
pub(crate) struct Stamped {
    task: Task,
    routine: Routine,
    /// What the line should make of our latest bit.
    echo: Bit,
    /// How many of our bits are ordered, and have not been seen to begin.
    ahead: u8,
    /// Whether the block that we answer is its frame's last.
    end_of_message: bool,
    /// When our next bit falls.
    due: Instant,
    /// How long the latest 1 of another initiator was low.
    one: u16,
}

impl Stamped {
    pub const NEW: Self = Self {
        task: Task::Listening,
        routine: Routine::None,
        echo: Bit::Start,
        ahead: 0,
        end_of_message: false,
        due: Instant::from_micros(0),
        one: 0,
    };

    /// The line fell `at` that time, which is about `now` or earlier.
    pub fn fell<const N: usize>(&mut self, link: &mut Link<N>, at: Instant, now: Instant) {
        link.alarm.turn_on();
        if link.reader.resume(at) {
            return link.alarm.ring(at);
        }
        if self.is_sending() && self.fell_while_sending(link, at, now) {
            return;
        }
        let signal = link.reader.close();
        if signal != Signal::Nothing {
            self.report(link, signal, now);
        }
        if at.micros_since(link.reader.rise()) >= QUIET {
            self.fell_after_quiet(link, at, now);
        }
        link.alarm.set(at, MAX_LOW + 1);
        if !link.reader.open(at) {
            link.alarm.await_proof(at);
        } else if link.reader.blocks().at_end_of_message() {
            link.alarm.set(at, self.look());
        }
    }

    /// The line rose `at` that time.
    pub fn rose<const N: usize>(&mut self, link: &mut Link<N>, at: Instant, now: Instant) {
        link.alarm.turn_on();
        if link.reader.retract(at) {
            return link.alarm.ring(at);
        }
        if link.reader.is_off_beat() {
            self.rose_off_beat(link, at, now);
        }
        let heard = link.reader.rose(at);
        if self.task == Task::Sending {
            if link.sender.verdict(self.echo, heard).is_some() {
                link.alarm.ring(at);
            }
            return;
        }
        if heard == Heard::One {
            self.one = at.micros_since(link.reader.fall()) as u16;
        }
        if self.task != Task::Listening || link.sender.is_waiting() {
            self.rose_while_busy(link, at);
        }
    }

    /// Edges were lost, and the line is `now` at `level`.
    #[inline(never)]
    pub fn lost<const N: usize>(&mut self, link: &mut Link<N>, level: Level, now: Instant) {
        link.alarm.turn_on();
        link.alarm.ring(now);
        let reader = &mut link.reader;
        let after_quiet = reader.blocks().is_idle() && reader.fall().micros_since(reader.rise()) >= QUIET;
        if after_quiet && reader.level() == Level::Low && level == Level::High && !self.is_sending() {
            // This can only be a start bit, which carries nothing. The next fall's beat shows if a bit was lost too.
            reader.rose(reader.fall().plus_micros(now.micros_since(reader.fall()).min(Bit::Start.low_micros())));
            return;
        }
        if reader.blocks().at_acknowledge() && reader.is_pending() && !self.is_sending() {
            let signal = reader.close();
            self.report(link, signal, now);
        }
        let signal = link.reader.fail(Signal::Unsure);
        self.report(link, signal, now);
        link.reader.watch_from(now);
        if level == Level::Low {
            link.reader.begin(now);
        }
    }

    /// What to do next after the edges so far, on hardware that holds `depth` pulses ahead.
    #[inline(always)]
    pub fn next_order<const N: usize>(&mut self, link: &mut Link<N>, depth: u8, now: Instant) -> Option<Order> {
        if self.task <= Task::Answering {
            None
        } else if self.task == Task::Sending {
            self.next_bit(link, depth)
        } else {
            self.wind_down(link, now)
        }
    }

    /// Whether [`next_order`](Self::next_order) may have one.
    pub fn has_order(&self, depth: u8) -> bool {
        match self.task {
            Task::Sending => self.ahead < depth,
            Task::Stopping | Task::StoppingToObject | Task::Objecting => true,
            _ => false,
        }
    }

    /// The pin has failed, and may or may not have carried out an order. An attempt under way ends as late.
    pub fn forget_orders(&mut self) {
        (self.ahead, self.routine) = (0, Routine::None);
    }

    /// A pulse was ordered too late.
    #[inline(never)]
    pub fn missed<const N: usize>(&mut self, link: &mut Link<N>, now: Instant) {
        self.forget_orders();
        self.abort(link, Outcome::Late, now);
    }

    /// The link's deadline has come, every edge up to `now` is in, and the line is at `level`.
    #[inline(always)]
    pub fn attend<const N: usize>(&mut self, link: &mut Link<N>, level: Level, now: Instant) -> Option<Order> {
        if self.is_sending() {
            self.watch_own(link, now)
        } else if self.task == Task::Listening && link.reader.is_in_end_of_message() {
            self.answer(link, now)
        } else if link.reader.level() == Level::Low {
            self.stayed_low(link, level, now);
            None
        } else if link.reader.is_pending() || !link.reader.blocks().is_idle() {
            self.stayed_high(link, now);
            None
        } else {
            self.await_bus(link, level, now)
        }
    }

    fn is_sending(&self) -> bool {
        self.task >= Task::Starting
    }

    #[inline(never)]
    fn rose_off_beat<const N: usize>(&mut self, link: &mut Link<N>, at: Instant, now: Instant) {
        if !self.is_sending() {
            let signal = link.reader.reject();
            self.report(link, signal, now);
        } else if !self.join_rival(link, at) {
            self.abort_off_beat(link, now);
        }
    }

    #[inline(never)]
    fn rose_while_busy<const N: usize>(&mut self, link: &mut Link<N>, at: Instant) {
        match self.task {
            Task::Yielding => link.alarm.await_proof(at),
            _ if self.answer_is_overdue(link) => link.alarm.await_proof(at),
            _ => {}
        }
        if link.sender.is_waiting() {
            link.sender.wait(Outcome::BusBusy);
        }
    }

    #[inline(never)]
    fn wind_down<const N: usize>(&mut self, link: &mut Link<N>, now: Instant) -> Option<Order> {
        let (order, next) = match self.task {
            Task::Stopping => {
                // A 0 that is cut short is a 1.
                if let Some(end) = self.end_of_zero(now) {
                    link.alarm.set(end, 0);
                    return None;
                }
                (Order::Release, Task::Listening)
            }
            Task::StoppingToObject => (Order::Release, Task::Objecting),
            Task::Objecting => {
                // The pulse is no start bit, however long the line has been quiet.
                link.reader.skip();
                if link.reader.level() == Level::High {
                    link.reader.watch_from(now);
                }
                (Order::Pulse(now.plus_micros(NOTICE), ERROR_PULSE), Task::Listening)
            }
            _ => return None,
        };
        self.task = next;
        link.alarm.ring(now);
        Some(order)
    }
}
