//! Counting and locating.

use std::ops::Range;

use borsh::{BorshDeserialize, BorshSerialize};

use super::Matching;
use super::matching::{Cutoff, keep_near};
use super::{Broadcast, Question, ask};
use crate::cluster::batch::Batch;
use crate::cluster::shard::Shard;
use crate::{Error, Matches, Occurrence, Strand};

/// The memory for an occurrence while it is sorted, listed, and handed on.
const BYTES_PER_HIT: u64 = 128;

/// A pattern that was [skipped](Matching::skip_hopeless), by its number, and the reason.
pub type Refusal = (usize, String);

/// The number of occurrences of each pattern.
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub struct Count {
    patterns: Batch,
    matching: Matching,
    /// No shard counts further.
    limit: u64,
}

/// The answer to a [`Count`].
#[derive(Debug, Default, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub struct Counts {
    /// One for each pattern. That of a refused pattern means nothing.
    pub counts: Vec<u64>,
    /// In the order of the patterns.
    pub refusals: Vec<Refusal>,
    /// If only the best hits count, their distance for each pattern.
    distances: Vec<u32>,
}

impl Count {
    /// Asks for the counts of `patterns`. O(1).
    pub fn new(patterns: Batch, matching: Matching) -> Self {
        Self { patterns, matching, limit: u64::MAX }
    }

    /// Asks `shards` for what decides which occurrences count.
    pub(super) fn cutoffs(
        patterns: &Batch,
        matching: &Matching,
        limit: u64,
        shards: Broadcast<'_>,
    ) -> Result<(Vec<Cutoff>, Vec<Refusal>), Error> {
        let answers =
            ask(shards, &Self { patterns: patterns.clone(), matching: matching.clone(), limit })?;
        let mut cutoffs = Vec::with_capacity(patterns.len());
        for pattern in 0..patterns.len() {
            let distance = least_distance(&answers, pattern);
            let (mut last_shard, mut left) = (0, limit);
            for answer in &answers {
                let count = answer.count_at(pattern, distance);
                if count >= left {
                    break;
                }
                (last_shard, left) = (last_shard + 1, left - count);
            }
            cutoffs.push(Cutoff { distance, last_shard, in_last_shard: left });
        }
        // A pattern that one shard has refused gets no answer from the others either.
        let refusals = all_refusals(answers);
        for (pattern, _) in &refusals {
            cutoffs[*pattern] = Cutoff { distance: 0, last_shard: 0, in_last_shard: 0 };
        }
        Ok((cutoffs, refusals))
    }
}

impl Question for Count {
    const NAME: &str = "count";
    type Answer = Counts;

    fn answer(&self, shard: &Shard) -> Result<Counts, Error> {
        let (matching, mut answer) = (&self.matching, Counts::default());
        answer.counts.reserve_exact(self.patterns.len());
        match &self.patterns {
            Batch::Tokens(patterns) => patterns.in_parts(|_, part| {
                answer.counts.extend(shard.tokens()?.count_many(part));
                Ok(())
            })?,
            Batch::Bytes(patterns) if *matching == Matching::default() => {
                patterns.in_parts(|_, part| {
                    answer.counts.extend(shard.bytes()?.count_many(part));
                    Ok(())
                })?
            }
            Batch::Bytes(patterns) if matching.regex => {
                answer.counts =
                    shard.bytes()?.search_regex(&patterns.to_vec(), &matching.exact())?.counts();
            }
            Batch::Bytes(patterns) => {
                matching.search_in_parts(
                    shard.bytes()?,
                    patterns,
                    self.limit,
                    |numbers, matches| {
                        answer.counts.extend(matches.counts());
                        answer.refusals.extend(refusals(&matches, numbers.start));
                        if matching.best {
                            answer.distances.extend(matches.least_distances());
                        }
                        Ok(())
                    },
                )?;
            }
        }
        Ok(answer)
    }

    fn gather(&self, shards: Broadcast<'_>) -> Result<Counts, Error> {
        let (answers, mut whole) = (ask(shards, self)?, Counts::default());
        for pattern in 0..self.patterns.len() {
            let distance = least_distance(&answers, pattern);
            whole.counts.push(answers.iter().map(|one| one.count_at(pattern, distance)).sum());
            whole.distances.extend(self.matching.best.then_some(distance));
        }
        Ok(Counts { refusals: all_refusals(answers), ..whole })
    }
}

impl Counts {
    fn distance(&self, pattern: usize) -> u32 {
        self.distances.get(pattern).copied().unwrap_or(u32::MAX)
    }

    /// The count of `pattern`, unless its hits here are farther than `distance`.
    fn count_at(&self, pattern: usize, distance: u32) -> u64 {
        if self.distance(pattern) == distance { self.counts[pattern] } else { 0 }
    }
}

/// The distance of the best hits of `pattern` in all shards. It is the greatest number if all hits count.
fn least_distance(answers: &[Counts], pattern: usize) -> u32 {
    answers.iter().map(|answer| answer.distance(pattern)).min().unwrap_or(u32::MAX)
}

/// Those among `matches`, whose patterns are numbered from `first` on.
fn refusals<S>(matches: &Matches<'_, S>, first: usize) -> Vec<Refusal> {
    matches
        .refusals()
        .iter()
        .map(|refusal| (first + refusal.pattern(), refusal.to_string()))
        .collect()
}

fn all_refusals(answers: Vec<Counts>) -> Vec<Refusal> {
    let mut all: Vec<Refusal> = answers.into_iter().flat_map(|answer| answer.refusals).collect();
    all.sort_by_key(|(pattern, _)| *pattern);
    all.dedup_by_key(|(pattern, _)| *pattern);
    all
}

/// An [`Occurrence`] in the whole index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub struct Hit {
    /// The number of the pattern.
    pub pattern: usize,
    /// The number of the document.
    pub document: u64,
    /// The offset of its first symbol.
    pub start: u64,
    /// The offset after its last.
    pub end: u64,
    /// Whether it is on the reverse strand.
    pub is_reverse: bool,
    /// Its mismatches or edits.
    pub distance: u32,
}

impl Hit {
    pub(super) fn of(found: Occurrence, shard: &Shard) -> Self {
        Self {
            pattern: found.pattern(),
            document: shard.in_whole(found.document()),
            start: found.start(),
            end: found.end(),
            is_reverse: found.strand() == Strand::Reverse,
            distance: found.distance(),
        }
    }
}

/// The occurrences of each pattern, up to a limit.
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub struct Locate {
    patterns: Batch,
    matching: Matching,
    limit: u64,
    /// There are none if each shard can tell alone what counts.
    cutoffs: Vec<Cutoff>,
}

/// The answer to a [`Locate`].
#[derive(Debug, Default, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub struct Hits {
    /// By pattern, then document, then start.
    pub hits: Vec<Hit>,
    /// In the order of the patterns.
    pub refusals: Vec<Refusal>,
}

impl Locate {
    /// Asks for at most `limit` occurrences of each of `patterns`. O(1).
    pub fn new(patterns: Batch, matching: Matching, limit: u64) -> Self {
        Self { patterns, matching, limit, cutoffs: Vec::new() }
    }

    /// Appends to `answer` the occurrences of the `matches` of the patterns with these `numbers`.
    fn look_up<S>(
        &self,
        numbers: Range<usize>,
        mut matches: Matches<'_, S>,
        shard: &Shard,
        answer: &mut Hits,
    ) -> Result<(), Error> {
        answer.refusals.extend(refusals(&matches, numbers.start));
        if let Some(cutoffs) = self.cutoffs.get(numbers.clone()) {
            keep_near(&mut matches, cutoffs);
            matches.hits = matches.hits_within(|pattern| cutoffs[pattern].quota(shard));
        }
        let count =
            matches.counts().into_iter().fold(answer.hits.len() as u64, u64::saturating_add);
        shard.afford(count.saturating_mul(BYTES_PER_HIT))?;
        for found in matches.sorted() {
            let pattern = numbers.start + found.pattern();
            answer.hits.push(Hit { pattern, ..Hit::of(found, shard) });
        }
        Ok(())
    }
}

impl Question for Locate {
    const NAME: &str = "locate";
    type Answer = Hits;

    fn answer(&self, shard: &Shard) -> Result<Hits, Error> {
        let (Self { matching, limit, .. }, mut answer) = (self, Hits::default());
        match &self.patterns {
            Batch::Tokens(patterns) => patterns.in_parts(|numbers, part| {
                self.look_up(
                    numbers,
                    shard.tokens()?.search(part).limit(*limit),
                    shard,
                    &mut answer,
                )
            })?,
            Batch::Bytes(patterns) if matching.regex => {
                let matches = shard.bytes()?.search_regex(&patterns.to_vec(), &matching.exact())?;
                let hits =
                    matches.first_of_each(*limit as usize).map(|found| Hit::of(found, shard));
                answer.hits = shard.collect(hits, |_| BYTES_PER_HIT)?;
            }
            Batch::Bytes(patterns) => {
                matching.search_in_parts(
                    shard.bytes()?,
                    patterns,
                    *limit,
                    |numbers, matches| self.look_up(numbers, matches, shard, &mut answer),
                )?;
            }
        }
        Ok(answer)
    }

    fn gather(&self, shards: Broadcast<'_>) -> Result<Hits, Error> {
        let Self { patterns, matching, limit, .. } = self;
        let needs_cutoffs = matching.best || matching.skip_hopeless || *limit < u64::MAX;
        let (cutoffs, refusals) = match needs_cutoffs && !matching.regex {
            true => Count::cutoffs(patterns, matching, *limit, shards)?,
            false => Default::default(),
        };
        let question = Self { cutoffs, ..Self::new(patterns.clone(), matching.clone(), *limit) };
        let mut all: Vec<Hit> =
            ask(shards, &question)?.into_iter().flat_map(|one| one.hits).collect();
        all.sort_by_key(|hit| hit.pattern);
        // Each shard has given the first matches of a regular expression.
        let of_each = all.chunk_by(|one, other| one.pattern == other.pattern);
        let hits = of_each.flat_map(|hits| hits.iter().take(*limit as usize)).copied().collect();
        Ok(Hits { hits, refusals })
    }
}
