//! What a file can require of its reader.

/// Something that a file holds and that format version 1 could not hold.
///
/// A structure [requires](crate::Sections::require) its features when it is saved, and each sets a
/// bit of the file's header. A reader that meets a bit which it does not know says that the file
/// needs a newer Tersa. Sections that a reader may ignore need no feature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    /// An uncompressed suffix array or Burrows–Wheeler transform.
    SuffixArray = 0,
    /// A suffix array with its LCP array and the minima of that.
    EnhancedSuffixArray = 1,
    /// A suffix tree whose nodes are records.
    PointerTree = 2,
    /// A trie or a suffix tray.
    Tray = 3,
    /// All the files of an index, in one container.
    WholeIndex = 4,
    /// A list of removals that adds to an earlier one.
    StackedRemovals = 5,
    /// An FM-index over a large alphabet, such as tokens.
    WideFmIndex = 6,
    /// The tokenizer of an index.
    Tokenizer = 7,
    /// A suffix array whose size follows the runs of its BWT.
    RunLengthIndex = 8,
    /// A small FM-index whose cells come in pairs, and whose marks are in unary.
    CompactFmIndex = 9,
}

impl Feature {
    /// The bits of all features above. A number is never reused.
    pub(crate) const KNOWN: u64 = 0b11_1111_1111;

    pub(crate) fn bit(self) -> u64 {
        1 << self as u32
    }
}
