//! The figures of a text from which the memory of a build follows.

use tersa_bits::width_of;

/// What matters of a text. Sizes are in bytes.
pub(crate) struct Shape {
    pub(super) symbols: f64,
    /// A letter as a whole number of bytes, and packed.
    pub(crate) letter: f64,
    pub(crate) packed: f64,
    /// A position as an integer, and packed.
    pub(super) offset: f64,
    pub(super) position: f64,
    /// The ranks and a block of the blockwise sorter.
    pub(crate) blocks: f64,
    /// The digits of a 4-ary Huffman code, if all symbols are equally frequent.
    pub(super) digits: f64,
}

impl Shape {
    pub(crate) fn new(len: u64, symbols: usize) -> Self {
        Self {
            symbols: symbols as f64,
            letter: match symbols {
                ..0x100 => 1.0,
                0x100..0x1_0000 => 2.0,
                _ => 4.0,
            },
            packed: f64::from(width_of(symbols as u64).max(1)) / 8.0,
            offset: if len < i32::MAX as u64 { 4.0 } else { 8.0 },
            position: f64::from(width_of(len)) / 8.0,
            blocks: if u32::try_from(len).is_ok() { 0.55 } else { 1.1 },
            digits: ((symbols + 1) as f64).log(4.0).max(1.0) + 0.2,
        }
    }
}
