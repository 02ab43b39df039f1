//! Many strings in two arrays, as they travel between processes and languages.

use std::collections::TryReserveError;
use std::ops::Range;

use borsh::{BorshDeserialize, BorshSerialize};
use tersa_bits::internal::Phase;

use crate::Error;

/// So many patterns are searched for at a time: enough to keep all threads busy, while their list stays in the cache.
const PART_LEN: usize = 1 << 16;

/// Strings of symbols, end to end.
#[derive(Debug, Clone, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub struct Packed<S> {
    symbols: Vec<S>,
    ends: Vec<usize>,
}

impl<S: Copy> Packed<S> {
    /// Appends a string, in amortized time linear in its length, unless there is no memory for it.
    pub fn push(&mut self, string: &[S]) -> Result<(), TryReserveError> {
        self.reserve(1, string.len())?;
        self.symbols.extend_from_slice(string);
        self.ends.push(self.symbols.len());
        Ok(())
    }

    /// The strings in order, in O(1) time each.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[S]> {
        let mut start = 0;
        self.ends.iter().map(move |&end| {
            self.symbols.get(std::mem::replace(&mut start, end)..end).unwrap_or_default()
        })
    }

    /// The same as a list, which the queries take.
    pub fn to_vec(&self) -> Vec<&[S]> {
        self.iter().collect()
    }

    /// Hands the strings to `search` a part at a time, each with its numbers, and reports the progress.
    pub(super) fn in_parts(
        &self,
        mut search: impl FnMut(Range<usize>, &[&[S]]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let _phase = Phase::counted("Searching", self.ends.len() as u64);
        let (mut strings, mut part) = (self.iter(), Vec::new());
        for first in (0..self.ends.len()).step_by(PART_LEN) {
            part.clear();
            part.extend(strings.by_ref().take(PART_LEN));
            search(first..first + part.len(), &part)?;
            Phase::advance(part.len() as u64);
        }
        Ok(())
    }

    /// Makes room for so many more `strings` and `symbols`, in linear time, unless there is no memory for them.
    pub fn reserve(&mut self, strings: usize, symbols: usize) -> Result<(), TryReserveError> {
        self.symbols.try_reserve(symbols)?;
        self.ends.try_reserve(strings)
    }

    /// All symbols, which for one string is that string. O(1).
    pub fn symbols(&self) -> &[S] {
        &self.symbols
    }

    /// All symbols, and the end of each string among them. O(1).
    pub fn into_parts(self) -> (Vec<S>, Vec<usize>) {
        (self.symbols, self.ends)
    }
}

impl<S> Default for Packed<S> {
    fn default() -> Self {
        Self { symbols: Vec::new(), ends: Vec::new() }
    }
}

impl<S: Copy, T: AsRef<[S]>> FromIterator<T> for Packed<S> {
    fn from_iter<I: IntoIterator<Item = T>>(strings: I) -> Self {
        let mut packed = Self::default();
        for string in strings {
            packed.symbols.extend_from_slice(string.as_ref());
            packed.ends.push(packed.symbols.len());
        }
        packed
    }
}

/// Patterns or texts for either sort of index.
#[derive(Debug, Clone, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub enum Batch {
    /// For an [`Index`](crate::Index).
    Bytes(Packed<u8>),
    /// For a [`TokenIndex`](crate::TokenIndex).
    Tokens(Packed<u32>),
}

impl Batch {
    /// The number of strings. O(1).
    pub fn len(&self) -> usize {
        self.ends().len()
    }

    /// Whether there is none. O(1).
    pub fn is_empty(&self) -> bool {
        self.ends().is_empty()
    }

    /// The symbols of all strings. O(1).
    pub fn symbol_count(&self) -> usize {
        self.ends().last().copied().unwrap_or(0)
    }

    /// The end of each string among all symbols. O(1).
    pub fn ends(&self) -> &[usize] {
        match self {
            Self::Bytes(packed) => &packed.ends,
            Self::Tokens(packed) => &packed.ends,
        }
    }

    /// The last `len` symbols of the last string, as a batch.
    pub(super) fn suffix(&self, len: usize) -> Self {
        let start = self.symbol_count().saturating_sub(len);
        match self {
            Self::Bytes(packed) => Self::Bytes(Packed::from_iter([&packed.symbols[start..]])),
            Self::Tokens(packed) => Self::Tokens(Packed::from_iter([&packed.symbols[start..]])),
        }
    }
}
