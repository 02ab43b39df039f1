//! Makes checksums right again, so that altered bytes reach the code behind them.

use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64;

/// The golden index with this name.
pub fn golden(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates/tersa/tests/golden/v1").join(name)
}

/// Mends a container as far as its table can be read.
pub fn mend(bytes: &mut [u8]) -> Option<()> {
    let count = number(bytes, 12)? as u32 as usize;
    let table = 64..64 + 96 * count;
    bytes.get(table.clone())?;
    for entry in table.clone().step_by(96) {
        let (start, len) = (number(bytes, entry + 72)?, number(bytes, entry + 80)?);
        if let Some(section) = bytes.get(start..start.saturating_add(len)) {
            let checksum = xxh3_64(section);
            put(bytes, entry + 88, checksum);
        }
    }
    put(bytes, 16, bytes.len() as u64);
    put(bytes, 24, xxh3_64(&bytes[table]));
    put(bytes, 56, xxh3_64(&bytes[..56]));
    Some(())
}

/// The 64-bit number at `offset`.
pub fn number(bytes: &[u8], offset: usize) -> Option<usize> {
    Some(usize::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}

/// Writes a 64-bit number at `offset`.
pub fn put(bytes: &mut [u8], offset: usize, number: u64) {
    bytes[offset..offset + 8].copy_from_slice(&number.to_le_bytes());
}
