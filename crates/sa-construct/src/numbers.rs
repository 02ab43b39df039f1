//! An array of integers whose width the user need not know.

use rayon::prelude::*;
use tersa_bits::internal::prefetch_far;

use crate::offset::{LOOKAHEAD, TASK_LEN};
use crate::sorter::BLOCK_LEN;
use crate::symbol::Letter;

/// Positions, rows or lengths, in 32 bits each for a text below 2^31 symbols and in 64 beyond.
#[derive(Debug, Clone)]
pub struct Numbers(pub(crate) Storage);

/// Owned [`Numbers`].
#[derive(Debug, Clone)]
pub enum Storage {
    /// 32 bits each.
    Narrow(Vec<u32>),
    /// 64 bits each.
    Wide(Vec<u64>),
}

/// Borrowed [`Numbers`].
#[derive(Debug, Clone, Copy)]
pub enum Slice<'a> {
    /// 32 bits each.
    Narrow(&'a [u32]),
    /// 64 bits each.
    Wide(&'a [u64]),
}

/// Evaluates `|items| body` with the typed slice inside a `Slice`.
#[doc(hidden)]
#[macro_export]
macro_rules! with_slice {
    ($slice:expr, |$items:ident| $body:expr) => {
        match $slice {
            $crate::internal::Slice::Narrow($items) => $body,
            $crate::internal::Slice::Wide($items) => $body,
        }
    };
}

/// Evaluates `|items| body` with the typed vector of a `Numbers`.
#[doc(hidden)]
#[macro_export]
macro_rules! with_vec {
    ($numbers:expr, |$items:ident| $body:expr) => {
        match $numbers.into_storage() {
            $crate::internal::Storage::Narrow($items) => $body,
            $crate::internal::Storage::Wide($items) => $body,
        }
    };
}

impl Numbers {
    /// The number of entries. O(1).
    pub fn len(&self) -> usize {
        with_slice!(self.slice(), |items| items.len())
    }

    /// Whether there are no entries. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The entry at `index`. O(1).
    #[inline]
    pub fn get(&self, index: usize) -> Option<u64> {
        with_slice!(self.slice(), |items| Some(items.get(index)?.index() as u64))
    }

    /// The entries in order, in O(1) time each.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator + Clone {
        (0..self.len()).map(|index| with_slice!(self.slice(), |items| items[index].index() as u64))
    }

    /// A copy in 64 bits. O(n).
    pub fn to_vec(&self) -> Vec<u64> {
        self.iter().collect()
    }

    /// The entries, if they are held in 32 bits. O(1).
    pub fn as_u32(&self) -> Option<&[u32]> {
        if let Slice::Narrow(items) = self.slice() { Some(items) } else { None }
    }

    /// The entries in their own width.
    #[doc(hidden)]
    #[inline(always)]
    pub fn slice(&self) -> Slice<'_> {
        match &self.0 {
            Storage::Narrow(items) => Slice::Narrow(items),
            Storage::Wide(items) => Slice::Wide(items),
        }
    }

    /// The entries in their own width.
    #[doc(hidden)]
    pub fn into_storage(self) -> Storage {
        self.0
    }

    /// Replaces each entry by the entry of `table` that it names, on all threads.
    #[doc(hidden)]
    pub fn look_up_in(&mut self, table: &Self) {
        with_slice!(table.slice(), |table| match &mut self.0 {
            Storage::Narrow(items) => look_up(items, table),
            Storage::Wide(items) => look_up(items, table),
        });
    }

    /// Frees the memory of these entries, and leaves them with arbitrary values.
    pub(crate) fn release(&mut self, entries: std::ops::Range<usize>) {
        match &mut self.0 {
            Storage::Narrow(items) => tersa_bits::internal::release(&mut items[entries]),
            Storage::Wide(items) => tersa_bits::internal::release(&mut items[entries]),
        }
    }
}

impl<'a> Slice<'a> {
    /// The number of entries.
    pub fn count(self) -> usize {
        with_slice!(self, |items| items.len())
    }

    /// The entries in blocks. The length of every block but the last is a multiple of 2^16.
    pub fn blocks(self) -> impl Iterator<Item = Self> {
        let starts = (0..self.count()).step_by(BLOCK_LEN);
        starts.map(move |start| self.part(start..self.count().min(start + BLOCK_LEN)))
    }

    /// Some of the entries.
    pub fn part(self, entries: std::ops::Range<usize>) -> Self {
        match self {
            Self::Narrow(items) => Self::Narrow(&items[entries]),
            Self::Wide(items) => Self::Wide(&items[entries]),
        }
    }
}

fn look_up<O: Letter, T: Letter>(items: &mut [O], table: &[T]) {
    items.par_chunks_mut(TASK_LEN).for_each(|task| {
        for index in 0..task.len() {
            prefetch_far(table, task[(index + LOOKAHEAD).min(task.len() - 1)].index());
            task[index] = O::from_index(table[task[index].index()].index());
        }
    });
}

impl From<Vec<u32>> for Numbers {
    fn from(items: Vec<u32>) -> Self {
        Self(Storage::Narrow(items))
    }
}

impl From<Vec<u64>> for Numbers {
    fn from(items: Vec<u64>) -> Self {
        Self(Storage::Wide(items))
    }
}

impl PartialEq for Numbers {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Numbers {}
