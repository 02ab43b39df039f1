//! A sequence in space that follows its runs (Mäkinen and Navarro, "Succinct suffix arrays based on run-length
//! encoding", 2005).
//!
//! Positions fall into *buckets* that hold a dozen runs on average. A run is cut where it enters a bucket, so the
//! *piece* that holds a position starts in the same bucket. With buckets of four:
//!
//! ```text
//! sequence        aaab bbaa
//! pieces          aaa  b  bb  aa
//! offsets         0    3  0   2
//! heads           a    b  b   a
//! sorted pieces   aaa  aa  b  bb
//! sorted starts   0    3   5  6   8
//! ```
//!
//! A walk finds its piece, takes the piece's sorted position among the heads, and reads where that piece starts in the
//! sorted sequence.

mod build;
mod read;
mod walk;

use tersa_store::{Array, Persist, Sections, Source};

use crate::PackedInts;
use crate::arch::Kernel;
use crate::memory::prefetch;
use crate::search::partition_point;
use crate::walks::{Walks, load_starts};
use crate::wavelet_tree::{BlockTrees, Lines};
pub use build::RunsBuilder;

/// An offset has 16 bits, so a bucket has at most 2^16 positions.
const MAX_SHIFT: usize = 16;
/// So many offsets are compared at once. As many spare ones follow the last.
const WINDOW: usize = 32;
/// So many sorted starts share a base.
const GROUP_LEN: usize = 16;

/// About 25 + lg(n / r) bits for each of r runs in n symbols, beside those for its symbol. A walk reads four cache
/// lines beside those of a walk in the heads.
#[derive(Debug, Clone)]
pub struct Runs {
    starts: Array<usize>,
    run_count: usize,
    /// A bucket has 2^`shift` positions.
    shift: usize,
    /// The first piece of each bucket, and the end.
    buckets: PackedInts,
    /// Where each piece starts in its bucket.
    offsets: Array<u16>,
    /// The symbol of each piece.
    heads: BlockTrees<Lines>,
    /// A sorted start is the base of its group plus its own distance from that.
    bases: PackedInts,
    distances: PackedInts,
}

/// A position, as the number of its piece and its distance from the start of that.
#[derive(Debug, Clone, Copy, Default)]
struct InPiece {
    piece: usize,
    depth: usize,
}

impl Runs {
    /// The number of runs.
    pub fn run_count(&self) -> usize {
        self.run_count
    }

    /// The piece that holds `position`. The last piece also serves for the end of the sequence.
    #[inline(always)]
    fn find(&self, kernel: impl Kernel, position: usize) -> InPiece {
        let inside = position.min(self.count().saturating_sub(1));
        let (bucket, offset) = (inside >> self.shift, self.offset_of(inside));
        let mut first = self.buckets.at(bucket);
        let mut len = self.buckets.at(bucket + 1).saturating_sub(first);
        while len > WINDOW {
            let half = len / 2;
            if self.offset(first.wrapping_add(half)) <= offset {
                (first, len) = (first.wrapping_add(half), len - half);
            } else {
                len = half;
            }
        }
        let window = self.offsets.get(first..).and_then(<[u16]>::first_chunk::<WINDOW>);
        let started = window.map_or(0, |window| kernel.leading_at_most(window, offset)).min(len);
        let piece = first.wrapping_add(started.saturating_sub(1)).min(self.heads.count());
        let depth = usize::from(offset.wrapping_sub(self.offset(piece)));
        InPiece { piece, depth: depth + usize::from(position > inside) }
    }

    /// Starts to fetch the offsets that [`find`](Self::find) compares.
    #[inline(always)]
    fn prefetch_offsets(&self, position: usize) {
        let first = self.buckets.at(position >> self.shift);
        prefetch(&self.offsets, first);
        prefetch(&self.offsets, first.wrapping_add(WINDOW - 1));
    }

    #[inline(always)]
    fn offset_of(&self, position: usize) -> u16 {
        (position & ((1 << self.shift) - 1)) as u16
    }

    #[inline(always)]
    fn offset(&self, piece: usize) -> u16 {
        self.offsets.get(piece).copied().unwrap_or(0)
    }

    /// The first position of `piece`, by a binary search of the buckets.
    fn start_of(&self, piece: usize) -> usize {
        let after = partition_point(1..self.buckets.len(), |at| self.buckets.at(at) <= piece);
        ((after - 1) << self.shift) + usize::from(self.offset(piece))
    }

    /// Where the piece with this `sorted` position among the heads starts in the sorted sequence.
    #[inline(always)]
    fn sorted_start(&self, sorted: usize) -> usize {
        self.bases.at(sorted / GROUP_LEN).wrapping_add(self.distances.at(sorted))
    }

    #[inline(always)]
    fn prefetch_sorted_start(&self, sorted: usize) {
        self.bases.prefetch(sorted / GROUP_LEN);
        self.distances.prefetch(sorted);
    }
}

impl Persist for Runs {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("starts", &self.starts);
        sections.numbers("shape", &[self.run_count, self.shift]);
        sections.part("buckets", &self.buckets);
        sections.array("offsets", &self.offsets);
        sections.part("heads", &self.heads);
        sections.part("bases", &self.bases);
        sections.part("distances", &self.distances);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let ((starts, len), [run_count, shift]) = (load_starts(source)?, source.numbers("shape")?);
        source.require(shift <= MAX_SHIFT && run_count <= len, "shape")?;
        let (buckets, heads): (PackedInts, BlockTrees<Lines>) =
            (source.part("buckets")?, source.part("heads")?);
        source.require(buckets.len() == len.div_ceil(1 << shift) + 1, "buckets")?;
        source.require(heads.alphabet_len() == starts.len() - 1, "heads")?;
        let offsets = source.array_of_len("offsets", heads.count() + WINDOW)?;
        let (bases, distances) = (source.part("bases")?, source.part("distances")?);
        Ok(Self { starts, run_count, shift, buckets, offsets, heads, bases, distances })
    }
}
