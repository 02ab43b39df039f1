//! The choice of algorithm and width.

use std::fmt;
use std::str::FromStr;

use rayon::prelude::*;
use tersa_bits::internal::width_of;

use crate::numbers::Slice;
use crate::offset::{Offset, is_narrow};
use crate::packed_text::PackedText;
use crate::symbol::Letter;
use crate::{Error, Numbers, SuffixArray, Symbol, blockwise, dc3};

/// The rows in one block of [`Sorter::stream`].
pub(crate) const BLOCK_LEN: usize = 1 << 20;
/// The blockwise algorithm does two to three times the work of libsais, which has one thread. So it is the
/// faster from this many threads on, if the text keeps them busy.
const MIN_BLOCKWISE_THREADS: usize = 4;
const MIN_BLOCKWISE_LEN: usize = 1 << 20;

/// A way to sort suffixes. All give the same array.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest one in this build.
    #[default]
    Auto,
    /// The difference cover modulo 3 of Kärkkäinen and Sanders, in pure Rust on all threads.
    Dc3,
    /// Induced sorting by libsais, on one thread. It needs the feature `libsais`.
    Sais,
    /// A difference cover modulo 256, in pure Rust on all threads, in O(n lg n) time. It yields the array
    /// a block at a time, so that an index is built without ever holding all of it.
    Blockwise,
}

impl Algorithm {
    /// Every algorithm, whether or not this build has it.
    pub const ALL: &[Self] = &[Self::Auto, Self::Dc3, Self::Sais, Self::Blockwise];

    /// The name in lower case, such as `dc3`. O(1).
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Dc3 => "dc3",
            Self::Sais => "sais",
            Self::Blockwise => "blockwise",
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let algorithm = Self::ALL.iter().find(|algorithm| algorithm.name() == name);
        algorithm.copied().ok_or_else(|| Error::UnknownAlgorithm(name.to_owned()))
    }
}

/// Sorts suffixes with a chosen algorithm.
///
/// ```
/// use tersa_sa_construct::{Algorithm, Sorter};
///
/// let tokens: [u32; 4] = [70_000, 9, 70_000, 4];
/// let suffixes = Sorter::new(Algorithm::Dc3)?.sort(&tokens);
/// assert_eq!("dc3".parse(), Ok(Algorithm::Dc3));
/// assert_eq!(suffixes.positions().to_vec(), [3, 1, 2, 0]);
/// # Ok::<(), tersa_sa_construct::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Sorter {
    algorithm: Algorithm,
    always_wide: bool,
}

impl Sorter {
    /// A sorter that uses `algorithm`. Fails if this build lacks it. O(1).
    pub fn new(algorithm: Algorithm) -> Result<Self, Error> {
        if algorithm == Algorithm::Sais && !cfg!(feature = "libsais") {
            return Err(Error::SaisMissing);
        }
        Ok(Self { algorithm, always_wide: false })
    }

    /// Uses 64-bit positions on any text, so that tests reach them.
    #[doc(hidden)]
    pub fn always_wide(self) -> Self {
        Self { always_wide: true, ..self }
    }

    /// Whether it sorts a text of `len` symbols with 32-bit positions.
    #[doc(hidden)]
    pub fn is_narrow(&self, len: usize) -> bool {
        is_narrow(len) && !self.always_wide
    }

    /// Whether an index of a text of `len` symbols should be built from [`stream_packed`](Self::stream_packed).
    #[doc(hidden)]
    pub fn prefers_blocks(&self, len: usize) -> bool {
        match self.algorithm {
            Algorithm::Auto => {
                !cfg!(feature = "libsais")
                    || (len >= MIN_BLOCKWISE_LEN
                        && rayon::current_num_threads() >= MIN_BLOCKWISE_THREADS)
            }
            other => other == Algorithm::Blockwise,
        }
    }

    /// Like [`stream`](Self::stream), by the blockwise algorithm, and with the `label` of each position and
    /// the letter before it.
    #[doc(hidden)]
    pub fn stream_packed<L: Letter>(
        &self,
        text: &PackedText,
        label: impl Fn(usize, usize) -> L + Sync,
        mut consume: impl FnMut(Slice<'_>, &[L]),
    ) {
        if u32::try_from(text.count()).is_ok() && !self.always_wide {
            blockwise::stream(text, label, |block, labels| consume(Slice::Narrow(block), labels));
        } else {
            blockwise::stream(text, label, |block, labels| consume(Slice::Wide(block), labels));
        }
    }

    /// The suffix array of `text`, at the cost of the [`Algorithm`].
    pub fn sort<'t, S: Symbol>(&self, text: &'t [S]) -> SuffixArray<'t, S> {
        SuffixArray::trusted(text, self.positions(text))
    }

    /// Hands the suffix array to `consume` in blocks, in order, and frees each after its turn. The
    /// length of every block but the last is a multiple of 2^16.
    #[doc(hidden)]
    pub fn stream<S: Symbol>(&self, text: &[S], mut consume: impl FnMut(Slice<'_>)) {
        let mut positions = self.positions(text);
        for start in (0..text.len()).step_by(BLOCK_LEN) {
            let end = text.len().min(start + BLOCK_LEN);
            consume(positions.slice().part(start..end));
            // A page straddles each seam, so go back over the last one.
            positions.release(start.saturating_sub(BLOCK_LEN)..end);
        }
    }

    fn positions<S: Symbol>(&self, text: &[S]) -> Numbers {
        match (self.algorithm, self.is_narrow(text.len())) {
            #[cfg(feature = "libsais")]
            (Algorithm::Auto | Algorithm::Sais, true) => {
                crate::sais::sort::<S, u32, i32>(text).into()
            }
            #[cfg(feature = "libsais")]
            (Algorithm::Auto | Algorithm::Sais, false) => {
                crate::sais::sort::<S, u64, i64>(text).into()
            }
            (Algorithm::Blockwise, true) => join_blocks::<S, u32>(text).into(),
            (Algorithm::Blockwise, false) => join_blocks::<S, u64>(text).into(),
            (_, true) => dc3::sort::<S, u32>(text).into(),
            (_, false) => dc3::sort::<S, u64>(text).into(),
        }
    }
}

fn join_blocks<S: Symbol, O: Offset>(text: &[S]) -> Vec<O> {
    let width = text.par_iter().max().map_or(0, |largest| width_of(largest.index() as u64));
    let mut positions = Vec::with_capacity(text.len());
    blockwise::stream(
        &PackedText::new(text, width, S::index),
        |_, _| 0u8,
        |block, _| positions.extend(block),
    );
    positions
}
