//! The device layer, mostly on the simulated bus.

mod addresses;
mod audio;
mod brands;
#[path = "../common/mod.rs"]
mod common;
mod conformance;
mod keys;
mod pair;
mod power;
mod properties;
mod real_tv;
mod replies;
mod requests;
mod room;
mod routing;
mod settling;
mod text;
mod transport;
