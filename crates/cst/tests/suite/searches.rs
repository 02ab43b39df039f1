//! Search by topology, by the sampled tree, and by trays.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use tersa_csa::{Csa, FmIndex, Options, Plain, Sadakane};
use tersa_cst::{EnhancedSuffixArray, Form, SampledTree, SuffixTray, SuffixTree, Trie};
use tersa_store::testing::{altered, forgeries, reloaded};

use crate::naive::{self, sorted, starts};

fn check(documents: &[Vec<u8>], block_len: u32) {
    let (suffixes, text, options) =
        (naive::suffixes(documents), || naive::text(documents), Options::new());
    let tree = SuffixTree::<Plain>::new(text(), &options, Form::Small).unwrap();
    let sampled = reloaded(
        &SampledTree::<FmIndex>::new(text(), &options, block_len.try_into().unwrap()).unwrap(),
    );
    let tray = reloaded(&SuffixTray::new(&EnhancedSuffixArray::new(text(), &options).unwrap()));
    let mut random = fastrand::Rng::with_seed(1);
    for suffix in suffixes.iter().chain(&[&[][..]]) {
        let prefix = &suffix[..random.usize(..=suffix.len())];
        for pattern in
            [prefix.to_vec(), [prefix, &[random.u8(..3)]].concat(), [prefix, b"A"].concat()]
        {
            let expected = starts(&suffixes, &pattern);
            assert_eq!(sorted(tree.csa().locate_rows(tree.search_by_topology(&pattern))), expected);
            assert_eq!(
                sorted(sampled.csa().locate_rows(sampled.search(&pattern))),
                expected,
                "{pattern:?}"
            );
            assert_eq!(sorted(tray.locate(&pattern)), expected);
        }
    }
}

#[test]
fn hard_cases() {
    for documents in naive::hard_cases() {
        [1, 4, 5, 32].into_iter().for_each(|block_len| check(&documents, block_len));
    }
}

#[test]
fn the_sampled_tree_is_small_and_uses_its_tables() {
    let mut random = fastrand::Rng::with_seed(1);
    let text: Vec<u16> = (0..300_000).map(|_| random.u16(..4) * 20_000).collect();
    let tree =
        SampledTree::<Sadakane<u16>>::new(&text[..], &Options::new(), 32.try_into().unwrap())
            .unwrap();
    let bits = |name: &str| {
        let part = tree.parts().into_iter().find(|part| part.name() == name).unwrap();
        8.0 * part.size_in_bytes() as f64 / text.len() as f64
    };
    let beyond = bits("topology") + bits("short-patterns") + bits("block-table");
    assert!(bits("topology") < 4.5 / 32.0 && beyond < 0.22, "{:?}", tree.parts());
    assert_eq!(tree.parts().len(), 4);

    // With a table that says nothing, just the patterns that depend on it get other rows. The table of
    // short patterns has the 341 of up to four symbols.
    let without_blocks = altered(&tree, "block-table", |entries| entries.fill(0));
    let without_short = altered(&tree, "short-patterns/words", |words| words.fill(0));
    for len in 1..30 {
        let pattern = &text[len * 999..][..len];
        let rows = tree.csa().search(pattern);
        assert_eq!(tree.search(pattern), rows);
        assert_eq!(without_blocks.search(pattern) == rows, len <= 4, "at {len}");
        assert_eq!(without_short.search(pattern) == rows, len > 4, "at {len}");
    }
    for forged in forgeries(&tree, 4) {
        assert!(forged.search(&text[..2]).end().0 <= forged.csa().len());
        assert!(forged.search(&text[..12]).end().0 <= forged.csa().len());
    }
}

proptest! {
    #![proptest_config(naive::config(64))]

    #[test]
    fn any_documents(documents in naive::documents(), block_len in 1u32..20) {
        check(&documents, block_len);
    }

    #[test]
    fn a_trie_is_a_sorted_set(strings in vec(vec(0u8..4, 0..6), 0..80), probes in vec(vec(0u8..5, 0..7), 30)) {
        let (trie, set): (Trie, BTreeSet<&[u8]>) = (reloaded(&strings.iter().collect()), strings.iter().map(Vec::as_slice).collect());
        prop_assert_eq!(&trie, &strings.iter().rev().collect());
        prop_assert_ne!(&trie, &trie.into_iter().chain([&[9][..]]).collect());
        prop_assert!(trie.iter().eq(set.iter().copied()) && trie.len() == set.len());
        for probe in probes.iter().map(Vec::as_slice) {
            prop_assert_eq!(trie.contains(probe), set.contains(probe));
            prop_assert_eq!(trie.predecessor(probe), set.range::<&[u8], _>(..=probe).next_back().copied());
            prop_assert_eq!(trie.successor(probe), set.range::<&[u8], _>(probe..).next().copied());
            prop_assert!(trie.with_prefix(probe).eq(set.iter().copied().filter(|one| one.starts_with(probe))));
        }
    }
}
