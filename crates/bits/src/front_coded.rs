//! Strings that are stored by how each differs from the one before it.
//!
//! A string is the length of the prefix that it shares with the one before it, the length of the
//! rest, and the rest. Every 16th string shares nothing, so none is decoded from far away.
//!
//! ```text
//! src/lib.rs  src/main.rs   →   0 10 "src/lib.rs"   4 7 "main.rs"
//! ```

use std::ops::RangeInclusive;

use rayon::prelude::*;
use tersa_store::{Array, Persist, Sections, Source};

use crate::iter::{Sequence, iterable};
use crate::pool::in_pool;
use crate::{PackedInts, partition_point, varint};

const BLOCK_LEN: usize = 16;

/// A list of byte strings in front coding, which suits paths, URLs and numbered names.
///
/// The strings may come in any order, and may repeat. Their sorted order is stored beside them, in
/// lg n bits each, so that they can be searched.
///
/// ```
/// let paths: tersa_bits::FrontCoded = ["src/main.rs", "src/lib.rs", "README"].into_iter().collect();
/// assert_eq!(paths.get(1).unwrap(), b"src/lib.rs");
/// assert_eq!(paths.find(b"README").collect::<Vec<_>>(), [2]);
/// assert_eq!(paths.find_between(b"src/"..=b"src0").collect::<Vec<_>>(), [1, 0]);
/// ```
#[derive(Debug, Clone)]
pub struct FrontCoded {
    coded: Array<u8>,
    /// Where each block starts in `coded`.
    blocks: PackedInts,
    /// The positions, sorted by their strings and then by themselves.
    order: PackedInts,
}

impl FrontCoded {
    /// The number of strings. O(1).
    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// Whether there are no strings. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The string at `position`. Decodes up to 16 strings.
    pub fn get(&self, position: usize) -> Option<Vec<u8>> {
        (position < self.len()).then(|| self.item(position))
    }

    /// The string that has `rank` strings before it in byte order, at the cost of [`get`](Self::get).
    pub fn get_sorted(&self, rank: usize) -> Option<Vec<u8>> {
        self.get(self.order.get(rank)? as usize)
    }

    /// The positions of `string`, in order. Two binary searches, with a `get` for each probe.
    pub fn find(&self, string: &[u8]) -> impl Iterator<Item = usize> + use<'_> {
        self.find_between(string..=string)
    }

    /// The positions of the strings in `range`, in byte order of the strings, at the cost of
    /// [`find`](Self::find).
    pub fn find_between(
        &self,
        range: RangeInclusive<&[u8]>,
    ) -> impl Iterator<Item = usize> + use<'_> {
        let (first, last) = range.into_inner();
        let sorted = |rank: usize| self.item(self.order.at(rank));
        let start = partition_point(0..self.len(), |rank| *sorted(rank) < *first);
        let end = partition_point(start..self.len(), |rank| *sorted(rank) <= *last);
        (start..end).map(|rank| self.order.at(rank)).filter(|&position| position < self.len())
    }
}

impl Sequence for FrontCoded {
    type Item = Vec<u8>;
    type Cursor = ();

    /// The string is cut short if the bytes are damaged.
    fn item(&self, position: usize) -> Vec<u8> {
        let mut coded = self.coded.get(self.blocks.at(position / BLOCK_LEN)..).unwrap_or_default();
        let mut string = Vec::new();
        for _ in 0..=position % BLOCK_LEN {
            string.truncate(varint::take(&mut coded) as usize);
            let added = varint::take(&mut coded) as usize;
            string.extend(coded.split_off(..added).unwrap_or_default());
        }
        string
    }
}

iterable!(FrontCoded, Vec<u8>, "The strings in order, each at the cost of [`get`](Self::get).");

impl<T: AsRef<[u8]>> FromIterator<T> for FrontCoded {
    fn from_iter<I: IntoIterator<Item = T>>(strings: I) -> Self {
        let mut builder = FrontCodedBuilder::new();
        for string in strings {
            builder.push(string.as_ref());
        }
        builder.finish()
    }
}

impl Persist for FrontCoded {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("coded", &self.coded);
        sections.part("blocks", &self.blocks);
        sections.part("order", &self.order);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let blocks: PackedInts = source.part("blocks")?;
        let order: PackedInts = source.part("order")?;
        let coded = source.array("coded")?;
        source.require(blocks.len() == order.len().div_ceil(BLOCK_LEN), "blocks")?;
        source.require(order.len() <= coded.len() / 2, "coded")?;
        Ok(Self { coded, blocks, order })
    }
}

/// The strings of a [`FrontCoded`] list, held whole until it is finished.
#[derive(Debug, Clone, Default)]
pub struct FrontCodedBuilder {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl FrontCodedBuilder {
    /// A builder without strings. O(1).
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends `string`, in amortized time linear in its length.
    pub fn push(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.ends.push(self.bytes.len());
    }

    /// Whether `string` has been pushed. It compares all strings.
    pub fn contains(&self, string: &[u8]) -> bool {
        (0..self.ends.len()).any(|position| self.get(position) == string)
    }

    /// Encodes the strings in linear time, and sorts them on all threads.
    pub fn finish(self) -> FrontCoded {
        let (mut coded, mut blocks) = (Vec::new(), Vec::new());
        let mut previous: &[u8] = &[];
        for position in 0..self.ends.len() {
            if position % BLOCK_LEN == 0 {
                blocks.push(coded.len() as u64);
                previous = &[];
            }
            let string = self.get(position);
            let shared =
                string.iter().zip(previous).take_while(|(one, other)| one == other).count();
            varint::put(&mut coded, shared as u64);
            varint::put(&mut coded, (string.len() - shared) as u64);
            coded.extend_from_slice(&string[shared..]);
            previous = string;
        }
        let mut order: Vec<u64> = (0..self.ends.len() as u64).collect();
        in_pool(|| {
            order.par_sort_unstable_by_key(|&position| (self.get(position as usize), position))
        });
        let (blocks, order) = (PackedInts::new(&blocks), PackedInts::new(&order));
        FrontCoded { coded: coded.into(), blocks, order }
    }

    fn get(&self, position: usize) -> &[u8] {
        let start = if position == 0 { 0 } else { self.ends[position - 1] };
        &self.bytes[start..self.ends[position]]
    }
}
