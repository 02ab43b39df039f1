//! Reading some consecutive documents of a file, so that several machines can share it.
//!
//! One reading of the whole file notes [`Mark`]s. A later one starts at any of those, and gives the same documents under the same
//! names. What that costs depends on the file:
//!
//! | File | On the way to the mark |
//! |---|---|
//! | Records on lines, or token ids | A seek |
//! | The same, compressed or in another encoding | All before it is decompressed or decoded |
//! | Parquet | Earlier row groups are passed over |
//! | Any other | All before it is parsed |

use std::path::PathBuf;

/// Where a parser stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bookmark {
    /// The bytes of the decoded stream before it.
    pub offset: u64,
    /// The lines, rows or records before it.
    pub number: u64,
}

/// A place between two documents of a file. The default is its start.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Mark {
    /// The documents before it.
    pub documents: u64,
    /// The state of the parser, if its format has so little.
    pub bookmark: Option<Bookmark>,
}

/// Some consecutive documents of a file. The default is all of them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Portion {
    /// The place before the first.
    pub start: Mark,
    /// The number of the file's documents up to its end, unless that is the end of the file.
    pub end: Option<u64>,
}

/// A file of a listing, with all that is needed to read it without that listing.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Detached {
    /// Where it is opened.
    pub path: PathBuf,
    /// What it is called.
    pub name: PathBuf,
    /// Its bytes on disk.
    pub len: u64,
    /// A code for what its neighbours say about it.
    pub place: u8,
    /// Whether the user named it, and did not just name its folder.
    pub is_named: bool,
}
