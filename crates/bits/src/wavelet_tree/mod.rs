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
mod cells;
mod coding;
mod distinct;
mod guess;
mod huffman;
mod lanes;
mod layout;
mod read;
mod sort;
mod steps;
mod walk;

use tersa_store::{Persist, Sections, Source};

use crate::Error;
use crate::iter::{Sequence, iterable};
use crate::walks::{MAX_ALPHABET_LEN, Walks};
pub use build::BlockTreesBuilder;
pub use cells::Cells;
pub use coding::{Coding, Lines};
pub(crate) use layout::BLOCK_LEN;
pub use layout::BlockTrees;

/// The symbols that are gathered from an iterator, and then encoded on all threads.
const BATCH_LEN: usize = 64 * BLOCK_LEN;

/// A sequence over at most 512 symbols with access, rank and select, compressed block by block.
///
/// A symbol takes 2.29 bits for each digit of its code, and a query reads one cache line for each:
/// between one and four on average. A block of one symbol takes no digits. Each block of 2^15
/// symbols adds 4.6 bytes per symbol of the alphabet, so number the symbols densely.
///
/// ```
/// let tree = tersa_bits::WaveletTree::try_from_iter("abracadabra".bytes().map(|byte| byte - b'a'), 26)?;
/// assert_eq!(tree.rank(0, 8), 4);
/// assert_eq!(tree.select(1, 1), Some(8));
/// # Ok::<(), tersa_bits::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct WaveletTree(BlockTrees<Lines>);

impl WaveletTree {
    /// Encodes `symbols`, which are below `alphabet_len`, in linear time on all threads.
    pub fn new<S>(symbols: &[S], alphabet_len: usize) -> Result<Self, Error>
    where
        S: Copy + Into<u16> + Sync,
    {
        Self::try_from_iter(symbols.iter().copied(), alphabet_len)
    }

    /// Like [`new`](Self::new), but encodes `symbols` as they come, with a buffer of 4 MiB.
    pub fn try_from_iter(
        symbols: impl IntoIterator<Item: Into<u16>>,
        alphabet_len: usize,
    ) -> Result<Self, Error> {
        let mut symbols = symbols.into_iter().map(Into::into);
        let len = symbols.size_hint().0;
        Self::of_batches(
            &mut |batch| batch.extend(symbols.by_ref().take(BATCH_LEN)),
            len,
            alphabet_len,
        )
    }

    /// Encodes what `fill` puts in an empty batch, until that is not full. `len` is an estimate.
    fn of_batches(
        fill: &mut dyn FnMut(&mut Vec<u16>),
        len: usize,
        alphabet_len: usize,
    ) -> Result<Self, Error> {
        if alphabet_len > MAX_ALPHABET_LEN {
            return Err(Error::AlphabetTooLarge { alphabet_len, limit: MAX_ALPHABET_LEN });
        }
        let (mut builder, mut batch) = (BlockTreesBuilder::new(alphabet_len, len), Vec::new());
        loop {
            batch.clear();
            fill(&mut batch);
            let largest = batch.iter().copied().max();
            if let Some(symbol) = largest.filter(|&symbol| usize::from(symbol) >= alphabet_len) {
                return Err(Error::OutsideAlphabet { value: symbol.into(), alphabet_len });
            }
            builder.extend(&batch);
            if batch.len() < BATCH_LEN {
                return Ok(Self(builder.finish()));
            }
        }
    }

    /// The number of symbols. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        self.0.count()
    }

    /// Whether there are no symbols. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The size of the alphabet. O(1).
    pub fn alphabet_len(&self) -> usize {
        self.0.alphabet_len()
    }

    /// The symbol at `position`. One walk down a tree.
    #[inline]
    pub fn get(&self, position: usize) -> Option<u16> {
        (position < self.len()).then(|| self.0.access(position).0 as u16)
    }

    /// The number of times that `symbol` occurs before `position`. One walk down a tree.
    #[inline]
    pub fn rank(&self, symbol: u16, position: usize) -> usize {
        self.0.rank(symbol.into(), position)
    }

    /// The position of the `symbol` that has `rank` others before it. A binary search of the
    /// blocks, and 15 walks down one tree.
    pub fn select(&self, symbol: u16, rank: usize) -> Option<usize> {
        self.0.select(symbol.into(), rank)
    }
}

impl Sequence for WaveletTree {
    type Item = u16;
    type Cursor = ();

    fn item(&self, position: usize) -> u16 {
        self.get(position).unwrap_or(0)
    }
}

iterable!(WaveletTree, u16, "The symbols in order, each at the cost of [`get`](Self::get).");

impl Persist for WaveletTree {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        self.0.save(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        BlockTrees::load(source).map(Self)
    }
}
