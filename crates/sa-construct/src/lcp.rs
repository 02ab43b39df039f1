//! The lengths of the prefixes that neighbouring suffixes share.
//!
//! Both algorithms rest on Kasai's observation: if the suffix at `i` shares `l` symbols with its
//! neighbour, the suffix at `i + 1` shares at least `l - 1`. So in the order of the text, the
//! comparisons add up to O(n).
//!
//! The positions may come from a damaged file, so every index that they give is checked.

use tersa_bits::internal::thread_count;
use tersa_bits::memory::{LOOKAHEAD, prefetch_far};
use tersa_bits::parallel;

use crate::Symbol;
use crate::offset::{Offset, TASK_LEN, scatter, tabulate};
use crate::suffix_array::inverse;
use crate::symbol::common_prefix_len;

pub(crate) fn kasai<S: Symbol, O: Offset>(text: &[S], positions: &[O]) -> Vec<O> {
    let mut lcp = vec![O::zeroed(); text.len()];
    let mut shared = 0;
    for (position, row) in inverse(positions).into_iter().map(O::index).enumerate() {
        let neighbour = row.checked_sub(1).map_or(text.len(), |before| positions[before].index());
        shared = extend(text, position, neighbour, shared);
        lcp[row] = O::from_index(shared);
    }
    lcp
}

/// The Φ algorithm of Kärkkäinen, Manzini and Puglisi (2009). It stores each suffix's neighbour in
/// the order of the text, so that one random access per symbol is left, and that can be prefetched.
pub(crate) fn permuted<S: Symbol, O: Offset>(text: &[S], positions: &[O]) -> Vec<O> {
    let neighbour =
        |row: usize| row.checked_sub(1).map_or(text.len(), |row| positions[row].index());
    let mut entries: Vec<O> = scatter(text.len(), |row| positions[row].index(), neighbour);

    // Each task starts from nothing, which may cost it n comparisons. So there are few.
    let task_len = text.len().div_ceil(8 * thread_count()).max(TASK_LEN);
    parallel::for_each(entries.chunks_mut(task_len).enumerate(), |(task, entries)| {
        let mut shared: usize = 0;
        for index in 0..entries.len() {
            if let Some(later) = entries.get(index + LOOKAHEAD) {
                prefetch_far(text, later.index().wrapping_add(shared.saturating_sub(LOOKAHEAD)));
            }
            shared = extend(text, task * task_len + index, entries[index].index(), shared);
            entries[index] = O::from_index(shared);
        }
    });
    entries
}

pub(crate) fn by_phi<S: Symbol, O: Offset>(text: &[S], positions: &[O]) -> Vec<O> {
    by_row(&permuted(text, positions), positions)
}

/// The LCP array of a text in which no zero equals another, as between documents.
pub fn lcp_before_zeros<S: Symbol, O: Offset>(text: &[S], positions: &[O]) -> Vec<O> {
    by_row(&permuted_lcp_before_zeros(text, positions), positions)
}

/// The same in the order of the text.
pub fn permuted_lcp_before_zeros<S: Symbol, O: Offset>(text: &[S], positions: &[O]) -> Vec<O> {
    let (mut permuted, mut room) = (permuted(text, positions), 0);
    for (shared, symbol) in permuted.iter_mut().zip(text).rev() {
        room = if symbol.index() == 0 { 0 } else { room + 1 };
        *shared = O::from_index(shared.index().min(room));
    }
    permuted
}

fn by_row<O: Offset>(permuted: &[O], positions: &[O]) -> Vec<O> {
    tabulate(positions.len(), |row| {
        prefetch_far(permuted, positions[(row + LOOKAHEAD).min(positions.len() - 1)].index());
        permuted.get(positions[row].index()).map_or(0, |shared| shared.index())
    })
}

/// What the suffixes at `position` and `neighbour` share, given what the previous pair `shared`.
#[inline(always)]
fn extend<S: Symbol>(text: &[S], position: usize, neighbour: usize, shared: usize) -> usize {
    // The first row has the empty suffix as its neighbour. Its previous pair shared at most 1.
    let known = shared.saturating_sub(1);
    let rest = |start: usize| text.get(start.wrapping_add(known)..).unwrap_or_default();
    known + common_prefix_len(rest(position), rest(neighbour))
}
