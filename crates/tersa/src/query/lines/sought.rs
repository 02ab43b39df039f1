//! What makes a line match: an occurrence that the index has found, or an expression.

use std::ops::Range;
use std::sync::OnceLock;

use tersa_search::internal::{Finder, Prices};
use tersa_search::{Place, Regex, RegexOptions};

use super::line::Matcher;
use crate::query::matches::Hit;
use crate::query::sweep::{Candidate, Excerpt, Sought};
use crate::segment::Segment;

/// Compiling a byte of a literal for a scan takes about so many search steps.
const STEPS_PER_COMPILED_BYTE: u64 = 16;

#[derive(Debug)]
pub(super) enum Target {
    Regex(Regex),
    /// Occurrences. If they are those of some `literals`, a scan can find them too.
    Hits {
        hits: Vec<Hit>,
        literals: Option<Literals>,
    },
}

#[derive(Debug)]
pub(super) struct Literals {
    patterns: Vec<Vec<u8>>,
    ignore_case: bool,
    /// It is compiled when a scan is first wanted, and is `None` if it would be too large.
    regex: OnceLock<Option<Regex>>,
}

impl Literals {
    pub(super) fn new(mut patterns: Vec<Vec<u8>>, ignore_case: bool) -> Self {
        // Of several that match at one place, an expression takes the first.
        patterns.sort_by_cached_key(|pattern| {
            std::cmp::Reverse(String::from_utf8_lossy(pattern).chars().count())
        });
        Self { patterns, ignore_case, regex: OnceLock::new() }
    }

    fn regex(&self) -> Option<&Regex> {
        let options = RegexOptions::new().literal(true).ignore_case(self.ignore_case);
        self.regex.get_or_init(|| Regex::any_of(&self.patterns, &options).ok()).as_ref()
    }
}

impl Sought for Target {
    fn places(
        &self,
        number: usize,
        segment: &Segment,
        mut prices: Prices,
    ) -> Option<Vec<(Place, u64)>> {
        let (hits, literals) = match self {
            Self::Regex(regex) => return regex.places(number, segment, prices),
            Self::Hits { hits, literals } => {
                (hits.iter().filter(|hit| hit.segment == number), literals)
            }
        };
        if let Some(literals) = literals {
            let len: u64 = literals.patterns.iter().map(|pattern| pattern.len() as u64).sum();
            prices.scan =
                prices.scan.saturating_add(STEPS_PER_COMPILED_BYTE * len.saturating_sub(64));
            if !prices.prefers(hits.clone().map(Hit::count).fold(0, u64::saturating_add))
                && literals.regex().is_some()
            {
                return None;
            }
        }
        Some(hits.map(|hit| (hit.place, hit.len)).collect())
    }
}

impl Target {
    /// What finds the matches in a piece that has these `candidates`, or that is scanned.
    pub(super) fn matcher<'m>(
        &'m self,
        candidates: Option<&'m [Candidate]>,
        wants_all: bool,
    ) -> Box<dyn Matcher + 'm> {
        let by_regex = |regex: &'m Regex, overlap| {
            Box::new(ByRegex { finder: regex.finder(), wants_all, overlap })
        };
        let literals = match self {
            Self::Regex(regex) => return by_regex(regex, false),
            Self::Hits { literals, .. } => literals.as_ref(),
        };
        if candidates.is_none()
            && let Some(regex) = literals.and_then(Literals::regex)
        {
            return by_regex(regex, true);
        }
        Box::new(ByHits {
            hits: candidates.unwrap_or_default(),
            wants_all,
            keeps_longest: literals.is_some(),
        })
    }
}

struct ByRegex<'m> {
    finder: Finder<'m>,
    wants_all: bool,
    /// Whether matches may overlap, as those of literals do.
    overlap: bool,
}

impl Matcher for ByRegex<'_> {
    fn first_from(&mut self, excerpt: &Excerpt<'_, '_>, start: usize) -> Option<Range<usize>> {
        self.finder.first(excerpt.passage.text, start..excerpt.passage.searched().end)
    }

    fn all_in(
        &mut self,
        excerpt: &Excerpt<'_, '_>,
        line: Range<usize>,
        first: Range<usize>,
        found: &mut Vec<Range<usize>>,
    ) {
        let text = excerpt.passage.text;
        if !self.wants_all {
            found.push(first);
        } else if self.overlap {
            let mut next = Some(first);
            while let Some(one) = next {
                next = (one.start < line.end)
                    .then(|| self.finder.first(text, one.start + 1..line.end))
                    .flatten();
                found.push(one);
            }
        } else {
            self.finder.each(text, first.start..line.end, |one| found.push(one));
        }
    }
}

struct ByHits<'m> {
    /// In order.
    hits: &'m [Candidate],
    wants_all: bool,
    /// Whether only the longest counts of several that start at one place.
    keeps_longest: bool,
}

impl ByHits<'_> {
    /// Those that start in this `span` of an excerpt.
    fn within(
        &self,
        excerpt: &Excerpt<'_, '_>,
        span: Range<usize>,
    ) -> impl Iterator<Item = Range<usize>> {
        let origin = excerpt.passage.start;
        let end = span.end.min(excerpt.passage.window.end);
        let first = self.hits.partition_point(|hit| hit.position < origin + span.start as u64);
        let offsets = self.hits[first..].iter().map(move |hit| {
            let start = (hit.position - origin) as usize;
            start..start.saturating_add(hit.len as usize)
        });
        offsets.take_while(move |found| found.start < end)
    }
}

impl Matcher for ByHits<'_> {
    fn first_from(&mut self, excerpt: &Excerpt<'_, '_>, start: usize) -> Option<Range<usize>> {
        self.within(excerpt, start..usize::MAX).next()
    }

    fn all_in(
        &mut self,
        excerpt: &Excerpt<'_, '_>,
        line: Range<usize>,
        _: Range<usize>,
        found: &mut Vec<Range<usize>>,
    ) {
        for one in self.within(excerpt, line.start..line.end + 1) {
            match found.last_mut() {
                Some(last) if self.keeps_longest && last.start == one.start => *last = one,
                Some(_) if !self.wants_all => break,
                _ => found.push(one),
            }
        }
    }
}
