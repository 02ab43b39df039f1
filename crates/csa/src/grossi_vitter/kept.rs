//! The marks of a level: which of its rows the next stored level keeps.

use tersa_bits::internal::{Kernel, RankedBits};
use tersa_bits::{BitWriter, EliasFano, EliasFanoBuilder};
use tersa_store::{Persist, Sections, Source};

/// From a jump of this many levels on, a dictionary is smaller than plain bits.
const SPARSE_JUMP: u32 = 3;

#[derive(Debug, Clone)]
pub(super) enum Kept {
    Dense(RankedBits),
    Sparse(EliasFano),
}

impl Kept {
    /// The number of marked rows before `row`: as `Ok` if it is marked, and else as `Err`.
    #[inline(always)]
    pub(super) fn rank(&self, kernel: impl Kernel, row: usize) -> Result<usize, usize> {
        match self {
            Self::Dense(bits) if bits.get(row) => Ok(bits.rank(row)),
            Self::Dense(bits) => Err(bits.rank(row)),
            Self::Sparse(rows) => rows.search(kernel, row as u64),
        }
    }

    /// Starts to fetch what a rank reads first.
    #[inline(always)]
    pub(super) fn prefetch(&self, row: usize) {
        match self {
            Self::Dense(bits) => bits.prefetch(row),
            Self::Sparse(rows) => rows.prefetch_search(row as u64),
        }
    }

    /// Starts to fetch what a rank reads next, once the first prefetch has had time to arrive. Returns
    /// an estimate of the rank, from what the cache holds by then.
    #[inline(always)]
    pub(super) fn estimate_rank(&self, row: usize, jump: u32) -> usize {
        match self {
            Self::Dense(bits) => bits.estimate_rank(row, jump),
            Self::Sparse(rows) => rows.prefetch_rest_of_search(row as u64),
        }
    }
}

/// Marks that are added in order.
#[derive(Debug)]
pub(super) enum KeptBuilder {
    Dense { bits: BitWriter, len: usize },
    Sparse(EliasFanoBuilder),
}

impl KeptBuilder {
    /// Marks for `len` rows, of which one in 2^`jump` is kept.
    pub(super) fn new(len: usize, jump: u32) -> Self {
        if jump < SPARSE_JUMP {
            return Self::Dense { bits: BitWriter::default(), len };
        }
        // A bound just above the last row keeps the low bits as wide as the jump.
        let count = len.div_ceil(1 << jump);
        Self::Sparse(EliasFanoBuilder::new(count, (count as u64) << jump))
    }

    #[inline]
    pub(super) fn push(&mut self, row: usize) {
        match self {
            Self::Dense { bits, .. } => bits.put_unary(row - bits.position()),
            Self::Sparse(rows) => rows.push(row as u64).expect("the kept rows come in order"),
        }
    }

    pub(super) fn finish(self) -> Kept {
        match self {
            Self::Dense { mut bits, len } => {
                while bits.position() < len {
                    bits.put(0, 1);
                }
                Kept::Dense(RankedBits::new(bits))
            }
            Self::Sparse(rows) => Kept::Sparse(rows.finish().expect("one row in 2^jump is kept")),
        }
    }
}

impl Persist for Kept {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        match self {
            Self::Dense(bits) => sections.part("dense", bits),
            Self::Sparse(rows) => sections.part("sparse", rows),
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        match source.has("dense/shape") {
            true => source.part("dense").map(Self::Dense),
            false => source.part("sparse").map(Self::Sparse),
        }
    }
}
