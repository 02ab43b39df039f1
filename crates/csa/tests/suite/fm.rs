//! What makes the FM-index an FM-index: its steps and its size.

use tersa_csa::{Csa, Error, FmIndex, Options, SmallFmIndex, Text, WideFmIndex};
use tersa_store::{Persist, Sections};

fn bits_per_symbol(index: &impl Csa, name: &str) -> f64 {
    let part = index.parts().into_iter().find(|part| part.name() == name).unwrap();
    8.0 * part.size_in_bytes() as f64 / index.len() as f64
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
    assert!(bits_per_symbol(&index, "frequent-strings") < 0.13);
    assert!(8.0 * (index.size_in_bytes() as f64) < 3.8 * text.len() as f64);
}

#[test]
fn the_table_suits_the_text_and_changes_no_answer() {
    let mut random = fastrand::Rng::with_seed(5);
    let word = |_| (0..random.usize(3..12)).map(|_| random.lowercase()).collect::<String>() + " ";
    let words: Vec<String> = (0..60).map(word).collect();
    let prose: String =
        (0..80_000).map(|_| &*words[random.usize(..60).min(random.usize(..60))]).collect();
    for (text, name) in [(prose.into_bytes(), "frequent-strings"), (bases(600_000), "k-mers")] {
        let index = FmIndex::new(&text[..], &Options::new()).unwrap();
        assert!((0.1..0.18).contains(&bits_per_symbol(&index, name)), "{:?}", index.parts());
        let mut patterns: Vec<Vec<u8>> =
            (0..3_000).map(|i| text[i * 150..][..i % 30].to_vec()).collect();
        patterns
            .iter_mut()
            .step_by(4)
            .filter_map(|one| one.get_mut(2))
            .for_each(|byte| *byte = text[0]);
        for (pattern, rows) in patterns.iter().zip(index.search_many(&patterns)) {
            let stepped = pattern.iter().rev().fold(index.cursor(), |at, &s| at.prepend(s));
            assert_eq!((stepped.rows(), index.search(pattern)), (rows, rows));
        }
    }
}

fn bases(len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(3);
    (0..len).map(|_| b"ACGT"[random.usize(..4)]).collect()
}

#[test]
fn a_genome_is_laid_out_flat_and_short_reads_are_not() {
    let is_flat = |text: Text| {
        let index = FmIndex::new(text, &Options::new()).unwrap();
        assert!(bits_per_symbol(&index, "bwt") < 3.0);
        Sections::of(&index).bytes("bwt/common").is_some()
    };
    let mut genome = bases(300_000);
    genome[1_000..21_000].fill(b'N');
    assert!(is_flat(genome.chunks(100_000).collect()));
    assert!(!is_flat(genome.chunks(100).collect()));
}

#[test]
fn the_small_kind_shrinks_as_a_collection_repeats() {
    let mut random = fastrand::Rng::with_seed(4);
    for (copies, limit) in [(1, 2.25), (10, 1.1), (100, 0.45)] {
        let mut text = bases(500_000 / copies).repeat(copies);
        (0..250).for_each(|_| text[random.usize(..500_000)] = b'A');
        let index = SmallFmIndex::new(text, &Options::new()).unwrap();
        assert!(bits_per_symbol(&index, "bwt") < limit, "{copies}: {:?}", index.parts());
        assert!(bits_per_symbol(&index, "inverse-samples") < 0.06);
        assert!(bits_per_symbol(&index, "marks") < 0.24);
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

#[test]
fn a_wide_index_takes_space_by_the_frequencies_of_its_symbols() {
    // Half of the text is one token, and the rest follows Zipf's law.
    let mut random = fastrand::Rng::with_seed(8);
    let token = |_| if random.bool() { 250_000 } else { 4_000f64.powf(random.f64()) as u32 };
    let text: Vec<u32> = (0..1 << 20).map(token).collect();
    let mut counts = std::collections::HashMap::new();
    text.iter().for_each(|token| *counts.entry(token).or_insert(0.0) += 1.0 / text.len() as f64);
    let entropy: f64 = counts.values().map(|share: &f64| -share * share.log2()).sum();
    let bits = bits_per_symbol(&WideFmIndex::new(&text[..], &Options::new()).unwrap(), "bwt");
    assert!(entropy < 6.0 && (entropy..entropy + 3.0).contains(&bits), "{entropy} {bits}");
}
