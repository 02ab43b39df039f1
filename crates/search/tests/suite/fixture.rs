//! Texts with repeats, patterns near them, and an index with all its optional parts.

use fastrand::Rng;
use proptest::prelude::*;
use tersa_search::csa::{AnyCsa, Csa, Kind, Options, StoredText, Text};
use tersa_search::{Hit, Place, Searcher};

pub(crate) fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub(crate) struct Fixture {
    pub(crate) documents: Vec<Vec<u8>>,
    pub(crate) index: AnyCsa,
    pub(crate) reverse: AnyCsa,
    pub(crate) text: StoredText,
}

impl Fixture {
    pub(crate) fn new(documents: Vec<Vec<u8>>, kind: Kind) -> Self {
        let (text, options) =
            (documents.iter().collect::<Text>(), Options::new().kind(kind).sample(4));
        let (reverse, stored) =
            (AnyCsa::new(text.reversed(), &options).unwrap(), StoredText::new(&text));
        Self { documents, index: AnyCsa::new(text, &options).unwrap(), reverse, text: stored }
    }

    /// A searcher for each choice of parts.
    pub(crate) fn searchers(&self) -> [Searcher<'_>; 4] {
        let bare = || Searcher::new(&self.index);
        let both = bare().with_text(&self.text).with_reverse(&self.reverse);
        [bare(), bare().with_text(&self.text), bare().with_reverse(&self.reverse), both]
    }

    /// The position of each document.
    pub(crate) fn starts(&self) -> impl Iterator<Item = (usize, &[u8])> {
        self.documents.iter().scan(0, |next, document| {
            let start = std::mem::replace(next, *next + document.len() + 1);
            Some((start, &document[..]))
        })
    }
}

/// The start, the end and the distance of each place of the pattern with this `number`, in order.
pub(crate) fn places(index: &impl Csa, hits: &[Hit], number: usize) -> Vec<(usize, usize, u32)> {
    let mut places = Vec::new();
    for hit in hits.iter().filter(|hit| hit.pattern() == number) {
        let starts = match hit.place() {
            Place::At(position) => vec![position],
            Place::Rows(rows) => index.locate_rows(rows).collect(),
        };
        places.extend(
            starts.iter().map(|&at| (at.into(), (at + hit.string_len()).into(), hit.distance())),
        );
    }
    places.sort();
    places
}

pub(crate) fn random_text(random: &mut Rng, letters: &[u8], len: usize) -> Vec<u8> {
    (0..len).map(|_| letters[random.usize(..letters.len())]).collect()
}

/// `string` after so many random edits, or substitutions only.
pub(crate) fn mutated(
    random: &mut Rng,
    letters: &[u8],
    string: &[u8],
    errors: usize,
    has_indels: bool,
) -> Vec<u8> {
    let mut string = string.to_vec();
    for _ in 0..errors {
        let (at, letter) =
            (random.usize(..string.len().max(1)), letters[random.usize(..letters.len())]);
        match random.u8(..3) {
            0 if has_indels => string.insert(at, letter),
            1 if has_indels && string.len() > 1 => drop(string.remove(at)),
            _ if !string.is_empty() => string[at] = letter,
            _ => {}
        }
    }
    string
}

/// Some documents, perhaps empty, of random stretches, near copies of earlier ones, and tandem repeats.
pub(crate) fn documents(random: &mut Rng, letters: &[u8], longest: usize) -> Vec<Vec<u8>> {
    let mut all = random_text(random, letters, 10);
    for _ in 0..random.usize(..=longest / 16) {
        let (len, start) = (random.usize(1..60), random.usize(..all.len()));
        let stretch = match random.u8(..5) {
            0 => random_text(random, letters, 1 + len % 4).repeat(len / 3),
            1 | 2 => {
                mutated(random, letters, &all[start..all.len().min(start + len)], len / 16, true)
            }
            _ => random_text(random, letters, len),
        };
        all.extend(stretch);
    }
    let mut cuts: Vec<usize> = (0..random.usize(..4)).map(|_| random.usize(..all.len())).collect();
    cuts.extend([0, all.len()]);
    cuts.sort();
    cuts.windows(2).map(|cut| all[cut[0]..cut[1]].to_vec()).collect()
}

/// A stretch of at most `len` symbols of the documents, which may cross their ends.
pub(crate) fn excerpt(random: &mut Rng, documents: &[Vec<u8>], len: usize) -> Vec<u8> {
    let all = documents.concat();
    let start = random.usize(..all.len());
    all[start..all.len().min(start + len)].to_vec()
}
