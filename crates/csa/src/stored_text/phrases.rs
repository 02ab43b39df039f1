//! Bytes as the 16-bit codes of phrases, which come from a [dictionary](super::dictionary) of the text's own.
//!
//! ```text
//! text      the cat and the hat
//! phrases   "the " "cat" " and " "the " "hat"
//! ```
//!
//! No phrase refers to another place of the text. So a read starts at the block before it, which is short, and only adds up
//! lengths until it has come to its first byte.

use std::{mem, slice};

use tersa_bits::internal::Phase;
use tersa_bits::memory::prefetch;
use tersa_bits::{PackedInts, parallel};
use tersa_store::{Array, Persist, Sections, Source};

use super::dictionary::{Dictionary, MAX_PHRASE_LEN};
use crate::TASK_LEN;

/// A phrase starts at every multiple of this.
const BLOCK_LEN: usize = 512;
/// The tasks that are encoded side by side, and the tasks from which the size is estimated.
const BATCH_LEN: usize = 64;

#[derive(Debug, Clone)]
pub(super) struct Phrases {
    phrases: Array<[u8; MAX_PHRASE_LEN]>,
    lens: Array<u8>,
    /// The first code of each block.
    starts: PackedInts,
    codes: Array<u16>,
}

impl Phrases {
    /// Encodes `text`, unless that would take more than so many bytes.
    pub(super) fn within(text: &[u8], most_bytes: usize) -> Option<Self> {
        let _phase = Phase::counted("Storing the text", text.len() as u64);
        let dictionary = Dictionary::of(text);
        let code_count = estimated_code_count(text, &dictionary);
        let other_bytes =
            (MAX_PHRASE_LEN + 1) * dictionary.phrases.len() + 4 * text.len() / BLOCK_LEN;
        if 2 * code_count + other_bytes > most_bytes {
            return None;
        }
        let (mut codes, mut starts) = (Vec::with_capacity(code_count / 8 * 9), Vec::new());
        for batch in text.chunks(BATCH_LEN * TASK_LEN) {
            for (task_codes, task_starts) in
                parallel::map(batch.chunks(TASK_LEN), |task| encode(task, &dictionary))
            {
                starts.extend(task_starts.iter().map(|start| (codes.len() + start) as u64));
                codes.extend(task_codes);
            }
            Phase::advance(batch.len() as u64);
        }
        Some(Self {
            phrases: dictionary.phrases.iter().map(|phrase| phrase.to_le_bytes()).collect(),
            lens: dictionary.lens.into(),
            starts: PackedInts::new(&starts),
            codes: codes.into(),
        })
    }

    /// The most bytes that it can hold.
    pub(super) fn capacity(&self) -> usize {
        self.codes.len() * MAX_PHRASE_LEN
    }

    /// Starts to fetch the codes for a short read from `start` on.
    #[inline(always)]
    pub(super) fn prefetch(&self, start: usize) {
        let first = self.starts.at(start / BLOCK_LEN);
        for line in 0..4 {
            prefetch(&self.codes, first.wrapping_add(32 * line));
        }
    }

    /// Fills `into` with the bytes from `start` on.
    pub(super) fn read(&self, start: usize, into: &mut [u8]) {
        self.prefetch(start);
        let mut codes = self.codes.get(self.starts.at(start / BLOCK_LEN)..).unwrap_or_default();
        let mut skipped = start % BLOCK_LEN;
        while let [code, rest @ ..] = codes
            && self.len_of(*code) <= skipped
        {
            (skipped, codes) = (skipped - self.len_of(*code), rest);
        }

        // Each phrase is copied at its greatest length, and the next overwrites what lies beyond it. The last few have no room
        // for that in `into`, and go through `tail`.
        let (mut filled, mut codes) = (0, codes.iter());
        while let Some(place) = into[filled..].first_chunk_mut() {
            let Some(len) = self.copy_next(&mut codes, &mut skipped, place) else { return };
            filled += len;
        }
        let (rest, mut tail, mut filled) = (&mut into[filled..], [0; 2 * MAX_PHRASE_LEN], 0);
        while filled < rest.len()
            && let Some(place) = tail[filled..].first_chunk_mut()
        {
            let Some(len) = self.copy_next(&mut codes, &mut skipped, place) else { return };
            filled += len;
        }
        rest.copy_from_slice(&tail[..rest.len()]);
    }

    /// Copies the phrase of the next of `codes` to `place`, but for the bytes that are still to be `skipped`. Returns the length.
    #[inline(always)]
    fn copy_next(
        &self,
        codes: &mut slice::Iter<'_, u16>,
        skipped: &mut usize,
        place: &mut [u8; MAX_PHRASE_LEN],
    ) -> Option<usize> {
        let (&code, skipped) = (codes.next()?, mem::take(skipped));
        let phrase = *self.phrases.get(usize::from(code))?;
        *place = if skipped == 0 {
            phrase
        } else {
            (u128::from_le_bytes(phrase) >> (8 * skipped)).to_le_bytes()
        };
        Some(self.len_of(code) - skipped)
    }

    /// The length of the phrase with this `code`. In a damaged text it is still one that a phrase can have.
    #[inline(always)]
    fn len_of(&self, code: u16) -> usize {
        self.lens
            .get(usize::from(code))
            .map_or(1, |&len| usize::from(len.wrapping_sub(1)) % MAX_PHRASE_LEN + 1)
    }
}

/// The codes of `text`, and the first of each block.
fn encode(text: &[u8], dictionary: &Dictionary) -> (Vec<u16>, Vec<usize>) {
    let (mut codes, mut starts) = (Vec::new(), Vec::new());
    for block in text.chunks(BLOCK_LEN) {
        starts.push(codes.len());
        dictionary.encode(block, &mut codes);
    }
    (codes, starts)
}

/// The number of codes that `text` would take, by a sample of its blocks.
fn estimated_code_count(text: &[u8], dictionary: &Dictionary) -> usize {
    let stride = text.len().div_ceil(BATCH_LEN * TASK_LEN).max(1);
    let sample = Vec::from_iter(text.chunks(BLOCK_LEN).step_by(stride));
    let count = |blocks: &[&[u8]]| {
        blocks.iter().map(|block| encode(block, dictionary).0.len()).sum::<usize>()
    };
    stride * parallel::map(sample.chunks(TASK_LEN / BLOCK_LEN), count).iter().sum::<usize>()
}

impl Persist for Phrases {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("dictionary", &self.phrases);
        sections.array("lens", &self.lens);
        sections.part("starts", &self.starts);
        sections.array("codes", &self.codes);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let (phrases, lens) = (source.array("dictionary")?, source.array("lens")?);
        Ok(Self { phrases, lens, starts: source.part("starts")?, codes: source.array("codes")? })
    }
}
