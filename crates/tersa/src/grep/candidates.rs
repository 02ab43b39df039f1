//! The files whose documents may hold a match.

use std::ops::Range;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::Hir;
use tersa_bits::parallel;
use tersa_csa::{Csa, Rows};
use tersa_search::internal::{Factors, Prices};

use super::{Case, GrepOptions};
use crate::inventory::Inventory;
use crate::{DocumentId, Index};

/// Opening a file takes about so many search steps, and in one step about so many of its bytes are read and searched.
const STEPS_PER_FILE: u64 = 160;
const BYTES_PER_STEP: u64 = 64;
/// Many candidates may rule out no file at all, so their lookups may take only this part of a scan.
const LOOKUP_SHARE: u64 = 4;
/// Planning may take a fraction of a millisecond however few the files are.
const MIN_SCAN_PRICE: u64 = 1 << 15;

/// What any match of `patterns` must hold. The boundaries of words and lines add nothing to that.
pub(super) fn factors(patterns: &[&str], options: &GrepOptions) -> Option<Factors> {
    // They are joined as grep-regex joins them, since a flag or a bracket may reach from one into the next.
    let group = |pattern: &&str| match options.fixed_strings {
        true => format!("(?:{})", regex_syntax::escape(pattern)),
        false => format!("(?:{pattern})"),
    };
    let joined = Vec::from_iter(patterns.iter().map(group)).join("|");
    // Smart case is one of the two, and neither includes the other: `(?i)[^a]` does not match `A`.
    let cases: &[bool] = match options.case {
        Case::Sensitive => &[false],
        Case::Ignored => &[true],
        Case::Smart => &[false, true],
    };
    let parse = |&ignore_case: &bool| {
        ParserBuilder::new()
            .utf8(false)
            .multi_line(true)
            .case_insensitive(ignore_case)
            .build()
            .parse(&joined)
            .ok()
    };
    Some(Factors::of_tree(&Hir::alternation(cases.iter().map(parse).collect::<Option<_>>()?)))
}

/// The files of `inventory` whose documents in `index` hold a candidate for `factors`, in order. There are none if finding
/// those is not worth it, where only the `wanted` files are searched.
pub(super) fn files(
    index: &Index,
    inventory: &Inventory,
    factors: &Factors,
    wanted: &[Range<usize>],
) -> Option<Vec<usize>> {
    let share = wanted.iter().map(Range::len).sum::<usize>() as f64 / inventory.len().max(1) as f64;
    let whole_scan =
        STEPS_PER_FILE * inventory.len() as u64 + index.symbol_count() / BYTES_PER_STEP;
    let mut budget = MIN_SCAN_PRICE.max((share * whole_scan as f64) as u64);

    let mut plans = Vec::with_capacity(index.segments.len());
    for segment in &index.segments {
        let candidate = LOOKUP_SHARE * segment.csa().costs().lookup as u64;
        let ranges = segment.candidates(factors, Prices { candidate, scan: budget });
        let count: u64 = ranges.iter().flatten().map(|rows| rows.len()).sum();
        // A short segment that has to be read whole is no reason to read the others.
        if ranges.is_none() && segment.len() > index.symbol_count() / 2 {
            return None;
        }
        budget = budget.saturating_sub(count * candidate);
        segment.expect_lookups(count);
        plans.push(ranges);
    }

    let in_segment = |(number, ranges): (usize, Option<Vec<Rows>>)| -> Vec<usize> {
        let text = index.segments[number].text();
        let stored: Vec<DocumentId> =
            ranges.map_or_else(|| text.with_none(&[]), |ranges| text.with_any(&ranges));
        stored
            .into_iter()
            .filter_map(|stored| inventory.file_of(index.id_of(number, stored)?))
            .collect()
    };
    let mut files = parallel::map(plans.into_iter().enumerate(), in_segment).concat();
    files.sort_unstable();
    Some(files)
}
