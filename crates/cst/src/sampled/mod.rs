//! The succinct suffix tree with block lookup tables.

mod block_table;

use std::num::NonZeroU32;
use std::ops::Range;

use tersa_bits::{Parentheses, partition_point};
use tersa_csa::internal::{ShortPatterns, Sorted};
use tersa_csa::{Csa, Options, Part, Row, Rows, Text};
use tersa_sa_construct::internal::Letter;
use tersa_sa_construct::{Numbers, with_slice};
use tersa_store::{Persist, Sections, Source};

use crate::descent::Descent;
use crate::{Error, topology};
use block_table::{BlockTable, GROUP_LEN};

/// The suffix tree of Munro, Raman and Rao ("Space efficient suffix trees", 2001) over every b-th row,
/// in at most 4.5 n / b bits beyond the suffix array, and two tables of O(√n) entries.
///
/// A short pattern is answered by a table. A longer one descends the tree to the sampled rows that
/// start with it, or to the gap where they would be. The ends of its rows are then in the two blocks
/// beside those, where a second table finds them, four suffixes at a time.
///
/// It needs nothing of the suffix array but lookups and the text. A search through v nodes takes at
/// most 3v + lg n lookups, and O(lg b) more for the blocks.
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
    block_table: BlockTable,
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
        let tree = sampled_topology(sorted.into_positions().look_up_in(&permuted), block_len);
        let (short_patterns, block_table) = (short_patterns(&csa), BlockTable::new(csa.len()));
        Ok(Self { csa, block_len, tree, short_patterns, block_table })
    }

    /// The suffix array. O(1).
    pub fn csa(&self) -> &C {
        &self.csa
    }

    /// The size of each part. O(1) per array.
    pub fn parts(&self) -> Vec<Part> {
        Part::of(self)
    }

    /// The rows that start with `pattern`, at the cost that the type's description gives.
    pub fn search(&self, pattern: &[C::Symbol]) -> Rows {
        let alphabet = self.csa.alphabet();
        let digit = |symbol| alphabet.binary_search(&symbol).unwrap_or(usize::MAX);
        let [start, end] = match self.short_patterns.longest_suffix(pattern, digit) {
            (node, []) => self.short_patterns.bounds_of(node),
            _ => {
                let descent = Descent::new(&self.csa, &self.tree, self.block_len);
                let leaves = descent.leaves(pattern).unwrap_or_default();
                [
                    self.bound_before(leaves.start, pattern, |rows| rows.start),
                    self.bound_before(leaves.end, pattern, |rows| rows.end),
                ]
            }
        };
        Rows::new(Row(start as u64), Row(self.csa.len().min(end as u64)))
    }

    /// One end of the rows of `pattern`, which is known to lie after the sampled row before `leaf`, and
    /// no later than the row of `leaf`. `end_of` says which end.
    ///
    /// The block between those rows is cut into groups of four. A binary search finds the first group
    /// that does not lie wholly before the bound, and the block table finds the bound in it.
    fn bound_before(
        &self,
        leaf: usize,
        pattern: &[C::Symbol],
        end_of: fn(Range<usize>) -> usize,
    ) -> usize {
        let row = |leaf: usize| leaf.saturating_mul(self.block_len).min(self.csa.len() as usize);
        let block = if leaf == 0 { 0..0 } else { row(leaf - 1) + 1..row(leaf) };
        let group_start = |group: usize| block.start + group * GROUP_LEN;
        let bound_in = |group: usize| {
            let rows = group_start(group)..block.end.min(group_start(group + 1));
            rows.start + end_of(self.range_among(rows.clone(), pattern))
        };
        let last = block.len().saturating_sub(1) / GROUP_LEN;
        bound_in(partition_point(0..last, |group| bound_in(group) == group_start(group + 1)))
    }

    /// Which of up to four `rows` start with `pattern`, counted from the first of them.
    fn range_among(&self, rows: Range<usize>, pattern: &[C::Symbol]) -> Range<usize> {
        let rows = Rows::new(Row(rows.start as u64), Row(rows.end as u64));
        let starts: Vec<_> = self.csa.locate_rows(rows).collect();
        self.block_table.range_among(&self.csa.read_many(&starts, pattern.len()), pattern)
    }
}

/// The tree over every `block_len`-th row. The LCP of two sampled rows is the least entry between them.
fn sampled_topology(lcp: Numbers, block_len: usize) -> Parentheses {
    with_slice!(lcp.slice(), |lcp| {
        let (first, rest) = lcp.split_at(lcp.len().min(1));
        let blocks = rest.chunks_exact(block_len).filter_map(|block| block.iter().min());
        topology::of_lcp(first.iter().chain(blocks).map(|entry| entry.index() as u64))
    })
}

/// The table of all patterns up to the greatest length at which they are at most √n.
fn short_patterns(csa: &impl Csa) -> ShortPatterns {
    let (alphabet, room) = (csa.alphabet(), csa.len().isqrt() as usize);
    let (mut node_count, mut next_level) = (1, alphabet.len());
    while next_level > 0 && node_count + next_level <= room {
        node_count += next_level;
        next_level *= alphabet.len();
    }
    let prepend = |digit: usize, [start, end]: [usize; 2]| {
        let rows = csa.prepend(alphabet[digit], Rows::new(Row(start as u64), Row(end as u64)));
        [rows.start().0 as usize, rows.end().0 as usize]
    };
    ShortPatterns::new(alphabet.len(), node_count, csa.len() as usize, &prepend)
}

impl<C: Csa> Persist for SampledTree<C> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("csa", &self.csa);
        sections.numbers("topology/block", &[self.block_len]);
        sections.part("topology", &self.tree);
        sections.part("short-patterns", self.short_patterns.bounds());
        self.block_table.save_in(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let ([block_len], tree) = (source.numbers("topology/block")?, source.part("topology")?);
        let csa: C = source.part("csa")?;
        let short_patterns =
            ShortPatterns::of_bounds(csa.alphabet().len(), source.part("short-patterns")?);
        let block_table = BlockTable::load_from(source, csa.len())?;
        Ok(Self { csa, block_len, tree, short_patterns, block_table })
    }
}
