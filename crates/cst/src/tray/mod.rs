//! Tries that are searched as trays: over any strings, and over the suffixes of a text.

mod nodes;

use std::ops::Range;

use tersa_csa::{Position, Symbol};
use tersa_sa_construct::common_prefix_len;

use crate::EnhancedSuffixArray;
use nodes::{Strings, Tray};

/// A set of strings as a compacted trie, in linear space. Each search takes O(|P| + lg σ) expected
/// time, whatever the number of strings.
///
/// ```
/// let trie: tersa_cst::Trie = ["tea", "ten", "to", "inn"].into_iter().collect();
/// assert_eq!(trie.with_prefix(b"te").collect::<Vec<_>>(), [b"tea", b"ten"]);
/// assert_eq!(trie.predecessor(b"tiger").unwrap(), b"ten");
/// assert_eq!(trie.successor(b"tiger").unwrap(), b"to");
/// ```
#[derive(Debug, Clone)]
pub struct Trie<S = u8> {
    strings: Packed<S>,
    tray: Tray<S>,
}

/// Sorted strings end to end.
#[derive(Debug, Clone)]
struct Packed<S> {
    symbols: Vec<S>,
    /// Where each starts, and the end.
    starts: Vec<usize>,
}

impl<S> Packed<S> {
    fn get(&self, rank: usize) -> Option<&[S]> {
        let &[start, end] = self.starts.get(rank..)?.first_chunk()?;
        Some(&self.symbols[start..end])
    }
}

impl<S: Symbol> Strings<S> for Packed<S> {
    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    fn shared(&self, rank: usize) -> usize {
        let [before, own] =
            [rank.wrapping_sub(1), rank].map(|rank| self.get(rank).unwrap_or_default());
        common_prefix_len(before, own)
    }

    fn len(&self, rank: usize) -> usize {
        self.starts[rank + 1] - self.starts[rank]
    }

    fn symbol(&self, rank: usize, offset: usize) -> S {
        self.symbols[self.starts[rank] + offset]
    }
}

impl<S: Symbol> Trie<S> {
    /// The number of strings. O(1).
    pub fn len(&self) -> usize {
        self.strings.count()
    }

    /// Whether there are no strings. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The strings in order, in O(1) time each.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[S]> + ExactSizeIterator {
        self.with_prefix(&[])
    }

    /// Whether `string` is in the set. One search.
    pub fn contains(&self, string: &[S]) -> bool {
        self.successor(string) == Some(string)
    }

    /// The strings that start with `prefix`, in order. One search, and O(1) for each.
    pub fn with_prefix(
        &self,
        prefix: &[S],
    ) -> impl DoubleEndedIterator<Item = &[S]> + ExactSizeIterator + use<'_, S> {
        self.ranks(prefix).map(|rank| self.strings.get(rank).unwrap_or_default())
    }

    /// The last string that is not after `string`. One search.
    pub fn predecessor(&self, string: &[S]) -> Option<&[S]> {
        let rank = self.ranks(string).start;
        self.strings
            .get(rank)
            .filter(|&found| found == string)
            .or(self.strings.get(rank.wrapping_sub(1)))
    }

    /// The first string that is not before `string`. One search.
    pub fn successor(&self, string: &[S]) -> Option<&[S]> {
        self.strings.get(self.ranks(string).start)
    }

    /// The probes of a search for `prefix`, the number of nodes, and that of places in arrays.
    #[doc(hidden)]
    pub fn costs(&self, prefix: &[S]) -> (usize, [usize; 2]) {
        (self.tray.search(&self.strings, prefix).1, self.tray.size())
    }

    fn ranks(&self, prefix: &[S]) -> Range<usize> {
        self.tray.search(&self.strings, prefix).0
    }
}

/// Sorts the strings, drops repeated ones, and builds the trie.
impl<S: Symbol, T: AsRef<[S]>> FromIterator<T> for Trie<S> {
    fn from_iter<I: IntoIterator<Item = T>>(strings: I) -> Self {
        let owners: Vec<T> = strings.into_iter().collect();
        let mut sorted: Vec<&[S]> = owners.iter().map(AsRef::as_ref).collect();
        sorted.sort_unstable();
        sorted.dedup();
        let mut starts = vec![0];
        sorted.iter().for_each(|string| starts.push(starts[starts.len() - 1] + string.len()));
        let strings = Packed { symbols: sorted.concat(), starts };
        Self { tray: Tray::new(&strings), strings }
    }
}

/// The search of a [`Trie`] over the suffixes of a text: a pattern is found in O(|P| + lg σ) expected
/// time, in some 150 bytes per symbol.
///
/// ```
/// use tersa_cst::{EnhancedSuffixArray, SuffixTray};
///
/// let tray = SuffixTray::new(&EnhancedSuffixArray::new("banana", &tersa_csa::Options::new())?);
/// assert_eq!(tray.locate(b"ana").map(|start| start.0).collect::<Vec<_>>(), [3, 1]);
/// # Ok::<(), tersa_cst::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SuffixTray<S: Symbol = u8> {
    array: EnhancedSuffixArray<S>,
    tray: Tray<S>,
}

impl<S: Symbol> SuffixTray<S> {
    /// Builds it over `array`, whose memory it shares, in O(n lg n) time at worst.
    pub fn new(array: &EnhancedSuffixArray<S>) -> Self {
        Self { array: array.clone(), tray: Tray::new(array) }
    }

    /// Where `pattern` starts, in the order of the rows. One search, and O(1) for each.
    pub fn locate(&self, pattern: &[S]) -> impl ExactSizeIterator<Item = Position> + use<'_, S> {
        self.tray
            .search(&self.array, pattern)
            .0
            .map(|row| Position(self.array.0.position(row) as u64))
    }
}

impl<S: Symbol> Strings<S> for EnhancedSuffixArray<S> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn shared(&self, row: usize) -> usize {
        self.0.minima.lcp(row)
    }

    fn len(&self, row: usize) -> usize {
        self.0.room(self.0.position(row))
    }

    fn symbol(&self, row: usize, offset: usize) -> S {
        self.0.sorted.symbol(self.0.position(row) + offset).unwrap_or(S::zeroed())
    }
}
