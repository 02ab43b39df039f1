//! One scan of the text, which deals the suffixes of a block to its buckets.

use std::ops::Range;

use tersa_bits::internal::{Kernel, low_ones, thread_count};
use tersa_bits::memory::release;
use tersa_bits::{dispatch, parallel};

use super::cover::PERIOD;
use super::splitters::{Block, LANES};
use crate::offset::Offset;

/// A one for each position of a period that is wanted.
pub(super) type Wanted = [u64; PERIOD / 64];
pub(super) const EVERY_POSITION: Wanted = [u64::MAX; PERIOD / 64];

/// The threads scan alternate pieces of the text of this length, so each finds about as many suffixes.
const PIECE_LEN: usize = 1 << 12;
/// The size of a bucket is not known beforehand, so it is a list of pages of this many positions.
const PAGE_LEN: usize = 64;
/// Eight letters of up to this width start within one word.
const MAX_VECTOR_WIDTH: usize = 9;

/// The buckets of one block. Their memory serves the next, which is no larger.
pub(super) struct Dealt<O>(Vec<Hand<O>>);

/// What one thread has dealt.
struct Hand<O> {
    pages: Vec<[O; PAGE_LEN]>,
    /// For each page in use, the one before it in its bucket.
    earlier: Vec<u32>,
    /// For each bucket, its last page and its length.
    buckets: Vec<(u32, u32)>,
}

impl<O: Offset> Dealt<O> {
    /// Makes room for about `len` suffixes. A vector that grew would leave its old memory resident.
    pub(super) fn new(len: usize) -> Self {
        let hands = thread_count();
        let pages = len / hands / PAGE_LEN * 3 / 2;
        let hand = |_| Hand {
            pages: Vec::with_capacity(pages),
            earlier: Vec::with_capacity(pages),
            buckets: Vec::new(),
        };
        Self((0..hands).map(hand).collect())
    }

    /// Replaces the buckets by those of `block`.
    pub(super) fn deal(&mut self, block: &Block<'_>, wanted: Wanted) {
        let (hands, len) = (self.0.len(), block.text.count());
        parallel::for_each(self.0.iter_mut().enumerate(), |(number, hand)| {
            hand.reset(block.len);
            let (mut found, mut hints) = (Vec::new(), vec![0; block.len + 1]);
            for start in (number * PIECE_LEN..len).step_by(hands * PIECE_LEN) {
                let piece = start..len.min(start + PIECE_LEN);
                dispatch!(|kernel| find_candidates(kernel, piece, block, wanted, &mut found));
                dispatch!(|_| hand.take(block, &mut found, &mut hints));
            }
            release(&mut hand.pages[hand.earlier.len()..]);
        });
    }

    /// The number of suffixes in `bucket`.
    pub(super) fn len(&self, bucket: usize) -> usize {
        self.0.iter().map(|hand| hand.buckets[bucket].1 as usize).sum()
    }

    /// Cuts `items` into a part for each of `buckets`.
    pub(super) fn split<'a, T>(
        &self,
        buckets: Range<usize>,
        mut items: &'a mut [T],
    ) -> Vec<&'a mut [T]> {
        buckets.filter_map(|bucket| items.split_off_mut(..self.len(bucket))).collect()
    }

    /// Fills `positions` with those in `bucket`.
    pub(super) fn gather(&self, bucket: usize, mut positions: &mut [O]) {
        for hand in &self.0 {
            let (mut page, len) = hand.buckets[bucket];
            let share = positions.split_off_mut(..len as usize).unwrap_or_default();
            for part in share.chunks_mut(PAGE_LEN).rev() {
                part.copy_from_slice(&hand.pages[page as usize][..part.len()]);
                page = hand.earlier[page as usize];
            }
        }
    }
}

impl<O: Offset> Hand<O> {
    fn reset(&mut self, bucket_count: usize) {
        self.earlier.clear();
        self.buckets = vec![(0, 0); bucket_count];
    }

    /// Deals those of `candidates` that are in the block, and empties the list.
    #[inline(always)]
    fn take(&mut self, block: &Block<'_>, candidates: &mut Vec<usize>, hints: &mut [usize]) {
        let len = candidates.len();
        candidates.resize(len.next_multiple_of(LANES), 0);
        for (first, &positions) in (0..).step_by(LANES).zip(candidates.as_chunks().0) {
            let buckets = block.buckets_of(positions, hints);
            for (position, bucket) in positions.into_iter().zip(buckets).take(len - first) {
                self.push(bucket, position);
            }
        }
        candidates.clear();
    }

    #[inline(always)]
    fn push(&mut self, bucket: usize, position: usize) {
        let Some((page, len)) = self.buckets.get_mut(bucket) else { return };
        if (*len as usize).is_multiple_of(PAGE_LEN) {
            let last = std::mem::replace(page, self.earlier.len() as u32);
            self.earlier.push(last);
            if self.pages.len() < self.earlier.len() {
                self.pages.push([O::zeroed(); PAGE_LEN]);
            }
        }
        self.pages[*page as usize][*len as usize % PAGE_LEN] = O::from_index(position);
        *len += 1;
    }
}

/// Lists the wanted positions in `piece` whose first 64 bits lie between those of the two splitters
/// that bound `block`. Every suffix of the block is among them.
#[inline(always)]
fn find_candidates(
    kernel: impl Kernel,
    piece: Range<usize>,
    block: &Block<'_>,
    wanted: Wanted,
    found: &mut Vec<usize>,
) {
    let text = block.text;
    let (width, lowest, span) = (text.width(), block.lowest, block.highest - block.lowest);
    for first in piece.clone().step_by(64) {
        let mut inside = 0;
        if width <= MAX_VECTOR_WIDTH {
            for offset in (0..64).step_by(8) {
                let bits = u128::from_be_bytes(text.bytes_at(first + offset));
                inside |=
                    u64::from(kernel.words_in_range(bits, width as u32, lowest, span)) << offset;
            }
        } else {
            for offset in 0..64 {
                let window = text.window(text.start(first + offset));
                inside |= u64::from(window.wrapping_sub(lowest) <= span) << offset;
            }
        }
        inside &= wanted[first / 64 % wanted.len()] & low_ones((piece.end - first) as u32);
        while inside != 0 {
            found.push(first + inside.trailing_zeros() as usize);
            inside &= inside - 1;
        }
    }
}
