//! Bytes into the EDID search and the SPD InfoFrame, as they are and with their headers and checksums put right.
//! The checksums of an EDID's extensions are then spoiled again, as a switch leaves them.

#![no_main]

mod common;

use common::assert_printable;
use hdmi_cec::spd::InfoFrame;
use hdmi_cec::{PhysicalAddress, edid};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    as_edid(bytes);
    as_spd(bytes);
    let [extensions, rest @ ..] = bytes else { return };

    let mut base = [0; 128];
    base[1..7].fill(0xff);
    base[126] = *extensions;
    let mut whole = [&base, rest].concat();
    whole.resize(whole.len().next_multiple_of(128), 0);
    whole.chunks_mut(128).for_each(|block| balance(block, 127));
    as_edid(&whole);
    whole.chunks_mut(128).skip(1).for_each(|block| block[127] ^= 1);
    as_edid(&whole);

    let mut infoframe = [&[0x83, 0x01, 0x19, 0], bytes].concat();
    infoframe.resize(29, 0);
    balance(&mut infoframe, 3);
    assert!(as_spd(&infoframe));
});

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().copied().fold(0, u8::wrapping_add)
}

fn balance(bytes: &mut [u8], checksum: usize) {
    bytes[checksum] = bytes[checksum].wrapping_sub(sum(bytes));
}

fn as_edid(bytes: &[u8]) {
    let blocks: Vec<_> = bytes.chunks_exact(128).collect();
    let (found, mut read) = (edid::physical_address(bytes), 0);
    let mut read_twice = None;
    let by_block = edid::physical_address_with(|index, block| {
        if usize::from(index) == read {
            read += 1;
        } else {
            assert_eq!(usize::from(index) + 1, read, "blocks are read in order");
            assert!(sum(blocks[read - 1]) != 0 && read_twice.replace(read).is_none(), "a needless read");
        }
        blocks.get(usize::from(index)).map(|bytes| block.copy_from_slice(bytes)).ok_or(())
    });
    assert_eq!(found.ok(), by_block.ok());

    let Ok(address) = found else { return };
    // What was not read does not matter, and what was read is all needed.
    assert_eq!(edid::physical_address(&bytes[..read * 128]), found);
    assert!(edid::physical_address(&bytes[..read * 128 - 1]).is_err());
    if address != PhysicalAddress::NONE {
        let (block, [a, b]) = (blocks[read - 1], address.to_bytes());
        assert!(block.starts_with(&[2, 3]) && sum(blocks[0]) == 0);
        let data = &block[4..usize::from(block[2])];
        assert!(sum(block) == 0 || read_twice == Some(read) && address.is_valid() && is_tiled(data));
        assert!(data.windows(6).any(|found| found[0] >> 5 == 3 && found[1..] == [0x03, 0x0c, 0x00, a, b]));
    }
}

/// Whether the last data block ends where the data does.
fn is_tiled(data: &[u8]) -> bool {
    let mut next = 0;
    while let Some(header) = data.get(next) {
        next += 1 + usize::from(header & 0x1f);
    }
    next == data.len()
}

fn as_spd(bytes: &[u8]) -> bool {
    let is_whole = bytes.len() >= 29 && bytes.starts_with(&[0x83, 0x01, 0x19]) && sum(&bytes[..29]) == 0;
    assert_eq!(InfoFrame::from_bytes(bytes).is_ok(), is_whole);
    if let Ok(frame) = InfoFrame::from_bytes(bytes) {
        assert_eq!(frame.to_bytes(), bytes[..29]);
        assert_printable(&frame.to_string());
        if let (Some(vendor), Some(product)) = (frame.vendor(), frame.product()) {
            let again = InfoFrame::from_bytes(&InfoFrame::new(vendor, product, frame.kind()).unwrap().to_bytes());
            assert_eq!(again.unwrap().to_string(), frame.to_string());
        }
    }
    is_whole
}
