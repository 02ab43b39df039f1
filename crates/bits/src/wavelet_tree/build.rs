//! Encoding the blocks of a wavelet tree.

use std::cell::Cell;

use super::huffman::Shape;
use super::layout::{BLOCK_LEN, Block, Edge, Entries};
use super::{BlockTrees, Coding};
use crate::memory::huge_with_capacity;
use crate::parallel;
use crate::walks::{MAX_ALPHABET_LEN, starts_of};

/// Builds [`BlockTrees`] from pieces of their sequence, on all threads.
#[derive(Debug)]
pub struct BlockTreesBuilder<C: Coding> {
    len: usize,
    /// How often each symbol has occurred.
    counts: Vec<usize>,
    blocks: Vec<Block>,
    table: Vec<Entries>,
    nodes: Vec<[Edge; 4]>,
    units: Vec<C::Unit>,
}

struct EncodedBlock<C: Coding> {
    counts: Vec<u32>,
    shape: Shape,
    units: Vec<C::Unit>,
}

impl<C: Coding> BlockTreesBuilder<C> {
    /// Starts a sequence of about `len` symbols below `alphabet_len`, which is at most 512.
    pub fn new(alphabet_len: usize, len: usize) -> Self {
        assert!(alphabet_len <= MAX_ALPHABET_LEN);
        // The vectors get their full size at once. One that grew would leave its old memory
        // resident, whereas capacity that is never touched takes no memory.
        let (block_count, digits) = (len / BLOCK_LEN + 1, (alphabet_len.max(4) as f64).log(4.0));
        let blocks = Vec::with_capacity(block_count);
        let table = huge_with_capacity(block_count.div_ceil(Entries::BLOCKS) * alphabet_len);
        let nodes = Vec::with_capacity(block_count * alphabet_len.div_ceil(3));
        let units =
            huge_with_capacity((C::UNITS_PER_DIGIT * digits * len as f64) as usize + block_count);
        Self { len: 0, counts: vec![0; alphabet_len], blocks, table, nodes, units }
    }

    /// Appends `symbols`. The length of every piece but the last must be a multiple of 2^15.
    pub fn extend(&mut self, symbols: &[u16]) {
        assert!(self.len.is_multiple_of(BLOCK_LEN), "only the last piece may end inside a block");
        let alphabet_len = self.counts.len();
        for batch in symbols.chunks(256 * BLOCK_LEN) {
            let blocks = batch.chunks(BLOCK_LEN);
            for block in parallel::map(blocks, |block| encode::<C>(block, alphabet_len)) {
                self.push(block);
            }
        }
        self.len += symbols.len();
    }

    /// Completes the trees, in time linear in the size of their table.
    pub fn finish(mut self) -> BlockTrees<C> {
        // The position after the last symbol needs a block too.
        if self.len.is_multiple_of(BLOCK_LEN) {
            self.push(encode::<C>(&[], self.counts.len()));
        }
        let starts = starts_of(&self.counts);
        for (entries, &start) in
            self.table.iter_mut().zip(starts[..self.counts.len()].iter().cycle())
        {
            *entries.base_mut() += start as u64;
        }
        let Self { blocks, table, nodes, units, .. } = self;
        BlockTrees {
            starts,
            blocks: blocks.into(),
            table: table.into(),
            nodes: nodes.into(),
            units: units.into(),
        }
    }

    fn push(&mut self, EncodedBlock { counts, shape, units }: EncodedBlock<C>) {
        let slot = self.blocks.len() % Entries::BLOCKS;
        if slot == 0 {
            self.table.extend(self.counts.iter().map(|&before| Entries::with_base(before)));
        }
        let latest = self.table.iter_mut().rev().take(counts.len()).rev();
        for (symbol, entries) in latest.enumerate() {
            entries.set(slot, shape.codes[symbol], self.counts[symbol]);
            self.counts[symbol] += counts[symbol] as usize;
        }
        let (first_unit, first_node) = (self.units.len() as u64 + C::MARK, self.nodes.len() as u32);
        self.blocks.push(Block { first_unit, first_node, root: shape.root });
        self.nodes.extend(shape.nodes);
        self.units.extend(units);
    }
}

fn encode<C: Coding>(symbols: &[u16], alphabet_len: usize) -> EncodedBlock<C> {
    let counts = histogram(symbols, alphabet_len);
    let shape = Shape::new(&counts);
    let units =
        if shape.nodes.is_empty() { Vec::new() } else { C::encode(&digits(symbols, &shape)) };
    EncodedBlock { counts, shape, units }
}

fn histogram(symbols: &[u16], alphabet_len: usize) -> Vec<u32> {
    // In a run of one symbol, one counter would wait for itself at every step.
    const COUNTERS: usize = 8;
    let (mut counts, (whole, rest)) =
        ([[0u16; COUNTERS]; MAX_ALPHABET_LEN], symbols.as_chunks::<COUNTERS>());
    for chunk in whole {
        for (counter, &symbol) in chunk.iter().enumerate() {
            counts[usize::from(symbol) % MAX_ALPHABET_LEN][counter] += 1;
        }
    }
    for &symbol in rest {
        counts[usize::from(symbol)][0] += 1;
    }
    counts[..alphabet_len].iter().map(|parts| parts.iter().copied().map(u32::from).sum()).collect()
}

/// The digits of all nodes, end to end.
fn digits(symbols: &[u16], shape: &Shape) -> Vec<u8> {
    // Each place first gets what is left of a symbol's code. A node passes the rest on to its
    // children, whose places come later.
    let len = shape.starts[shape.nodes.len()] as usize;
    let mut codes = Vec::with_capacity(len + 1);
    codes.extend(symbols.iter().map(|&symbol| shape.codes[usize::from(symbol)] as u16));
    codes.resize(len + 1, 0);
    for (node, places) in shape.nodes.iter().zip(shape.starts.windows(2)) {
        if node.iter().all(|edge| edge.is_leaf()) {
            continue;
        }
        // What reaches a leaf is dropped in a spare place. The count of each digit takes 16 bits of `counts`, which stays in a register.
        let (mut firsts, mut steps, mut counts) = ([len; 4], [0; 4], 0u64);
        for (digit, edge) in node.iter().enumerate().filter(|(_, edge)| !edge.is_leaf()) {
            (firsts[digit], steps[digit]) =
                (shape.starts[edge.target()] as usize, 1 << (16 * digit));
        }
        let cells = Cell::from_mut(&mut codes[..]).as_slice_of_cells();
        for code in cells[places[0] as usize..places[1] as usize].iter().map(Cell::get) {
            let digit = usize::from(code & 3);
            cells[firsts[digit] + usize::from((counts >> (16 * digit)) as u16)].set(code >> 2);
            counts += steps[digit];
        }
    }
    codes[..len].iter().map(|&code| code as u8 & 3).collect()
}
