//! Super-maximal exact matches and matching statistics, over all segments and strands.
//!
//! An SMEM of the whole index is an SMEM of each segment and strand that holds it. So it is enough to find those of
//! each, and to drop the ones that lie inside another. They are searched in turn, and each search passes over what
//! the earlier ones have outdone. That spares most of the work if a read's own strand comes first.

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
const TASK_LEN: usize = 1 << 8;
/// So many bases of a read seldom occur by chance.
const SAMPLE_LEN: usize = 24;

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
        let found = parallel::map(queries.chunks(TASK_LEN), |queries| {
            self.smems_of_parts(queries, complements, options.min_len)
        });

        let (mut list, mut hits) = (Vec::<Smem>::new(), Vec::<Hit>::new());
        for (task, found) in found.iter().enumerate() {
            for equal in
                found.chunk_by(|one, other| (one.query, &one.range) == (other.query, &other.range))
            {
                hits.extend(equal.iter().map(|one| Hit { pattern: list.len(), ..one.hit }));
                let count = equal.iter().map(|one| one.hit.count_left(self)).sum();
                list.push(Smem {
                    query: task * TASK_LEN + equal[0].query,
                    range: equal[0].range.clone(),
                    count,
                });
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

    /// The SMEMs of `queries`, by query and start, once for each segment and strand that holds them.
    fn smems_of_parts(
        &self,
        queries: &[&[u8]],
        complements: Complements,
        min_len: u64,
    ) -> Vec<Found> {
        let mut found: Vec<Found> = Vec::new();
        for strands in self.strands_in_turn(queries, complements) {
            let sequences: Vec<&[u8]> = strands.iter().map(|(_, sequence)| &sequence[..]).collect();
            // This turns offsets on the strand into those of the query as given, and back.
            let turned = |query: usize, range: Range<u64>| {
                strands[query].0.as_given(range, queries[query].len() as u64)
            };
            for (segment, content) in self.segments.iter().enumerate() {
                let mut known: Vec<_> = found
                    .iter()
                    .map(|one| (one.query, turned(one.query, one.range.clone())))
                    .collect();
                known.sort_by_key(|(query, range)| (*query, range.start));
                for smem in content.searcher().smems_beside(&sequences, min_len, &known) {
                    let (query, place) = (smem.query(), Place::Rows(smem.rows()));
                    let (range, strand) = (turned(query, smem.range()), strands[query].0);
                    let hit = Hit {
                        pattern: 0,
                        segment,
                        place,
                        len: range.end - range.start,
                        strand,
                        distance: 0,
                    };
                    found.push(Found { query, range, hit });
                }
                keep_maximal(&mut found);
            }
        }
        found
    }

    /// For each turn, a strand of each query, which is empty if it has no more. The forward strand comes first if the
    /// index has a sample of it.
    fn strands_in_turn<'q>(
        &self,
        queries: &[&'q [u8]],
        complements: Complements,
    ) -> Vec<Vec<(Strand, Cow<'q, [u8]>)>> {
        let mut turns = vec![Vec::from_iter(
            queries.iter().map(|query| (Strand::Forward, folded(query, self.folds_patterns))),
        )];
        if complements == Complements::None {
            return turns;
        }
        let mut samples = Vec::with_capacity(2 * queries.len());
        for (_, query) in &turns[0] {
            let (first, second) = query.split_at(query.len() / 2);
            samples.extend([first, second].map(|half| &half[..half.len().min(SAMPLE_LEN)]));
        }
        let counts = self.count_many(&samples);
        for (number, counts) in counts.chunks(2).enumerate() {
            for (turn, complement) in (1..).zip(complements.of(&turns[0][number].1)) {
                if turn == turns.len() {
                    turns.push(vec![Default::default(); queries.len()]);
                }
                turns[turn][number] = (Strand::Reverse, complement);
            }
            if let ([0, 0], [first, second, ..]) = (counts, &mut turns[..]) {
                std::mem::swap(&mut first[number], &mut second[number]);
            }
        }
        turns
    }
}

/// An SMEM in one segment and on one strand.
struct Found {
    query: usize,
    range: Range<u64>,
    hit: Hit,
}

/// Sorts `found`, and drops those that lie inside a longer one.
fn keep_maximal(found: &mut Vec<Found>) {
    found.sort_by_key(|one| {
        (one.query, one.range.start, Reverse(one.range.end), one.hit.segment, one.hit.strand)
    });
    found.dedup_by(|next, last| {
        // A query has two complements if it may be DNA or RNA, and these agree where it has no A.
        let is_same = (next.hit.segment, next.hit.strand, next.hit.place)
            == (last.hit.segment, last.hit.strand, last.hit.place);
        next.query == last.query
            && next.range.end <= last.range.end
            && (next.range != last.range || is_same)
    });
}
