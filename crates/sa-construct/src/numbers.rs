//! An array of integers whose width the user need not know.

use std::iter::FusedIterator;
use std::ops::Range;

use tersa_bits::memory::{LOOKAHEAD, prefetch_far};
use tersa_bits::parallel;
use tersa_store::{Array, Feature, Persist, Sections, Source};

use crate::offset::TASK_LEN;
use crate::symbol::Letter;

/// Positions, rows or lengths, in 32 bits each for a text below 2^31 symbols and in 64 beyond. A
/// clone shares its memory.
#[derive(Debug, Clone)]
pub struct Numbers(Arrays);

#[derive(Debug, Clone)]
enum Arrays {
    Narrow(Array<u32>),
    Wide(Array<u64>),
}

/// [`Numbers`] as a vector that can be changed.
#[derive(Debug, Clone)]
pub enum Storage {
    /// 32 bits each.
    Narrow(Vec<u32>),
    /// 64 bits each.
    Wide(Vec<u64>),
}

/// Some [`Numbers`], borrowed in the width that they are held in.
#[derive(Debug, Clone, Copy)]
pub enum Slice<'a> {
    /// 32 bits each.
    Narrow(&'a [u32]),
    /// 64 bits each.
    Wide(&'a [u64]),
}

/// Evaluates `|items| body` with the `&[u32]` or the `&[u64]` inside a [`Slice`], so that a loop is
/// written once and compiled for both widths.
///
/// ```
/// use tersa_sa_construct::{SuffixArray, with_slice};
///
/// let lcp = SuffixArray::new(b"banana").lcp();
/// assert_eq!(with_slice!(lcp.slice(), |lengths| lengths.iter().filter(|&&len| len > 0).count()), 3);
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! with_slice {
    ($slice:expr, |$items:ident| $body:expr) => {
        match $slice {
            $crate::Slice::Narrow($items) => $body,
            $crate::Slice::Wide($items) => $body,
        }
    };
}

/// Evaluates `|items| body` with the entries of a `Numbers` as a vector of their own width.
#[doc(hidden)]
#[macro_export]
macro_rules! with_vec {
    ($numbers:expr, |$items:pat_param| $body:expr) => {
        match $crate::internal::Storage::from($numbers) {
            $crate::internal::Storage::Narrow($items) => $body,
            $crate::internal::Storage::Wide($items) => $body,
        }
    };
}

impl Numbers {
    /// The number of entries. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        self.slice().len()
    }

    /// Whether there are no entries. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The entry at `index`. O(1).
    #[inline]
    pub fn get(&self, index: usize) -> Option<u64> {
        self.slice().get(index)
    }

    /// The entries in order, in O(1) time each.
    pub fn iter(&self) -> NumbersIter<'_> {
        self.slice().iter()
    }

    /// A copy in 64 bits. O(n).
    pub fn to_vec(&self) -> Vec<u64> {
        self.iter().collect()
    }

    /// The entries, if they are held in 32 bits. O(1).
    pub fn as_u32(&self) -> Option<&[u32]> {
        if let Slice::Narrow(items) = self.slice() { Some(items) } else { None }
    }

    /// The entries, if they are held in 64 bits. O(1).
    pub fn as_u64(&self) -> Option<&[u64]> {
        if let Slice::Wide(items) = self.slice() { Some(items) } else { None }
    }

    /// The entries in the width that they are held in. O(1).
    #[inline(always)]
    pub fn slice(&self) -> Slice<'_> {
        match &self.0 {
            Arrays::Narrow(items) => Slice::Narrow(items),
            Arrays::Wide(items) => Slice::Wide(items),
        }
    }

    /// Replaces each entry i by `table[i]`, or by 0 if the table is too short. O(n), on all threads,
    /// and in place unless the entries are shared or too narrow for the table's.
    ///
    /// ```
    /// let suffixes = tersa_sa_construct::SuffixArray::new(b"banana");
    /// let (lcp, permuted) = (suffixes.lcp(), suffixes.permuted_lcp());
    /// assert_eq!(suffixes.into_positions().look_up_in(&permuted), lcp);
    /// ```
    #[doc(hidden)]
    #[must_use]
    pub fn look_up_in(self, table: &Self) -> Self {
        match (Storage::from(self), table.slice()) {
            (Storage::Narrow(items), Slice::Narrow(table)) => look_up(items, table).into(),
            (Storage::Narrow(items), Slice::Wide(table)) => {
                look_up(items.into_iter().map(u64::from).collect(), table).into()
            }
            (Storage::Wide(items), Slice::Narrow(table)) => look_up(items, table).into(),
            (Storage::Wide(items), Slice::Wide(table)) => look_up(items, table).into(),
        }
    }
}

fn look_up<O: Letter, T: Letter>(mut items: Vec<O>, table: &[T]) -> Vec<O> {
    parallel::for_each(items.chunks_mut(TASK_LEN), |task| {
        for index in 0..task.len() {
            prefetch_far(table, task[(index + LOOKAHEAD).min(task.len() - 1)].index());
            task[index] = O::from_index(table.get(task[index].index()).map_or(0, |&to| to.index()));
        }
    });
    items
}

impl<'a> Slice<'a> {
    /// The number of entries. O(1).
    #[inline]
    pub fn len(self) -> usize {
        with_slice!(self, |items| items.len())
    }

    /// Whether there are no entries. O(1).
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The entry at `index`. O(1).
    #[inline]
    pub fn get(self, index: usize) -> Option<u64> {
        with_slice!(self, |items| Some(items.get(index)?.index() as u64))
    }

    /// The entries in order, in O(1) time each.
    pub fn iter(self) -> NumbersIter<'a> {
        NumbersIter { indexes: 0..self.len(), entries: self }
    }

    /// The entries in slices of `len`, of which the last may be shorter. O(1) for each. A length of
    /// 0 counts as 1.
    pub fn chunks(self, len: usize) -> impl Iterator<Item = Self> {
        let len = len.max(1);
        (0..self.len()).step_by(len).map(move |start| {
            let range = start..start + len.min(self.len() - start);
            match self {
                Self::Narrow(items) => Self::Narrow(&items[range]),
                Self::Wide(items) => Self::Wide(&items[range]),
            }
        })
    }
}

impl<'a> From<&'a [u32]> for Slice<'a> {
    fn from(items: &'a [u32]) -> Self {
        Self::Narrow(items)
    }
}

impl<'a> From<&'a [u64]> for Slice<'a> {
    fn from(items: &'a [u64]) -> Self {
        Self::Wide(items)
    }
}

/// An iterator over [`Numbers`], in O(1) time each.
#[derive(Debug, Clone)]
#[must_use]
pub struct NumbersIter<'a> {
    entries: Slice<'a>,
    indexes: Range<usize>,
}

impl Iterator for NumbersIter<'_> {
    type Item = u64;

    #[inline]
    fn next(&mut self) -> Option<u64> {
        self.entries.get(self.indexes.next()?)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<u64> {
        self.entries.get(self.indexes.nth(skipped)?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indexes.size_hint()
    }
}

impl DoubleEndedIterator for NumbersIter<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<u64> {
        self.entries.get(self.indexes.next_back()?)
    }
}

impl ExactSizeIterator for NumbersIter<'_> {}
impl FusedIterator for NumbersIter<'_> {}

impl<'a> IntoIterator for Slice<'a> {
    type Item = u64;
    type IntoIter = NumbersIter<'a>;

    fn into_iter(self) -> NumbersIter<'a> {
        self.iter()
    }
}

impl<'a> IntoIterator for &'a Numbers {
    type Item = u64;
    type IntoIter = NumbersIter<'a>;

    fn into_iter(self) -> NumbersIter<'a> {
        self.iter()
    }
}

impl Default for Numbers {
    fn default() -> Self {
        Vec::<u32>::new().into()
    }
}

impl From<Vec<u32>> for Numbers {
    fn from(items: Vec<u32>) -> Self {
        Self(Arrays::Narrow(items.into()))
    }
}

impl From<Vec<u64>> for Numbers {
    fn from(items: Vec<u64>) -> Self {
        Self(Arrays::Wide(items.into()))
    }
}

/// Holds the numbers in 32 bits each until one needs more.
impl FromIterator<u64> for Numbers {
    fn from_iter<I: IntoIterator<Item = u64>>(numbers: I) -> Self {
        let (mut numbers, mut narrow) = (numbers.into_iter(), Vec::new());
        while let Some(number) = numbers.next() {
            let Ok(fitting) = u32::try_from(number) else {
                let earlier = narrow.into_iter().map(u64::from);
                return Vec::from_iter(earlier.chain([number]).chain(numbers)).into();
            };
            narrow.push(fitting);
        }
        narrow.into()
    }
}

/// It copies the entries only if they are shared or mapped.
impl From<Numbers> for Storage {
    fn from(numbers: Numbers) -> Self {
        match numbers.0 {
            Arrays::Narrow(items) => Self::Narrow(items.into_vec()),
            Arrays::Wide(items) => Self::Wide(items.into_vec()),
        }
    }
}

/// Compares the entries, whatever their widths.
impl PartialEq for Numbers {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Numbers {}

impl Persist for Numbers {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.require(Feature::SuffixArray);
        match &self.0 {
            Arrays::Narrow(items) => sections.array("u32", items),
            Arrays::Wide(items) => sections.array("u64", items),
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        if source.has("u64") {
            source.array("u64").map(Arrays::Wide).map(Self)
        } else {
            source.array("u32").map(Arrays::Narrow).map(Self)
        }
    }
}
