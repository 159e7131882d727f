//! The `analyze` example, run as its users run it.

#[path = "../common/mod.rs"]
mod common;

mod channels;
mod command_line;
mod dialects;
mod formats;
mod live;
mod logs;
mod lookalikes;
mod messages;
mod picture;
mod readers;
mod real_data;
mod summary;
mod tool;
mod wave;
