//! The matches of regular expressions: their counts, their places and their documents.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use tersa_docret::top_k;
use tersa_search::internal::Prices;
use tersa_search::{Place, Regex, RegexOptions};

use super::sweep::{Reading, Scope, Sought, Sweep};
use crate::segment::Segment;
use crate::sequence::complements_in;
use crate::{DocumentId, Error, Index, Occurrence, SearchOptions, Strand};

impl Index {
    /// Compiles regular expressions, to ask for their counts, occurrences or documents afterwards. For their lines, see
    /// [`search_lines`](Self::search_lines).
    ///
    /// The syntax and the meaning are [the regex crate's](crate::search::Regex): a match stays within a line, and those of
    /// one expression on one strand do not overlap. In an index of sequences, case is ignored. On the reverse strand, an A pairs
    /// with whichever of T and U the index has more of.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("a.c", "x = NULL;\ny = 0xffULL;\n")?;
    /// builder.add("b.c", "z = 0x1ULL | 0x2ULL;\n")?;
    /// let index = builder.finish()?;
    ///
    /// let matches = index.search_regex(&["0x[0-9a-f]+ULL"], &tersa::SearchOptions::new())?;
    /// assert_eq!(matches.counts(), [3]);
    /// assert_eq!(matches.sorted().next().unwrap().range(), 14..21);
    /// assert_eq!(matches.select_any().top(1), [(tersa::DocumentId(1), 2)]);
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn search_regex(
        &self,
        patterns: &[impl AsRef<[u8]>],
        options: &SearchOptions,
    ) -> Result<RegexMatches<'_>, Error> {
        let complements = options.both_strands.then(|| complements_in(self)).flatten();
        let mut expressions = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            let forward = self.compile(&[pattern.as_ref()], options.ignore_case)?;
            let reverse =
                complements.as_ref().map(|complements| forward.on_reverse_strand(complements));
            expressions.push((forward, reverse));
        }
        Ok(RegexMatches { index: self, expressions })
    }

    /// One expression for any of `patterns`. Sequences are stored in upper case, so for them case is always ignored.
    pub(super) fn compile(
        &self,
        patterns: &[impl AsRef<[u8]>],
        ignore_case: bool,
    ) -> Result<Regex, Error> {
        Ok(Regex::any_of(
            patterns,
            &RegexOptions::new().ignore_case(ignore_case || self.folds_patterns),
        )?)
    }
}

/// The regular expressions of [`Index::search_regex`]. Each question about them searches anew, on all threads.
///
/// A search counts what a match must hold, within a budget. If that is rare, each candidate costs a lookup and the decoding
/// of some hundred bytes. Otherwise the documents are scanned, which is some fifty times as fast in an index
/// [with its text](crate::Options::with_text).
#[derive(Debug)]
#[must_use]
pub struct RegexMatches<'a> {
    index: &'a Index,
    /// Each on the forward strand, and perhaps on the reverse one.
    expressions: Vec<(Regex, Option<Regex>)>,
}

impl<'a> RegexMatches<'a> {
    /// The number of matches of each expression. One search for each.
    pub fn counts(&self) -> Vec<u64> {
        let count = |pattern| {
            self.frequencies(pattern, Scope::all_of(self.index)).iter().map(|found| found.1).sum()
        };
        (0..self.expressions.len()).map(count).collect()
    }

    /// The matches by expression, then document, then start. It searches as they are taken, and holds those of a few
    /// megabytes of text, or of a line for each thread.
    pub fn sorted(&self) -> impl Iterator<Item = Occurrence> {
        self.first_of_each(usize::MAX)
    }

    /// The same, up to `limit` for each expression.
    pub(crate) fn first_of_each(&self, limit: usize) -> impl Iterator<Item = Occurrence> {
        (0..self.expressions.len()).flat_map(move |pattern| {
            let (strands, mut sweep) =
                (self.strands(pattern), Sweep::new(Scope::all_of(self.index)));
            let waves = std::iter::from_fn(move || {
                sweep.next_wave(&strands, |reading| strands.occurrences(pattern, &reading))
            });
            waves.flatten().flatten().take(limit)
        })
    }

    /// Selects the documents in which all expressions match. Without any, that is every document. Each searches only
    /// those that the earlier ones have left.
    pub fn select_all(&self) -> RegexSelection<'a> {
        let mut selected: Option<Vec<(DocumentId, u64)>> = None;
        for pattern in 0..self.expressions.len() {
            let Some(earlier) = selected else {
                selected = Some(self.frequencies(pattern, Scope::all_of(self.index)));
                continue;
            };
            let mut found = self.frequencies(pattern, self.among(&earlier));
            for (document, count) in &mut found {
                let place = earlier.binary_search_by_key(document, |&(document, _)| document);
                *count += place.map_or(0, |place| earlier[place].1);
            }
            selected = Some(found);
        }
        let every =
            || (0..self.index.document_count()).map(|number| (DocumentId(number), 0)).collect();
        RegexSelection { index: self.index, frequencies: selected.unwrap_or_else(every) }
    }

    /// Selects the documents in which any expression matches. One search for each.
    pub fn select_any(&self) -> RegexSelection<'a> {
        let mut frequencies = Vec::new();
        for pattern in 0..self.expressions.len() {
            frequencies.extend(self.frequencies(pattern, Scope::all_of(self.index)));
            frequencies.sort_by_key(|&(document, _)| document);
            add_up(&mut frequencies);
        }
        RegexSelection { index: self.index, frequencies }
    }

    /// The documents of `scope` in which an expression matches, in order, and how often it does.
    fn frequencies(&self, pattern: usize, scope: Scope<'a>) -> Vec<(DocumentId, u64)> {
        let (strands, mut sweep, mut frequencies) =
            (self.strands(pattern), Sweep::new(scope), Vec::new());
        while let Some(wave) = sweep.next_wave(&strands, |reading| strands.frequencies(&reading)) {
            frequencies.extend(wave.into_iter().flatten());
        }
        add_up(&mut frequencies);
        frequencies
    }

    fn among(&self, selected: &[(DocumentId, u64)]) -> Scope<'a> {
        let selected: HashSet<DocumentId> =
            selected.iter().map(|&(document, _)| document).collect();
        Scope {
            filter: Some(Arc::new(move |document| selected.contains(&document.id()))),
            ..Scope::all_of(self.index)
        }
    }

    fn strands(&self, pattern: usize) -> Strands<'_> {
        let (forward, reverse) = &self.expressions[pattern];
        let reverse = reverse.iter().map(|regex| (regex, Strand::Reverse));
        Strands([(forward, Strand::Forward)].into_iter().chain(reverse).collect())
    }
}

/// The documents that [`RegexMatches::select_all`] or [`RegexMatches::select_any`] has found.
#[derive(Debug, Clone)]
#[must_use]
pub struct RegexSelection<'a> {
    index: &'a Index,
    frequencies: Vec<(DocumentId, u64)>,
}

impl RegexSelection<'_> {
    /// Leaves out the documents in which any of the `unwanted` expressions matches. One search for each, among those that are
    /// left.
    ///
    /// # Panics
    ///
    /// If those were compiled for another [`Index`].
    pub fn without(mut self, unwanted: &RegexMatches<'_>) -> Self {
        assert!(std::ptr::eq(unwanted.index, self.index), "both searches are in one index");
        for pattern in 0..unwanted.expressions.len() {
            let found = unwanted.frequencies(pattern, unwanted.among(&self.frequencies));
            self.frequencies
                .retain(|(document, _)| found.binary_search_by_key(document, |one| one.0).is_err());
        }
        self
    }

    /// The documents in order, in O(1) time each.
    pub fn documents(&self) -> Vec<DocumentId> {
        self.frequencies.iter().map(|&(document, _)| document).collect()
    }

    /// The documents in order, each with the number of matches there. O(1).
    pub fn frequencies(&self) -> &[(DocumentId, u64)] {
        &self.frequencies
    }

    /// The `limit` documents with the most matches, and of equals the first, in O(1) time for each document.
    pub fn top(&self, limit: usize) -> Vec<(DocumentId, u64)> {
        top_k(self.frequencies.clone(), limit)
    }
}

/// Joins the neighbours that are counts of one document.
fn add_up(frequencies: &mut Vec<(DocumentId, u64)>) {
    frequencies.dedup_by(|later, earlier| {
        if later.0 == earlier.0 {
            earlier.1 += later.1;
        }
        later.0 == earlier.0
    });
}

/// One expression on each strand that is searched.
struct Strands<'r>(Vec<(&'r Regex, Strand)>);

impl Sought for Strands<'_> {
    fn places(
        &self,
        number: usize,
        segment: &Segment,
        mut prices: Prices,
    ) -> Option<Vec<(Place, u64)>> {
        // The strands share one scan.
        prices.scan /= self.0.len() as u64;
        let each: Option<Vec<_>> =
            self.0.iter().map(|(regex, _)| regex.places(number, segment, prices)).collect();
        each.map(|places| places.concat())
    }
}

impl Sought for Regex {
    fn places(&self, _: usize, segment: &Segment, prices: Prices) -> Option<Vec<(Place, u64)>> {
        let ranges = segment.candidates(self.factors(), prices)?;
        Some(ranges.into_iter().map(|rows| (Place::Rows(rows), 0)).collect())
    }
}

impl Strands<'_> {
    /// Calls `take` with the document, the offsets and the strand of each match in a piece.
    fn each_match(
        &self,
        reading: &Reading<'_, '_>,
        mut take: impl FnMut(DocumentId, Range<u64>, Strand),
    ) {
        let mut finders: Vec<_> =
            self.0.iter().map(|&(regex, strand)| (regex.finder(), strand)).collect();
        let margin =
            self.0.iter().map(|(regex, _)| regex.margin()).reduce(|one, other| one.with(other));
        reading.read(margin.expect("there is a forward strand"), &mut |excerpt| {
            let (document, origin) = (excerpt.document.id(), excerpt.origin);
            for (finder, strand) in &mut finders {
                finder.each_in(&excerpt.passage, |found| {
                    take(document, found.start - origin..found.end - origin, *strand)
                });
            }
        });
    }

    fn frequencies(&self, reading: &Reading<'_, '_>) -> Vec<(DocumentId, u64)> {
        let mut frequencies: Vec<(DocumentId, u64)> = Vec::new();
        self.each_match(reading, |document, _, _| match frequencies.last_mut() {
            Some((last, count)) if *last == document => *count += 1,
            _ => frequencies.push((document, 1)),
        });
        frequencies
    }

    fn occurrences(&self, pattern: usize, reading: &Reading<'_, '_>) -> Vec<Occurrence> {
        let mut occurrences = Vec::new();
        self.each_match(reading, |document, range, strand| {
            occurrences.push(Occurrence::exact(pattern, document, range, strand));
        });
        if self.0.len() > 1 {
            occurrences.sort_unstable();
        }
        occurrences
    }
}
