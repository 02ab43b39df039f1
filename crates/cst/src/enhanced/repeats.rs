//! Repeats, by a sweep over the LCP intervals.

use std::ops::Range;

use tersa_bits::internal::push_joined;
use tersa_bits::memory::LOOKAHEAD;
use tersa_csa::{Position, Symbol};

use super::EnhancedSuffixArray;
use crate::Repeat;
use crate::repeat::Least;

/// Some consecutive rows below an inner node of the suffix tree.
#[derive(Debug, Clone, Copy)]
struct Leaves {
    count: usize,
    first_position: usize,
    /// The letter before all of them, or 0 if they differ in it.
    before: usize,
}

impl Leaves {
    #[inline(always)]
    fn join(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            first_position: self.first_position.min(other.first_position),
            before: if self.before == other.before { self.before } else { 0 },
        }
    }
}

impl<S: Symbol> EnhancedSuffixArray<S> {
    /// The longest substring that occurs twice, and of several the one that occurs first. O(n).
    pub fn longest_repeat(&self) -> Option<Repeat> {
        let longest = (0..self.0.len()).map(|row| self.0.minima.lcp(row)).max()?;
        self.repeats(longest as u64, 1).pop()
    }

    /// The first `limit` maximal repeats of at least `min_len` symbols, in their order. O(n), and the
    /// sorting of the result.
    ///
    /// A repeat is maximal if it loses an occurrence with any symbol added at either end.
    ///
    /// ```
    /// # use tersa_cst::EnhancedSuffixArray;
    /// # use tersa_cst::csa::{Options, Position};
    /// let repeats = EnhancedSuffixArray::new("banana", &Options::new())?.repeats(1, 10);
    /// let found: Vec<_> = repeats.iter().map(|repeat| (repeat.first(), repeat.occurrences())).collect();
    /// assert_eq!(found, [(Position(1)..Position(4), 2), (Position(1)..Position(2), 3)]); // ana, a
    /// # Ok::<(), tersa_cst::Error>(())
    /// ```
    pub fn repeats(&self, min_len: u64, limit: usize) -> Vec<Repeat> {
        let (arrays, mut repeats) = (&*self.0, Least::new(limit));
        let depth_after = |row: usize| {
            Some(arrays.minima.lcp(row + 1)).filter(|&lcp| lcp as u64 >= min_len).unwrap_or(0)
        };
        // The open nodes, each with its depth and its leaves so far.
        let mut open: Vec<(usize, Leaves)> = Vec::new();
        for row in 0..arrays.len() {
            let depth = depth_after(row);
            if depth == 0 && open.is_empty() {
                continue;
            }
            arrays.sorted.prefetch_letter(arrays.position(row + LOOKAHEAD).wrapping_sub(1));
            let mut leaves = Leaves {
                count: 1,
                first_position: arrays.position(row),
                before: arrays.letter_before(row),
            };
            while let Some((len, earlier)) = open.pop_if(|(len, _)| *len >= depth) {
                leaves = earlier.join(leaves);
                if len > depth && leaves.before == 0 {
                    repeats.push(Repeat::new(
                        len as u64,
                        leaves.first_position as u64,
                        leaves.count as u64,
                    ));
                }
            }
            if depth > 0 {
                open.push((depth, leaves));
            }
        }
        repeats.finish().0
    }

    /// The merged stretches that repeats of at least `min_len` symbols cover, in order. With
    /// `keep_first`, the first copy of each repeat does not count, so that cutting the stretches out
    /// leaves one. O(n).
    pub fn repeated_spans(&self, min_len: u64, keep_first: bool) -> Vec<Range<Position>> {
        // A longer repeat is the union of its windows of the least length, which are repeats too.
        let (arrays, len) = (&*self.0, min_len.max(1));
        let mut starts = vec![0u64; arrays.len().div_ceil(64)];
        // Equal windows are neighbouring rows. This is the earliest position in the run at hand.
        let mut first_position = 0;
        for row in 0..arrays.len() {
            let position = arrays.position(row);
            if (arrays.minima.lcp(row) as u64) < len {
                first_position = position;
                continue;
            }
            let later = first_position.max(position);
            first_position = first_position.min(position);
            starts[later / 64] |= 1 << (later % 64);
            if !keep_first {
                starts[first_position / 64] |= 1 << (first_position % 64);
            }
        }
        let mut spans = Vec::new();
        for start in (0..arrays.len() as u64)
            .filter(|start| starts[*start as usize / 64] >> (start % 64) & 1 == 1)
        {
            push_joined(&mut spans, Position(start)..Position(start.saturating_add(len)));
        }
        spans
    }
}
