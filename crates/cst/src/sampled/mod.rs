//! The succinct suffix tree with block lookup tables.

mod block_table;
mod short_patterns;

use std::num::NonZeroU32;
use std::ops::Range;

use tersa_bits::{Parentheses, partition_point};
use tersa_csa::internal::Sorted;
use tersa_csa::{Csa, Options, Part, Row, Rows, Text};
use tersa_sa_construct::with_vec;
use tersa_store::{Persist, Sections, Source};

use crate::Error;
use crate::descent::Descent;
use crate::topology;
use block_table::{GROUP_LEN, range_among};
use short_patterns::ShortPatterns;

/// The suffix tree of Munro, Raman and Rao ("Space efficient suffix trees", 2001) over every b-th row,
/// in at most 4.5 n / b bits beyond the suffix array.
///
/// A short pattern is answered by a table. A longer one descends the tree to the sampled rows that
/// start with it, or to the gap where they would be. The ends of its rows are then in the two blocks
/// beside those, where a second table finds them, four suffixes at a time.
///
/// It needs nothing of the suffix array but lookups and the text. A search takes O(lg n) lookups for
/// each node on its way, and O(lg b) for the blocks.
///
/// ```
/// use tersa_csa::{Options, Plain};
/// use tersa_cst::SampledTree;
///
/// let tree = SampledTree::<Plain>::new("abracadabra", &Options::new(), 4.try_into()?)?;
/// assert_eq!(tree.search(b"abra").len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct SampledTree<C> {
    csa: C,
    block_len: usize,
    tree: Parentheses,
    short_patterns: ShortPatterns,
}

impl<C: Csa> SampledTree<C> {
    /// Builds the suffix array and the tree over one row in `block_len`, in linear time.
    pub fn new(
        text: impl Into<Text<C::Symbol>>,
        options: &Options,
        block_len: NonZeroU32,
    ) -> Result<Self, Error> {
        let (sorted, block_len) = (Sorted::new(text.into(), options)?, block_len.get() as usize);
        let (csa, permuted): (C, _) = (sorted.index(), sorted.permuted_lcp());
        let mut lcp = sorted.into_positions();
        lcp.look_up_in(&permuted);
        let tree = with_vec!(lcp, |lcp| {
            // Two sampled rows share the least of what the rows between them share.
            let (first, rest) = lcp.split_at(lcp.len().min(1));
            let blocks = rest.chunks_exact(block_len).filter_map(|block| block.iter().min());
            topology::of_lcp(&mut first.iter().chain(blocks).copied().collect::<Vec<_>>()).0
        });
        Ok(Self { short_patterns: ShortPatterns::new(&csa), csa, block_len, tree })
    }

    /// The suffix array. O(1).
    pub fn csa(&self) -> &C {
        &self.csa
    }

    /// The size of each part. O(1) per array.
    pub fn parts(&self) -> Vec<Part> {
        Part::of(self)
    }

    /// The rows that start with `pattern`.
    pub fn search(&self, pattern: &[C::Symbol]) -> Rows {
        self.trace(pattern).0
    }

    /// The rows that start with `pattern`, and how many groups of suffixes the block table was asked
    /// about.
    #[doc(hidden)]
    pub fn trace(&self, pattern: &[C::Symbol]) -> (Rows, usize) {
        if let Some(rows) = self.short_patterns.get(self.csa.alphabet(), pattern) {
            return (rows, 0);
        }
        let descent = Descent { csa: &self.csa, tree: &self.tree, stride: self.block_len };
        let (leaves, mut groups) = (descent.leaves(pattern).unwrap_or_default(), 0);
        let mut bound = |leaf: usize, end_of: fn(Range<usize>) -> usize| {
            // The bound is after the sampled row before this leaf, and no later than the leaf's.
            let row =
                |leaf: usize| leaf.saturating_mul(self.block_len).min(self.csa.len() as usize);
            let block = leaf.checked_sub(1).map_or(0, |before| row(before) + 1)..row(leaf);
            let mut in_group = |group: usize| {
                let start = block.start + group * GROUP_LEN;
                groups += 1;
                start + end_of(self.among(start..block.end.min(start + GROUP_LEN), pattern))
            };
            let last = block.len().saturating_sub(1) / GROUP_LEN;
            let group = partition_point(0..last, |group| {
                in_group(group) == block.start + (group + 1) * GROUP_LEN
            });
            Row(in_group(group) as u64)
        };
        let (start, end) =
            (bound(leaves.start, |range| range.start), bound(leaves.end, |range| range.end));
        (Rows::new(start, end.min(Row(self.csa.len()))), groups)
    }

    fn among(&self, rows: Range<usize>, pattern: &[C::Symbol]) -> Range<usize> {
        let starts = self.csa.locate_rows(Rows::new(Row(rows.start as u64), Row(rows.end as u64)));
        range_among(&self.csa.read_many(&starts.collect::<Vec<_>>(), pattern.len()), pattern)
    }
}

impl<C: Csa> Persist for SampledTree<C> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("csa", &self.csa);
        sections.numbers("topology/block", &[self.block_len]);
        sections.part("topology", &self.tree);
        sections.part("short-patterns", &self.short_patterns);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let ([block_len], short_patterns) =
            (source.numbers("topology/block")?, source.part("short-patterns")?);
        Ok(Self {
            csa: source.part("csa")?,
            block_len,
            tree: source.part("topology")?,
            short_patterns,
        })
    }
}
