//! Matching a query against a reference.

mod options;
mod scan;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::OnceLock;

use tersa_bits::SmallBitVector;
use tersa_csa::{Csa, Position, Symbol};
use tersa_store::{Persist, Sections, Source};

use crate::EnhancedSuffixArray;
pub use options::{MatchMode, MatchOptions};
use scan::{Longest, Scan};

/// Equal stretches of the reference and the query that cannot be made longer at either end. Every
/// method takes O(1) time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ExactMatch {
    reference_start: usize,
    query_start: usize,
    len: usize,
}

impl ExactMatch {
    /// Its positions in the reference.
    pub fn reference(&self) -> Range<Position> {
        Position(self.reference_start as u64)..Position((self.reference_start + self.len) as u64)
    }

    /// Its offsets in the query.
    pub fn query(&self) -> Range<u64> {
        self.query_start as u64..(self.query_start + self.len) as u64
    }
}

/// A reference that queries are matched against: an [`EnhancedSuffixArray`], and an index of the kind
/// `C` for search steps.
///
/// A query takes at most about four interleaved search steps per symbol, on all threads.
///
/// ```
/// use tersa_csa::{FmIndex, Options};
/// use tersa_cst::{EnhancedSuffixArray, MatchOptions, Matcher};
///
/// let matcher = Matcher::<FmIndex>::new(&EnhancedSuffixArray::new("banana", &Options::new())?);
/// assert_eq!(matcher.matching_statistics(b"bandana"), [3, 2, 1, 0, 3, 2, 1]);
/// let unique = matcher.exact_matches(b"bandana", &MatchOptions::new().min_len(3));
/// assert_eq!(unique.iter().map(|found| found.query()).collect::<Vec<_>>(), [0..3]);
/// # Ok::<(), tersa_cst::Error>(())
/// ```
#[derive(Debug)]
pub struct Matcher<C: Csa> {
    array: EnhancedSuffixArray<C::Symbol>,
    index: C,
    /// A one at the first row of each run of the BWT, and at the end.
    runs: OnceLock<SmallBitVector>,
}

impl<C: Csa> Matcher<C> {
    /// Builds the index from `reference`, in linear time and without sorting again.
    pub fn new(reference: &EnhancedSuffixArray<C::Symbol>) -> Self {
        Self { array: reference.clone(), index: reference.0.sorted.index(), runs: OnceLock::new() }
    }

    /// For each offset of `query`, the length of the longest substring from there that the reference
    /// holds.
    pub fn matching_statistics(&self, query: &[C::Symbol]) -> Vec<u64> {
        // A match that extends to the left is the one before it, less its first symbol. So only the
        // others are recorded, and the rest follows from them.
        let visit = |at: &Longest, found: &mut Vec<(usize, usize)>| {
            if !at.extends {
                found.push((at.start, at.len));
            }
        };
        let mut lens = vec![0; query.len()];
        for (start, len) in (Scan { matcher: self, query, can_match: |_| true, visit }).run() {
            lens[start] = len as u64;
        }
        for start in 1..lens.len() {
            lens[start] = lens[start].max(lens[start - 1].saturating_sub(1));
        }
        lens
    }

    /// The maximal exact matches of `query`, in O(lg n) more time for each. Unique ones come in the
    /// order of the reference, and others in that of the query.
    pub fn exact_matches(&self, query: &[C::Symbol], options: &MatchOptions) -> Vec<ExactMatch> {
        let can_match = if options.bases_only { is_base } else { |_| true };
        let visit = |at: &Longest, found: &mut Vec<ExactMatch>| match options.mode {
            _ if at.len < options.min_len => {}
            MatchMode::All => {
                let before =
                    query.get(at.start.wrapping_sub(1)).filter(|&&symbol| can_match(symbol));
                self.all_matches(at, before.copied(), options.min_len, found);
            }
            _ if at.rows.len() == 1 && !at.extends => found.push(self.match_in(at, at.rows.start)),
            _ => {}
        };
        let mut found = Scan { matcher: self, query, can_match, visit }.run();
        if options.mode == MatchMode::Unique {
            return unique_in_query(found);
        }
        found.sort_unstable_by_key(|one| (one.query_start, one.reference_start));
        found
    }

    /// Adds the maximal matches at one start of the query. They are the rows that share at least
    /// `min_len` symbols with it, and whose symbol in the BWT is not the query's symbol `before`, for
    /// those would extend to the left. Such rows are skipped a run at a time.
    fn all_matches(
        &self,
        at: &Longest,
        before: Option<C::Symbol>,
        min_len: usize,
        found: &mut Vec<ExactMatch>,
    ) {
        let arrays = &*self.array.0;
        let Range { start: mut row, end } = arrays.minima.widen(at.rows.clone(), min_len);
        if at.extends && row + 1 == end {
            return;
        }
        let before = before.and_then(|symbol| arrays.sorted.letter_of(symbol));
        while row < end {
            if Some(arrays.letter_before(row)) == before {
                let runs = self.runs.get_or_init(|| self.find_runs());
                row = runs.select_one(runs.rank_one(row + 1)).unwrap_or(end);
            } else {
                found.push(self.match_in(at, row));
                row += 1;
            }
        }
    }

    fn match_in(&self, at: &Longest, row: usize) -> ExactMatch {
        let arrays = &*self.array.0;
        let len =
            if at.rows.contains(&row) { at.len } else { arrays.minima.shared(row, at.rows.start) };
        // Only damaged arrays can claim more than the longest match.
        ExactMatch {
            reference_start: arrays.position(row),
            query_start: at.start,
            len: len.min(at.len),
        }
    }

    fn find_runs(&self) -> SmallBitVector {
        let (arrays, mut last) = (&*self.array.0, None);
        let starts_run = |row: usize| {
            let letter = Some(arrays.letter_before(row));
            std::mem::replace(&mut last, letter) != letter
        };
        (0..arrays.len()).map(starts_run).chain([true]).collect()
    }
}

impl<C: Csa> Persist for Matcher<C> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("reference", &self.array);
        sections.part("index", &self.index);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let array: EnhancedSuffixArray<C::Symbol> = source.part("reference")?;
        let index: C = source.part("index")?;
        source.require(index.len() == array.0.len() as u64, "index")?;
        Ok(Self { array, index, runs: OnceLock::new() })
    }
}

fn is_base<S: Symbol>(symbol: S) -> bool {
    u8::try_from(symbol.into())
        .is_ok_and(|byte: u8| matches!(byte | 0x20, b'a' | b'c' | b'g' | b't'))
}

/// Those of `matches`, which are unique in the reference, that are unique in the query too. If the
/// string of a match occurs again in the query, then the match at that other place covers it in the
/// reference. So these are the matches that no other one covers.
fn unique_in_query(mut matches: Vec<ExactMatch>) -> Vec<ExactMatch> {
    matches.sort_unstable_by_key(|one| (one.reference_start, Reverse(one.len)));
    let (mut unique, mut reach) = (Vec::new(), Position(0));
    for equals in matches.chunk_by(|one, other| one.reference() == other.reference()) {
        let end = equals[0].reference().end;
        if equals.len() == 1 && end > reach {
            unique.push(equals[0]);
        }
        reach = reach.max(end);
    }
    unique
}
