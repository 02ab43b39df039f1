//! The inverse of a permutation, from the permutation itself (Munro, Raman, Raman and Rao, "Succinct
//! representations of permutations", 2003).
//!
//! The number that maps to v comes just before v on its cycle. Every eighth number of a cycle has a shortcut
//! back to the one before that has one. So a walk from v takes the first shortcut and arrives from behind.

use tersa_bits::internal::RankedBits;
use tersa_bits::{BitWriter, PackedInts};
use tersa_store::{Persist, Sections, Source};

const SPACING: usize = 8;

/// An eighth of the size of the permutation, and a bit for each number.
#[derive(Debug, Clone)]
pub(crate) struct Shortcuts {
    sources: RankedBits,
    targets: PackedInts,
}

impl Shortcuts {
    pub(crate) fn new(permutation: &PackedInts) -> Self {
        let (mut seen, mut shortcuts) = (vec![false; permutation.len()], Vec::new());
        for start in 0..permutation.len() {
            let (first, mut number, mut last, mut len) = (shortcuts.len(), start, start, 0);
            while !std::mem::replace(&mut seen[number], true) {
                if len % SPACING == 0 {
                    shortcuts.push((number, std::mem::replace(&mut last, number)));
                }
                (number, len) = (permutation.at(number), len + 1);
            }
            if len > SPACING { shortcuts[first].1 = last } else { shortcuts.truncate(first) }
        }
        shortcuts.sort_unstable();
        seen.fill(false);
        shortcuts.iter().for_each(|&(source, _)| seen[source] = true);
        let targets = shortcuts.iter().map(|&(_, target)| target as u64);
        Self {
            sources: RankedBits::new(BitWriter::from_iter(seen)),
            targets: PackedInts::with_width(targets, permutation.width()),
        }
    }

    /// The number that `permutation` maps to `value`, in at most nine reads of it.
    pub(crate) fn invert(&self, permutation: &PackedInts, value: usize) -> usize {
        let (mut number, mut has_jumped) = (value, false);
        for _ in 0..=SPACING {
            if !has_jumped && self.sources.get(number) {
                (number, has_jumped) = (self.targets.at(self.sources.rank(number)), true);
            }
            match permutation.at(number) {
                next if next == value => break,
                next => number = next,
            }
        }
        number
    }
}

impl Persist for Shortcuts {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("sources", &self.sources);
        sections.part("targets", &self.targets);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Ok(Self { sources: source.part("sources")?, targets: source.part("targets")? })
    }
}

#[test]
fn cycles_of_every_length_are_inverted() {
    for len in 0..60 {
        let mut values: Vec<u64> = (0..len).collect();
        let rotated: Vec<u64> = (0..len).map(|number| (number + 1) % len).collect();
        fastrand::Rng::with_seed(len).shuffle(&mut values);
        for permutation in [PackedInts::new(&values), PackedInts::new(&rotated)] {
            let shortcuts = Shortcuts::new(&permutation);
            for (number, value) in permutation.iter().enumerate() {
                assert_eq!(shortcuts.invert(&permutation, value as usize), number);
            }
        }
    }
}
