//! Encoding the blocks of a wavelet tree.

use rayon::prelude::*;

use super::WaveletTree;
use super::huffman::Shape;
use super::layout::{BLOCK_LEN, Block, Edge, Entry, MAX_ALPHABET_LEN};
use crate::line::{self, DIGITS_PER_LINE, Line};

/// Builds a [`WaveletTree`] from pieces of its sequence, on all threads.
#[derive(Debug)]
pub struct WaveletTreeBuilder {
    len: usize,
    /// How often each symbol has occurred.
    counts: Vec<usize>,
    blocks: Vec<Block>,
    table: Vec<Entry>,
    nodes: Vec<[Edge; 4]>,
    lines: Vec<Line>,
}

struct EncodedBlock {
    counts: Vec<u32>,
    shape: Shape,
    lines: Vec<Line>,
}

impl WaveletTreeBuilder {
    /// Starts a sequence of about `len` symbols below `alphabet_len`, which is at most 512.
    pub fn new(alphabet_len: usize, len: usize) -> Self {
        assert!(alphabet_len <= MAX_ALPHABET_LEN);
        // A vector that grew would leave its old memory resident, while room that is not used takes none.
        let (block_count, digits) = (len / BLOCK_LEN + 1, (alphabet_len.max(4) as f64).log(4.0));
        let blocks = Vec::with_capacity(block_count);
        let table = Vec::with_capacity(block_count * alphabet_len);
        let nodes = Vec::with_capacity(block_count * alphabet_len.div_ceil(3));
        let lines =
            Vec::with_capacity((digits * len as f64) as usize / DIGITS_PER_LINE + block_count);
        Self { len: 0, counts: vec![0; alphabet_len], blocks, table, nodes, lines }
    }

    /// Appends `symbols`. The length of every piece but the last must be a multiple of 2^15.
    pub fn extend<S: Copy + Into<u16> + Sync>(&mut self, symbols: &[S]) {
        assert!(self.len.is_multiple_of(BLOCK_LEN), "only the last piece may end inside a block");
        let alphabet_len = self.counts.len();
        for piece in symbols.chunks(256 * BLOCK_LEN) {
            let blocks = piece.par_chunks(BLOCK_LEN).map(|block| encode(block, alphabet_len));
            blocks.collect::<Vec<_>>().into_iter().for_each(|block| self.push(block));
        }
        self.len += symbols.len();
    }

    /// Completes the tree, in time linear in the size of its table.
    pub fn finish(mut self) -> WaveletTree {
        // The position after the last symbol needs a block too.
        if self.len.is_multiple_of(BLOCK_LEN) {
            self.push(encode::<u16>(&[], self.counts.len()));
        }
        let mut starts = vec![0];
        self.counts.iter().for_each(|count| starts.push(starts[starts.len() - 1] + count));
        for (entry, start) in self.table.iter_mut().zip(starts[..self.counts.len()].iter().cycle())
        {
            *entry = Entry::new(start + entry.base(), entry.code());
        }
        WaveletTree {
            len: self.len,
            starts: starts.into(),
            blocks: self.blocks.into(),
            table: self.table.into(),
            nodes: self.nodes.into(),
            lines: self.lines.into(),
        }
    }

    fn push(&mut self, EncodedBlock { counts, shape, lines }: EncodedBlock) {
        let (first_line, first_node) = (self.lines.len() as u64, self.nodes.len() as u32);
        self.blocks.push(Block { first_line, first_node, root: shape.root });
        for ((total, count), code) in self.counts.iter_mut().zip(counts).zip(shape.codes) {
            self.table.push(Entry::new(*total, code));
            *total += count as usize;
        }
        self.nodes.extend(shape.nodes);
        self.lines.extend(lines);
    }
}

fn encode<S: Copy + Into<u16>>(symbols: &[S], alphabet_len: usize) -> EncodedBlock {
    let counts = histogram(symbols, alphabet_len);
    let shape = Shape::new(&counts);
    let lines = match shape.nodes.len() {
        0 => Vec::new(),
        _ => line::pack(&digits(symbols, &shape)).collect(),
    };
    EncodedBlock { counts, shape, lines }
}

fn histogram<S: Copy + Into<u16>>(symbols: &[S], alphabet_len: usize) -> Vec<u32> {
    // In a run of one symbol, one counter would wait for itself at every step.
    let mut counts = [[0u32; 4]; MAX_ALPHABET_LEN];
    for (position, &symbol) in symbols.iter().enumerate() {
        counts[usize::from(symbol.into())][position % 4] += 1;
    }
    counts[..alphabet_len].iter().map(|parts| parts.iter().sum()).collect()
}

/// The digits of all nodes, end to end.
fn digits<S: Copy + Into<u16>>(symbols: &[S], shape: &Shape) -> Vec<u8> {
    // Each place first gets what is left of a symbol's code. A node passes the rest on to its
    // children, whose places come later; what reaches a leaf is dropped in a spare place.
    let len = shape.starts[shape.nodes.len()] as usize;
    let mut codes = vec![0u32; len + 1];
    for (code, &symbol) in codes.iter_mut().zip(symbols) {
        *code = shape.codes[usize::from(symbol.into())];
    }
    for (node, places) in shape.nodes.iter().zip(shape.starts.windows(2)) {
        let steps = node.map(|edge| usize::from(!edge.is_leaf()));
        if steps == [0; 4] {
            continue;
        }
        let mut next = node
            .map(|edge| if edge.is_leaf() { len } else { shape.starts[edge.target()] as usize });
        for place in places[0] as usize..places[1] as usize {
            let (digit, rest) = (codes[place] as usize & 3, codes[place] >> 2);
            codes[next[digit]] = rest;
            next[digit] += steps[digit];
        }
    }
    codes[..len].iter().map(|&code| code as u8 & 3).collect()
}
