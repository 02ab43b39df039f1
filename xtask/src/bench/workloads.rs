//! The queries that every index is given.

use fastrand::Rng;

use super::oracle::{digest, scan};

/// As in the drivers.
const WINDOW_LEN: usize = 512;
const PATTERN_LEN: usize = 20;
const MOST_OCCURRENCES: u64 = 1000;

/// A kind of query. Each has a single form, and a batched one whose name ends in `-many`.
#[derive(Debug, Clone, Copy)]
pub(super) enum Query {
    Count { len: usize },
    CountAbsent,
    Locate,
    Extract,
}

/// The input of a task.
#[derive(Debug)]
pub(super) struct Workload {
    pub(super) items: Vec<u8>,
    pub(super) width: usize,
    /// What the time is divided by.
    pub(super) units: u64,
    pub(super) expected: u64,
}

/// A text to cut queries from.
#[derive(Debug)]
pub(super) struct Sampler<'a> {
    pub(super) text: &'a [u8],
    /// Patterns leave out N.
    pub(super) is_dna: bool,
    /// The pattern symbols in a workload. The other workloads are in proportion.
    pub(super) effort: usize,
}

impl Query {
    pub(super) const ALL: [Self; 6] = [
        Self::Count { len: PATTERN_LEN },
        Self::Locate,
        Self::Extract,
        Self::Count { len: 8 },
        Self::Count { len: 100 },
        Self::CountAbsent,
    ];

    /// The task of the drivers, and the name of the metric.
    pub(super) fn names(self, is_batched: bool) -> (String, String) {
        let (task, detail) = match self {
            Self::Count { len: PATTERN_LEN } => ("count", String::new()),
            Self::Count { len } => ("count", format!("-{len}")),
            Self::CountAbsent => ("count", "-absent".to_owned()),
            Self::Locate => ("locate", String::new()),
            Self::Extract => ("extract", String::new()),
        };
        let form = if is_batched { "-many" } else { "" };
        (format!("{task}{form}"), format!("{task}{detail}{form}"))
    }

    pub(super) fn unit(self) -> &'static str {
        match self {
            Self::Locate => "ns per occurrence",
            _ => "ns per symbol",
        }
    }
}

impl Sampler<'_> {
    /// The shortest text that all workloads can be cut from.
    pub(super) const MIN_LEN: usize = 2 * WINDOW_LEN;

    /// The workload, with the answer that it has on `indexed`.
    pub(super) fn workload(&self, query: Query, indexed: &[u8]) -> Workload {
        let mut random = Rng::with_seed(1);
        match query {
            Query::Count { len } => counting(&self.patterns(len, &mut random), indexed),
            Query::CountAbsent => {
                let changed = self.changed_patterns(&mut random);
                let changed: Vec<&[u8]> = changed.iter().map(Vec::as_slice).collect();
                let tallies = scan(self.text, 1, &changed).into_iter().zip(changed);
                let absent = tallies.filter(|(tally, _)| tally.count == 0);
                counting(&absent.map(|(_, pattern)| pattern).collect::<Vec<_>>(), indexed)
            }
            Query::Locate => self.locating(&mut random),
            Query::Extract => self.extracting(&mut random),
        }
    }

    fn patterns(&self, len: usize, random: &mut Rng) -> Vec<&[u8]> {
        let cut = |_| &self.text[random.usize(..=self.text.len() - len)..][..len];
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

    fn locating(&self, random: &mut Rng) -> Workload {
        let patterns = self.patterns(PATTERN_LEN, random);
        let mut workload =
            Workload { items: Vec::new(), width: PATTERN_LEN, units: 0, expected: 0 };
        for (pattern, tally) in patterns.iter().zip(scan(self.text, 1, &patterns)) {
            if tally.count <= MOST_OCCURRENCES && workload.units < patterns.len() as u64 {
                workload.items.extend(*pattern);
                workload.units += tally.count;
                workload.expected += tally.starts;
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
            expected: digest(symbols.map(|&symbol| symbol.into())),
        }
    }
}

fn counting(patterns: &[&[u8]], text: &[u8]) -> Workload {
    let (items, width) = (patterns.concat(), patterns.first().map_or(0, |pattern| pattern.len()));
    let expected = digest(scan(text, 1, patterns).iter().map(|tally| tally.count));
    Workload { units: items.len() as u64, items, width, expected }
}
