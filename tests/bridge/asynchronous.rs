//! An embedded-io-async port and the async driver, on an executor that polls only what was woken.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::future::poll_fn;
use std::rc::Rc;
use std::task::{Poll, Waker};

use embedded_io_async::{ErrorKind, ErrorType, Read, Write};
use hdmi_cec::LogicalAddress::Tv;
use hdmi_cec::Outcome;
use hdmi_cec::bridge::{Bridge, Error};
use hdmi_cec::frame::AddressSet;
use hdmi_cec::sim::{Bus, Node, Plain};

use crate::common::{SECOND, frame};
use crate::executor::{Board, Task};
use crate::rig::{Heard, bytes, hex, transmission};

#[derive(Default)]
struct Line {
    from_host: VecDeque<Result<u8, ErrorKind>>,
    to_host: Vec<u8>,
    unflushed: Vec<u8>,
    /// Writes and flushes do not end while it is.
    is_held: bool,
    /// What every read and write gives at once.
    fault: Option<Result<usize, ErrorKind>>,
    errors: Vec<ErrorKind>,
    waker: Option<Waker>,
}

/// Like a port with DMA, it takes the bytes of a write before that ends.
#[derive(Clone, Default)]
struct Port(Rc<RefCell<Line>>);

impl Port {
    async fn until<T>(&self, mut ready: impl FnMut(&mut Line) -> Option<T>) -> T {
        poll_fn(|context| {
            let mut line = self.0.borrow_mut();
            let result = ready(&mut line);
            if result.is_none() {
                line.waker = Some(context.waker().clone());
            }
            result.map_or(Poll::Pending, Poll::Ready)
        })
        .await
    }
}

impl ErrorType for Port {
    type Error = ErrorKind;
}

impl Read for Port {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        let mut store = |byte| {
            buffer[0] = byte;
            1
        };
        self.until(|line| line.fault.or_else(|| Some(line.from_host.pop_front()?.map(&mut store)))).await
    }
}

impl Write for Port {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        if let Some(fault) = self.0.borrow().fault {
            return fault;
        }
        let taken = &bytes[..bytes.len().min(5)];
        self.0.borrow_mut().unflushed.extend(taken);
        self.until(|line| (!line.is_held).then_some(Ok(taken.len()))).await
    }

    async fn flush(&mut self) -> Result<(), ErrorKind> {
        self.until(|line| (!line.is_held).then(|| line.to_host.append(&mut line.unflushed))).await;
        Ok(())
    }
}

struct Room {
    bus: Bus,
    board: Board,
    port: Port,
    bridge: Task<()>,
    tv: Node<Plain>,
}

impl Room {
    /// With a host at address 4.
    fn new() -> Self {
        let (mut bus, port) = (Bus::new(), Port::default());
        let (board, _runner) = Board::join(&mut bus, AddressSet::EMPTY);
        board.node.with(|executor| executor.may_spin = true);
        let own = port.clone();
        let bridge = board.spawn(async move |mut cec| {
            let on_error = |error| match error {
                Error::Serial(kind) => own.0.borrow_mut().errors.push(kind),
                other => panic!("{other}"),
            };
            Bridge::new().run(own.clone(), own.clone(), &mut cec, on_error).await
        });
        let tv = bus.join(Tv);
        let mut room = Self { bus, board, port, bridge, tv };
        room.write(bytes("ff 0a 00 10 fe"));
        assert_eq!(hex(&room.read()), "ff 08 0a fe");
        room
    }

    /// Changes the line, as an interrupt of the port would, and lets a second pass.
    fn change(&mut self, act: impl FnOnce(&mut Line)) {
        act(&mut self.port.0.borrow_mut());
        self.port.0.borrow_mut().waker.take().into_iter().for_each(Waker::wake);
        self.wait(SECOND);
    }

    fn wait(&mut self, micros: u64) {
        for _ in 0..micros / 1000 {
            // The executor polls only a few times in one run.
            self.board.node.with(|_| ());
            self.bus.run_for(1000);
        }
    }

    fn write(&mut self, bytes: Vec<u8>) {
        self.change(|line| line.from_host.extend(bytes.into_iter().map(Ok)));
    }

    fn tv_sends(&mut self, text: &str) -> Outcome {
        self.tv.send(frame(text));
        self.wait(SECOND);
        self.tv.outcomes().pop().unwrap()
    }

    fn read(&self) -> Vec<u8> {
        std::mem::take(&mut self.port.0.borrow_mut().to_host)
    }
}

#[test]
fn frames_cross_both_ways_and_the_task_then_sleeps() {
    let mut room = Room::new();
    room.write(transmission(frame("40:8f")));
    assert_eq!(room.tv_sends("04:47:41:42:43:44:45:46:47:48:49:4a:4b:4c:fe:ff"), Outcome::Acknowledged);

    let heard = Heard::of(&room.read());
    assert_eq!((heard.results, room.tv.received()), (vec![0x10], vec![frame("40:8f")]));
    assert_eq!(heard.frames, ["04:47:41:42:43:44:45:46:47:48:49:4a:4b:4c:fe:ff"]);
    let polls = room.board.polls();
    room.wait(SECOND);
    assert_eq!(room.board.polls(), polls);
}

#[test]
fn slow_write_holds_up_neither_reading_nor_the_bus_and_repeats_no_byte() {
    let mut room = Room::new();
    room.change(|line| line.is_held = true);
    room.write(transmission(frame("40:8f")));
    assert_eq!(room.tv_sends("04:90:00"), Outcome::Acknowledged);
    assert_eq!(room.tv.received(), ["40:8f"]);

    room.change(|line| line.is_held = false);
    assert_eq!(hex(&room.read()), "ff 08 0e fe ff 08 0b fe ff 08 0c fe ff 10 fe ff 45 04 fe ff 46 90 fe ff c6 00 fe");
}

#[test]
fn read_error_is_reported_and_rejects_the_frame() {
    let mut room = Room::new();
    room.write(bytes("ff 0e 01 fe  ff 0b 4f fe"));
    room.change(|line| line.from_host.push_back(Err(ErrorKind::InvalidData)));
    room.write(bytes("ff 0c 36 fe"));
    assert_eq!(hex(&room.read()), "ff 08 0e fe ff 08 0b fe ff 09 0c fe");
    assert_eq!(room.port.0.borrow().errors, [ErrorKind::InvalidData]);
}

#[test]
fn unplugged_port_is_tried_now_and_then_and_nothing_is_lost() {
    for fault in [Err(ErrorKind::NotConnected), Ok(0)] {
        let mut room = Room::new();
        room.change(|line| line.fault = Some(fault));
        assert_eq!(room.tv_sends("04:8f"), Outcome::Acknowledged);
        let polls = room.board.polls();
        room.wait(SECOND);
        assert!((50..1000).contains(&(room.board.polls() - polls)), "{}", room.board.polls() - polls);
        assert_eq!(room.port.0.borrow().errors.is_empty(), fault.is_ok());

        room.change(|line| line.fault = None);
        room.write(bytes("ff 01 fe"));
        assert_eq!(hex(&room.read()), "ff 45 04 fe ff c6 8f fe ff 08 01 fe");
    }
}

#[test]
fn dead_host_loses_its_address_with_nothing_else_to_wake_the_task() {
    let mut room = Room::new();
    room.write(bytes("ff 18 01 fe"));
    room.wait(30 * SECOND);
    assert!(!room.board.cec.addresses().is_empty());
    room.wait(2 * SECOND);
    assert!(room.board.cec.addresses().is_empty());
}

#[test]
fn dropped_bridge_acknowledges_nothing() {
    let mut room = Room::new();
    room.bridge.abort();
    assert_eq!(room.tv_sends("04:8f"), Outcome::NobodyThere);
}
