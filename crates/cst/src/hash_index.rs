//! A hash table that can be mapped from a file.

use tersa_store::{Array, Persist, Sections, Source};

const EMPTY: usize = usize::MAX;

/// A fixed set of numbers, found by the hashes of their keys, with linear probing. It stores no keys:
/// its owner can tell the key of a number. A lookup takes O(1) expected time.
#[derive(Debug, Clone)]
pub(crate) struct HashIndex(Array<usize>);

impl HashIndex {
    /// The index of these pairs of a key and a number. A third of its slots stay empty.
    pub(crate) fn new(entries: &[(u64, usize)]) -> Self {
        let mut slots = vec![EMPTY; entries.len() * 3 / 2 + 1];
        for &(key, number) in entries {
            let mut slot = first_slot(key, slots.len());
            while slots[slot] != EMPTY {
                slot = (slot + 1) % slots.len();
            }
            slots[slot] = number;
        }
        Self(slots.into())
    }

    /// The number under `key` that `is_it` accepts. It is offered numbers under other keys too.
    pub(crate) fn find(&self, key: u64, is_it: impl Fn(usize) -> bool) -> Option<usize> {
        let (before, after) = self.0.split_at(first_slot(key, self.0.len()));
        let probed = after.iter().chain(before).copied();
        probed.take_while(|&number| number != EMPTY).find(|&number| is_it(number))
    }
}

/// Mixes the key by the finalizer of SplitMix64, and scales it to the table.
fn first_slot(mut key: u64, len: usize) -> usize {
    key = (key ^ key >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    key = (key ^ key >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((u128::from(key ^ key >> 31) * len as u128) >> 64) as usize
}

impl Persist for HashIndex {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("slots", &self.0);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        source.array("slots").map(Self)
    }
}
