//! How much memory a build takes.
//!
//! The figures are bytes per position. They bound what is measured on texts that do not compress.

mod shape;
mod way;

use crate::merge::least_for_parts;
use crate::scan::MAX_WINDOWS;
use crate::{Algorithm, AnyCsa, Csa, Kind, Options};
pub(crate) use shape::Shape;
pub(crate) use way::Way;

/// The sample of the LCP array, beside a suffix array and beside an index.
const LCP_SAMPLES: [f64; 2] = [0.25, 0.07];
/// A run in the BWT, and in a build, which holds two BWTs or one with the lists of its samples.
const BYTES_PER_RUN: [f64; 2] = [5.0, 10.0];

/// A 2-bit digit of a wavelet tree, with its share of the counts.
const DIGIT: f64 = 64.0 / 224.0;
/// The bytes for each symbol of a large alphabet while its Huffman tree is made, and afterwards.
const WIDE_BYTES_PER_SYMBOL: [f64; 2] = [200.0, 60.0];

impl Options {
    /// About the most bytes of memory that a build takes, its text included, for `len` positions over
    /// `symbols` different bytes. O(1).
    pub fn peak(&self, len: u64, symbols: usize) -> u64 {
        let way = self.way(len, symbols, 1);
        let least = self.least_for(way, len, symbols);
        match way {
            // A merge uses the memory that it may, up to that of one part for each thread.
            Way::Merge => least.max(self.memory.min(self.least_for(Way::Whole, len, symbols))),
            Way::Whole | Way::Blocks => least,
        }
    }

    /// The least [`memory`](Self::memory) that a build of such a text can do with. O(1).
    #[doc(hidden)]
    pub fn least_memory(&self, len: u64, symbols: usize) -> u64 {
        let ways = self.ways(len, 1).iter();
        ways.map(|&way| self.least_for(way, len, symbols)).min().unwrap_or(0)
    }

    /// The same for [`index_and_scan`](crate::internal::index_and_scan), whose consumer takes so many bytes `beside` for each row. O(1).
    #[doc(hidden)]
    pub fn least_memory_to_scan(&self, len: u64, symbols: usize, beside: f64) -> u64 {
        let text = Shape::new(len, symbols);
        let scanning = 1.0 + self.stored(&text) + Self::least_beside_index(len) + beside;
        // A merge reads the text where it is, and any other way takes a copy.
        let copy =
            if self.ways(len, 1).contains(&Way::Merge) { self.stored(&text).min(1.0) } else { 1.0 };
        let building = self.least_memory(len, symbols) + (copy * len as f64) as u64;
        building.max((scanning * len as f64) as u64)
    }

    /// The bytes for each row that a [`scan`](crate::internal::scan) takes at least, beside its text, its index and its consumer. O(1).
    #[doc(hidden)]
    pub fn least_beside_index(len: u64) -> f64 {
        LCP_SAMPLES[1] + Shape::new(len, 0).offset / MAX_WINDOWS as f64
    }

    /// The least memory in which indexes are [joined](crate::internal::join) to `len` positions, if they have these `weights`
    /// together. O(1).
    #[doc(hidden)]
    pub fn least_memory_to_join(&self, len: u64, symbols: usize, weights: u64) -> u64 {
        let text = Shape::new(len, symbols);
        let worst =
            self.growing(&text) + if self.kind == Kind::Sadakane { text.blocks } else { 0.0 };
        let index = match self.kind {
            Kind::Fm | Kind::FmSmall | Kind::RunLength => weights.min((worst * len as f64) as u64),
            _ => (worst * len as f64) as u64,
        };
        index + least_for_parts(len, &text, self.kind, true)
    }

    /// About what the BWT and the samples of `index` take while they are joined with others. O(1) per array.
    #[doc(hidden)]
    pub fn weight(&self, index: &AnyCsa) -> u64 {
        let size = tersa_store::Persist::size_in_bytes(index) as f64;
        (match (self.kind, index.kind()) {
            (Kind::RunLength, Kind::RunLength) => BYTES_PER_RUN[1] / BYTES_PER_RUN[0] * size,
            (Kind::Fm, Kind::Fm) => 1.08 * size,
            // Its BWT is merged in the layout of `fm`.
            (Kind::FmSmall, Kind::FmSmall) => 1.08 * size + DIGIT * index.len() as f64,
            _ => {
                self.growing(&Shape::new(index.len(), index.alphabet().len())) * index.len() as f64
            }
        }) as u64
    }

    /// The least memory for a build that goes this `way`.
    fn least_for(&self, way: Way, len: u64, symbols: usize) -> u64 {
        let text = Shape::new(len, symbols);
        let growing = self.growing(&text);
        let whole = match self.kind {
            Kind::Plain => text.letter + 3.0 * text.offset + self.stored(&text),
            // The suffix array is freed as the index grows, but Ψ is then held whole.
            Kind::Fm | Kind::FmSmall | Kind::RunLength => {
                text.letter + text.offset.max(growing) + 0.5
            }
            _ => text.letter + text.offset + growing,
        };
        let (bytes, parts) = match way {
            Way::Whole => (whole.max(self.sorting(&text)), 0),
            Way::Blocks => (text.packed + text.blocks + growing, 0),
            // The text is freed as the index grows.
            Way::Merge => {
                let scans = if self.kind == Kind::Sadakane { text.blocks } else { 0.0 };
                ((growing + scans).max(1.0), least_for_parts(len, &text, Kind::Fm, false))
            }
        };
        (bytes * len as f64) as u64 + parts
    }

    /// Like [`peak`](Self::peak) for a job that sorts all suffixes at once, and then holds so many
    /// `arrays` of positions beside the text, as a suffix tree's build does. O(1).
    #[doc(hidden)]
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
            Algorithm::Auto | Algorithm::Sais | Algorithm::Merge if cfg!(feature = "libsais") => {
                1.05 * text.offset
            }
            _ => 7.0 + 2.0 * text.offset,
        };
        text.letter + own
    }

    /// The index, and what it is made from.
    fn growing(&self, text: &Shape) -> f64 {
        let next_level = match self.kind {
            Kind::Fm | Kind::FmSmall | Kind::Plain => return self.stored(text),
            Kind::RunLength => {
                return self.stored(text) + BYTES_PER_RUN[1] - BYTES_PER_RUN[0]
                    + 40.0 / f64::from(self.sample.max(1));
            }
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
            // Every symbol may be a run.
            Kind::RunLength => BYTES_PER_RUN[0] + 3.0 * samples,
            Kind::Plain => text.packed + 2.0 * text.position + 3.5,
        }
    }
}
