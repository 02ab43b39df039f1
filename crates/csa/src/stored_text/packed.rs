//! The 2^w most frequent symbols in w bits each, with the runs of all others aside.
//!
//! ```text
//! text     G A T N N N A C R A
//! digits   2 0 3 0 0 0 0 1 0 0
//! runs     3..6 N, 8..9 R
//! ```

use std::cmp::Reverse;
use std::ops::Range;

use tersa_bits::internal::{low_ones, window};
use tersa_bits::memory::prefetch;
use tersa_bits::parallel;
use tersa_sa_construct::Symbol;
use tersa_store::{Array, Persist, Sections, Source};

use crate::alphabet::{Alphabet, FIRST_SYMBOL};
use crate::{TASK_LEN, Text};

const MAX_WIDTH: u32 = 32;
/// A run has a start, an end and a symbol.
const BYTES_PER_RUN: usize = 24;

#[derive(Debug, Clone)]
pub(super) struct Packed<S: Symbol> {
    width: u32,
    /// The symbol of each digit.
    common: Array<S>,
    words: Array<u64>,
    runs: Array<[usize; 3]>,
    /// At a width of two, the four symbols of each byte of `words`.
    quads: Box<[[S; 4]; 256]>,
}

/// The width at which a text takes the least room, and its symbols that get digits.
pub(super) struct Packing<S: Symbol> {
    alphabet: Alphabet<S>,
    width: u32,
    common: Vec<S>,
    /// In bytes.
    pub(super) size: usize,
}

impl<S: Symbol> Packing<S> {
    pub(super) fn of(text: &Text<S>) -> Self {
        let alphabet = Alphabet::of(text.symbols(), text.separators().len());
        // A symbol costs by its runs if it is left aside, so those with the most runs get the digits.
        let mut runs = vec![0; alphabet.code_count()];
        for document in text.documents() {
            let mut last = None;
            for &symbol in document {
                runs[alphabet.code(symbol).unwrap_or(0)] += usize::from(last != Some(symbol));
                last = Some(symbol);
            }
        }
        let mut ranked: Vec<(usize, S)> =
            runs[FIRST_SYMBOL..].iter().copied().zip(alphabet.symbols().iter().copied()).collect();
        ranked.sort_by_key(|&(runs, _)| Reverse(runs));

        let size = |width: u32| {
            let runs_aside: usize = ranked.iter().skip(1 << width).map(|&(runs, _)| runs).sum();
            text.symbols().len() * width as usize / 8 + runs_aside * BYTES_PER_RUN
        };
        let width = (1..=MAX_WIDTH).min_by_key(|&width| size(width)).unwrap_or(MAX_WIDTH);
        let common: Vec<S> = ranked.iter().take(1 << width).map(|&(_, symbol)| symbol).collect();
        Self { size: size(width) + size_of_val(&common[..]), alphabet, width, common }
    }
}

impl<S: Symbol> Packed<S> {
    pub(super) fn new(text: &Text<S>, packing: &Packing<S>) -> Self {
        let Packing { alphabet, width, common, .. } = packing;
        let (symbols, width) = (text.symbols(), *width as usize);
        let mut digits = vec![None; alphabet.code_count()];
        for (digit, &symbol) in (0u32..=u32::MAX).zip(common) {
            digits[alphabet.code(symbol).unwrap_or(0)] = Some(digit);
        }
        // The zero in the place of a separator is never read, so it may be any digit.
        digits[0] = Some(0);

        let mut words = vec![0; (symbols.len() * width).div_ceil(64) + 1];
        let tasks = symbols.chunks(TASK_LEN).zip(words.chunks_mut(TASK_LEN / 64 * width));
        let runs = parallel::map(tasks.enumerate(), |(task, (symbols, words))| {
            let mut runs = Vec::new();
            for (offset, &symbol) in symbols.iter().enumerate() {
                match digits[alphabet.code(symbol).unwrap_or(0)] {
                    Some(digit) => put(words, offset * width, digit.into()),
                    None => extend_runs(&mut runs, task * TASK_LEN + offset, symbol.index()),
                }
            }
            runs
        });
        Self::of_arrays(width as u32, common.clone().into(), words.into(), runs.concat().into())
    }

    fn of_arrays(width: u32, common: Array<S>, words: Array<u64>, runs: Array<[usize; 3]>) -> Self {
        let symbol = |digit: usize| common.get(digit).copied().unwrap_or_else(S::zeroed);
        let quad = |byte: usize| [0, 2, 4, 6].map(|shift| symbol(byte >> shift & 3));
        Self { width, quads: Box::new(std::array::from_fn(quad)), common, words, runs }
    }

    /// The most symbols that it can hold.
    pub(super) fn capacity(&self) -> usize {
        self.words.len() * 64 / self.width as usize
    }

    /// Starts to fetch both ends of `span`.
    #[inline(always)]
    pub(super) fn prefetch(&self, span: &Range<usize>) {
        prefetch(&self.words, span.start * self.width as usize / 64);
        prefetch(&self.words, span.end * self.width as usize / 64 + 1);
    }

    /// Fills `into` with the symbols from `start` on.
    pub(super) fn read(&self, start: usize, into: &mut [S]) {
        if self.width == 2 {
            self.read_bases(start, into);
        } else {
            self.read_digits(start, into);
        }
        let end = start + into.len();
        let first = self.runs.partition_point(|&[_, run_end, _]| run_end <= start);
        for &[run_start, run_end, symbol] in self.runs[first..].iter().take(into.len()) {
            if run_start >= end {
                break;
            }
            let overlap = run_start.saturating_sub(start)..run_end.min(end).saturating_sub(start);
            into.get_mut(overlap).unwrap_or_default().fill(S::from_index(symbol));
        }
    }

    /// Reads digits of two bits, four at a time.
    fn read_bases(&self, start: usize, into: &mut [S]) {
        let unpack = |position: usize| {
            let bytes = window(&self.words, 2 * position).to_le_bytes();
            bytes.map(|byte| self.quads[usize::from(byte)])
        };
        let (whole, rest) = into.as_chunks_mut::<32>();
        for (number, chunk) in whole.iter_mut().enumerate() {
            chunk.copy_from_slice(unpack(start + 32 * number).as_flattened());
        }
        rest.copy_from_slice(&unpack(start + 32 * whole.len()).as_flattened()[..rest.len()]);
    }

    fn read_digits(&self, start: usize, into: &mut [S]) {
        let (width, mask) = (self.width as usize, low_ones(self.width));
        let mut position = start;
        for chunk in into.chunks_mut(64 / width) {
            let mut bits = window(&self.words, position * width);
            position += chunk.len();
            for place in chunk {
                *place = self.common.get((bits & mask) as usize).copied().unwrap_or_else(S::zeroed);
                bits >>= width;
            }
        }
    }
}

/// Writes `digit` at `bit`, where there were zeros.
fn put(words: &mut [u64], bit: usize, digit: u64) {
    let shifted = u128::from(digit) << (bit % 64);
    words[bit / 64] |= shifted as u64;
    if shifted >> 64 != 0 {
        words[bit / 64 + 1] |= (shifted >> 64) as u64;
    }
}

fn extend_runs(runs: &mut Vec<[usize; 3]>, position: usize, symbol: usize) {
    match runs.last_mut() {
        Some([_, end, last]) if (*end, *last) == (position, symbol) => *end += 1,
        _ => runs.push([position, position + 1, symbol]),
    }
}

impl<S: Symbol> Persist for Packed<S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.width as usize]);
        sections.array("common", &self.common);
        sections.array("words", &self.words);
        sections.array("runs", &self.runs);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [width] = source.numbers("shape")?;
        source.require((1..=MAX_WIDTH as usize).contains(&width), "shape")?;
        let (common, words) = (source.array("common")?, source.array("words")?);
        Ok(Self::of_arrays(width as u32, common, words, source.array("runs")?))
    }
}
