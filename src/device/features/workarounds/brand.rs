//! The brands that need more than any TV does.

use super::lg::{self, Lg};
use super::panasonic::{self, Panasonic};
use super::philips::{self, Philips};
use super::scene::Scene;
use super::sony::{self, Sony};
use super::{samsung, toshiba};

#[derive(Clone, Debug)]
pub(super) enum Brand {
    Other,
    Lg(Lg),
    Panasonic(Panasonic),
    Philips(Philips),
    Samsung,
    Sony(Sony),
    Toshiba,
}

impl Brand {
    pub fn of(vendor: [u8; 3]) -> Self {
        match vendor {
            lg::VENDOR => Self::Lg(Lg::NEW),
            panasonic::VENDOR => Self::Panasonic(Panasonic::NEW),
            philips::VENDOR => Self::Philips(Philips::NEW),
            samsung::VENDOR => Self::Samsung,
            sony::VENDOR => Self::Sony(Sony::NEW),
            toshiba::VENDOR => Self::Toshiba,
            _ => Self::Other,
        }
    }

    pub fn wants_its_own_id(&self) -> bool {
        matches!(self, Self::Lg(_) | Self::Panasonic(_) | Self::Philips(_) | Self::Toshiba)
    }

    /// Says whether it has taken the message.
    pub fn react(&mut self, scene: &mut Scene<'_>) -> bool {
        match self {
            Self::Other => false,
            Self::Lg(lg) => lg.react(scene),
            Self::Panasonic(panasonic) => panasonic.react(scene),
            Self::Philips(philips) => philips.react(scene),
            Self::Samsung => samsung::react(scene),
            Self::Sony(sony) => sony.react(scene),
            Self::Toshiba => toshiba::react(scene),
        }
    }
}
