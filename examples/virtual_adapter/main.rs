//! A Pulse-Eight adapter on a pseudo-terminal, with a simulated TV, amplifier and player behind it. The manual is
//! `docs/bridge.md`.
//!
//! ```text
//! cargo run --example virtual_adapter -- --pty /tmp/cec
//! echo scan | cec-client -s -d 1 /tmp/cec
//! ```

#![cfg_attr(not(unix), allow(dead_code, reason = "only Unix has pseudo-terminals"))]

mod application;
mod deck;
mod devices;
#[cfg(unix)]
mod pty;
#[cfg(unix)]
mod real_time;

use std::io::ErrorKind;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use hdmi_cec::message::Version;

use devices::Kind;
#[cfg(unix)]
use real_time::run;

/// A Pulse-Eight USB-CEC adapter on a pseudo-terminal, with simulated devices behind it.
///
/// It prints the traffic and what the devices do, until it is interrupted.
#[derive(Debug, Parser)]
struct Args {
    /// Where to make a symbolic link to the pseudo-terminal
    #[arg(long, value_name = "PATH")]
    pty: PathBuf,
    /// The devices on the bus; none if the list is left out
    #[arg(long, value_name = "LIST", value_delimiter = ',', num_args = 0..=1, default_value = "tv,player,amp")]
    devices: Vec<Kind>,
    /// The version of CEC that they speak
    #[arg(long, value_name = "VERSION", default_value = "1.4")]
    cec: Cec,
    /// Turn on the workarounds for real TVs in the players and the amplifiers
    #[arg(long)]
    workarounds: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Cec {
    #[value(name = "1.4")]
    V1_4,
    #[value(name = "2.0")]
    V2_0,
}

impl From<Cec> for Version {
    fn from(cec: Cec) -> Self {
        match cec {
            Cec::V1_4 => Self::V1_4,
            Cec::V2_0 => Self::V2_0,
        }
    }
}

fn main() -> ExitCode {
    match run(&Args::parse()) {
        // A closed pipe, as after `head`, is a way to stop too.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

#[cfg(not(unix))]
fn run(_: &Args) -> std::io::Result<()> {
    Err(std::io::Error::other("this system has no pseudo-terminals"))
}
