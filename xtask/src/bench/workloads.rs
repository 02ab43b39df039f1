//! The queries that every index is given.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::contest::Task;
use super::oracle::{digest, scan};

/// As in the drivers.
const WINDOW_LEN: usize = 512;
const PATTERN_LEN: usize = 20;
const MOST_OCCURRENCES: u64 = 1000;
/// With more occurrences, one pattern would make up a whole workload.
const MOST_FREQUENT: u64 = 100_000;

/// A kind of query. Each has a single form, and a batched one whose name ends in `-many`.
#[derive(Debug, Clone, Copy)]
pub(super) enum Query {
    Count {
        len: usize,
    },
    CountAbsent,
    Locate,
    /// Of patterns with more occurrences than `Locate` takes.
    LocateFrequent,
    Extract,
}

/// The input of a task.
#[derive(Debug)]
pub(super) struct Workload {
    pub(super) items: Vec<u8>,
    pub(super) width: usize,
    /// What the time is divided by.
    pub(super) units: u64,
    /// The answer, if a scan of the text can tell it.
    pub(super) expected: Option<u64>,
}

/// A text to cut queries from.
#[derive(Debug)]
pub(super) struct Sampler<'a> {
    pub(super) text: &'a [u8],
    /// Patterns leave out N.
    pub(super) is_dna: bool,
    /// The bytes in a symbol. Lengths of patterns are in bytes all the same.
    pub(super) symbol_width: usize,
    /// The pattern symbols in a workload. The other workloads are in proportion.
    pub(super) effort: usize,
}

impl Workload {
    /// Queries that are one number each.
    pub(super) fn of_numbers(count: usize, mut number: impl FnMut(&mut Rng) -> u64) -> Self {
        let mut random = Rng::with_seed(1);
        let items = (0..count).flat_map(|_| number(&mut random).to_le_bytes()).collect();
        Self { items, width: 8, units: count as u64, expected: None }
    }
}

impl Query {
    pub(super) const ALL: [Self; 7] = [
        Self::Count { len: PATTERN_LEN },
        Self::Locate,
        Self::LocateFrequent,
        Self::Extract,
        Self::Count { len: 8 },
        Self::Count { len: 100 },
        Self::CountAbsent,
    ];

    /// Its single and its batched task.
    pub(super) fn tasks(self) -> [Task; 2] {
        let (task, detail) = match self {
            Self::Count { len: PATTERN_LEN } => ("count", String::new()),
            Self::Count { len } => ("count", format!("-{len}")),
            Self::CountAbsent => ("count", "-absent".to_owned()),
            Self::Locate => ("locate", String::new()),
            Self::LocateFrequent => ("locate", "-frequent".to_owned()),
            Self::Extract => ("extract", String::new()),
        };
        let unit = if task == "locate" { "ns per occurrence" } else { "ns per symbol" };
        ["", "-many"].map(|form| Task {
            name: format!("{task}{form}"),
            metric: format!("{task}{detail}{form}"),
            unit,
        })
    }
}

impl Sampler<'_> {
    /// The shortest text that all workloads can be cut from.
    pub(super) const MIN_LEN: usize = 2 * WINDOW_LEN;

    /// The workload, with the answer that it has on `indexed`.
    pub(super) fn workload(&self, query: Query, indexed: &[u8]) -> Workload {
        let mut random = Rng::with_seed(1);
        match query {
            Query::Count { len } => self.counting(&self.patterns(len, &mut random), indexed),
            Query::CountAbsent => {
                let changed = self.changed_patterns(&mut random);
                let changed: Vec<&[u8]> = changed.iter().map(Vec::as_slice).collect();
                let tallies = scan(self.text, self.symbol_width, &changed).into_iter().zip(changed);
                let absent = tallies.filter(|(tally, _)| tally.count == 0);
                self.counting(&absent.map(|(_, pattern)| pattern).collect::<Vec<_>>(), indexed)
            }
            Query::Locate => {
                self.locating(0..=MOST_OCCURRENCES, self.effort / PATTERN_LEN, &mut random)
            }
            Query::LocateFrequent => {
                self.locating(MOST_OCCURRENCES + 1..=MOST_FREQUENT, self.effort / 4, &mut random)
            }
            Query::Extract => self.extracting(&mut random),
        }
    }

    fn patterns(&self, len: usize, random: &mut Rng) -> Vec<&[u8]> {
        let cut = |_| {
            &self.text
                [random.usize(..=self.text.len() - len) / self.symbol_width * self.symbol_width..]
                [..len]
        };
        let is_usable = |pattern: &&[u8]| !(self.is_dna && pattern.contains(&b'N'));
        (0..self.effort).map(cut).filter(is_usable).take(self.effort / len).collect()
    }

    /// Patterns in which one symbol is replaced by one of another pattern.
    fn changed_patterns(&self, random: &mut Rng) -> Vec<Vec<u8>> {
        let patterns = self.patterns(PATTERN_LEN, random);
        let change = |pair: &[&[u8]]| {
            let (mut pattern, at) = (pair[0].to_vec(), random.usize(..PATTERN_LEN));
            pattern[at] = pair[1][at];
            pattern
        };
        patterns.windows(2).map(change).collect()
    }

    /// Patterns whose `counts` are among these, until they have about so many `occurrences` in all.
    fn locating(
        &self,
        counts: RangeInclusive<u64>,
        occurrences: usize,
        random: &mut Rng,
    ) -> Workload {
        let patterns = self.patterns(PATTERN_LEN, random);
        let mut workload =
            Workload { items: Vec::new(), width: PATTERN_LEN, units: 0, expected: Some(0) };
        for (pattern, tally) in patterns.iter().zip(scan(self.text, self.symbol_width, &patterns)) {
            if counts.contains(&tally.count) && workload.units < occurrences as u64 {
                workload.items.extend(*pattern);
                workload.units += tally.count;
                workload.expected = workload.expected.map(|sum| sum + tally.starts);
            }
        }
        workload
    }

    fn extracting(&self, random: &mut Rng) -> Workload {
        let count = self.effort / 2 / WINDOW_LEN;
        let starts: Vec<usize> =
            (0..count).map(|_| random.usize(..=self.text.len() - WINDOW_LEN)).collect();
        let symbols = starts.iter().flat_map(|&start| &self.text[start..start + WINDOW_LEN]);
        Workload {
            items: starts.iter().flat_map(|&start| (start as u64).to_le_bytes()).collect(),
            width: 8,
            units: (count * WINDOW_LEN) as u64,
            expected: Some(digest(symbols.map(|&symbol| symbol.into()))),
        }
    }

    fn counting(&self, patterns: &[&[u8]], text: &[u8]) -> Workload {
        let (items, width) =
            (patterns.concat(), patterns.first().map_or(0, |pattern| pattern.len()));
        let counts = scan(text, self.symbol_width, patterns).into_iter().map(|tally| tally.count);
        let units = (items.len() / self.symbol_width) as u64;
        Workload { items, width, units, expected: Some(digest(counts)) }
    }
}
