//! Where a passage comes from.
//!
//! A stretch of an overlap may be made of several matches. Its source is that of its longest start that occurs, so that a text which has
//! leaked whole is traced to a document that has all of it, and not to one that shares its first line.

use tersa_dedup::whole_characters;

use crate::{Index, Matches, Occurrence, SearchOptions};

/// The first length that is tried after the whole.
const FIRST_LEN: usize = 32;
/// A search that ignores case takes some 200 bytes of memory for each byte of its pattern.
const MAX_CASELESS_LEN: usize = 1 << 10;
/// The source is the first of at most so many occurrences.
const MAX_LOOKUPS: u64 = 64;

impl Index {
    /// For each of `passages`, an occurrence of its longest start that occurs, if any does. That is the first one, or any one if there
    /// are more than 64. It takes one interleaved search if the whole passage occurs, and else O(lg L) for a start of L bytes. If case
    /// is ignored, only the first 1,024 bytes of a passage count.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("short", "the quick")?;
    /// builder.add("long", "see the quick brown fox")?;
    /// let source = builder.finish()?.sources(&["the quick brown dog"], &tersa::SearchOptions::new())[0].unwrap();
    /// assert_eq!((source.document().0, source.range()), (1, 4..20));
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn sources(
        &self,
        passages: &[impl AsRef<[u8]>],
        options: &SearchOptions,
    ) -> Vec<Option<Occurrence>> {
        without_lens(self.longest_starts(passages, options))
    }

    pub(crate) fn longest_starts(
        &self,
        passages: &[impl AsRef<[u8]>],
        options: &SearchOptions,
    ) -> Vec<LongestStart> {
        let longest = if options.ignore_case { MAX_CASELESS_LEN } else { usize::MAX };
        let passages: Vec<&[u8]> =
            passages.iter().map(AsRef::as_ref).map(|all| &all[..all.len().min(longest)]).collect();
        longest_starts(&passages, &|starts| match options.ignore_case {
            true => self.search_with(
                &Vec::from_iter(starts.iter().map(|start| without_cut_character(start))),
                options,
            ),
            false => self.search_with(starts, options),
        })
    }
}

/// Half a character has no other case.
fn without_cut_character(bytes: &[u8]) -> &[u8] {
    let last = whole_characters(bytes, 0..bytes.len().saturating_sub(1) as u64).end as usize;
    match str::from_utf8(&bytes[last..]) {
        Err(error) if error.error_len().is_none() => &bytes[..last + error.valid_up_to()],
        _ => bytes,
    }
}

/// The length of the longest start of a passage that occurs, and its source, if there is one.
pub(crate) type LongestStart = Option<(usize, Occurrence)>;

pub(crate) fn without_lens(starts: Vec<LongestStart>) -> Vec<Option<Occurrence>> {
    starts.into_iter().map(|start| start.map(|(_, source)| source)).collect()
}

/// A search for some patterns.
type Search<'s, 'i, T, S> = &'s dyn Fn(&[&[T]]) -> Matches<'i, S>;

/// See [`Index::sources`]. After the whole of a passage, the length is doubled until the start is absent, and then bisected.
pub(crate) fn longest_starts<T, S>(
    passages: &[&[T]],
    search: Search<'_, '_, T, S>,
) -> Vec<LongestStart> {
    // For each passage, a length that occurs and one that is too long.
    let mut bounds: Vec<(usize, usize)> =
        passages.iter().map(|passage| (0, passage.len() + 1)).collect();
    let mut open: Vec<usize> = (0..passages.len()).collect();
    while !open.is_empty() {
        let trial = |&number: &usize| match bounds[number] {
            (_, too_long) if too_long > passages[number].len() => passages[number],
            (known, too_long) => {
                &passages[number][..known.midpoint(too_long).min(FIRST_LEN.max(2 * known))]
            }
        };
        let trials: Vec<&[T]> = open.iter().map(trial).collect();
        for ((&number, trial), count) in open.iter().zip(&trials).zip(search(&trials).counts()) {
            if count > 0 {
                bounds[number].0 = trial.len();
            } else {
                bounds[number].1 = trial.len();
            }
        }
        open.retain(|&number| bounds[number].0 + 1 < bounds[number].1);
    }
    let longest: Vec<&[T]> =
        passages.iter().zip(bounds).map(|(passage, (len, _))| &passage[..len]).collect();
    let mut sources = vec![None; passages.len()];
    for found in
        search(&longest).limit(MAX_LOOKUPS).sorted().filter(|found| found.start() < found.end())
    {
        sources[found.pattern()].get_or_insert((longest[found.pattern()].len(), found));
    }
    sources
}
