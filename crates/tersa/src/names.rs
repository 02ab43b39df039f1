//! The names of a segment's documents, front-coded.
//!
//! A name is stored as the length that it shares with the one before it, the length of the rest, and
//! the rest. Each block starts afresh, so a name is decoded without reading far.
//!
//! ```text
//! src/lib.rs  src/main.rs   →   0 10 "src/lib.rs"   4 7 "main.rs"
//! ```

use rayon::prelude::*;
use tersa_bits::{PackedInts, partition_point};
use tersa_store::{Array, Persist, Sections, Source};

const BLOCK_LEN: usize = 16;

#[derive(Debug, Clone)]
pub(crate) struct Names {
    coded: Array<u8>,
    /// Where each block starts in `coded`.
    blocks: PackedInts,
    /// The numbers of the documents in the order of their names, and then of their numbers.
    order: PackedInts,
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.order.len()
    }

    /// The name of a document. It is cut short if the index is damaged.
    pub(crate) fn get(&self, number: usize) -> Vec<u8> {
        let mut coded = self.coded.get(self.blocks.at(number / BLOCK_LEN)..).unwrap_or_default();
        let mut name = Vec::new();
        for _ in 0..=number % BLOCK_LEN {
            name.truncate(take_number(&mut coded));
            let len = take_number(&mut coded);
            name.extend(coded.split_off(..len).unwrap_or_default());
        }
        name
    }

    /// The documents called `name`, in order.
    pub(crate) fn find(&self, name: &[u8]) -> impl Iterator<Item = usize> + use<'_> {
        self.between(name, name)
    }

    /// The documents whose names are from `first` to `last` in byte order.
    pub(crate) fn between(
        &self,
        first: &[u8],
        last: &[u8],
    ) -> impl Iterator<Item = usize> + use<'_> {
        let start = partition_point(0..self.len(), |rank| *self.sorted(rank) < *first);
        let end = partition_point(start..self.len(), |rank| *self.sorted(rank) <= *last);
        (start..end).map(|rank| self.order.at(rank)).filter(|&number| number < self.len())
    }

    /// The name that has `rank` names before it in byte order.
    pub(crate) fn sorted(&self, rank: usize) -> Vec<u8> {
        self.get(self.order.at(rank))
    }
}

impl Persist for Names {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("coded", &self.coded);
        sections.part("blocks", &self.blocks);
        sections.part("order", &self.order);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let (blocks, order): (PackedInts, PackedInts) =
            (source.part("blocks")?, source.part("order")?);
        let coded = source.array("coded")?;
        source.require(blocks.len() == order.len().div_ceil(BLOCK_LEN), "blocks")?;
        source.require(order.len() <= coded.len() / 2, "coded")?;
        Ok(Self { coded, blocks, order })
    }
}

/// Names end to end.
#[derive(Debug, Default)]
pub(crate) struct NamesBuilder {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl NamesBuilder {
    pub(crate) fn push(&mut self, name: &[u8]) {
        self.bytes.extend_from_slice(name);
        self.ends.push(self.bytes.len());
    }

    pub(crate) fn contains(&self, name: &[u8]) -> bool {
        (0..self.ends.len()).any(|number| self.get(number) == name)
    }

    pub(crate) fn finish(self) -> Names {
        let (mut coded, mut blocks) = (Vec::new(), Vec::new());
        for number in 0..self.ends.len() {
            let name = self.get(number);
            let shared = if number % BLOCK_LEN == 0 {
                blocks.push(coded.len() as u64);
                0
            } else {
                name.iter()
                    .zip(self.get(number - 1))
                    .take_while(|(one, other)| one == other)
                    .count()
            };
            put_number(&mut coded, shared);
            put_number(&mut coded, name.len() - shared);
            coded.extend_from_slice(&name[shared..]);
        }
        let mut order: Vec<u64> = (0..self.ends.len() as u64).collect();
        order.par_sort_unstable_by_key(|&number| (self.get(number as usize), number));
        Names {
            coded: coded.into(),
            blocks: PackedInts::new(&blocks),
            order: PackedInts::new(&order),
        }
    }

    fn get(&self, number: usize) -> &[u8] {
        &self.bytes[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }
}

/// Appends `number` seven bits at a time, lowest first. The high bit of a byte says that more follow.
fn put_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn take_number(bytes: &mut &[u8]) -> usize {
    let mut number = 0;
    for shift in (0..usize::BITS).step_by(7) {
        let byte = bytes.split_off_first().copied().unwrap_or(0);
        number |= usize::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            break;
        }
    }
    number
}
