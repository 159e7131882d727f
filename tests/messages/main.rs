//! Typed messages.

#[path = "../common/mod.rs"]
mod common;

mod cec_ctl;
mod faults;
mod flags;
mod literal;
mod operands;
mod properties;
mod real;
mod samples;
mod variants;
