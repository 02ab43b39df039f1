//! A wavelet tree that compresses by local statistics.
//!
//! The sequence is cut into blocks of 2^15 symbols, and each block gets its own Huffman code with
//! digits 0 to 3. A node of a block's tree has one digit for each symbol below it. For the block
//! `abracadabra`:
//!
//! ```text
//! codes    a = 0    r = 1    b = 2    d = 30    c = 31
//! root     0 2 1 0 3 0 3 0 2 1 0
//! node 3   1 0
//! ```
//!
//! The rank of a digit in a node is the position in the child, and at a leaf it is the rank of the
//! symbol. A table adds the occurrences in earlier blocks. The blocks of a Burrows–Wheeler
//! transform have few symbols each, so its size approaches the text's higher-order entropy
//! (Kärkkäinen and Puglisi, "Fixed block compression boosting in FM-indexes", 2011).

mod build;
mod huffman;
mod layout;
mod walk;

use tersa_store::{Array, Persist, Sections, Source};

use crate::line::Line;
use crate::search::partition_point;
use crate::{Error, dispatch};
pub use build::WaveletTreeBuilder;
use layout::{BLOCK_LEN, Block, Edge, Entry, MAX_ALPHABET_LEN, MAX_LEN};
pub use walk::{AccessWalk, RankWalk};

/// A sequence over at most 512 symbols with access, rank and select, compressed block by block.
///
/// A symbol takes 2.29 bits for each digit of its code, and a query reads one cache line for each:
/// between one and four on average. A block of one symbol takes no digits. Each block of 2^15
/// symbols adds 8 bytes per symbol of the alphabet, so number the symbols densely.
#[derive(Debug, Clone)]
pub struct WaveletTree {
    len: usize,
    /// The number of smaller symbols, for each symbol and one more.
    starts: Array<usize>,
    blocks: Array<Block>,
    /// An entry for each block and symbol.
    table: Array<Entry>,
    nodes: Array<[Edge; 4]>,
    lines: Array<Line>,
}

impl WaveletTree {
    /// Encodes `symbols`, which are below `alphabet_len`, in linear time on all threads.
    pub fn new<S>(symbols: &[S], alphabet_len: usize) -> Result<Self, Error>
    where
        S: Copy + Into<u16> + Sync,
    {
        if alphabet_len > MAX_ALPHABET_LEN {
            return Err(Error::AlphabetTooLarge { alphabet_len, limit: MAX_ALPHABET_LEN });
        }
        let largest = symbols.iter().map(|&symbol| symbol.into()).max();
        if let Some(symbol) = largest.filter(|&symbol| usize::from(symbol) >= alphabet_len) {
            return Err(Error::OutsideAlphabet { value: symbol.into(), alphabet_len });
        }
        let mut builder = WaveletTreeBuilder::new(alphabet_len, symbols.len());
        builder.extend(symbols);
        Ok(builder.finish())
    }

    /// The number of symbols. O(1).
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no symbols. O(1).
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The size of the alphabet. O(1).
    #[inline(always)]
    pub fn alphabet_len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The symbol at `position`. One walk down a tree.
    #[inline]
    pub fn get(&self, position: usize) -> Option<u16> {
        (position < self.len).then(|| dispatch!(|kernel| self.access(kernel, position)).0 as u16)
    }

    /// The number of times that `symbol` occurs before `position`. One walk down a tree.
    #[inline]
    pub fn rank(&self, symbol: u16, position: usize) -> usize {
        let symbol = usize::from(symbol);
        if symbol >= self.alphabet_len() {
            return 0;
        }
        let walk = self.begin_rank(symbol, [position.min(self.len)]);
        dispatch!(|kernel| self.finish_rank(kernel, walk))[0].wrapping_sub(self.starts[symbol])
    }

    /// The position of the `symbol` that has `rank` others before it. A binary search of the
    /// blocks, and 15 walks down one tree.
    pub fn select(&self, symbol: u16, rank: usize) -> Option<usize> {
        let symbol = usize::from(symbol);
        let &[start, end] = self.starts.get(symbol..)?.first_chunk()?;
        let sorted = start.checked_add(rank).filter(|&sorted| sorted < end)?;
        let base = |block: usize| self.entry(block * self.alphabet_len() + symbol).base();
        let block = partition_point(1..self.blocks.len(), |block| base(block) <= sorted) - 1;
        let ends = block * BLOCK_LEN + 1..((block + 1) * BLOCK_LEN).min(self.len);
        Some(dispatch!(|kernel| {
            let sorted_at = |end| self.finish_rank(kernel, self.begin_rank(symbol, [end]))[0];
            partition_point(ends, |end| sorted_at(end) <= sorted) - 1
        }))
    }

    /// The number of smaller symbols, for each symbol and one more.
    #[doc(hidden)]
    #[inline(always)]
    pub fn starts(&self) -> &[usize] {
        &self.starts
    }
}

impl Persist for WaveletTree {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("starts", &self.starts);
        sections.array("blocks", &self.blocks);
        sections.array("table", &self.table);
        sections.array("nodes", &self.nodes);
        sections.array("lines", &self.lines);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let starts: Array<usize> = source.array("starts")?;
        let fits = starts.len() <= MAX_ALPHABET_LEN + 1 && starts.first() == Some(&0);
        source.require(fits && starts.is_sorted(), "starts")?;
        let len = starts[starts.len() - 1];
        source.require(len <= MAX_LEN, "starts")?;
        let blocks = source.array_of_len("blocks", len / BLOCK_LEN + 1)?;
        let table = source.array_of_len("table", blocks.len() * (starts.len() - 1))?;
        let (nodes, lines) = (source.array("nodes")?, source.array("lines")?);
        Ok(Self { len, starts, blocks, table, nodes, lines })
    }
}
