//! The stored text, in each layout, and the counts that it helps with.

use proptest::prelude::*;
use tersa_csa::store::{Persist, Sections};
use tersa_csa::{AnyCsa, Csa, Kind, Options, Position, StoredText, Symbol, Text};
use tersa_store::testing::{forgeries, reloaded};

/// Checks ranges of all lengths, and returns the bits that a symbol takes.
fn check<S: Symbol>(documents: &[Vec<S>]) -> f64 {
    let stored = reloaded(&StoredText::new(&documents.iter().collect::<Text<S>>()));
    let text: Vec<Option<S>> =
        documents.iter().flat_map(|one| one.iter().copied().map(Some).chain([None])).collect();
    assert_eq!(stored.len(), text.len() as u64);
    let mut random = fastrand::Rng::with_seed(1);
    let mut spans = vec![0..0, 0..documents.first().map_or(0, Vec::len)];
    for longest in [3, 70, 40_000].repeat(text.len().min(40)) {
        let start = random.usize(..text.len());
        spans.push(start..start + random.usize(..longest));
    }
    for span in spans {
        let expected = text.get(span.clone()).and_then(|part| part.iter().copied().collect());
        let expected = expected.filter(|_| span.end < text.len());
        let found = stored.extract(Position(span.start as u64)..Position(span.end as u64));
        assert!(found == expected, "{span:?}");
    }
    8.0 * stored.size_in_bytes() as f64 / text.len() as f64
}

fn random_text(letters: &[u8], len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(2);
    (0..len).map(|_| letters[random.usize(..letters.len())]).collect()
}

fn prose(len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(3);
    let words = ["compressed ", "suffix array ", "wavelet tree ", "Query; ", "by\0rank\n"];
    (0..len / 10).flat_map(|_| words[random.usize(..5)].bytes()).collect()
}

/// Words that are too many for a block of LZ4 to learn.
fn wordy_prose(len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(5);
    let words = Vec::from_iter(
        (0..1_000).map(|_| Vec::from_iter((0..random.usize(1..20)).map(|_| random.u8(..)))),
    );
    (0..len / 10)
        .flat_map(|_| words[random.usize(..1_000).min(random.usize(..1_000))].clone())
        .collect()
}

fn has_phrases(stored: &StoredText) -> bool {
    Sections::of(stored).bytes("phrases/codes").is_some()
}

#[test]
fn prose_of_many_words_is_stored_as_phrases() {
    let documents = [wordy_prose(900_000), vec![], wordy_prose(513)];
    assert!(has_phrases(&StoredText::new(&documents.iter().collect())));
    assert!(check(&documents) < 4.5);
}

#[test]
fn the_text_changes_no_count() {
    let mut random = fastrand::Rng::with_seed(6);
    // Some documents are near copies, so that a long pattern has a few rows of which only some hold all of it.
    let mut documents = vec![random_text(b"ACGT", 3_000); 3];
    documents[1][1_500] = b'N';
    documents.extend([vec![0; 700], b"AC".repeat(400), random_text(b"\0GT", 2_000)]);
    let joined = documents.join(&0);
    // With this the text is packed, and so is cheap to read.
    documents.push(random_text(b"TGCA", 40_000));
    let text: Text = documents.iter().collect();
    let mut patterns = vec![vec![]];
    for len in [1, 13, 40, 150, 600].repeat(30) {
        let mut pattern = joined[random.usize(..joined.len() - len)..][..len].to_vec();
        if random.u8(..3) == 0 {
            pattern[random.usize(..len)] = b'G';
        }
        patterns.push(pattern);
    }
    let stored = StoredText::new(&text);
    for kind in [Kind::Fm, Kind::Sadakane, Kind::RunLength] {
        let index = AnyCsa::new(text.clone(), &Options::new().kind(kind)).unwrap();
        let (mut counts, mut compared) = (vec![0; patterns.len()], 0);
        stored.for_rows_to_count(&index, &patterns, &mut |number, rows| {
            counts[number] += rows.len();
            compared += usize::from(!rows.is_empty() && rows != index.search(&patterns[number]));
        });
        assert!(
            compared > 10 || kind == Kind::RunLength,
            "{kind} takes the text for only {compared}"
        );
        for (pattern, count) in patterns.iter().zip(counts).skip(1) {
            let windows = documents.iter().flat_map(|document| document.windows(pattern.len()));
            let expected = windows.filter(|window| window == pattern).count() as u64;
            assert_eq!([count, stored.rows_to_count(&index, pattern).len()], [expected; 2]);
        }
    }
}

#[test]
fn a_genome_takes_two_bits_with_its_gaps_and_codes() {
    let mut genome = random_text(b"ACGT", 300_000);
    genome[60_000..70_000].fill(b'N');
    (genome[0], genome[131_072], genome[299_999]) = (b'R', b'N', b'Y');
    assert!(check(&[genome.clone(), vec![], genome]) < 2.02);
}

#[test]
fn proteins_take_five_bits_and_prose_is_compressed() {
    assert!(check(&[random_text(b"ACDEFGHIKLMNPQRSTVWY", 200_000)]) < 5.02);
    assert!(check(&[prose(100_000), prose(16_384), vec![]]) < 3.0);
    assert!(check(&[random_text(&Vec::from_iter(0..=255), 200_000)]) < 8.05);
}

#[test]
fn wide_symbols() {
    let mut random = fastrand::Rng::with_seed(4);
    let words: Vec<u32> = (0..100_000).map(|_| random.u32(..3_000) * 1_000_003).collect();
    assert!(check(&[words.clone(), vec![u32::MAX, 0]]) < 13.5);
    assert!(check(&[words[..100].repeat(1_000)]) < 2.0);
    check(&[words.iter().map(|&word| word as u16).collect()]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn short_documents(documents in prop::collection::vec(prop::collection::vec(0..6u8, 0..200), 0..5)) {
        check(&documents);
    }
}

#[test]
fn forged_texts_break_no_read() {
    let mut genome = random_text(b"ACGT", 40_000);
    genome[100..200].fill(b'N');
    for document in [genome, prose(40_000), wordy_prose(900_000)] {
        let sound = StoredText::new(&Text::from_iter([&document[..], b"A"]));
        let read = |forged: StoredText| {
            drop(
                [0..150, 90..39_000, 40_001..40_002]
                    .map(|at| forged.extract(Position(at.start)..Position(at.end))),
            );
        };
        assert!(forgeries(&sound, 30).map(read).count() > 30);
    }
}
