//! A tray over any strings.

use std::iter::FusedIterator;
use std::ops::Range;

use tersa_csa::Symbol;
use tersa_sa_construct::common_prefix_len;
use tersa_store::{Array, Persist, Sections, Source};

use super::search::{Strings, Tray};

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
    strings: SortedStrings<S>,
    tray: Tray,
}

/// Sorted strings end to end.
#[derive(Debug, Clone)]
struct SortedStrings<S> {
    symbols: Array<S>,
    /// Where each starts, and the end.
    starts: Array<usize>,
}

impl<S> SortedStrings<S> {
    fn get(&self, rank: usize) -> Option<&[S]> {
        let &[start, end] = self.starts.get(rank..)?.first_chunk()?;
        Some(self.symbols.get(start..end).unwrap_or_default())
    }
}

impl<S: Symbol> Strings<S> for SortedStrings<S> {
    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    fn shared(&self, rank: usize) -> usize {
        let [before, own] =
            [rank.wrapping_sub(1), rank].map(|rank| self.get(rank).unwrap_or_default());
        common_prefix_len(before, own)
    }

    fn len(&self, rank: usize) -> usize {
        self.get(rank).map_or(0, <[S]>::len)
    }

    fn symbol(&self, rank: usize, offset: usize) -> S {
        self.get(rank).and_then(|string| string.get(offset)).copied().unwrap_or(S::zeroed())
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
    pub fn iter(&self) -> TrieIter<'_, S> {
        TrieIter { strings: &self.strings, ranks: 0..self.len() }
    }

    /// Whether `string` is in the set. One search.
    pub fn contains(&self, string: &[S]) -> bool {
        self.successor(string) == Some(string)
    }

    /// The strings that start with `prefix`, in order. One search, and O(1) for each.
    pub fn with_prefix(&self, prefix: &[S]) -> TrieIter<'_, S> {
        TrieIter { strings: &self.strings, ranks: self.ranks(prefix) }
    }

    /// The last string that is not after `string`. One search.
    pub fn predecessor(&self, string: &[S]) -> Option<&[S]> {
        let rank = self.ranks(string).start;
        match self.strings.get(rank) {
            Some(found) if found == string => Some(found),
            _ => self.strings.get(rank.checked_sub(1)?),
        }
    }

    /// The first string that is not before `string`. One search.
    pub fn successor(&self, string: &[S]) -> Option<&[S]> {
        self.strings.get(self.ranks(string).start)
    }

    fn ranks(&self, prefix: &[S]) -> Range<usize> {
        self.tray.search(&self.strings, prefix)
    }
}

/// Sorts the strings, drops repeated ones, and builds the trie.
impl<S: Symbol, T: AsRef<[S]>> FromIterator<T> for Trie<S> {
    fn from_iter<I: IntoIterator<Item = T>>(strings: I) -> Self {
        let owners: Vec<T> = strings.into_iter().collect();
        let mut sorted: Vec<&[S]> = owners.iter().map(AsRef::as_ref).collect();
        sorted.sort_unstable();
        sorted.dedup();
        let (mut symbols, mut starts) = (Vec::new(), vec![0]);
        for string in sorted {
            symbols.extend_from_slice(string);
            starts.push(symbols.len());
        }
        let strings = SortedStrings { symbols: symbols.into(), starts: starts.into() };
        Self { tray: Tray::new(&strings), strings }
    }
}

impl<'a, S: Symbol> IntoIterator for &'a Trie<S> {
    type Item = &'a [S];
    type IntoIter = TrieIter<'a, S>;

    fn into_iter(self) -> TrieIter<'a, S> {
        self.iter()
    }
}

impl<S: Symbol> Persist for Trie<S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("symbol-bytes", &[size_of::<S>()]);
        sections.array("strings/symbols", &self.strings.symbols);
        sections.array("strings/starts", &self.strings.starts);
        sections.part("tray", &self.tray);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let starts: Array<usize> = source.array("strings/starts")?;
        source.require(!starts.is_empty(), "strings/starts")?;
        source.require_width::<S>("symbol-bytes")?;
        let strings = SortedStrings { symbols: source.array("strings/symbols")?, starts };
        Ok(Self { strings, tray: source.part("tray")? })
    }
}

/// An iterator over strings of a [`Trie`] in order, in O(1) time each.
#[derive(Debug, Clone)]
#[must_use]
pub struct TrieIter<'a, S = u8> {
    strings: &'a SortedStrings<S>,
    ranks: Range<usize>,
}

impl<'a, S> Iterator for TrieIter<'a, S> {
    type Item = &'a [S];

    fn next(&mut self) -> Option<&'a [S]> {
        self.strings.get(self.ranks.next()?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.ranks.size_hint()
    }
}

impl<S> DoubleEndedIterator for TrieIter<'_, S> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.strings.get(self.ranks.next_back()?)
    }
}

impl<S> ExactSizeIterator for TrieIter<'_, S> {}
impl<S> FusedIterator for TrieIter<'_, S> {}

#[test]
fn a_tray_takes_linear_space_and_few_probes() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut word = || Vec::from_iter((0..12).map(|_| 4096f64.powf(random.f64().powi(2)) as u32));
    let words: Vec<Vec<u32>> = (0..60_000).map(|_| word()).collect();
    let trie: Trie<u32> = words.iter().collect();
    assert!(trie.tray.nodes.len() <= 2 * words.len());
    assert!((1..=words.len()).contains(&trie.tray.arrays.len()));
    for word in &words {
        let mut probes = 0;
        trie.tray.descend(&trie.strings, word, &mut probes);
        // A binary search at each node would take up to 12 probes for each symbol.
        assert!(probes <= 2 * word.len() + 2 * 12 && trie.contains(word), "{probes}");
    }
}
