//! What an index is built from: a text in letters, and the order of its suffixes.

use tersa_sa_construct::internal::{Letter, PackedText, permuted_lcp_before_zeros};
use tersa_sa_construct::{Numbers, Slice, Sorter, Symbol, with_slice};

use crate::alphabet::{Alphabet, SEPARATOR};
use crate::text::{Letters, with_letters};
use crate::transform::{code_before, codes_before};
use crate::{Csa, Error, Kind, Options, Text};

/// The input of [`Csa::build`].
#[derive(Debug)]
pub struct Input<'a, S: Symbol> {
    pub(crate) alphabet: Alphabet<S>,
    pub(crate) suffixes: Suffixes<'a>,
}

/// The suffixes of a text, which are sorted already or when they are asked for.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Suffixes<'a> {
    Sorted(&'a Letters, &'a Numbers),
    ToSort(&'a Letters, &'a Sorter),
    ToSortInBlocks(&'a PackedText, &'a Sorter),
}

impl Suffixes<'_> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Sorted(letters, _) | Self::ToSort(letters, _) => {
                with_letters!(letters, |letters| letters.len())
            }
            Self::ToSortInBlocks(text, _) => text.count(),
        }
    }

    /// The code at `position`, but for the last separator, which counts as any other.
    pub(crate) fn code(self, position: usize) -> usize {
        SEPARATOR
            + match self {
                Self::Sorted(letters, _) | Self::ToSort(letters, _) => {
                    with_letters!(letters, |letters| letters[position].index())
                }
                Self::ToSortInBlocks(text, _) => text.letter(position),
            }
    }

    /// Whether 32 bits hold a position.
    pub(crate) fn is_narrow(self) -> bool {
        match self {
            Self::Sorted(_, positions) => positions.as_u32().is_some(),
            Self::ToSort(_, sorter) | Self::ToSortInBlocks(_, sorter) => {
                sorter.is_narrow(self.len())
            }
        }
    }

    /// Hands the suffix array to `consume` in blocks, in order, with the code before each suffix.
    pub(crate) fn stream<C: Letter>(self, mut consume: impl FnMut(Slice<'_>, &[C])) {
        let mut codes = Vec::new();
        match self {
            Self::Sorted(letters, positions) => with_letters!(letters, |letters| {
                for block in positions.slice().blocks() {
                    consume(block, codes_before(letters, block, &mut codes));
                }
            }),
            Self::ToSort(letters, sorter) => with_letters!(letters, |letters| {
                sorter.stream(letters, |block| {
                    consume(block, codes_before(letters, block, &mut codes))
                });
            }),
            Self::ToSortInBlocks(text, sorter) => {
                sorter.stream_packed(text, code_before, consume);
            }
        }
    }
}

/// Builds an index of this `kind` without keeping the suffix array.
pub(crate) fn build<C: Csa>(
    text: Text<C::Symbol>,
    kind: Kind,
    options: &Options,
) -> Result<C, Error> {
    let sorter = options.checked_sorter()?;
    if kind != Kind::Plain && sorter.prefers_blocks(text.len() as usize) {
        let (alphabet, packed) = text.into_packed();
        return Ok(C::build(
            Input { alphabet, suffixes: Suffixes::ToSortInBlocks(&packed, &sorter) },
            options,
        ));
    }
    let (alphabet, letters) = text.into_letters();
    Ok(C::build(Input { alphabet, suffixes: Suffixes::ToSort(&letters, &sorter) }, options))
}

/// A text and its suffix array in memory, so that one sort serves an index and more.
#[derive(Debug)]
pub struct Sorted<S: Symbol> {
    options: Options,
    alphabet: Alphabet<S>,
    letters: Letters,
    separators: Vec<usize>,
    positions: Numbers,
}

impl<S: Symbol> Sorted<S> {
    /// Sorts the suffixes of `text`.
    pub fn new(text: Text<S>, options: &Options) -> Result<Self, Error> {
        let (sorter, separators) = (options.checked_sorter()?, text.separators().to_vec());
        let (alphabet, letters) = text.into_letters();
        let positions = with_letters!(&letters, |letters| sorter.sort(letters).into_positions());
        Ok(Self { options: options.clone(), alphabet, letters, separators, positions })
    }

    /// An index of the text.
    pub fn index<C: Csa<Symbol = S>>(&self) -> C {
        let suffixes = Suffixes::Sorted(&self.letters, &self.positions);
        C::build(Input { alphabet: self.alphabet.clone(), suffixes }, &self.options)
    }

    /// The suffix array.
    #[inline(always)]
    pub fn positions(&self) -> &Numbers {
        &self.positions
    }

    /// The suffix array, with the rest freed.
    pub fn into_positions(self) -> Numbers {
        self.positions
    }

    /// The positions of the separators.
    #[inline(always)]
    pub fn separators(&self) -> &[usize] {
        &self.separators
    }

    /// The letter at `position`: the rank of its symbol from 1, or 0 for a separator or outside.
    #[inline(always)]
    pub fn letter(&self, position: usize) -> usize {
        with_letters!(&self.letters, |letters| letters.get(position).map_or(0, |one| one.index()))
    }

    /// Starts to fetch the letter at `position`.
    #[inline(always)]
    pub fn prefetch_letter(&self, position: usize) {
        with_letters!(&self.letters, |letters| tersa_bits::memory::prefetch_far(letters, position));
    }

    /// The letter of `symbol`, if it occurs.
    #[inline(always)]
    pub fn letter_of(&self, symbol: S) -> Option<usize> {
        Some(self.alphabet.code(symbol)? - SEPARATOR)
    }

    /// The symbol at `position`, unless there is a separator.
    pub fn symbol(&self, position: usize) -> Option<S> {
        self.alphabet.symbol(self.letter(position) + SEPARATOR)
    }

    /// For each position, what its suffix shares with the one in the row before, short of any
    /// separator.
    pub fn permuted_lcp(&self) -> Numbers {
        with_letters!(&self.letters, |letters| with_slice!(self.positions.slice(), |positions| {
            permuted_lcp_before_zeros(letters, positions).into()
        }))
    }
}
