//! The structures of the `bits` crate.

use anyhow::Result;
use tersa::bits::{BitWriter, RangeMinimum, RrrVector, SmallBitVector, WaveletTree};
use tersa::store::Persist;
use tersa_benches::{
    Setting, alphabet, bits, numbered, serve_bits, serve_numbers, serve_symbols, timed_digest,
    words,
};

/// The bits that the indexes are made of.
pub(crate) fn drive_ranked(setting: &Setting) -> Result<()> {
    let mut writer = BitWriter::default();
    setting.read_text()?.into_iter().for_each(|byte| writer.put(byte.into(), 8));
    let bits = SmallBitVector::from(writer);
    serve_bits(bits.size_in_bytes(), |at| bits.rank_one(at), |rank| bits.select_one(rank))
}

pub(crate) fn drive_rrr(setting: &Setting) -> Result<()> {
    let bits: RrrVector = bits(&setting.read_text()?).collect();
    serve_bits(bits.size_in_bytes(), |at| bits.rank_one(at), |rank| bits.select_one(rank))
}

pub(crate) fn drive_wavelet_tree(setting: &Setting) -> Result<()> {
    let text = numbered(&setting.read_text()?);
    let tree = WaveletTree::new(&text, alphabet(&text).len())?;
    serve_symbols(tree.size_in_bytes(), &text, |symbol, at| tree.rank(symbol.into(), at))
}

/// A query has the start of its range in the high 32 bits, and the end in the low.
pub(crate) fn drive_range_minimum(setting: &Setting) -> Result<()> {
    let minima = RangeMinimum::new(words(&setting.read_text()?));
    let minimum = |&range: &usize| minima.position(range >> 32..range as u32 as usize);
    serve_numbers(minima.size_in_bytes(), |_, ranges| {
        timed_digest(ranges, |range| minimum(range).unwrap_or(0) as u64)
    })
}
