//! A part of the text, and the order of the suffixes that start in it.
//!
//! Those suffixes run on into the rest of the text. So the part is sorted together with the first letters of the rest, its
//! *overlap*. Two suffixes can only be compared wrongly if the later one ends while it still equals the other. The overlap then
//! occurs a second time, which is seen at the row after its own.
//!
//! Where that happens, as in a periodic text, the part is sorted again once its ranks are known. They tell which of its suffixes
//! are larger than the rest. One last letter stands for the rest, and those that equal the first of the rest are renamed to lie
//! below or above it (Kärkkäinen and Kempa, "Engineering a lightweight external memory suffix array construction algorithm", 2014).

use tersa_bits::memory::{LOOKAHEAD, huge_zeroed, prefetch_far};
use tersa_bits::parallel;
use tersa_sa_construct::internal::{Letter, Offset};
use tersa_sa_construct::{Sorter, Symbol, with_vec};

use super::Presorted;
use crate::alphabet::{Alphabet, SEPARATOR, TERMINATOR};
use crate::text::{Letters, with_letters};
use crate::{TASK_LEN, sorting};

/// The overlap is this share of a part, within these bounds.
const OVERLAP_RATIO: usize = 64;
const MIN_OVERLAP: usize = 16;
pub(super) const MAX_OVERLAP: usize = 1 << 18;
/// A power of two above all letters, so that a table of them needs no check of its bounds.
const MAX_LETTERS: usize = 512;

/// The code of each byte in a text.
#[derive(Debug, Clone)]
pub(crate) struct Codes {
    /// A byte that does not occur has the code of a separator.
    of_byte: [u16; 256],
    count: usize,
}

impl Codes {
    /// The codes of an `alphabet` of bytes.
    pub(crate) fn new<S: Symbol>(alphabet: &Alphabet<S>) -> Self {
        let code = |byte: usize| alphabet.code(S::from_index(byte)).unwrap_or(SEPARATOR) as u16;
        Self { of_byte: std::array::from_fn(code), count: alphabet.code_count() }
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The codes of `symbols`, among which there are `separators` at these offsets.
    pub(crate) fn of_text(&self, symbols: &[u8], separators: &[usize]) -> Vec<u16> {
        let mut codes = Vec::from_iter(symbols.iter().map(|&byte| self.of_byte[usize::from(byte)]));
        for &offset in separators {
            codes[offset] = SEPARATOR as u16;
        }
        codes
    }

    /// The codes that `symbols`, separators and the codes `following` can have, in order. Bytes are sorted faster than wider
    /// letters, so where a byte cannot hold all codes, those that do not occur are left out.
    fn needed_for(&self, symbols: &[u8], following: &[u16]) -> Vec<u16> {
        let mut needed = Vec::from_iter(SEPARATOR as u16..self.count as u16);
        if needed.len() > 256 {
            let mut occurs = vec![false; self.count];
            let own = Alphabet::of(symbols, 0);
            let own = own.symbols().iter().map(|&byte| self.of_byte[usize::from(byte)]);
            for code in own.chain(following.iter().copied()).chain([SEPARATOR as u16]) {
                occurs[usize::from(code)] = true;
            }
            needed.retain(|&code| occurs[usize::from(code)]);
        }
        needed
    }
}

/// Consecutive positions of the text. Its offsets fit in 31 bits.
#[derive(Debug)]
pub(crate) struct Part {
    pub(super) start: usize,
    pub(super) len: usize,
    /// Its own letters, and then those of the overlap.
    letters: Letters,
    /// The code of each letter.
    codes: Box<[u16; MAX_LETTERS]>,
    letter_count: usize,
    /// What an earlier index knows of the order.
    pub(crate) presorted: Option<Presorted>,
    /// The offsets of its suffixes in their order. It is empty until that is known.
    pub(super) order: Vec<u32>,
}

impl Part {
    /// The part with these `symbols` from `start` on, among which there are `separators` at these offsets.
    pub(crate) fn new(
        start: usize,
        symbols: &[u8],
        separators: &[usize],
        codes: &Codes,
        following: &[u16],
    ) -> Self {
        let overlap = (symbols.len() / OVERLAP_RATIO).max(MIN_OVERLAP).min(following.len());
        let needed = codes.needed_for(symbols, &following[..overlap]);
        let letter_of = |code: u16| needed.partition_point(|&other| other < code);
        let of_byte = codes.of_byte.map(letter_of);
        let overlap = Vec::from_iter(following[..overlap].iter().map(|&code| letter_of(code)));
        let letters = match needed.len() {
            ..=256 => Letters::U8(translate(symbols, &of_byte, separators, &overlap).into()),
            _ => Letters::U16(translate(symbols, &of_byte, separators, &overlap).into()),
        };
        let (len, order) = (symbols.len(), Vec::new());
        let codes =
            Box::new(std::array::from_fn(|letter| needed.get(letter).copied().unwrap_or(0)));
        Self { start, len, letters, codes, letter_count: needed.len(), presorted: None, order }
    }

    /// The code at `offset`.
    #[inline(always)]
    pub(super) fn code(&self, offset: usize) -> u16 {
        self.codes[self.letter(offset)]
    }

    /// Fills `codes` with those from `start` on, and starts to fetch those before.
    pub(super) fn read_codes(&self, start: usize, codes: &mut [u16]) {
        with_letters!(&self.letters, |letters| {
            prefetch_far(letters, start.wrapping_sub(codes.len()));
            for (code, letter) in codes.iter_mut().zip(&letters[start..]) {
                *code = self.codes[letter.index() % MAX_LETTERS];
            }
        });
    }

    /// The code before each of `offsets`. That before the first is the last separator's, as on a ring.
    pub(super) fn codes_before(&self, offsets: &[u32]) -> Vec<u16> {
        let mut codes = vec![TERMINATOR as u16; offsets.len()];
        with_letters!(&self.letters, |letters| {
            let (letters, before) = (&letters[..], |offset: u32| (offset as usize).wrapping_sub(1));
            for (index, (code, &offset)) in codes.iter_mut().zip(offsets).enumerate() {
                if let Some(&later) = offsets.get(index + LOOKAHEAD) {
                    prefetch_far(letters, before(later));
                }
                if let Some(letter) = letters.get(before(offset)) {
                    *code = self.codes[letter.index() % MAX_LETTERS];
                }
            }
        });
        codes
    }

    /// As many codes from its start on as the part before it may want.
    pub(super) fn first_codes(&self) -> Vec<u16> {
        (0..self.window_len().min(MAX_OVERLAP)).map(|offset| self.code(offset)).collect()
    }

    /// Finds the order, unless the overlap is too short for that. The whole text has `text_len` positions.
    pub(super) fn sort(&mut self, sorter: &Sorter, text_len: usize) {
        let repaired = self.presorted.take().and_then(|presorted| {
            with_letters!(&self.letters, |letters| presorted.repair(letters, self.len))
        });
        let order = repaired.unwrap_or_else(|| order_of(&self.letters, sorter));
        if self.start + self.window_len() == text_len || !self.has_overlap_twice(&order) {
            self.keep_own(order);
        }
    }

    /// Finds the order if that is still to do, from the `ranks` of its suffixes and the row of the whole rest.
    pub(super) fn sort_by_ranks<O: Offset>(&mut self, ranks: &[O], rest: usize, sorter: &Sorter) {
        if self.order.len() == self.len {
            return;
        }
        let pivot = self.letter(self.len);
        let renamed = |offset: usize| match self.letter(offset) {
            _ if offset == self.len => pivot + 1,
            letter if letter < pivot || (letter == pivot && ranks[offset].index() <= rest) => {
                letter
            }
            letter => letter + 2,
        };
        let letters = match self.letter_count + 2 {
            ..=256 => Letters::U8((0..=self.len).map(|offset| renamed(offset) as u8).collect()),
            _ => Letters::U16((0..=self.len).map(|offset| renamed(offset) as u16).collect()),
        };
        self.keep_own(order_of(&letters, sorter));
    }

    #[inline(always)]
    fn letter(&self, offset: usize) -> usize {
        with_letters!(&self.letters, |letters| letters[offset].index())
    }

    /// The number of its letters with those of the overlap.
    fn window_len(&self) -> usize {
        with_letters!(&self.letters, |letters| letters.len())
    }

    fn has_overlap_twice(&self, order: &[u32]) -> bool {
        let next = row_of(order, self.len as u32).and_then(|row| order.get(row + 1));
        next.is_some_and(|&next| {
            with_letters!(&self.letters, |all| all[next as usize..].starts_with(&all[self.len..]))
        })
    }

    /// Takes an `order` in which the suffixes of the overlap may stand too.
    fn keep_own(&mut self, mut order: Vec<u32>) {
        if order.len() > self.len {
            // The processor cannot predict which offsets are of the overlap. So each is copied, and the next overwrites those.
            let (offsets, mut kept) = (&mut order[..], 0);
            for row in 0..offsets.len() {
                let offset = offsets[row];
                offsets[kept] = offset;
                kept += usize::from((offset as usize) < self.len);
            }
            order.truncate(kept);
        }
        self.order = order;
    }
}

/// Where `offset` stands in `order`. The compiler turns `contains` into vector instructions, but not `position`.
pub(super) fn row_of(order: &[u32], offset: u32) -> Option<usize> {
    const CHUNK_LEN: usize = 1 << 10;
    let first = CHUNK_LEN * order.chunks(CHUNK_LEN).position(|chunk| chunk.contains(&offset))?;
    Some(first + order[first..].iter().position(|&other| other == offset)?)
}

fn order_of(letters: &Letters, sorter: &Sorter) -> Vec<u32> {
    with_vec!(sorting::sort_in_phase(letters, sorter), |order| bytemuck::cast_vec(order))
}

/// The letters of `symbols` and `separators`, and then those of the `overlap`.
fn translate<L: Letter>(
    symbols: &[u8],
    of_byte: &[usize; 256],
    separators: &[usize],
    overlap: &[usize],
) -> Vec<L> {
    let mut letters: Vec<L> = huge_zeroed(symbols.len() + overlap.len());
    let tasks = letters.chunks_mut(TASK_LEN).zip(symbols.chunks(TASK_LEN));
    parallel::for_each(tasks, |(letters, symbols)| {
        for (letter, &byte) in letters.iter_mut().zip(symbols) {
            *letter = L::from_index(of_byte[usize::from(byte)]);
        }
    });
    for &offset in separators {
        letters[offset] = L::zeroed();
    }
    for (letter, &value) in letters[symbols.len()..].iter_mut().zip(overlap) {
        *letter = L::from_index(value);
    }
    letters
}
