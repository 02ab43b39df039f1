//! What an index is built from: a text in letters, and the order of its suffixes.

use tersa_bits::internal::Phase;
use tersa_sa_construct::internal::{Letter, PackedText, hand_on};
use tersa_sa_construct::{Numbers, Slice, Sorter, Symbol};

use crate::alphabet::{Alphabet, SEPARATOR, TERMINATOR};
use crate::text::{Letters, with_letters};
use crate::transform::{codes_before, codes_of_letters};
use crate::{Csa, Error, Kind, Options, Text, sorting};

/// The rows of a finished suffix array that are handed on at a time.
const BLOCK_LEN: usize = 1 << 20;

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

    /// The code at `position`. The last separator gets the code of the others.
    pub(crate) fn code(self, position: usize) -> usize {
        SEPARATOR
            + match self {
                Self::Sorted(letters, _) | Self::ToSort(letters, _) => {
                    with_letters!(letters, |letters| letters[position].index())
                }
                Self::ToSortInBlocks(text, _) => text.letter(position),
            }
    }

    /// How often each of `code_count` codes occurs, and so also how often it is in the BWT.
    pub(crate) fn counts(self, code_count: usize) -> Vec<u64> {
        let mut counts = vec![0; code_count];
        for position in 0..self.len() {
            counts[if position + 1 == self.len() { TERMINATOR } else { self.code(position) }] += 1;
        }
        counts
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
    pub(crate) fn stream<C: Letter>(self, consume: &mut dyn FnMut(Slice<'_>, &[C])) {
        let mut codes = Vec::new();
        match self {
            Self::Sorted(letters, positions) => with_letters!(letters, |letters| {
                let _phase = Phase::counted("Compressing", positions.len() as u64);
                for block in positions.slice().chunks(BLOCK_LEN) {
                    consume(block, codes_before(letters, block, &mut codes));
                    Phase::advance(block.len() as u64);
                }
            }),
            Self::ToSort(letters, sorter) => {
                hand_on(sorting::sort(letters, sorter), &mut |block| {
                    with_letters!(letters, |letters| consume(
                        block,
                        codes_before(letters, block, &mut codes)
                    ));
                })
            }
            Self::ToSortInBlocks(text, sorter) => {
                sorter.stream_packed(text, &mut |block, letters_before| {
                    consume(block, codes_of_letters(letters_before, block, &mut codes));
                });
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
