//! The layouts of the BWT, what goes with each, and the choice between the fast two.

use std::cmp::Reverse;

use tersa_bits::PackedInts;
use tersa_bits::internal::{BlockTrees, Cells, Flat, Lines, Walks, WideTree};
use tersa_sa_construct::internal::Letter;

use crate::Kind;
use crate::input::Suffixes;
use crate::samples::Inverse;
use crate::shortcuts::Shortcuts;

/// The layout is chosen from a sample of the text: so many pieces of this length.
const PIECES: usize = 256;
const PIECE_LEN: usize = 1 << 12;
/// Each run of rare symbols sets a line of the flat layout aside. With a run in this many symbols, that is
/// one line in 36.
const SYMBOLS_PER_RARE_RUN: usize = 1 << 13;

pub(super) trait Bwt: Walks {
    const KIND: Kind;
    /// The table for the first steps takes one bit for this many symbols of the text.
    const SYMBOLS_PER_TABLE_BIT: usize;
    /// Whether a walk takes half a dozen reads or more.
    const IS_DEEP: bool = false;
    /// An integer that holds any code.
    type Code: Letter;
    type Inverse: Inverse;
}

impl Bwt for BlockTrees<Lines> {
    const KIND: Kind = Kind::Fm;
    const SYMBOLS_PER_TABLE_BIT: usize = 8;
    type Code = u16;
    type Inverse = PackedInts;
}

impl Bwt for Flat {
    const KIND: Kind = Kind::Fm;
    const SYMBOLS_PER_TABLE_BIT: usize = 6;
    type Code = u16;
    type Inverse = PackedInts;
}

impl Bwt for BlockTrees<Cells> {
    const KIND: Kind = Kind::FmSmall;
    const SYMBOLS_PER_TABLE_BIT: usize = 64;
    type Code = u16;
    type Inverse = Shortcuts;
}

impl Bwt for WideTree {
    const KIND: Kind = Kind::Fm;
    const SYMBOLS_PER_TABLE_BIT: usize = usize::MAX;
    const IS_DEEP: bool = true;
    type Code = u32;
    type Inverse = PackedInts;
}

/// The four most frequent codes of a text with these `counts`, if the text is like a genome: each of
/// them is over a sixteenth of it, and together they are at least seven eighths.
pub(super) fn bases(counts: &[usize]) -> Option<[usize; 4]> {
    let mut codes: Vec<usize> = (0..counts.len()).collect();
    codes.sort_by_key(|&code| Reverse(counts[code]));
    let (&common, others) = codes.split_first_chunk::<4>()?;
    let (len, rare): (usize, usize) =
        (counts.iter().sum(), others.iter().map(|&code| counts[code]).sum());
    (16 * counts[common[3]] > len && 8 * rare <= len).then_some(common)
}

/// The codes for the digits of the flat layout, if it suits the text: it has [`bases`], and the other codes come in
/// few runs.
pub(super) fn four_common_codes(text: Suffixes<'_>, code_count: usize) -> Option<[usize; 4]> {
    let starts = (0..text.len()).step_by(PIECE_LEN.max(text.len() / PIECES));
    let mut sample = Vec::new();
    for start in starts {
        let piece = start..text.len().min(start + PIECE_LEN);
        sample.extend(piece.map(|position| text.code(position) as u16));
    }

    let mut counts = vec![0; code_count];
    for &code in &sample {
        counts[usize::from(code)] += 1;
    }
    let (common, len) = (bases(&counts)?, sample.len());
    let is_rare = |code: u16| !common.contains(&code.into());
    let rare_runs = sample.windows(2).filter(|pair| !is_rare(pair[0]) && is_rare(pair[1])).count();
    (rare_runs * SYMBOLS_PER_RARE_RUN <= len).then_some(common)
}
