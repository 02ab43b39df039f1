//! What an index is built from: a text in letters, and the order of its suffixes.

use std::ops::Range;

use tersa_bits::internal::Phase;
use tersa_sa_construct::internal::{Letter, PackedText, hand_on};
use tersa_sa_construct::{Numbers, Slice, Sorter, Symbol};

use crate::alphabet::{Alphabet, SEPARATOR, TERMINATOR};
use crate::merge::{Codes, Merge, Merger, TextSource};
use crate::peak::Way;
use crate::samples::{Sample, pick};
use crate::text::{Letters, with_letters};
use crate::transform::{codes_before, codes_of_letters};
use crate::{Csa, Error, Options, TASK_LEN, Text, sorting};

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
    ToMerge(&'a dyn Merge),
}

impl Suffixes<'_> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Sorted(letters, _) | Self::ToSort(letters, _) => {
                with_letters!(letters, |letters| letters.len())
            }
            Self::ToSortInBlocks(text, _) => text.count(),
            Self::ToMerge(merger) => merger.len(),
        }
    }

    /// The codes in a `range` of the text. The last separator gets the code of the others.
    pub(crate) fn codes_in<C: Letter>(self, range: Range<usize>) -> Vec<C> {
        let code = |letter: usize| C::from_index(SEPARATOR + letter);
        match self {
            Self::Sorted(letters, _) | Self::ToSort(letters, _) => {
                with_letters!(letters, |all| all[range]
                    .iter()
                    .map(|one| code(one.index()))
                    .collect())
            }
            Self::ToSortInBlocks(text, _) => range.map(|at| code(text.letter(at))).collect(),
            Self::ToMerge(merger) => widened(&merger.codes_in(range)),
        }
    }

    /// How often each of `code_count` codes occurs, and so also how often it is in the BWT.
    pub(crate) fn counts(self, code_count: usize) -> Vec<u64> {
        let (mut counts, before_last) = (vec![0; code_count], self.len().saturating_sub(1));
        counts[TERMINATOR] = self.len().min(1) as u64;
        for start in (0..before_last).step_by(TASK_LEN) {
            for code in self.codes_in::<u32>(start..before_last.min(start + TASK_LEN)) {
                counts[code as usize] += 1;
            }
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
            Self::ToMerge(merger) => merger.is_narrow(),
        }
    }

    /// Hands the BWT to `consume` in blocks, in order, each with its samples at this `distance`.
    pub(crate) fn stream_samples<C: Letter>(
        self,
        distance: usize,
        consume: &mut dyn FnMut(&[C], &[Sample]),
    ) {
        if let Self::ToMerge(merger) = self {
            return merger.stream(distance, &mut |codes, samples| match size_of::<C>() {
                2 => consume(bytemuck::cast_slice(codes), samples),
                _ => consume(&widened(codes), samples),
            });
        }
        let mut first_row = 0;
        self.stream(&mut |positions, codes| {
            consume(codes, &pick(positions, first_row, distance));
            first_row += codes.len();
        });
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
                hand_on(sorting::sort(letters, sorter), "Compressing", &mut |block| {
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
            Self::ToMerge(_) => unreachable!("a kind that needs every position is not merged"),
        }
    }
}

fn widened<C: Letter>(codes: &[u16]) -> Vec<C> {
    codes.iter().map(|&code| C::from_index(code.into())).collect()
}

/// Builds an index without keeping the suffix array. The text is freed as early as can be.
pub fn build<C: Csa>(text: Text<C::Symbol>, options: &Options) -> Result<C, Error> {
    let (sorter, options) =
        (options.checked_sorter()?, &options.clone().kind(C::kind_for(options)));
    let alphabet = Alphabet::of(text.symbols(), text.separators().len());
    Ok(match options.way(text.len(), alphabet.symbols().len(), size_of::<C::Symbol>()) {
        Way::Merge => {
            let (symbols, separators) = text.into_parts();
            let symbols = bytemuck::cast_vec::<_, u8>(symbols).into();
            merged(TextSource { symbols, separators: &separators }, alphabet, options)
        }
        Way::Blocks => {
            let packed = text.into_packed(&alphabet);
            C::build(
                Input { alphabet, suffixes: Suffixes::ToSortInBlocks(&packed, &sorter) },
                options,
            )
        }
        Way::Whole => {
            let letters = text.into_letters(&alphabet);
            C::build(Input { alphabet, suffixes: Suffixes::ToSort(&letters, &sorter) }, options)
        }
    })
}

/// Builds an index of a `text` with this `alphabet` that is needed afterwards.
pub(crate) fn build_beside<C: Csa>(
    text: &Text<C::Symbol>,
    alphabet: Alphabet<C::Symbol>,
    options: &Options,
) -> Result<C, Error> {
    let held = size_of_val(text.symbols()) as u64;
    let beside = options.clone().memory(options.memory.saturating_sub(held));
    match beside.way(text.len(), alphabet.symbols().len(), size_of::<C::Symbol>()) {
        Way::Merge => Ok(merged(text.lend(), alphabet, options)),
        Way::Blocks | Way::Whole => build(text.clone(), &beside),
    }
}

fn merged<C: Csa>(source: TextSource<'_>, alphabet: Alphabet<C::Symbol>, options: &Options) -> C {
    let merger = Merger::new(source, Codes::new(&alphabet), options);
    C::build(Input { alphabet, suffixes: Suffixes::ToMerge(&merger) }, options)
}
