//! The types that a text can be made of.

use std::fmt::Debug;

use bytemuck::Pod;
use rayon::prelude::*;

use crate::offset::Offset;

/// A symbol of a text: `u8`, `u16` or `u32`. The trait is sealed.
pub trait Symbol: Letter + Into<u32> + Debug {}

impl Symbol for u8 {}
impl Symbol for u16 {}
impl Symbol for u32 {}

/// An unsigned integer that suffixes are compared by: a [`Symbol`], or a name in a recursion.
pub trait Letter: Pod + Ord + Send + Sync {
    /// The value.
    #[doc(hidden)]
    fn index(self) -> usize;

    /// The low bits of `index`.
    #[doc(hidden)]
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

/// The number of symbols with which both slices start, compared eight bytes at a time.
#[inline(always)]
pub fn common_prefix_len<L: Letter>(first: &[L], second: &[L]) -> usize {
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

/// The distinct symbols of `text` in order, and the text with each symbol's number among them.
pub fn densify<L: Letter, O: Offset>(text: &[L]) -> (Vec<L>, Vec<O>) {
    let largest = text.par_iter().max().map_or(0, |symbol| symbol.index());
    if largest > 2 * text.len() {
        let mut symbols = text.to_vec();
        symbols.par_sort_unstable();
        symbols.dedup();
        let code = |symbol: &L| O::from_index(symbols.partition_point(|other| other < symbol));
        let codes = text.par_iter().map(code).collect();
        return (symbols, codes);
    }
    let mut codes = vec![O::zeroed(); largest + 1];
    text.iter().for_each(|symbol| codes[symbol.index()] = O::from_index(1));
    let mut symbols = Vec::new();
    for (symbol, code) in codes.iter_mut().enumerate().filter(|(_, code)| code.index() == 1) {
        *code = O::from_index(symbols.len());
        symbols.push(L::from_index(symbol));
    }
    (symbols, text.par_iter().map(|symbol| codes[symbol.index()]).collect())
}
