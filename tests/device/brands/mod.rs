//! The workarounds, facing scripted TVs that withhold their keys or their picture until they get what they want.

mod amplifier;
mod any_tv;
mod lg;
mod nevers;
mod panasonic;
mod philips;
mod recognition;
mod samsung;
mod sony;
mod stage;
mod toshiba;
mod tv;
