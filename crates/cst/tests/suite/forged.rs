//! The uncompressed structures, with each stored array altered. Their queries must end without a panic.

use std::hint::black_box;

use tersa_csa::{AnyCsa, Kind, Options, Position, Text};
use tersa_cst::{
    EnhancedSuffixArray, MatchMode, MatchOptions, Matcher, PointerTree, SuffixTray, Trie,
};
use tersa_store::testing::forgeries;

use crate::naive::span;

fn documents() -> Vec<Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..12).map(|_| (0..400).map(|_| b"aaabbc"[random.usize(..6)]).collect()).collect()
}

fn array(kind: Kind) -> EnhancedSuffixArray {
    EnhancedSuffixArray::new(Text::from_iter(documents()), &Options::new().kind(kind)).unwrap()
}

fn match_query(matcher: &Matcher<AnyCsa>) {
    let query = &documents()[3][..300];
    black_box(matcher.matching_statistics(query));
    for mode in [MatchMode::All, MatchMode::Unique] {
        black_box(matcher.exact_matches(query, &MatchOptions::new().mode(mode).min_len(9)));
    }
}

#[test]
fn enhanced_suffix_arrays() {
    let mut loaded = 0;
    for &kind in Kind::ALL {
        for forged in forgeries(&array(kind), 8) {
            black_box((
                forged.distinct_substrings(),
                forged.repeats(3, 5),
                forged.longest_repeat(),
            ));
            black_box((forged.repeated_spans(4, false), forged.longest_common_substring(3)));
            black_box(forged.longest_common_substring(1));
            for start in (0..5_000).step_by(450) {
                black_box(forged.common_extension(Position(start as u64), Position(77)));
                black_box(forged.occurrences_of(span(start, 2)).map(Iterator::count));
            }
            black_box(SuffixTray::new(&forged).locate(b"abab").count());
            match_query(&Matcher::new(&forged));
            loaded += 1;
        }
    }
    assert!(loaded > 150, "{loaded}");
}

#[test]
fn matchers() {
    let sound = Matcher::<AnyCsa>::new(&array(Kind::Fm));
    assert!(forgeries(&sound, 8).map(|forged| match_query(&forged)).count() > 50);
}

#[test]
fn trays_and_tries() {
    let documents = documents();
    let patterns = || documents[0].chunks(7).chain([&b"z"[..]]);
    let mut loaded = 0;
    for forged in forgeries(&SuffixTray::new(&array(Kind::Fm)), 20) {
        assert!(patterns().all(|pattern| forged.locate(pattern).count() <= 12 * 401));
        loaded += 1;
    }
    let trie: Trie = documents.iter().flat_map(|text| text.chunks(9)).collect();
    for forged in forgeries(&trie, 40) {
        for pattern in patterns() {
            assert!(forged.with_prefix(pattern).count() <= forged.len());
            black_box((forged.predecessor(pattern), forged.contains(pattern)));
        }
        loaded += 1;
    }
    assert!(loaded > 200, "{loaded}");
}

#[test]
fn pointer_trees() {
    let (documents, mut loaded) = (documents(), 0);
    for forged in forgeries(&PointerTree::new(Text::from_iter(&documents)), 40) {
        assert!(forged.to_suffix_array().0.len() as u64 <= forged.node_count());
        for node in documents[0].chunks(5).filter_map(|pattern| forged.find(pattern)) {
            black_box((forged.children(node).count(), forged.preorder(node).count()));
            black_box(forged.suffix_link(node).map(|link| forged.label(link)));
        }
        loaded += 1;
    }
    assert!(loaded > 100, "{loaded}");
}
