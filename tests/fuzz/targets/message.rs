//! Bytes into frames and messages, and text into frames and addresses.

#![no_main]

mod common;

use common::assert_printable;
use hdmi_cec::frame::InvalidFrame;
use hdmi_cec::message::{Message, OsdName};
use hdmi_cec::{Frame, Opcode, PhysicalAddress};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Frame::from_bytes(bytes) {
        Ok(frame) => as_frame(frame),
        Err(error) => assert!(error.len == bytes.len() && !(1..=16).contains(&error.len)),
    }
    if let Ok(text) = std::str::from_utf8(bytes) {
        as_text(text);
    }
});

fn as_frame(frame: Frame) {
    assert_eq!(frame.to_string().parse(), Ok(frame));
    assert_printable(&frame.describe().to_string());
    let message = match Message::decode(&frame) {
        Ok(message) => message,
        Err(InvalidFrame::TooShort { needed, found }) => {
            return assert!(found < needed && usize::from(found) == frame.operands().len(), "{frame}");
        }
        Err(error) => return assert_eq!(frame.validate(), Err(error), "{frame}"),
    };
    assert_eq!((frame.validate(), message.opcode()), (Ok(()), frame.opcode()), "{frame}");
    assert_printable(&format!("{message:?}"));

    let encode = |message: Message| message.encode(frame.initiator(), frame.destination()).unwrap();
    let again = encode(message);
    assert_eq!(Message::decode(&again), Ok(message), "{frame} became {again}");
    let from = frame.initiator();
    let sent = if frame.is_broadcast() { message.broadcast(from) } else { message.to(from, frame.destination()) };
    assert_eq!(sent, Ok(again), "{frame}");
    assert_eq!(Message::decode(&again).map(encode), Ok(again), "{frame}");
    assert!(again.operands().len() <= frame.opcode().and_then(Opcode::max_operands).unwrap_or(14), "{frame}");
}

fn as_text(text: &str) {
    if let Ok(frame) = text.parse::<Frame>() {
        assert_eq!(frame.to_string(), text.to_lowercase());
    }
    if let Ok(address) = text.parse::<PhysicalAddress>() {
        assert_eq!(address.to_string(), text.to_lowercase());
    }
    let is_name = (1..=14).contains(&text.len()) && text.bytes().all(|byte| matches!(byte, b' '..=b'~'));
    assert_eq!(text.parse::<OsdName>().is_ok(), is_name, "{text:?}");
}
