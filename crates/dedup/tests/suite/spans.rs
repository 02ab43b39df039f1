//! The stretches, at any budget and number of threads.

use std::ops::Range;

use fastrand::Rng;
use proptest::prelude::*;
use tersa_dedup::{Error, Options, SpanFinder};

use crate::naive::{self, config, on_threads};

fn found(
    documents: impl IntoIterator<Item = impl AsRef<[u8]>>,
    options: &Options,
) -> Vec<(u64, Range<u64>)> {
    let folder = tempfile::tempdir().unwrap();
    let mut finder = SpanFinder::new(&options.clone().temp_dir(folder.path())).unwrap();
    for (number, document) in documents.into_iter().enumerate() {
        let (start, rest) = document.as_ref().split_at(document.as_ref().len() / 3);
        finder.add_part(start).and_then(|()| finder.add(number.to_string(), rest)).unwrap();
    }
    let (mut spans, mut all) = (finder.finish().unwrap(), Vec::new());
    while let Some(span) = spans.next().transpose().unwrap() {
        assert_eq!(spans.name(), span.0.to_string().as_bytes());
        all.push(span);
    }
    drop(spans);
    assert_eq!(folder.path().read_dir().unwrap().count(), 0, "the temporary files are gone");
    all
}

fn check(documents: &[String], len: usize, keeps_first: bool, is_whole: bool, options: Options) {
    let mut expected = Vec::new();
    for (number, spans) in (0..).zip(naive::spans(documents, len, keeps_first, is_whole)) {
        expected.extend(spans.into_iter().map(|span| (number, span.start as u64..span.end as u64)));
    }
    let options = options.min_len(len as u64).keep_first(keeps_first).whole_characters(is_whole);
    assert_eq!(found(documents, &options), expected);
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn spans_equal_the_naive_ones(
        seed: u64, keeps_first: bool, is_whole: bool,
        len in prop::sample::select(&[1_usize, 2, 3, 5, 8, 13, 30, 100][..]),
        memory in prop::sample::select(&[1_u64 << 11, 1 << 14, 1 << 17, 1 << 24][..]),
        threads in prop::sample::select(&[1_usize, 2, 7][..]),
    ) {
        let random = &mut Rng::with_seed(seed);
        let count = random.usize(..30);
        let documents = naive::documents(random, count, 400);
        on_threads(threads, || check(&documents, len, keeps_first, is_whole, Options::new().task_memory(memory)));
    }
}

#[test]
fn a_million_copies_of_a_record_leave_the_first() {
    let record: String = (0..130).map(|at| char::from(b'0' + (at * at % 71) as u8)).collect();
    let spans =
        found(std::iter::repeat_n(&record, 1_000_000), &Options::new().task_memory(1 << 22));
    assert!(spans.into_iter().eq((1..1_000_000).map(|number| (number, 0..130))));
}

#[test]
fn one_letter_leaves_one_at_any_length() {
    let run = vec![b'a'; 20_000_000];
    assert_eq!(found([&run], &Options::new().task_memory(1 << 22)), [(0, 1..20_000_000)]);
    // Comparing each window with the short first copy would take 10^12 steps.
    let options = Options::new().min_len(200_000).keep_first(false);
    assert_eq!(
        found([&run[..200_000], &run[..5_000_000]], &options),
        [(0, 0..200_000), (1, 0..5_000_000)]
    );
}

#[test]
fn different_windows_that_share_their_minimizer_are_divided() {
    let template = "Most of this line is the same in each record, and only its number is not: ";
    let documents: Vec<String> =
        (0..6_000).map(|number| format!("{template}{}", number * 7 % 5_000 + 1_000)).collect();
    check(&documents, 78, true, true, Options::new().task_memory(1 << 15));
}

#[test]
fn too_little_memory_is_refused_at_once() {
    for options in [Options::new().memory(1 << 20), Options::new().min_len(u64::MAX)] {
        assert!(matches!(SpanFinder::new(&options), Err(Error::Memory { .. })));
    }
}
