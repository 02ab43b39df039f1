//! The choice of algorithm and width.

use std::fmt;
use std::str::FromStr;

use tersa_bits::internal::{Phase, thread_count};
use tersa_bits::memory::release;
use tersa_bits::width_of;

use crate::offset::{Offset, is_narrow};
use crate::packed_text::PackedText;
use crate::symbol::largest;
use crate::{Error, Numbers, Slice, SuffixArray, Symbol, blockwise, dc3, with_vec};

/// The rows in one block of [`Sorter::stream`].
const BLOCK_LEN: usize = 1 << 20;
/// The blockwise algorithm does two to three times the work of libsais, which has one thread. So it is the
/// faster from this many threads on, if the text keeps them busy.
const MIN_BLOCKWISE_THREADS: usize = 4;
const MIN_BLOCKWISE_LEN: usize = 1 << 20;
/// About what DC3 takes for a symbol on one thread.
const DC3_NANOSECONDS: u64 = 300;

/// A way to sort suffixes. All give the same array.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// libsais if this build has it, and else DC3. An index needs no whole array, and takes the fastest
    /// way that fits its memory.
    #[default]
    Auto,
    /// The difference cover modulo 3 of Kärkkäinen and Sanders, in pure Rust on all threads.
    Dc3,
    /// Induced sorting by libsais, on one thread. It needs the feature `libsais`.
    Sais,
    /// A difference cover modulo 256, in pure Rust on all threads, in O(n lg n) time. It yields the array
    /// a block at a time, so that an index is built without ever holding all of it.
    Blockwise,
    /// For an index of bytes: parts of the text are sorted side by side, and their BWTs merged on all threads. Where that does not apply,
    /// as in a [`Sorter`], it is the same as [`Auto`](Self::Auto).
    Merge,
}

impl Algorithm {
    /// Every algorithm, whether or not this build has it.
    pub const ALL: &[Self] = &[Self::Auto, Self::Dc3, Self::Sais, Self::Blockwise, Self::Merge];

    /// The name in lower case, such as `dc3`. O(1).
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Dc3 => "dc3",
            Self::Sais => "sais",
            Self::Blockwise => "blockwise",
            Self::Merge => "merge",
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
        let algorithm = if algorithm == Algorithm::Merge { Algorithm::Auto } else { algorithm };
        Ok(Self { algorithm, always_wide: false })
    }

    /// Makes it use 64-bit positions on any text, for code that takes a `&[u64]`. O(1).
    #[must_use]
    pub fn always_wide(self) -> Self {
        Self { always_wide: true, ..self }
    }

    /// Whether it sorts a text of `len` symbols with 32-bit positions. O(1).
    #[doc(hidden)]
    pub fn is_narrow(&self, len: usize) -> bool {
        is_narrow(len) && !self.always_wide
    }

    /// Whether it prefers the blockwise algorithm to a whole array for the index of a text of `len` symbols, given the
    /// threads of the current pool. O(1).
    #[doc(hidden)]
    pub fn prefers_blocks(&self, len: usize) -> bool {
        match self.algorithm {
            Algorithm::Auto => {
                !cfg!(feature = "libsais")
                    || (len >= MIN_BLOCKWISE_LEN && thread_count() >= MIN_BLOCKWISE_THREADS)
            }
            other => other == Algorithm::Blockwise,
        }
    }

    /// Whether [`sort`](Self::sort) calls libsais, which can neither tell how far it is nor be stopped.
    #[doc(hidden)]
    pub fn is_opaque(&self) -> bool {
        cfg!(feature = "libsais") && matches!(self.algorithm, Algorithm::Auto | Algorithm::Sais)
    }

    /// Like [`stream`](Self::stream) by the blockwise algorithm, which never holds the whole array.
    /// With each block it gives the letter before each position, which is arbitrary for position 0.
    #[doc(hidden)]
    pub fn stream_packed(&self, text: &PackedText, consume: &mut dyn FnMut(Slice<'_>, &[u32])) {
        if u32::try_from(text.count()).is_ok() && !self.always_wide {
            blockwise::stream(text, &mut |block, before| consume(Slice::Narrow(block), before));
        } else {
            blockwise::stream(text, &mut |block, before| consume(Slice::Wide(block), before));
        }
    }

    /// The suffix array of `text`, at the cost of the [`Algorithm`].
    pub fn sort<'t, S: Symbol>(&self, text: &'t [S]) -> SuffixArray<'t, S> {
        SuffixArray::trusted(text, self.positions(bytemuck::cast_slice(text), size_of::<S>()))
    }

    /// Sorts like [`sort`](Self::sort), and hands the array to `consume` in blocks, in order. Each
    /// block is freed after its turn, so what `consume` builds can take its place in memory.
    ///
    /// The length of every block but the last is a multiple of 2^16.
    ///
    /// ```
    /// let mut sampled = Vec::new();
    /// tersa_sa_construct::Sorter::default().stream(b"banana", |block| {
    ///     sampled.extend(block.iter().filter(|position| position % 2 == 0));
    /// });
    /// assert_eq!(sampled, [0, 4, 2]);
    /// ```
    pub fn stream<S: Symbol>(&self, text: &[S], mut consume: impl FnMut(Slice<'_>)) {
        hand_on(self.sort(text).into_positions(), "Compressing", &mut consume);
    }

    /// The suffix array of a text whose symbols have `width` bytes. This is not generic, so the
    /// sorters are compiled once, and not again in each crate that calls them.
    fn positions(&self, text: &[u8], width: usize) -> Numbers {
        match width {
            1 => self.positions_of(text),
            2 => self.positions_of::<u16>(bytemuck::cast_slice(text)),
            _ => self.positions_of::<u32>(bytemuck::cast_slice(text)),
        }
    }

    fn positions_of<S: Symbol>(&self, text: &[S]) -> Numbers {
        match (self.algorithm, self.is_narrow(text.len())) {
            #[cfg(feature = "libsais")]
            (Algorithm::Auto | Algorithm::Sais, true) => {
                crate::sais::sort::<S, u32, i32>(text).into()
            }
            #[cfg(feature = "libsais")]
            (Algorithm::Auto | Algorithm::Sais, false) => {
                crate::sais::sort::<S, u64, i64>(text).into()
            }
            (Algorithm::Blockwise, true) => join_blocks::<u32>(&packed(text)).into(),
            (Algorithm::Blockwise, false) => join_blocks::<u64>(&packed(text)).into(),
            (_, is_narrow) => {
                let _phase = Phase::estimated(
                    "Sorting",
                    text.len() as u64,
                    DC3_NANOSECONDS / thread_count() as u64,
                );
                if is_narrow {
                    dc3::sort::<S, u32>(text).into()
                } else {
                    dc3::sort::<S, u64>(text).into()
                }
            }
        }
    }
}

/// Hands a finished suffix array to `consume` as [`Sorter::stream`] does, in a `phase` of that name.
pub fn hand_on(positions: Numbers, phase: &'static str, consume: &mut dyn FnMut(Slice<'_>)) {
    let _phase = Phase::counted(phase, positions.len() as u64);
    with_vec!(positions, |mut positions| for start in (0..positions.len()).step_by(BLOCK_LEN) {
        let end = positions.len().min(start + BLOCK_LEN);
        consume(Slice::from(&positions[start..end]));
        Phase::advance((end - start) as u64);
        // Only whole pages are released, so the page across the last seam is released now.
        release(&mut positions[start.saturating_sub(BLOCK_LEN)..end]);
    });
}

fn packed<S: Symbol>(text: &[S]) -> PackedText {
    PackedText::new(text, width_of(largest(text) as u64), S::index)
}

fn join_blocks<O: Offset>(text: &PackedText) -> Vec<O> {
    let mut positions = Vec::with_capacity(text.count());
    blockwise::stream(text, &mut |block, _| positions.extend(block));
    positions
}
