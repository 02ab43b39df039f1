//! Super-maximal exact matches and matching statistics, over all segments and strands.
//!
//! An SMEM of the whole index is an SMEM of each segment and strand that holds it. So it is enough to find those of
//! each, and to drop the ones that lie inside another.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::Range;

use tersa_bits::parallel;
use tersa_search::Place;
use tersa_search::internal::statistics_of;

use super::matches::{Hit, Matches};
use crate::sequence::{Complements, folded};
use crate::{Index, SearchOptions, Strand};

/// The queries that one thread takes at a time.
const TASK_LEN: usize = 1 << 7;

/// The options of [`Index::smems`]. Each method takes O(1) time.
#[derive(Debug, Clone)]
#[must_use]
pub struct SmemOptions {
    min_len: u64,
    both_strands: bool,
}

impl SmemOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self { min_len: 19, both_strands: false }
    }

    /// The least length of an SMEM. The default is 19, as in bwa.
    pub fn min_len(self, min_len: u64) -> Self {
        Self { min_len, ..self }
    }

    /// Whether the text is taken together with its [reverse complement](SearchOptions::both_strands), as in bwa.
    pub fn both_strands(self, both_strands: bool) -> Self {
        Self { both_strands, ..self }
    }
}

impl Default for SmemOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// A super-maximal exact match: a substring of a query that occurs in the index, and lies in no longer one that
/// does. Every method takes O(1) time.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Smem {
    query: usize,
    range: Range<u64>,
    count: u64,
}

impl Smem {
    /// The number of the query in the list that was searched.
    pub fn query(&self) -> usize {
        self.query
    }

    /// Its offsets in the query as it was given.
    pub fn range(&self) -> Range<u64> {
        self.range.clone()
    }

    /// The number of its occurrences.
    pub fn count(&self) -> u64 {
        self.count
    }
}

/// What [`Index::smems`] found: a slice of [`Smem`]s, by query and then by start.
#[derive(Debug, Clone)]
#[must_use]
pub struct Smems<'a> {
    list: Vec<Smem>,
    matches: Matches<'a>,
    query_lens: Vec<usize>,
    min_len: u64,
}

impl<'a> Smems<'a> {
    /// The matches of a search for all the SMEMs, from which their occurrences and documents follow. Each is the
    /// pattern with its number in this list. O(1).
    pub fn matches(&self) -> &Matches<'a> {
        &self.matches
    }

    /// The [matching statistics](Index::matching_statistics) of the query with this `number`, in time linear in its
    /// length. A length below the least one of an SMEM is given as 0. There are none if there was no such query.
    pub fn matching_statistics(&self, number: usize) -> Vec<u64> {
        let later = &self.list[self.list.partition_point(|smem| smem.query < number)..];
        let own = &later[..later.partition_point(|smem| smem.query == number)];
        statistics_of(
            self.query_lens.get(number).copied().unwrap_or(0),
            own.iter().map(Smem::range),
            self.min_len,
        )
    }
}

impl std::ops::Deref for Smems<'_> {
    type Target = [Smem];

    fn deref(&self) -> &[Smem] {
        &self.list
    }
}

impl Index {
    /// The SMEMs of `queries`. It takes a few interleaved steps for each byte of the queries and of the SMEMs, in each
    /// segment and on all threads. It needs no sort and no tree.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add_sequence("chr1", "TTGATTACATTGCCGTAAGG")?;
    /// let index = builder.finish()?;
    /// let smems = index.smems(&["GATTACAGCCGTAA"], &tersa::SmemOptions::new().min_len(5));
    /// assert_eq!(smems.iter().map(|smem| smem.range()).collect::<Vec<_>>(), [0..7, 7..14]);
    /// assert_eq!(smems.matches().clone().sorted().map(|at| at.start()).collect::<Vec<_>>(), [2, 11]);
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn smems(&self, queries: &[impl AsRef<[u8]>], options: &SmemOptions) -> Smems<'_> {
        self.smems_of(&Vec::from_iter(queries.iter().map(AsRef::as_ref)), options)
    }

    /// For each offset of `query`, the length of the longest substring from there that a document holds. It costs as
    /// much as all [SMEMs](Self::smems): where nothing matches but by chance, O(lg n) steps for each byte.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("fruit", "banana")?;
    /// assert_eq!(builder.finish()?.matching_statistics("nabax"), [2, 1, 2, 1, 0]);
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn matching_statistics(&self, query: impl AsRef<[u8]>) -> Vec<u64> {
        self.smems_of(&[query.as_ref()], &SmemOptions::new().min_len(1)).matching_statistics(0)
    }

    fn smems_of(&self, queries: &[&[u8]], options: &SmemOptions) -> Smems<'_> {
        self.expect_steps(queries.iter().map(|query| 2 * query.len() as u64).sum());
        let complements =
            if options.both_strands { Complements::in_index(self) } else { Complements::None };
        let tasks = (0..).step_by(TASK_LEN).zip(queries.chunks(TASK_LEN));
        let found = parallel::map(tasks, |(first, queries)| {
            self.smems_of_parts(first, queries, complements, options.min_len)
        });

        let (mut list, mut hits) = (Vec::<Smem>::new(), Vec::<Hit>::new());
        for (mut smem, hit) in found.into_iter().flatten() {
            let number = list.len();
            match list
                .last_mut()
                .filter(|last| last.query == smem.query && smem.range.end <= last.range.end)
            {
                Some(last) if last.range == smem.range => {
                    last.count += hit.count_left(self);
                    hits.push(Hit { pattern: number - 1, ..hit });
                }
                Some(_) => {}
                None => {
                    smem.count = hit.count_left(self);
                    list.push(smem);
                    hits.push(Hit { pattern: number, ..hit });
                }
            }
        }
        let exact = SearchOptions::new().both_strands(options.both_strands);
        let query_lens = queries.iter().map(|query| query.len()).collect();
        Smems {
            matches: Matches::new(self, list.len(), hits, &exact),
            list,
            query_lens,
            min_len: options.min_len,
        }
    }

    /// The SMEMs of each segment and strand, by query and start, and of equal starts the longest first. The `first`
    /// query has that number.
    fn smems_of_parts(
        &self,
        first: usize,
        queries: &[&[u8]],
        complements: Complements,
        min_len: u64,
    ) -> Vec<(Smem, Hit)> {
        let mut strands: Vec<(usize, Strand, Cow<'_, [u8]>)> = Vec::new();
        for (number, query) in (first..).zip(queries) {
            let query = folded(query, self.folds_patterns);
            strands.extend(
                complements.of(&query).map(|complement| (number, Strand::Reverse, complement)),
            );
            strands.push((number, Strand::Forward, query));
        }
        let sequences: Vec<&[u8]> = strands.iter().map(|(.., sequence)| &sequence[..]).collect();

        let mut found = Vec::new();
        for (segment, content) in self.segments.iter().enumerate() {
            for smem in content.searcher().smems(&sequences, min_len) {
                let (query, strand, ref sequence) = strands[smem.query()];
                let range = strand.as_given(smem.range(), sequence.len() as u64);
                let (place, len) = (Place::Rows(smem.rows()), range.end - range.start);
                found.push((
                    Smem { query, range, count: 0 },
                    Hit { pattern: 0, segment, place, len, strand, distance: 0 },
                ));
            }
        }
        found.sort_by_key(|(smem, hit)| {
            (smem.query, smem.range.start, Reverse(smem.range.end), hit.segment, hit.strand)
        });
        // A query has two complements if it may be DNA or RNA, and these agree where it has no A.
        found.dedup_by(|(one, hit), (other, last)| {
            one == other
                && (hit.segment, hit.strand, hit.place) == (last.segment, last.strand, last.place)
        });
        found
    }
}
