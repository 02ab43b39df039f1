//! The inverse of a permutation, from the permutation itself (Munro, Raman, Raman and Rao, "Succinct
//! representations of permutations", 2003).
//!
//! The number that maps to v comes just before v on its cycle. On each cycle, every 32nd number is a
//! *source*, and stores a shortcut back to the previous source. So a walk from v follows the cycle to
//! the next source, takes its shortcut, and follows the cycle again until the next number would be v.

use tersa_bits::{PackedInts, SmallBitVector};
use tersa_store::{Persist, Sections, Source};

/// Files of format version 1 have a source at every eighth number.
const SPACING: usize = 32;

/// A 32nd of the size of the permutation, and a bit for each number.
#[derive(Debug, Clone)]
pub(crate) struct Shortcuts {
    sources: SmallBitVector,
    targets: PackedInts,
}

impl Shortcuts {
    pub(crate) fn new(permutation: &PackedInts) -> Self {
        let (mut seen, mut shortcuts) = (vec![false; permutation.len()], Vec::new());
        let mut sources = Vec::new();
        for start in 0..permutation.len() {
            // The sources of the cycle through `start`, unless it has been seen before.
            let (mut number, mut len) = (start, 0);
            sources.clear();
            while !seen[number] {
                seen[number] = true;
                if len % SPACING == 0 {
                    sources.push(number);
                }
                (number, len) = (permutation.at(number), len + 1);
            }
            // A short cycle needs no shortcut.
            if let [first, .., last] = sources[..] {
                shortcuts.push((first, last));
                shortcuts.extend(sources.windows(2).map(|pair| (pair[1], pair[0])));
            }
        }
        shortcuts.sort_unstable();
        let mut is_source = seen;
        is_source.fill(false);
        for &(source, _) in &shortcuts {
            is_source[source] = true;
        }
        let targets = shortcuts.iter().map(|&(_, target)| target as u64);
        Self {
            sources: is_source.into_iter().collect(),
            targets: PackedInts::with_width(targets, permutation.width()),
        }
    }

    /// Replaces each of `values` by the number that `permutation` maps to it, in at most 33 reads of that. The walks take turns.
    pub(crate) fn invert_all(&self, permutation: &PackedInts, values: &mut [usize]) {
        // Each walk has its place among the values, the number that it has come to, and whether it has taken its shortcut.
        let mut walks =
            Vec::from_iter(values.iter().enumerate().map(|(place, &value)| (place, value, false)));
        for _ in 0..=SPACING {
            walks.retain_mut(|(place, number, has_jumped)| {
                if !*has_jumped && self.sources.get(*number) == Some(true) {
                    (*number, *has_jumped) =
                        (self.targets.at(self.sources.rank_one(*number)), true);
                }
                let next = permutation.at(*number);
                if next == values[*place] {
                    values[*place] = *number;
                    return false;
                }
                permutation.prefetch(next);
                *number = next;
                true
            });
        }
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
    for len in 0..200 {
        let mut values: Vec<u64> = (0..len).collect();
        let rotated: Vec<u64> = (0..len).map(|number| (number + 1) % len).collect();
        fastrand::Rng::with_seed(len).shuffle(&mut values);
        for permutation in [PackedInts::new(&values), PackedInts::new(&rotated)] {
            let shortcuts = Shortcuts::new(&permutation);
            let mut values = Vec::from_iter(permutation.iter().map(|value| value as usize));
            shortcuts.invert_all(&permutation, &mut values);
            assert_eq!(values, Vec::from_iter(0..len as usize));
        }
    }
}
