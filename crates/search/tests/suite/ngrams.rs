//! Next symbols and predictions, against naive counts.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fastrand::Rng;
use proptest::prelude::*;
use tersa_search::Ngrams;
use tersa_search::csa::{AnyCsa, Csa, Kind, Options, Position, Rows, Text, WideFmIndex};
use tersa_search::internal::Removals;

use crate::fixture::{config, documents, excerpt, mutated, random_text};

/// The symbol after each occurrence of `context`.
fn followers(documents: &[Vec<u8>], context: &[u8]) -> Vec<Option<u8>> {
    let mut found = Vec::new();
    for document in documents {
        for end in context.len()..=document.len() {
            if document[..end].ends_with(context) {
                found.push(document.get(end).copied());
            }
        }
    }
    found
}

fn check(model: &Ngrams<'_, impl Csa<Symbol = u8>>, documents: &[Vec<u8>], text: &[u8]) {
    let (predictions, mut start) = (model.probabilities(&[&b""[..], text]).swap_remove(1), 0);
    assert_eq!(predictions.len(), text.len());
    for (offset, found) in predictions.iter().enumerate() {
        while followers(documents, &text[start..offset]).is_empty() {
            start += 1;
        }
        let (after, mut counts) = (followers(documents, &text[start..offset]), BTreeMap::new());
        after.iter().flatten().for_each(|&symbol| *counts.entry(symbol).or_insert(0) += 1);
        let expected = (
            offset - start,
            counts.get(&text[offset]).copied().unwrap_or(0),
            counts.values().sum(),
        );
        assert_eq!((found.context_len(), found.count(), found.total()), expected, "at {offset}");
        if offset % 7 == 0 || found.total() == 0 {
            let (next, mut counts) = (model.next(&text[start..offset]), Vec::from_iter(counts));
            counts.sort_by_key(|&(_, count)| Reverse(count));
            assert_eq!((next.counts(), next.occurrences()), (&counts[..], after.len() as u64));
            let is_followed = |&from: &usize| {
                followers(documents, &text[from..offset]).iter().any(Option::is_some)
            };
            assert_eq!(
                model.backoff(&text[..offset]),
                model.next(&text[(start..offset).find(is_followed).unwrap_or(offset)..offset])
            );
            assert_eq!(model.longest_suffix(&text[..offset]), offset - start);
            assert_eq!(model.next(&text[..offset]).occurrences() > 0, start == 0);
        }
    }
}

proptest! {
    #![proptest_config(config(30))]

    #[test]
    fn both_directions_give_the_naive_counts(seed: u64, kind in prop::sample::select(Kind::ALL)) {
        let random = &mut Rng::with_seed(seed);
        let letters = [&b"a"[..], b"ab", b"abcdefghijklmnop"][random.usize(..3)];
        let mut all = documents(random, letters, 400);
        let second = random.usize(..=all.len());
        let joined = all.concat();
        let copy = mutated(random, &joined, letters, 2, false);
        all.push(copy);
        let text = [excerpt(random, &all, 300), random_text(random, letters, 20), b"?".to_vec(), joined].concat();

        let options = Options::new().kind(kind).sample(1 + random.u32(..3));
        let texts = [&all[..second], &all[second..]].map(Text::from_iter);
        let forward = texts.clone().map(|text| AnyCsa::new(text, &options).unwrap());
        check(&Ngrams::of_forward(&forward), &all, &text);
        let reversed = texts.clone().map(|text| AnyCsa::new(text.reversed(), &options).unwrap());
        check(&Ngrams::of_reversed(&reversed), &all, &text);
        let wide = texts.map(|text| WideFmIndex::new(text.reversed(), &options).unwrap());
        check(&Ngrams::of_reversed(&wide), &all, &text);
    }
}

/// Removes nothing, and counts the ranges that a model looks at.
#[derive(Default)]
struct Counter(AtomicU64);

impl Removals for Counter {
    fn count_left(&self, rows: Rows) -> u64 {
        self.0.fetch_add(1, Relaxed);
        rows.len()
    }

    fn count_removed_starts(&self, _: Rows) -> u64 {
        0
    }

    fn is_left(&self, _: Position) -> bool {
        true
    }
}

#[test]
fn work_follows_the_distinct_symbols_and_the_length_of_a_periodic_text() {
    let runs = Text::from_iter([[1_u32, 2].repeat(50_000), vec![3; 2_000]]);
    let (index, counter) =
        (WideFmIndex::new(runs.reversed(), &Options::new()).unwrap(), Counter::default());
    let model = Ngrams::of_parts([(&index, Some(&counter as &dyn Removals))].into_iter(), true);
    assert_eq!(model.next(&[1]).counts(), [(2, 50_000)]);
    assert_eq!(counter.0.swap(0, Relaxed), 2);

    let predictions = model.probabilities(&[vec![3; 20_000]]).swap_remove(0);
    assert_eq!((predictions[19_999].context_len(), predictions[19_999].total()), (2_000, 0));
    // A search for the longest end at each offset would look at a dozen more.
    assert!(counter.0.load(Relaxed) < 10 * 20_000, "{:?}", counter.0);
}
