//! The LCP array under a tree of its minima, with 64 children to a node.

use std::ops::Range;

use tersa_sa_construct::Numbers;
use tersa_sa_construct::internal::Letter;
use tersa_sa_construct::with_slice;

const FANOUT: usize = 64;

/// Each query scans at most two nodes on each of the lg n / 6 levels, and usually a few entries.
#[derive(Debug)]
pub(crate) struct Minima {
    /// The LCP array first. Each further level has the minima of the one before it.
    levels: Vec<Numbers>,
}

impl Minima {
    pub(crate) fn new(lcp: Numbers) -> Self {
        let mut levels = vec![lcp];
        while let Some(below) = levels.last().filter(|level| level.len() > FANOUT) {
            levels.push(with_slice!(below.slice(), |entries| {
                let minima = entries.chunks(FANOUT).filter_map(|chunk| chunk.iter().copied().min());
                minima.collect::<Vec<_>>().into()
            }));
        }
        Self { levels }
    }

    /// The entry of `row`, which is 0 past the end.
    #[inline(always)]
    pub(crate) fn lcp(&self, row: usize) -> usize {
        self.entry(0, row)
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, row: usize) {
        with_slice!(self.levels[0].slice(), |entries| tersa_bits::memory::prefetch(entries, row));
    }

    /// All rows that share `depth` symbols, at least one, with `rows`.
    pub(crate) fn widen(&self, rows: Range<usize>, depth: usize) -> Range<usize> {
        self.nearest_below(rows.start, depth, false)..self.nearest_below(rows.end, depth, true)
    }

    /// What the suffixes in two different rows share.
    pub(crate) fn shared(&self, one: usize, other: usize) -> usize {
        let (mut start, mut end, mut least) = (one.min(other) + 1, one.max(other) + 1, usize::MAX);
        for level in &self.levels {
            // The entries of whole nodes are left to the next level.
            let whole = start.div_ceil(FANOUT)..end / FANOUT;
            let is_last = whole.is_empty() || level.len() <= FANOUT;
            let ends = if is_last {
                [start..end, 0..0]
            } else {
                [start..whole.start * FANOUT, whole.end * FANOUT..end]
            };
            for part in ends {
                let here = with_slice!(level.slice(), |entries| entries[part]
                    .iter()
                    .min()
                    .map(|one| one.index()));
                least = least.min(here.unwrap_or(usize::MAX));
            }
            if is_last {
                break;
            }
            (start, end) = (whole.start, whole.end);
        }
        least
    }

    /// The nearest row at or beyond `row` whose entry is below `depth`. The first row's is, and the
    /// end's.
    fn nearest_below(&self, row: usize, depth: usize, is_forward: bool) -> usize {
        let step = |index: usize| if is_forward { index + 1 } else { index - 1 };
        // A scan enters a node at this child.
        let first_child = if is_forward { 0 } else { FANOUT - 1 };
        let (mut level, mut index) = (0, row);
        while self.entry(level, index) >= depth {
            index = step(index);
            if index % FANOUT == first_child && level + 1 < self.levels.len() {
                (level, index) = (level + 1, index / FANOUT);
            }
        }
        while level > 0 {
            (level, index) = (level - 1, index * FANOUT + first_child);
            while self.entry(level, index) >= depth {
                index = step(index);
            }
        }
        index.min(self.levels[0].len())
    }

    #[inline(always)]
    fn entry(&self, level: usize, index: usize) -> usize {
        self.levels[level].get(index).unwrap_or(0) as usize
    }
}
