//! Which way a build goes: the fastest that fits its memory.

use tersa_bits::internal::thread_count;

use super::{LCP_SAMPLES, Shape};
use crate::merge::least_for_parts;
use crate::{Algorithm, Kind, Options};

/// A shorter text is not worth a merge.
const MIN_MERGED_LEN: u64 = 1 << 20;
/// Each thread adds a part to a merge, and so a pass over half the text. From so many threads on, that is more work than the
/// blockwise sorter has, whose work does not depend on them.
const MAX_MERGING_THREADS: usize = 24;
/// What a merge may take beside the text and a suffix array that it keeps. More would make it hardly faster.
const BESIDE_ARRAY: f64 = 1.75;

/// A way from a text to the rows of its index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Way {
    /// The whole suffix array is sorted at once.
    Whole,
    Blocks,
    Merge,
}

impl Options {
    /// The fastest way within the memory for `len` positions over so many `symbols` of `width` bytes, or else the leanest.
    pub(crate) fn way(&self, len: u64, symbols: usize, width: usize) -> Way {
        let (ways, least) =
            (self.ways(len, width), |way: &&Way| self.least_for(**way, len, symbols));
        let fastest = ways.iter().find(|way| least(way) <= self.memory);
        fastest.or(ways.iter().min_by_key(least)).copied().unwrap_or(Way::Whole)
    }

    /// The way to an index together with its whole suffix array, if those fit with so many bytes `beside` for each row.
    pub(crate) fn way_to_array(
        &self,
        len: u64,
        symbols: usize,
        width: usize,
        beside: f64,
    ) -> Option<Way> {
        let text = Shape::new(len, symbols);
        let held = width as f64 + text.offset + self.growing(&text);
        // A whole sort replaces the text by its letters, which may be wider than its symbols.
        let whole =
            (Way::Whole, (held + (text.letter - width as f64).max(0.0)).max(self.sorting(&text)));
        let (way, building) = match self.ways(len, width) {
            _ if self.algorithm == Algorithm::Blockwise && self.kind != Kind::Plain => return None,
            // Beside the array there is room only for short parts and wavelet trees, which two threads do not make up for.
            [Way::Merge, ..]
                if thread_count() <= 2
                    && text.letter == 1.0
                    && self.algorithm == Algorithm::Auto =>
            {
                whole
            }
            [Way::Merge, ..] | [Way::Blocks, Way::Merge] => (
                Way::Merge,
                held + least_for_parts(len, &text, Kind::Fm, false) as f64 / len.max(1) as f64,
            ),
            _ => whole,
        };
        let peak = building.max(held + LCP_SAMPLES[0] + beside / 4.0);
        (peak * len as f64 <= self.memory as f64).then_some(way)
    }

    /// These options for a merge that keeps the suffix array of `len` positions.
    pub(crate) fn for_merging_array(self, len: u64) -> Self {
        let rank = if u32::try_from(len).is_ok() { 4.0 } else { 8.0 };
        let memory = self.memory.min(((1.0 + rank + BESIDE_ARRAY) * len as f64) as u64);
        self.memory(memory)
    }

    /// The ways for a text of `len` symbols of `width` bytes, the fastest first.
    pub(super) fn ways(&self, len: u64, width: usize) -> &'static [Way] {
        let can_merge = width == 1 && self.kind.is_merged();
        let prefers_blocks =
            || self.checked_sorter().is_ok_and(|sorter| sorter.prefers_blocks(len as usize));
        match self.algorithm {
            _ if self.kind == Kind::Plain => &[Way::Whole],
            Algorithm::Sais | Algorithm::Dc3 => &[Way::Whole],
            Algorithm::Blockwise => &[Way::Blocks],
            Algorithm::Merge if can_merge => &[Way::Merge],
            _ if can_merge && len >= MIN_MERGED_LEN => match thread_count() {
                _ if !cfg!(feature = "libsais") => &[Way::Blocks, Way::Merge],
                1 => &[Way::Whole, Way::Merge, Way::Blocks],
                ..MAX_MERGING_THREADS => &[Way::Merge, Way::Blocks],
                _ => &[Way::Blocks, Way::Merge],
            },
            _ if prefers_blocks() => &[Way::Blocks],
            _ => &[Way::Whole, Way::Blocks],
        }
    }
}
