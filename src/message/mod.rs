//! Every CEC message as a type.
//!
//! Each opcode has a struct with the name of its [`Opcode`](crate::Opcode). [`Directed`] and [`Broadcast`] put one
//! into a frame, and only the way that CEC allows. [`Frame::decode`](crate::Frame::decode) takes it out again.
//! Firmware links only the types that it names.
//!
//! ```
//! use hdmi_cec::message::{ActiveSource, Broadcast, Directed, ImageViewOn, SetStreamPath};
//! use hdmi_cec::LogicalAddress::{Playback1, Tv};
//! use hdmi_cec::Frame;
//!
//! assert_eq!(ImageViewOn.to(Playback1, Tv)?, "40:04");
//!
//! let frame: Frame = "0f:86:10:00".parse()?;
//! if let Ok(SetStreamPath { address }) = frame.decode() {
//!     let reply = ActiveSource { address }.broadcast(Playback1);
//!     assert_eq!(reply.describe().to_string(), "Playback 1 -> all: Active Source 1.0.0.0");
//! }
//! # Ok::<(), Box<dyn core::error::Error>>(())
//! ```
//!
//! [`Message`] holds any of them, for monitors and tests. Values that have no name are kept.

#[macro_use]
mod flags;
#[macro_use]
pub(crate) mod macros;

mod abort;
mod any;
mod arc;
mod audio;
mod bounded;
mod cdc;
pub(crate) mod codec;
mod constant;
mod deck;
mod descriptor;
mod error;
mod features;
mod hec;
mod hid;
mod identity;
mod key;
mod latency;
mod lip;
mod menu;
mod osd;
mod payload;
mod power;
pub(crate) mod print;
mod record;
mod remote;
mod routing;
mod service;
mod text;
mod timer;
mod timer_status;
mod tuner;
mod vendor;

pub use abort::*;
pub use any::*;
pub use arc::*;
pub use audio::*;
pub use bounded::*;
pub use cdc::*;
pub use deck::*;
pub use descriptor::*;
pub use error::*;
pub use features::*;
pub use hec::*;
pub use hid::*;
pub use identity::*;
pub use key::*;
pub use latency::*;
pub use lip::*;
pub use menu::*;
pub use osd::*;
pub(crate) use payload::encode;
pub use payload::{Broadcast, Directed, Payload};
pub use power::*;
pub use record::*;
pub use remote::*;
pub use routing::*;
pub use service::*;
pub use text::*;
pub use timer::*;
pub use timer_status::*;
pub use tuner::*;
pub use vendor::*;
