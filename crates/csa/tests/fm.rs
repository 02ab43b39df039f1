//! What makes the FM-index an FM-index: its steps and its size.

use tersa_csa::{Csa, Error, FmIndex, Options};
use tersa_store::Persist;

fn bits_per_symbol(index: &FmIndex, name: &str) -> f64 {
    let part = index.parts().into_iter().find(|part| part.name() == name).unwrap();
    8.0 * part.bytes() as f64 / index.len() as f64
}

#[test]
fn a_lookup_takes_fewer_steps_than_the_sample_distance_on_any_text() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..3_000).map(|_| random.u8(..)).collect();
    for text in [noise, vec![b'a'; 3_000], b"CA".repeat(1_500)] {
        for sample in [1, 7, 32] {
            let index = FmIndex::new(&text[..], &Options::new().sample(sample)).unwrap();
            for row in 0..=text.len() {
                let lookup = index.engine().lookup(row);
                assert_eq!(lookup.steps, lookup.position % sample as usize);
            }
        }
    }
}

#[test]
fn the_size_follows_the_contexts_and_not_the_alphabet() {
    // 32 symbols, all as frequent, of which only 2 can precede any given one.
    let mut random = fastrand::Rng::with_seed(2);
    let states = std::iter::successors(Some(0u8), |state| Some((state * 2 + random.u8(..2)) % 32));
    let text: Vec<u8> = states.take(1 << 21).collect();
    let index = FmIndex::new(&text[..], &Options::new()).unwrap();
    assert!(bits_per_symbol(&index, "bwt") < 2.4, "{:?}", index.parts());
    assert!(bits_per_symbol(&index, "k-mers") < 0.13);
    assert!(8.0 * (index.size_in_bytes() as f64) < 3.8 * text.len() as f64);

    // A text of this length has a table of several levels.
    let patterns: Vec<&[u8]> = (1..200).map(|i| &text[i * 999..][..i % 14]).collect();
    for (pattern, rows) in patterns.iter().zip(index.search_many(&patterns)) {
        assert_eq!(pattern.iter().rev().fold(index.cursor(), |at, &s| at.prepend(s)).rows(), rows);
    }
}

#[test]
fn a_run_of_one_letter_takes_no_digits() {
    let index = FmIndex::new(vec![b'a'; 2_000_000], &Options::new()).unwrap();
    assert!(bits_per_symbol(&index, "bwt") < 0.1);
}

#[test]
fn a_sample_distance_out_of_range_is_refused() {
    for sample in [0, 65_537] {
        let refused = FmIndex::new("a", &Options::new().sample(sample));
        assert_eq!(refused.unwrap_err(), Error::Sample(sample));
    }
}
