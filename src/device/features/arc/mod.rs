//! The Audio Return Channel. The amplifier commands, and the TV's last report counts.

pub(crate) mod amplifier;
pub(crate) mod tv;
