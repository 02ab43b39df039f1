//! One match for each site at which a pattern is within K edits.
//!
//! Around a match, the substrings that end a little earlier or later match too, for an edit each. So an end whose
//! neighbour is nearer joins that neighbour's site, and the ends that are left are one site if their substrings start
//! together. The nearest substring of a site stands for it. For `GATTACA` within two edits:
//!
//! ```text
//! text       C G A T T A C A T T
//! distance             2 1 0 1 2      one site, which GATTACA stands for
//! ```
//!
//! If K is a third of the pattern or more, a site can reach so far past that substring that another fits behind it.
//! That tail is searched again. So every substring within K edits overlaps a match whose distance is no greater.

use std::ops::Range;

use tersa_csa::Symbol;

use super::Pattern;
use super::diagonals::Diagonals;
use super::hamming::distance_up_to;
use super::pattern::Fixed;
use super::verify::Match;

/// Buffers that are kept from text to text.
#[derive(Debug, Default)]
pub(super) struct SiteFinder {
    diagonals: Diagonals,
    ends: Vec<Match>,
    /// Each end, under the start of its site.
    by_site: Vec<(usize, Match)>,
    /// The cells and the symbols that [`Diagonals`] has gone through.
    pub(super) work: (usize, usize),
}

impl SiteFinder {
    /// Adds a match for each site in `text` to `matches`, which is empty.
    pub(super) fn find<S: Symbol>(
        &mut self,
        pattern: &Pattern<'_, S>,
        errors: u32,
        text: &[S],
        matches: &mut Vec<Match>,
    ) {
        let Fixed::Start(fixed) = pattern.fixed else {
            return self.find_with_fixed_end(pattern, errors, text, matches);
        };
        let [symbols, mirrored] =
            [pattern.symbols, text].map(|symbols| Vec::from_iter(symbols.iter().rev().copied()));
        let pattern = Pattern { symbols: &symbols, fixed: Fixed::End(fixed), ..*pattern };
        self.find_with_fixed_end(&pattern, errors, &mirrored, matches);
        for found in matches {
            (found.start, found.end) = (text.len() - found.end, text.len() - found.start);
        }
    }

    fn find_with_fixed_end<S: Symbol>(
        &mut self,
        pattern: &Pattern<'_, S>,
        errors: u32,
        text: &[S],
        matches: &mut Vec<Match>,
    ) {
        let mut tails = Vec::new();
        self.find_in(pattern, errors, text, 0..text.len(), matches, &mut tails);
        if tails.is_empty() {
            return;
        }
        while let Some(tail) = tails.pop() {
            self.find_in(pattern, errors, text, tail, matches, &mut tails);
        }
        // A match of a tail may be the start of the next site's.
        matches.sort_unstable_by_key(|found| (found.start, usize::MAX - found.end));
        matches.dedup_by(|shorter, longer| {
            shorter.start == longer.start && longer.distance <= shorter.distance
        });
    }

    /// Adds the matches in one `span` of the text, and the tails that are left to search.
    fn find_in<S: Symbol>(
        &mut self,
        pattern: &Pattern<'_, S>,
        errors: u32,
        text: &[S],
        span: Range<usize>,
        matches: &mut Vec<Match>,
        tails: &mut Vec<Range<usize>>,
    ) {
        let part = &text[span.clone()];
        self.find_ends(pattern, errors, part);
        if self.ends.is_empty() {
            return;
        }
        self.group_by_site();
        let (len, shortest) = (pattern.len(), pattern.len() - errors as usize);
        for site in self.by_site.chunk_by(|one, other| one.0 == other.0) {
            let own =
                site.iter().filter(|(start, found)| found.start == *start).map(|&(_, found)| found);
            let least = own.clone().map(|found| found.distance).min();
            let nearest = own
                .filter(|found| Some(found.distance) == least)
                .map(|found| without_gaps(pattern, errors, part, found));
            let Some(best) = nearest.min_by_key(|found| len.abs_diff(found.end - found.start))
            else {
                continue;
            };
            matches.push(Match {
                start: span.start + best.start,
                end: span.start + best.end,
                ..best
            });
            let last_end = site[site.len() - 1].1.end;
            if last_end - best.end >= shortest {
                tails.push(span.start + best.end..span.start + last_end);
            }
        }
    }

    /// Lists the ends of the free part, and keeps those that the fixed part follows.
    fn find_ends<S: Symbol>(&mut self, pattern: &Pattern<'_, S>, errors: u32, text: &[S]) {
        let (free, fixed) =
            (pattern.part(pattern.free()), pattern.part(pattern.free().end..pattern.len()));
        let (cells, compared) = self.diagonals.find_ends(&free, errors, text, &mut self.ends);
        self.work = (self.work.0 + cells, self.work.1 + compared);
        if fixed.len() > 0 {
            self.ends.retain(|found| fixed.match_len(0, &text[found.end..]) == fixed.len());
            for found in &mut self.ends {
                found.end += fixed.len();
            }
        }
    }

    fn group_by_site(&mut self) {
        let (ends, by_site) = (&self.ends, &mut self.by_site);
        let joins = |end: usize, neighbour: usize| {
            ends[neighbour].end.abs_diff(ends[end].end) == 1
                && ends[neighbour].distance < ends[end].distance
        };
        by_site.clear();
        by_site.extend(ends.iter().map(|&found| (found.start, found)));
        for end in (1..ends.len()).rev().filter(|&end| joins(end - 1, end)) {
            by_site[end - 1].0 = by_site[end].0;
        }
        for end in (1..ends.len()).filter(|&end| joins(end, end - 1)) {
            by_site[end].0 = by_site[end - 1].0;
        }
        by_site.sort_by_key(|&(start, _)| start);
    }
}

/// `found`, or the substring of the pattern's length with the same end if mismatches do as well as its gaps. With
/// errors in half of the pattern, that one might miss other substrings of the site.
fn without_gaps<S: Symbol>(
    pattern: &Pattern<'_, S>,
    errors: u32,
    text: &[S],
    found: Match,
) -> Match {
    match found.end.checked_sub(pattern.len()) {
        Some(start)
            if start != found.start
                && pattern.len() > 2 * errors as usize
                && distance_up_to(pattern, found.distance, &text[start..found.end], &mut 0)
                    .is_some() =>
        {
            Match { start, ..found }
        }
        _ => found,
    }
}
