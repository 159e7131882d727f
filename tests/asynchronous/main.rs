//! The async driver on the simulated bus.

#[path = "../common/mod.rs"]
mod common;
mod device;
mod dropping;
mod executor;
mod pins;
mod simulator;
mod tasks;
mod timed;
