//! Case folding, and the limits on any automaton.

use fastrand::Rng;
use proptest::prelude::*;
use tersa_search::csa::{Csa, Kind};
use tersa_search::{Automaton, CaseFolding, Error, Next, Searcher};

use crate::fixture::{Fixture, config, random_text};

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn case_folding_finds_each_spelling_once(
        text in "[sSſkK\u{212a}σΣςéÉa]{0,200}",
        pattern in "[sſKσÉa]{0,3}",
        kind in prop::sample::select(Kind::ALL),
    ) {
        let fold = |string: &str| string.replace('ſ', "s").to_uppercase().replace('\u{212a}', "K");
        let starts: Vec<usize> = text.char_indices().map(|(start, _)| start).chain([text.len()]).collect();
        let spans = starts.windows(pattern.chars().count() + 1).map(|span| (span[0], span[span.len() - 1]));
        let expected: Vec<_> = spans.filter(|&(start, end)| fold(&text[start..end]) == fold(&pattern)).collect();

        let fixture = Fixture::new(vec![text.clone().into_bytes()], kind);
        let mut found = Vec::new();
        for spelling in Searcher::new(&fixture.index).accepted(&[CaseFolding::new(&pattern)]).unwrap() {
            let starts = fixture.index.locate_rows(spelling.rows()).map(usize::from);
            found.extend(starts.map(|start| (start, start + spelling.string_len() as usize)));
        }
        found.retain(|&(start, _)| !pattern.is_empty() || text.is_char_boundary(start));
        found.sort();
        prop_assert_eq!(found, expected);
    }
}

#[test]
fn case_folding_visits_only_the_spellings_that_occur() {
    let word = "abcdefghijlmnopqrtuvwxyz".repeat(4);
    let fixture =
        Fixture::new(vec![word.clone().into_bytes(), word.to_uppercase().into_bytes()], Kind::Fm);
    let searcher = Searcher::new(&fixture.index).max_steps(2 * word.len() as u64);
    assert_eq!(searcher.accepted(&[CaseFolding::new(&word)]).unwrap().len(), 2);
}

/// Every string of some length.
struct AnyOf(usize);

impl Automaton for AnyOf {
    type State = usize;

    fn start(&self) -> usize {
        self.0
    }

    fn next(&self, left: usize) -> Next<'_> {
        if left > 0 { Next::Any } else { Next::Among(&[]) }
    }

    fn step(&self, left: usize, _: u8) -> Option<usize> {
        Some(left - 1)
    }

    fn accepts(&self, left: usize) -> bool {
        left == 0
    }
}

#[test]
fn an_automaton_lists_all_k_mers_within_its_limits() {
    let text = random_text(&mut Rng::with_seed(1), b"ACGT", 5_000);
    let fixture = Fixture::new(vec![text.clone()], Kind::Fm);
    let searcher = || Searcher::new(&fixture.index);
    let distinct: std::collections::HashSet<&[u8]> = text.windows(7).collect();
    assert_eq!(searcher().accepted(&[AnyOf(1), AnyOf(7)]).unwrap().len(), 4 + distinct.len());
    let error = searcher().max_steps(1_000).accepted(&[AnyOf(1), AnyOf(7)]).unwrap_err();
    assert!(matches!(error, Error::TooManySteps { pattern: 1, .. }));
    assert!(matches!(searcher().max_hits(3).accepted(&[AnyOf(1)]), Err(Error::TooManyHits { .. })));
}
