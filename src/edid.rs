//! Finding a source's physical address in its display's EDID.
//!
//! A display tells each of its inputs a different address. Read it again whenever hot-plug detect goes high. A display
//! that gives none, such as a DVI monitor, is no error: the address is then [`PhysicalAddress::NONE`].
//!
//! Some switches write their own address into the display's CTA block, and leave its checksum as it was. So a wrong
//! checksum is forgiven in the block that has the address, if the rest of it is sound and a second read agrees.
//!
//! ```
//! use embedded_hal::i2c::I2c;
//! use hdmi_cec::{PhysicalAddress, edid};
//!
//! fn on_hot_plug(ddc: &mut impl I2c) -> PhysicalAddress {
//!     edid::read_physical_address(ddc).unwrap_or(PhysicalAddress::NONE)
//! }
//! ```

use core::convert::Infallible;
use core::{fmt, iter, mem};

use embedded_hal::i2c::{Error as _, ErrorKind, I2c};

use crate::PhysicalAddress;

/// The bytes in a block of an EDID.
pub const BLOCK_LEN: usize = 128;

type Block = [u8; BLOCK_LEN];

const EDID_ADDRESS: u8 = 0x50;
const SEGMENT_ADDRESS: u8 = 0x30;

const VENDOR_TAG: u8 = 3;
const EXTENDED_TAG: u8 = 7;

/// The address in a whole EDID, or in as many of its blocks as there are.
///
/// # Errors
/// If the address may be in a part that is damaged or missing.
pub fn physical_address(edid: &[u8]) -> Result<PhysicalAddress, Error> {
    search(|index, block| {
        let bytes = edid.get(usize::from(index) * BLOCK_LEN..).unwrap_or_default();
        *block = *bytes.first_chunk().ok_or(match edid {
            [] => Error::NoDisplay,
            _ if index == 0 && !is_base(edid) => Error::NotEdid,
            _ => Error::Truncated { block: index },
        })?;
        Ok(())
    })
}

/// Reads the address over the DDC bus, one block at a time and no further than needed.
///
/// Blocks from 2 on need the segment pointer. E-DDC has a display clear it at every stop condition, and [`I2c`] cannot
/// speak to two addresses without one. So expect [`Error::SegmentIgnored`], never a wrong address, from an EDID that
/// has such blocks and no address in block 1. [`physical_address_with`] and the chip's own repeated start reach them.
///
/// # Errors
/// If nothing answers, the bus fails, or the address may be in a part that is damaged.
pub fn read_physical_address<I: I2c>(ddc: &mut I) -> Result<PhysicalAddress, Error<I::Error>> {
    let unanswered = |error: &I::Error| matches!(error.kind(), ErrorKind::NoAcknowledge(_));
    search(|index, block| {
        let (segment, offset) = (index / 2, index % 2 * BLOCK_LEN as u8);
        // Older displays have no segment pointer, so it is left alone for segment 0.
        if segment > 0 {
            ddc.write(SEGMENT_ADDRESS, &[segment])
                .map_err(|error| if unanswered(&error) { Error::SegmentIgnored } else { Error::Bus(error) })?;
        }
        ddc.write_read(EDID_ADDRESS, &[offset], block)
            .map_err(|error| if index == 0 && unanswered(&error) { Error::NoDisplay } else { Error::Bus(error) })
    })
}

/// Finds the address through `read_block`, which fills in the block with the given number. This suits an HDMI
/// transmitter that reads the EDID itself. Blocks are asked for in order, and one with a wrong checksum may be asked
/// for twice.
///
/// # Errors
/// If `read_block` fails, or the address may be in a part that is damaged.
pub fn physical_address_with<E>(
    mut read_block: impl FnMut(u8, &mut [u8; BLOCK_LEN]) -> Result<(), E>,
) -> Result<PhysicalAddress, Error<E>> {
    search(|index, block| read_block(index, block).map_err(Error::Bus))
}

fn search<E>(mut read: impl FnMut(u8, &mut Block) -> Result<(), Error<E>>) -> Result<PhysicalAddress, Error<E>> {
    let mut block = [0; BLOCK_LEN];
    read(0, &mut block)?;
    if !is_base(&block) {
        return Err(Error::NotEdid);
    }
    if !is_balanced(&block) {
        return Err(Error::Checksum { block: 0 });
    }

    let (mut index, mut last) = (0, block[126]);
    // A later block may yet have the address, so damage is reported only when none does.
    let mut damage = None;
    while index < last {
        index += 1;
        if let Err(error) = read(index, &mut block) {
            return Err(damage.unwrap_or(error));
        }
        if index % 2 == 0 && is_base(&block) {
            return Err(damage.unwrap_or(Error::SegmentIgnored));
        }
        let mut is_believed = is_balanced(&block);
        if !is_believed && may_be_patched(&block) {
            // A switch's patch is the same each time, and noise on the bus is not.
            let first = block;
            read(index, &mut block).map_err(|error| damage.take().unwrap_or(error))?;
            is_believed = block == first || is_balanced(&block);
        }
        let found = if is_believed {
            search_extension(index, &block, &mut last)
        } else {
            Err(Error::Checksum { block: index })
        };
        match found {
            Ok(Some(address)) => return Ok(address),
            Ok(None) => {}
            Err(error) => damage = damage.or(Some(error)),
        }
    }
    damage.map_or(Ok(PhysicalAddress::NONE), Err)
}

fn is_base(bytes: &[u8]) -> bool {
    matches!(bytes, [0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00, ..])
}

fn is_balanced(block: &Block) -> bool {
    block.iter().copied().fold(0, u8::wrapping_add) == 0
}

/// Whether all of a block's data blocks fit, and one has an address that a switch could have written.
fn may_be_patched(block: &Block) -> bool {
    let mut address = None;
    for data in data_blocks(block) {
        match data {
            Data::Overrun => return false,
            Data::Hdmi(found) => address = address.or(Some(found)),
            Data::ExtensionCount(_) | Data::Other => {}
        }
    }
    address.is_some_and(|address| address.is_valid() || address == PhysicalAddress::NONE)
}

/// Looks for the address. An HF-EEODB on the way corrects the number of the `last` block.
fn search_extension<E>(index: u8, block: &Block, last: &mut u8) -> Result<Option<PhysicalAddress>, Error<E>> {
    let mut may_override = index == 1;
    for data in data_blocks(block) {
        match data {
            Data::Overrun => return Err(Error::Malformed { block: index }),
            Data::Hdmi(address) => return Ok(Some(address)),
            Data::ExtensionCount(count) if may_override => *last = count,
            Data::ExtensionCount(_) | Data::Other => {}
        }
        may_override = false;
    }
    Ok(None)
}

/// A data block of a CTA extension.
enum Data {
    /// The HDMI vendor-specific data block.
    Hdmi(PhysicalAddress),
    /// The HF-EEODB.
    ExtensionCount(u8),
    Other,
    /// A length that runs past the end. Nothing follows it.
    Overrun,
}

fn data_blocks(block: &Block) -> impl Iterator<Item = Data> {
    let mut rest = match block {
        // Only CTA-861 revision 3 has data blocks.
        [0x02, 0x03, end @ 5..=255, _, body @ .., _checksum] => {
            // In place of data that runs past the end of the block, a header that does.
            body.get(..usize::from(end - 4)).unwrap_or(&[0xff])
        }
        _ => &[],
    };
    iter::from_fn(move || {
        let (header, after) = mem::take(&mut rest).split_first()?;
        let Some((payload, after)) = after.split_at_checked(usize::from(header & 0x1f)) else {
            return Some(Data::Overrun);
        };
        rest = after;
        Some(match (header >> 5, payload) {
            (VENDOR_TAG, &[0x03, 0x0c, 0x00, a, b, ..]) => Data::Hdmi(PhysicalAddress::from_bytes([a, b])),
            (EXTENDED_TAG, &[0x78, count, ..]) => Data::ExtensionCount(count),
            _ => Data::Other,
        })
    })
}

/// Why an EDID gave no answer. `E` is the error of the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error<E = Infallible> {
    /// Nothing answers on the bus, or there are no bytes.
    NoDisplay,
    /// A read failed.
    Bus(E),
    /// The first bytes are not an EDID's header.
    NotEdid,
    /// The bytes end before a block that they declare is complete.
    Truncated {
        /// Its number, from 0.
        block: u8,
    },
    /// A block's bytes do not sum to 0, and a switch that patched the address does not explain it.
    Checksum {
        /// Its number, from 0.
        block: u8,
    },
    /// The data in a block runs past its end.
    Malformed {
        /// Its number, from 0.
        block: u8,
    },
    /// The blocks from 2 on are out of reach: block 0 came in place of one, as it must after a stop condition behind the
    /// segment pointer, or nothing acknowledged the pointer.
    SegmentIgnored,
}

impl<E: fmt::Debug> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoDisplay => f.write_str("no EDID: check that a display is plugged in and gets +5 V on pin 18"),
            Self::Bus(error) => write!(f, "reading the EDID failed: {error:?}"),
            Self::NotEdid => f.write_str("not a binary EDID: the first bytes must be 00 ff ff ff ff ff ff 00"),
            Self::Truncated { block } => write!(f, "the EDID is cut off: block {block} is missing or incomplete"),
            Self::Checksum { block } => write!(f, "block {block} of the EDID has a bad checksum: read it again"),
            Self::Malformed { block } => write!(f, "the data in block {block} of the EDID runs past its end"),
            Self::SegmentIgnored => f.write_str(
                "the EDID past block 1 is out of reach: it needs a repeated start after the segment pointer",
            ),
        }
    }
}

impl<E: fmt::Debug> core::error::Error for Error<E> {}
