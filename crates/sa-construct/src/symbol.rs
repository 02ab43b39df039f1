//! The types that a text can be made of.

use std::fmt::Debug;

use bytemuck::Pod;
use rayon::slice::ParallelSliceMut;
use tersa_bits::internal::in_pool;
use tersa_bits::parallel;

use crate::offset::{Offset, TASK_LEN, tabulate};

/// A symbol of a text: `u8`, `u16` or `u32`. The trait is sealed.
pub trait Symbol: Letter + Into<u32> + Debug {}

impl Symbol for u8 {}
impl Symbol for u16 {}
impl Symbol for u32 {}

/// An unsigned integer that suffixes are compared by: a [`Symbol`], or a name in a recursion.
pub trait Letter: Pod + Ord + Send + Sync {
    /// The value.
    fn index(self) -> usize;

    /// The low bits of `index`.
    fn from_index(index: usize) -> Self;
}

macro_rules! letters {
    ($($type:ty),*) => {$(
        impl Letter for $type {
            #[inline(always)]
            fn index(self) -> usize {
                self as usize
            }

            #[inline(always)]
            fn from_index(index: usize) -> Self {
                index as Self
            }
        }
    )*};
}
letters!(u8, u16, u32, u64);

/// The length of the longest common prefix of two strings. It compares eight bytes at a time.
///
/// ```
/// assert_eq!(tersa_sa_construct::common_prefix_len(b"banana", b"bandana"), 3);
/// ```
#[doc(hidden)]
#[inline(always)]
pub fn common_prefix_len<L: Symbol>(first: &[L], second: &[L]) -> usize {
    let (first, second): (&[u8], &[u8]) =
        (bytemuck::cast_slice(first), bytemuck::cast_slice(second));
    let mut bytes = 0;
    for (ours, theirs) in first.as_chunks().0.iter().zip(second.as_chunks().0) {
        let difference = u64::from_le_bytes(*ours) ^ u64::from_le_bytes(*theirs);
        if difference != 0 {
            return (bytes + difference.trailing_zeros() as usize / 8) / size_of::<L>();
        }
        bytes += 8;
    }
    let rest = first[bytes..].iter().zip(&second[bytes..]);
    (bytes + rest.take_while(|(ours, theirs)| ours == theirs).count()) / size_of::<L>()
}

/// The largest symbol of `text`, or 0, found on all threads.
pub(crate) fn largest<L: Letter>(text: &[L]) -> usize {
    let maxima = parallel::map(text.chunks(TASK_LEN), |task| task.iter().copied().max());
    maxima.into_iter().flatten().max().map_or(0, L::index)
}

/// The distinct symbols of `text` in order, and the text with each symbol replaced by its rank
/// among them.
pub fn densify<L: Letter, O: Offset>(text: &[L]) -> (Vec<L>, Vec<O>) {
    let largest = largest(text);
    if largest > 2 * text.len() {
        // A table with a place for each value would be larger than the text.
        let mut symbols = text.to_vec();
        in_pool(|| symbols.par_sort_unstable());
        symbols.dedup();
        let ranks = tabulate(text.len(), |at| symbols.partition_point(|&other| other < text[at]));
        return (symbols, ranks);
    }
    let mut rank_of = vec![O::zeroed(); largest + 1];
    for symbol in text {
        rank_of[symbol.index()] = O::from_index(1);
    }
    let mut symbols = Vec::new();
    for (symbol, rank) in rank_of.iter_mut().enumerate().filter(|(_, seen)| seen.index() == 1) {
        *rank = O::from_index(symbols.len());
        symbols.push(L::from_index(symbol));
    }
    (symbols, tabulate(text.len(), |at| rank_of[text[at].index()].index()))
}
