//! The bytes of a container: a header, a table of sections, and the sections.
//!
//! `docs/format.md` describes the same layout for other readers.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

/// The version of the file format that this crate writes, and the newest that it reads.
pub const FORMAT_VERSION: u32 = 1;

/// The high bit and the line end expose a transfer in text mode.
pub(crate) const MAGIC: [u8; 8] = *b"\x89TERSA\r\n";

/// Every section starts on a cache line.
pub(crate) const ALIGNMENT: usize = 64;

pub(crate) use xxhash_rust::xxh3::xxh3_64 as checksum;

/// The first 64 bytes. The magic, version and checksum keep their places in every version, so that
/// a file that is too new can be told from a damaged one.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Header {
    pub magic: [u8; 8],
    pub version: u32,
    pub section_count: u32,
    pub file_len: u64,
    pub table_checksum: u64,
    pub reserved: [u8; 24],
    pub checksum: u64,
}

impl Header {
    /// The checksum of all fields before the checksum.
    pub(crate) fn expected_checksum(&self) -> u64 {
        checksum(&bytemuck::bytes_of(self)[..std::mem::offset_of!(Self, checksum)])
    }
}

/// A row of the table of sections.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Entry {
    /// ASCII, padded with zero bytes.
    pub name: [u8; Entry::MAX_NAME_LEN],
    pub offset: u64,
    pub len: u64,
    pub checksum: u64,
}

impl Entry {
    pub(crate) const MAX_NAME_LEN: usize = 72;

    pub(crate) fn name(&self) -> &[u8] {
        self.name.split(|&byte| byte == 0).next().unwrap_or_default()
    }

    pub(crate) fn bytes(&self) -> Range<usize> {
        self.offset as usize..self.offset.saturating_add(self.len) as usize
    }
}

/// Where the table of a container with `section_count` sections lies.
pub(crate) fn table_bytes(section_count: usize) -> Range<usize> {
    size_of::<Header>()..size_of::<Header>() + section_count * size_of::<Entry>()
}
