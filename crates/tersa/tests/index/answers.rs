//! Queries, over one segment and several.

use proptest::collection::vec;
use proptest::prelude::*;
use tersa::{Builder, DocumentId, Error, Index, Kind, Options};

use crate::oracle::{build, check, numbered};

fn bytes(patterns: &[&str]) -> Vec<Vec<u8>> {
    patterns.iter().map(|pattern| pattern.as_bytes().to_vec()).collect()
}

proptest! {
    #![proptest_config(crate::oracle::config(200))]

    #[test]
    fn any_collection_answers_as_a_scan(
        documents in vec((vec(0u8..3, 0..4), vec(0u8..3, 0..40)), 0..40),
        patterns in vec(vec(0u8..4, 0..5), 0..10),
        segment_len in prop_oneof![Just(u64::MAX), 1u64..200],
        sample in 1u32..40,
        kind in proptest::sample::select(Kind::ALL),
    ) {
        let options = Options::new().kind(kind).sample(sample).segment_len(segment_len);
        check(&build(&documents, &options), &documents, &patterns);
    }
}

#[test]
fn matches_stay_inside_their_documents() {
    let documents = numbered(&["left", "over", "a", "", "a", "ab", "", "naïve café"]);
    let index = build(&documents, &Options::new());
    assert_eq!(index.count("tov"), 0);
    let found = index.locate("é").next().unwrap();
    assert_eq!((found.document(), found.range()), (DocumentId(7), 10..12));
    check(&index, &documents, &bytes(&["a", "", "tov", "ab", "aba"]));
}

#[test]
fn walks_cross_thousands_of_tiny_documents() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut tiny = || (0..random.usize(..4)).map(|_| random.u8(b'a'..b'd')).collect::<Vec<_>>();
    let documents = numbered(&(0..10_000).map(|_| tiny()).collect::<Vec<_>>());
    check(&build(&documents, &Options::new()), &documents, &bytes(&["a", "bc", "cab", ""]));
}

#[test]
fn large_batches_keep_their_order_on_any_threads_and_segments() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut text = |len| (0..len).map(|_| random.u8(b'a'..b'c')).collect::<Vec<_>>();
    let long = numbered(&[text(150_000), text(70_000), text(65_536), text(9), text(100_000)]);
    let short = numbered(&(0..5).map(|_| text(300)).collect::<Vec<_>>());
    let many: Vec<_> = (0..2500).map(|number| text(5 + number % 7)).collect();
    for (threads, segment_len, segments) in [(1, u64::MAX, 1), (2, 1, 5), (7, 1, 5)] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let options = Options::new().sample(4).segment_len(segment_len);
            let index = build(&long, &options);
            assert_eq!(index.segment_count(), segments);
            check(&index, &long, &bytes(&["a", "abab", "b"]));
            check(&build(&short, &options), &short, &many);
        });
    }
}

#[test]
fn long_names_survive() {
    let names = [vec![b'x'; 127], vec![b'x'; 128], vec![b'x'; 20_000], vec![0xff, 0, b'\n']];
    let documents = names.into_iter().map(|name| (name, b"text".to_vec())).collect();
    check(&build(&documents, &Options::new()), &documents, &[]);
}

#[test]
fn patterns_are_folded_when_all_documents_are_sequences() {
    let build = |with_text: bool| {
        let mut builder = Builder::new(&Options::new()).unwrap();
        builder.add_sequence("read", "acgTT").unwrap();
        if with_text {
            builder.add("note", "cgt cgt").unwrap();
        }
        builder.finish().unwrap()
    };
    let (sequences, mixed) = (build(false), build(true));
    assert_eq!(sequences.extract(DocumentId(0), ..).unwrap(), b"ACGTT");
    assert_eq!((sequences.count("cGt"), sequences.count_many(&["cgt"])), (1, vec![1]));
    assert_eq!(mixed.count_many(&["cgt", "CGT"]), [2, 1]);
    assert_eq!(mixed.documents().map(|one| one.is_sequence()).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn bad_requests_are_errors() {
    let (index, first) = (build(&numbered(&["banana"]), &Options::new()), DocumentId(0));
    assert_eq!(index.extract(first, 6..).unwrap(), b"");
    assert_eq!(index.extract(first, ..=1).unwrap(), b"ba");
    assert!(matches!(index.extract(first, 7..), Err(Error::OutOfRange { .. })));
    assert!(matches!(index.extract(first, ..=u64::MAX), Err(Error::OutOfRange { len: 6, .. })));
    assert!(matches!(index.extract(DocumentId(u64::MAX), ..), Err(Error::NoDocument(_))));
    assert!(matches!(Builder::new(&Options::new().sample(0)), Err(Error::Options(_))));
}

#[test]
fn an_index_is_shared_between_threads() {
    fn shared<T: Send + Sync + Clone>(value: T) -> T {
        value
    }
    let index: Index = shared(build(&numbered(&["banana"]), &Options::new()));
    assert_eq!(std::thread::spawn(move || index.count("a")).join().unwrap(), 3);
}
