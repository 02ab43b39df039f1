//! The bit vectors of sux and vers-vecs, and the wavelet trees of qwt.

use anyhow::Result;
use qwt::mem_dbg::MemSize;
use qwt::{HQWT256, QWT256, RankUnsigned};
use sux::prelude::*;
use tersa_benches::{Setting, bits, numbered, serve_bits, serve_symbols};

pub(crate) fn drive_sux_rank9(setting: &Setting) -> Result<()> {
    let bits: BitVec = bits(&setting.read_text()?).collect();
    let bits = SelectZeroAdapt::new(SelectAdapt::new(Rank9::new(bits)));
    serve_bits(size(&bits), |position| bits.rank(position), |rank| bits.select(rank))
}

pub(crate) fn drive_sux_small(setting: &Setting) -> Result<()> {
    let bits: BitVec = bits(&setting.read_text()?).collect();
    let bits = SelectSmall::new(SelectZeroSmall::new(rank_small![u64: 3; bits]));
    serve_bits(size(&bits), |position| bits.rank(position), |rank| bits.select(rank))
}

pub(crate) fn drive_vers(setting: &Setting) -> Result<()> {
    let mut plain = vers_vecs::BitVec::new();
    bits(&setting.read_text()?).for_each(|bit| plain.append(bit));
    let bits = vers_vecs::RsVec::from_bit_vec(plain);
    let size = bits.heap_size() as u64;
    serve_bits(size, |position| bits.rank1(position), |rank| Some(bits.select1(rank)))
}

pub(crate) fn drive_qwt(setting: &Setting) -> Result<()> {
    drive_tree::<QWT256<u8>>(setting)
}

pub(crate) fn drive_qwt_huffman(setting: &Setting) -> Result<()> {
    drive_tree::<HQWT256<u8>>(setting)
}

fn drive_tree<T: From<Vec<u8>> + RankUnsigned<Item = u8> + MemSize>(
    setting: &Setting,
) -> Result<()> {
    let text = numbered(&setting.read_text()?);
    let tree = T::from(text.clone());
    let size = tree.mem_size(Default::default()) as u64;
    serve_symbols(size, &text, |symbol, position| tree.rank(symbol, position).unwrap_or(0))
}

fn size(bits: &impl mem_dbg::MemSize) -> u64 {
    bits.mem_size(Default::default()) as u64
}
