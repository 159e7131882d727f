//! Whether the amplifier plays the sound in place of the TV. The amplifier decides, and the others follow.

pub(crate) mod amplifier;
pub(crate) mod follower;
