//! The link and the driver on a plain pin, with every feature reachable.

#![no_std]
#![no_main]

#[path = "../driver.rs"]
mod driver;

type Port = footprint::Pin;
const PORT: Port = footprint::Pin;
