//! DC3, the linear-time suffix sorter of Kärkkäinen and Sanders (2003).
//!
//! The *sample* is the suffixes at positions 1 and 2 modulo 3.
//!
//! 1. Sort the sample by its first three symbols, and name each triple by its rank.
//! 2. If names repeat, sort the suffixes of the text of names, which is two thirds as long.
//! 3. Sort the other suffixes by their first symbol and the rank of the sample suffix after it.
//! 4. Merge. Within two symbols, any two suffixes both reach the sample.
//!
//! ```text
//! banana   sample triples   1 ana   4 na$   2 nan   5 a$$
//!          names            1       2       3       0        so the order is 5 1 4 2
//!          the others       3 (a, rank of 4)   0 (b, rank of 1)
//!          merged           5 3 1 0 4 2
//! ```
//!
//! Every step runs on all threads.

mod merge;
mod tuples;

use tersa_bits::{parallel, width_of};

use crate::offset::{Offset, TASK_LEN, scatter};
use crate::symbol::{Letter, largest};
use tuples::SortedTuples;

/// The suffix array of `text`.
pub(crate) fn sort<L: Letter, O: Offset>(text: &[L]) -> Vec<O> {
    if text.is_empty() {
        return Vec::new();
    }
    let symbol_bits = width_of(largest(text) as u64 + 1);
    let sample: Vec<O> = sort_sample(text, symbol_bits);
    let ranks: Vec<O> = scatter(sample.len(), |rank| slot(sample[rank].index()), |rank| rank + 1);
    let level = Level { text, ranks: &ranks };

    let pair = |position: usize, field: usize| match field {
        0 => symbol(text, position),
        _ => level.rank(position + 1),
    };
    let widths = [symbol_bits, width_of(sample.len() as u64)];
    let others = SortedTuples::new(text.len().div_ceil(3), |index| 3 * index, widths, pair);
    let others = others.into_positions();
    merge::merge(&level, &sample[usize::from(text.len() % 3 == 1)..], &others)
}

/// The positions of the sample, in the order of their suffixes.
///
/// The text of names has the triples at 1 modulo 3, then those at 2. The last of the first half
/// must reach past the end, so that no comparison runs on into the second half. If the length is 1
/// modulo 3, the empty suffix joins the sample for that purpose.
fn sort_sample<L: Letter, O: Offset>(text: &[L], symbol_bits: u32) -> Vec<O> {
    let half = text.len().div_ceil(3);
    let position = |index: usize| if index < half { 3 * index + 1 } else { 3 * (index - half) + 2 };
    let triple = |position: usize, field: usize| symbol(text, position + field);
    let triples = SortedTuples::<O>::new(half + text.len() / 3, position, [symbol_bits; 3], triple);
    if triples.are_distinct() {
        return triples.into_positions();
    }
    let names = triples.into_names(|position| position / 3 + (position % 3 - 1) * half);
    let mut sample: Vec<O> = sort(&names);
    parallel::for_each(sample.chunks_mut(TASK_LEN), |task| {
        for entry in task {
            *entry = O::from_index(position(entry.index()));
        }
    });
    sample
}

/// A text whose sample has been ranked.
struct Level<'a, L, O> {
    text: &'a [L],
    /// From 1, by [`slot`].
    ranks: &'a [O],
}

impl<L: Letter, O: Offset> Level<'_, L, O> {
    /// The rank of the sample suffix at `position`; 0 past the end.
    #[inline(always)]
    fn rank(&self, position: usize) -> u64 {
        self.ranks.get(slot(position)).map_or(0, |rank| rank.index() as u64)
    }
}

/// The number of sample positions before `position`.
#[inline(always)]
fn slot(position: usize) -> usize {
    position - position.div_ceil(3)
}

/// The symbol at `position`, plus 1; 0 past the end.
#[inline(always)]
fn symbol<L: Letter>(text: &[L], position: usize) -> u64 {
    text.get(position).map_or(0, |symbol| symbol.index() as u64 + 1)
}
