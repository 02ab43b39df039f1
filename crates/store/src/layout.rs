//! The bytes of a container: a header, a table of sections, and the sections.
//!
//! `docs/format.md` describes the same layout for other readers.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

/// The format version of a file that requires no [feature](crate::Feature). Every Tersa reads it.
pub const FORMAT_VERSION: u32 = 1;

/// The format version of a file that requires features. A reader of version 1 does not look at the
/// header's feature bits, so only a higher version makes it refuse the file.
pub(crate) const VERSION_WITH_FEATURES: u32 = 2;

/// A transfer in text mode would change the high bit or the line end, and so is noticed.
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
    /// A one for each [`Feature`](crate::Feature) that a reader must know.
    pub features: [u64; 3],
    pub checksum: u64,
}

impl Header {
    /// The checksum of all fields before the checksum.
    pub(crate) fn expected_checksum(&self) -> u64 {
        checksum(&bytemuck::bytes_of(self)[..std::mem::offset_of!(Self, checksum)])
    }
}

/// A cache line of bytes. An array of these holds a container at the alignment that it needs.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[cfg_attr(feature = "epserde", derive(epserde::Epserde), epserde(zero_copy))]
#[repr(C, align(64))]
pub(crate) struct Block([u8; 64]);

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
