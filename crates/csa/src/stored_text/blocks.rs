//! Bytes in blocks that LZ4 has compressed one by one.

use lz4_flex::block::decompress_into;
use tersa_bits::internal::Phase;
use tersa_bits::parallel;
use tersa_sa_construct::Symbol;
use tersa_store::{Array, Persist, Sections, Source};

use super::lz4::compress;

const BLOCK_LEN: usize = 1 << 14;
/// The longest block that a file may ask for.
const MAX_BLOCK_LEN: usize = 1 << 20;
/// The blocks that are compressed side by side, and the blocks from which the size is estimated.
const BATCH_LEN: usize = 256;

#[derive(Debug, Clone)]
pub(super) struct Blocks {
    block_len: usize,
    /// Where each block starts in `bytes`, and where the last ends.
    starts: Array<usize>,
    bytes: Array<u8>,
}

/// The last block of which a part was read.
#[derive(Debug, Default)]
pub(super) struct Cache {
    number: Option<usize>,
    bytes: Vec<u8>,
}

impl Blocks {
    pub(super) fn new<S: Symbol>(symbols: &[S]) -> Self {
        let text: &[u8] = bytemuck::cast_slice(symbols);
        let _phase = Phase::counted("Storing the text", text.len() as u64);
        let mut bytes = Vec::with_capacity(Self::estimated_size(symbols) / 8 * 9);
        let mut starts = vec![0];
        for batch in text.chunks(BATCH_LEN * BLOCK_LEN) {
            for block in parallel::map(batch.chunks(BLOCK_LEN), compress) {
                bytes.extend(block);
                starts.push(bytes.len());
            }
            Phase::advance(batch.len() as u64);
        }
        Self { block_len: BLOCK_LEN, starts: starts.into(), bytes: bytes.into() }
    }

    /// The bytes that `symbols` would take, by a sample of their blocks.
    pub(super) fn estimated_size<S: Symbol>(symbols: &[S]) -> usize {
        let blocks = bytemuck::cast_slice::<S, u8>(symbols).chunks(BLOCK_LEN);
        let stride = blocks.len().div_ceil(BATCH_LEN).max(1);
        let sizes = parallel::map(blocks.step_by(stride), |block| compress(block).len() + 8);
        stride * sizes.iter().sum::<usize>()
    }

    /// The most bytes that it can hold.
    pub(super) fn capacity(&self) -> usize {
        self.starts.len().saturating_sub(1) * self.block_len
    }

    /// The bytes of the text in a block.
    pub(super) fn block_len(&self) -> usize {
        self.block_len
    }

    /// Fills `into` with the bytes from `start` on.
    pub(super) fn read(&self, mut start: usize, mut into: &mut [u8], cache: &mut Cache) {
        while !into.is_empty() {
            let (number, offset) = (start / self.block_len, start % self.block_len);
            let (part, rest) = into.split_at_mut(into.len().min(self.block_len - offset));
            if part.len() == self.block_len {
                self.decompress(number, part);
            } else {
                if cache.number.replace(number) != Some(number) {
                    cache.bytes.resize(self.block_len, 0);
                    self.decompress(number, &mut cache.bytes);
                }
                part.copy_from_slice(&cache.bytes[offset..offset + part.len()]);
            }
            (start, into) = (start + part.len(), rest);
        }
    }

    /// A block that is damaged reads as zeros.
    fn decompress(&self, number: usize, into: &mut [u8]) {
        let bounds = self.starts.get(number..).and_then(<[usize]>::first_chunk);
        let block = bounds.and_then(|&[start, end]| self.bytes.get(start..end));
        if block.is_none_or(|block| decompress_into(block, into).is_err()) {
            into.fill(0);
        }
    }
}

impl Persist for Blocks {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.block_len]);
        sections.array("starts", &self.starts);
        sections.array("bytes", &self.bytes);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [block_len] = source.numbers("shape")?;
        source.require((1..=MAX_BLOCK_LEN).contains(&block_len), "shape")?;
        Ok(Self { block_len, starts: source.array("starts")?, bytes: source.array("bytes")? })
    }
}
