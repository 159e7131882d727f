//! The Source Product Description InfoFrame, with which a source names itself in the video signal.
//!
//! It does not travel over CEC: give the bytes to the HDMI transmitter.
//!
//! ```
//! use hdmi_cec::spd::{InfoFrame, SourceKind};
//!
//! let bytes = InfoFrame::new("Acme", "Console", SourceKind::Game)?.to_bytes();
//! assert_eq!(bytes[..3], [0x83, 0x01, 0x19]);
//! assert_eq!(InfoFrame::from_bytes(&bytes)?.product(), Some("Console"));
//! # Ok::<(), hdmi_cec::spd::Error>(())
//! ```

use core::fmt;

use crate::message::OperandError;
use crate::message::macros::{enums, one_byte};
use crate::message::print::{first_unprintable, printable, quote};

/// Type, version and length.
const HEADER: [u8; 3] = [0x83, 0x01, 0x19];

const CHECKSUM: usize = 3;
const VENDOR: Field = Field { start: 4, len: 8 };
const PRODUCT: Field = Field { start: 12, len: 16 };
const KIND: usize = 28;

/// A source's vendor, product name and kind. It prints as `"Acme" "Console" (game)`, with escapes such as `\x1b`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct InfoFrame([u8; Self::LEN]);

impl InfoFrame {
    /// Its bytes, with the header and the checksum.
    pub const LEN: usize = 29;

    /// The InfoFrame with these parts.
    ///
    /// # Errors
    /// Unless the names are printable ASCII, of up to 8 and 16 characters.
    pub const fn new(vendor: &str, product: &str, kind: SourceKind) -> Result<Self, Error> {
        let mut bytes = [0; Self::LEN];
        [bytes[0], bytes[1], bytes[2]] = HEADER;
        if let Err(error) = VENDOR.write(&mut bytes, vendor) {
            return Err(Error::Vendor(error));
        }
        if let Err(error) = PRODUCT.write(&mut bytes, product) {
            return Err(Error::Product(error));
        }
        bytes[KIND] = kind.to_byte();
        bytes[CHECKSUM] = sum(&bytes).wrapping_neg();
        Ok(Self(bytes))
    }

    /// The InfoFrame in `bytes`, header first. Any after the 29th are ignored.
    ///
    /// # Errors
    /// If they are too few, another kind of InfoFrame, or damaged.
    pub const fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        match (bytes, bytes.first_chunk()) {
            (&[a, b, c, ..], _) if !matches!([a, b, c], HEADER) => Err(Error::Header),
            (_, None) => Err(Error::TooShort { len: bytes.len() }),
            (_, Some(bytes)) if sum(bytes) != 0 => Err(Error::Checksum),
            (_, Some(bytes)) => Ok(Self(*bytes)),
        }
    }

    /// The three header bytes, the checksum, and the 25 bytes of data.
    pub const fn to_bytes(self) -> [u8; Self::LEN] {
        self.0
    }

    /// The vendor's name, if it is all printable ASCII.
    pub fn vendor(&self) -> Option<&str> {
        printable(VENDOR.read(&self.0))
    }

    /// The product's name, if it is all printable ASCII.
    pub fn product(&self) -> Option<&str> {
        printable(PRODUCT.read(&self.0))
    }

    /// What the source is.
    pub const fn kind(&self) -> SourceKind {
        SourceKind::from_byte(self.0[KIND])
    }
}

impl fmt::Display for InfoFrame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for field in [VENDOR, PRODUCT] {
            quote(f, field.read(&self.0))?;
            f.write_str(" ")?;
        }
        write!(f, "({})", self.kind())
    }
}

impl fmt::Debug for InfoFrame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "InfoFrame({self})")
    }
}

/// The place of a name that is padded with zeros.
struct Field {
    start: usize,
    len: usize,
}

impl Field {
    fn read(self, bytes: &[u8]) -> &[u8] {
        let padded = bytes.get(self.start..self.start + self.len).unwrap_or_default();
        padded.split(|&byte| byte == 0).next().unwrap_or_default()
    }

    // Inlined, so that the constant bounds leave no panic behind.
    #[inline(always)]
    const fn write(self, bytes: &mut [u8; InfoFrame::LEN], name: &str) -> Result<(), OperandError> {
        let mut name = name.as_bytes();
        if let Some(index) = first_unprintable(name) {
            return Err(OperandError::NotPrintable { index });
        }
        if name.len() > self.len {
            return Err(OperandError::Length { len: name.len(), min: 0, max: self.len });
        }
        let (_, mut room) = bytes.split_at_mut(self.start);
        while let ([place, places @ ..], [byte, rest @ ..]) = (room, name) {
            *place = *byte;
            (room, name) = (places, rest);
        }
        Ok(())
    }
}

const fn sum(bytes: &[u8; InfoFrame::LEN]) -> u8 {
    let (mut sum, mut bytes) = (0_u8, bytes.as_slice());
    while let [byte, rest @ ..] = bytes {
        (sum, bytes) = (sum.wrapping_add(*byte), rest);
    }
    sum
}

enums! {
    /// What a source is.
    SourceKind {
        0x00 Unspecified "unspecified",
        0x01 SetTopBox "digital set-top box",
        0x02 DvdPlayer "DVD player",
        0x03 DigitalVhs "D-VHS",
        0x04 HddRecorder "HDD recorder",
        0x05 VideoCamera "digital video camera",
        0x06 StillCamera "digital still camera",
        0x07 VideoCd "Video CD",
        0x08 Game "game",
        0x09 Pc "PC",
        0x0a BluRay "Blu-ray",
        0x0b SuperAudioCd "Super Audio CD",
        0x0c HdDvd "HD DVD",
        0x0d PortableMediaPlayer "portable media player",
    }
}

/// Why there is no InfoFrame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The vendor's name does not fit.
    Vendor(OperandError),
    /// The product's name does not fit.
    Product(OperandError),
    /// There are fewer than 29 bytes.
    TooShort {
        /// How many there are.
        len: usize,
    },
    /// The first bytes are not `83 01 19`.
    Header,
    /// The bytes do not sum to 0.
    Checksum,
}

impl Error {
    /// For [`constant!`](crate::constant).
    #[doc(hidden)]
    pub const fn __reason(self) -> &'static str {
        match self {
            Self::Vendor(_) => "the vendor's name is up to 8 characters of printable ASCII",
            Self::Product(_) => "the product's name is up to 16 characters of printable ASCII",
            Self::TooShort { .. } | Self::Header => "an SPD InfoFrame has 29 bytes, and starts with 83 01 19",
            Self::Checksum => "the SPD InfoFrame has a bad checksum",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Vendor(error) => write!(f, "the vendor's name does not fit: {error}"),
            Self::Product(error) => write!(f, "the product's name does not fit: {error}"),
            Self::TooShort { len } => write!(f, "an SPD InfoFrame has 29 bytes, not {len}"),
            Self::Header => f.write_str("not an SPD InfoFrame: the first bytes must be 83 01 19"),
            Self::Checksum => f.write_str("the SPD InfoFrame has a bad checksum"),
        }
    }
}

impl core::error::Error for Error {}
