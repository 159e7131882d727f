//! Operands that are checked while the firmware is built.

use super::OperandError;
use crate::frame::LengthError;

/// The value that one of this crate's fallible `const fn`s makes. If that fails, so does the build, with the reason.
///
/// It works in a `const` or a `static` and in plain code alike, and leaves neither a check nor a panic in the firmware.
///
/// ```
/// use hdmi_cec::message::{OsdName, VendorId, Volume};
/// use hdmi_cec::{Frame, constant};
///
/// const NAME: OsdName = constant!(OsdName::new("Game console"));
/// static WAKE_TV: Frame = constant!(Frame::from_bytes(&[0x40, 0x04]));
/// let (vendor, quiet) = (constant!(VendorId::new(0x00_0c03)), constant!(Volume::new(10)));
/// # assert_eq!((NAME.as_str(), vendor.oui(), quiet.percent()), (Some("Game console"), 0xc03, Some(10)));
/// # assert_eq!(WAKE_TV, "40:04");
/// ```
///
/// ```compile_fail,E0080
/// # use hdmi_cec::{constant, message::OsdName};
/// let name = constant!(OsdName::new("Fifteen letters")); // error: the operand is too long
/// ```
#[macro_export]
macro_rules! constant {
    ($result:expr $(,)?) => {
        const {
            match $result {
                ::core::result::Result::Ok(value) => value,
                ::core::result::Result::Err(error) => ::core::panic!("{}", error.__reason()),
            }
        }
    };
}

// A constant cannot use `Display` or any other trait, so each error has a method of the same name.

impl OperandError {
    #[doc(hidden)]
    pub const fn __reason(self) -> &'static str {
        match self {
            Self::Length { len, min, .. } if len < min => "the operand is too short",
            Self::Length { .. } => "the operand is too long",
            Self::NotPrintable { .. } => "the text is not all printable ASCII",
            Self::NotLanguage => "a language is three ASCII letters from ISO 639-2, like \"eng\"",
            Self::OutOfRange { value, min, .. } if value < min => "the number is too small",
            Self::OutOfRange { .. } => "the number is too large",
            Self::AudioDetail => "a short audio descriptor cannot hold this format with this detail",
        }
    }
}

impl LengthError {
    #[doc(hidden)]
    pub const fn __reason(self) -> &'static str {
        "a frame has 1 to 16 bytes"
    }
}
