//! Turns an RP2040's ELF file into the UF2 file that its boot loader takes: `uf2 IN.elf OUT.uf2`. `build.sh` runs it.

use std::error::Error;
use std::{env, fs};

const FLASH: usize = 0x1000_0000;
const FLASH_LEN: usize = 16 << 20;
const PAGE_LEN: usize = 256;
const BLOCK_LEN: usize = 512;

const MAGIC: [usize; 3] = [0x0a32_4655, 0x9e5d_5157, 0x0ab1_6f30];
const HAS_FAMILY: usize = 0x2000;
const RP2040_FAMILY: usize = 0xe48b_ff56;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, input, output] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: uf2 IN.elf OUT.uf2".into());
    };
    let image = flash_image(&fs::read(input)?).ok_or(format!("{input} is not an ELF file for an RP2040's flash"))?;
    Ok(fs::write(output, blocks(&image))?)
}

/// The flash from its start, with no gaps: the boot loader erases the wrong sectors if a page is left out.
fn flash_image(elf: &[u8]) -> Option<Vec<u8>> {
    const PT_LOAD: usize = 1;

    let half = |at: usize| Some(usize::from(u16::from_le_bytes(*elf.get(at..)?.first_chunk()?)));
    let word = |at: usize| Some(half(at)? | half(at + 2)? << 16);
    // The magic number, 32 bits, little-endian.
    elf.strip_prefix(b"\x7fELF\x01\x01")?;

    let (table, entry_len, entries) = (word(28)?, half(42)?, half(44)?);
    let mut image = Vec::new();
    for entry in (0..entries).map(|index| table + index * entry_len) {
        let (kind, offset, address, len) = (word(entry)?, word(entry + 4)?, word(entry + 12)?, word(entry + 16)?);
        if kind == PT_LOAD && len > 0 {
            let start = address.checked_sub(FLASH).filter(|start| start + len <= FLASH_LEN)?;
            image.resize(image.len().max((start + len).next_multiple_of(PAGE_LEN)), 0);
            image[start..][..len].copy_from_slice(elf.get(offset..offset + len)?);
        }
    }
    (!image.is_empty()).then_some(image)
}

fn blocks(image: &[u8]) -> Vec<u8> {
    let bytes = |word: usize| (word as u32).to_le_bytes();
    let mut file = Vec::new();
    for (index, page) in image.chunks(PAGE_LEN).enumerate() {
        let (address, count) = (FLASH + index * PAGE_LEN, image.len() / PAGE_LEN);
        let header = [MAGIC[0], MAGIC[1], HAS_FAMILY, address, PAGE_LEN, index, count, RP2040_FAMILY];
        file.extend(header.into_iter().flat_map(bytes));
        file.extend(page);
        file.resize((index + 1) * BLOCK_LEN - 4, 0);
        file.extend(bytes(MAGIC[2]));
    }
    file
}
