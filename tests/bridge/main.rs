//! The Pulse-Eight bridge on the simulated bus. The bytes are those that libCEC and Linux send and expect.

#[path = "../common/mod.rs"]
mod common;
#[allow(dead_code, reason = "the driver's tests use the rest")]
#[path = "../asynchronous/executor.rs"]
mod executor;

mod asynchronous;
mod commands;
mod dead_host;
mod faults;
mod io;
mod properties;
mod receiving;
mod repeating;
mod rig;
mod sending;
mod timed;
#[cfg(unix)]
mod virtual_adapter;
