//! The overlap of queries whose windows nearly occur: its answers, and its steps per symbol.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use tersa_csa::{Csa, FmIndex, Options, Text};
use tersa_cst::internal::overlap_by;

fn naive(documents: &[&[u8]], query: &[u8], len: usize) -> Vec<Range<u64>> {
    let held: HashSet<&[u8]> =
        documents.iter().flat_map(|document| document.windows(len)).collect();
    let mut stretches: Vec<Range<u64>> = Vec::new();
    for (start, _) in (0..).zip(query.windows(len)).filter(|(_, window)| held.contains(window)) {
        match stretches.last_mut() {
            Some(last) if last.end >= start => last.end = start + len as u64,
            _ => stretches.push(start..start + len as u64),
        }
    }
    stretches
}

#[test]
fn periodic_queries_take_steps_that_do_not_grow_with_the_length() {
    for (period, len) in [&b"a"[..], b"ab", b"abaababa"]
        .into_iter()
        .flat_map(|period| [(period, 100), (period, 1_000)])
    {
        let run = period.repeat(2 * len);
        // The index has every window less its last symbol, and one whole window across the flaw.
        let mut query = period.repeat(60_000 / period.len());
        query[30_011] = b'#';
        let mut documents: Vec<&[u8]> =
            (0..period.len()).map(|shift| &run[shift..][..len - 1]).collect();
        documents.push(&query[30_000..][..len + 3]);
        let index =
            FmIndex::new(Text::from_iter(documents.iter().copied()), &Options::new()).unwrap();

        let steps = AtomicUsize::new(0);
        let search = |index: &&FmIndex, windows: &[&[u8]]| {
            let outcomes = index.absent_suffixes(windows);
            steps.fetch_add(outcomes.iter().map(|offset| len - offset.unwrap_or(0)).sum(), Relaxed);
            outcomes
        };
        let found = overlap_by(&[&index], search, &[&query], len as u64);
        assert_eq!(found, [naive(&documents, &query, len)]);
        assert!(
            !found[0].is_empty() && steps.into_inner() < 6 * query.len(),
            "{period:?} at {len}"
        );
    }
}
