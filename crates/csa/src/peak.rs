//! How much memory a build takes.
//!
//! The figures are bytes per position. They bound what is measured on texts that do not compress.

use tersa_bits::width_of;

use crate::{Algorithm, Kind, Options};

/// A 2-bit digit of a wavelet tree, with its share of the counts.
const DIGIT: f64 = 64.0 / 224.0;
/// The bytes for each symbol of a large alphabet while its Huffman tree is made, and afterwards.
const WIDE_BYTES_PER_SYMBOL: [f64; 2] = [200.0, 60.0];

impl Options {
    /// About the most bytes of memory that a build takes, its text included, for `len` positions over
    /// `symbols` different bytes. O(1).
    pub fn peak(&self, len: u64, symbols: usize) -> u64 {
        let text = Shape::new(len, symbols);
        let is_blockwise =
            self.checked_sorter().is_ok_and(|sorter| sorter.prefers_blocks(len as usize));
        let building = match self.kind {
            Kind::Plain => text.letter + 3.0 * text.offset + self.stored(&text),
            _ if is_blockwise => text.packed + text.blocks + self.growing(&text),
            // The suffix array is freed as the index grows, but Ψ is then held whole.
            Kind::Fm | Kind::FmSmall => text.letter + text.offset.max(self.growing(&text)) + 0.5,
            _ => text.letter + text.offset + self.growing(&text),
        };
        let sorting =
            if is_blockwise && self.kind != Kind::Plain { 0.0 } else { self.sorting(&text) };
        (building.max(sorting) * len as f64) as u64
    }

    /// Like [`peak`](Self::peak) for a job that sorts all suffixes at once, and then holds so many
    /// `arrays` of positions beside the text, as a suffix tree's build does. O(1).
    pub fn peak_with_arrays(&self, len: u64, symbols: usize, arrays: f64) -> u64 {
        let text = Shape::new(len, symbols);
        (self.sorting(&text).max(text.letter + arrays * text.offset) * len as f64) as u64
    }

    /// About the most bytes that the finished index of such a text takes. O(1).
    pub fn size(&self, len: u64, symbols: usize) -> u64 {
        (self.stored(&Shape::new(len, symbols)) * len as f64) as u64
    }

    /// Like [`peak`](Self::peak) for a [`WideFmIndex`](crate::WideFmIndex) over at most so many different `symbols` of
    /// 32 bits, beside which so many more `arrays` of positions are held. O(1).
    #[doc(hidden)]
    pub fn wide_peak(&self, len: u64, symbols: usize, arrays: f64) -> u64 {
        let text = Shape::new(len, symbols);
        let samples = (1.0 + 1.5 * text.position) / f64::from(self.sample.max(1));
        let stored = DIGIT * text.digits + samples;
        // libsais sorts a copy of letters that are wider than 16 bits.
        let copy = if text.letter > 2.0 { text.offset } else { 0.0 };
        let translating = size_of::<u32>() as f64 + text.letter;
        let held = text.letter + arrays.max(1.0) * text.offset;
        let [shaping, shaped] =
            WIDE_BYTES_PER_SYMBOL.map(|bytes| bytes * symbols as f64 / len.max(1) as f64);
        // The Huffman tree is made before the suffixes are sorted, unless other arrays need them first.
        let beside_shaping = if arrays > 1.0 { held } else { text.letter };
        let sorting = (self.sorting(&text) + copy).max(held) + stored + shaped;
        (translating.max(beside_shaping + shaping).max(sorting) * len as f64) as u64
    }

    /// A sort of all suffixes at once.
    fn sorting(&self, text: &Shape) -> f64 {
        let own = match self.algorithm {
            Algorithm::Blockwise => text.offset + text.packed + text.blocks,
            Algorithm::Auto | Algorithm::Sais if cfg!(feature = "libsais") => 1.05 * text.offset,
            _ => 7.0 + 2.0 * text.offset,
        };
        text.letter + own
    }

    /// The index, and what it is made from.
    fn growing(&self, text: &Shape) -> f64 {
        let next_level = match self.kind {
            Kind::Fm | Kind::FmSmall | Kind::Plain => return self.stored(text),
            Kind::Sadakane => 0.0,
            // The next level has one position in 2^(5 ε), and its inverse is made beside it.
            Kind::GrossiVitter => 2.5 * text.offset / (5.0 * self.epsilon).ceil().exp2(),
        };
        self.stored(text) + text.packed + 0.15 + next_level
    }

    fn stored(&self, text: &Shape) -> f64 {
        let samples = (1.0 + 1.5 * text.position) / f64::from(self.sample.max(1)) + 0.01;
        match self.kind {
            Kind::Fm | Kind::FmSmall => {
                DIGIT * text.digits + text.symbols / 3200.0 + samples + 0.02
            }
            Kind::Sadakane => text.packed + 0.35 + samples,
            Kind::GrossiVitter => {
                (1.0 + (1.0 / self.epsilon - 1.0).min(4.0)) * (text.packed + 0.45)
            }
            Kind::Plain => text.packed + 2.0 * text.position + 3.5,
        }
    }
}

/// What matters of a text. Sizes are in bytes.
struct Shape {
    symbols: f64,
    /// A letter as a whole number of bytes, and packed.
    letter: f64,
    packed: f64,
    /// A position as an integer, and packed.
    offset: f64,
    position: f64,
    /// The ranks and a block of the blockwise sorter.
    blocks: f64,
    /// The digits of a 4-ary Huffman code, if all symbols are equally frequent.
    digits: f64,
}

impl Shape {
    fn new(len: u64, symbols: usize) -> Self {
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
