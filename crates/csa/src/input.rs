//! What an index is built from: a text in letters, and the order of its suffixes.

use tersa_sa_construct::internal::{Letter, Slice, permuted_lcp_before_zeros};
use tersa_sa_construct::{Numbers, Sorter, Symbol, with_slice};

use crate::alphabet::{Alphabet, SEPARATOR};
use crate::text::{Letters, with_letters};
use crate::{Csa, Error, Options, Text};

/// The input of [`Csa::build`].
#[derive(Debug)]
pub struct Input<'a, S: Symbol> {
    pub(crate) alphabet: Alphabet<S>,
    pub(crate) letters: &'a Letters,
    pub(crate) order: Order<'a>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Order<'a> {
    ToSort(&'a Sorter),
    Sorted(&'a Numbers),
}

impl Order<'_> {
    /// Whether 32 bits hold the positions of a text of this length.
    pub(crate) fn is_narrow(self, len: usize) -> bool {
        match self {
            Self::ToSort(sorter) => sorter.is_narrow(len),
            Self::Sorted(positions) => positions.as_u32().is_some(),
        }
    }

    /// Hands the suffix array to `consume` in blocks, in order.
    pub(crate) fn stream<L: Symbol>(self, letters: &[L], mut consume: impl FnMut(Slice<'_>)) {
        match self {
            Self::ToSort(sorter) => sorter.stream(letters, &mut consume),
            Self::Sorted(positions) => positions.slice().blocks().for_each(consume),
        }
    }

    /// Hands the whole suffix array to `consume`.
    pub(crate) fn whole<L: Symbol, T>(
        self,
        letters: &[L],
        consume: impl FnOnce(Slice<'_>) -> T,
    ) -> T {
        match self {
            Self::ToSort(sorter) => consume(sorter.sort(letters).positions().slice()),
            Self::Sorted(positions) => consume(positions.slice()),
        }
    }
}

/// Builds an index without keeping the suffix array.
pub(crate) fn build<C: Csa>(text: Text<C::Symbol>, options: &Options) -> Result<C, Error> {
    let sorter = options.checked_sorter()?;
    let (alphabet, letters) = text.into_letters();
    Ok(C::build(Input { alphabet, letters: &letters, order: Order::ToSort(&sorter) }, options))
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
        let (alphabet, order) = (self.alphabet.clone(), Order::Sorted(&self.positions));
        C::build(Input { alphabet, letters: &self.letters, order }, &self.options)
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
        with_letters!(&self.letters, |letters| tersa_bits::internal::prefetch_far(
            letters, position
        ));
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
