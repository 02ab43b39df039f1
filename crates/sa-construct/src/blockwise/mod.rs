//! Suffix sorting in blocks (Kärkkäinen, "Fast BWT in small space by blockwise suffix sorting", 2007).
//!
//! DC3 ranks two suffixes in three, so that any two suffixes reach ranked ones within 2 symbols. This
//! ranks 20 in 256, so that they do within 255.
//!
//! 1. Rank that [sample].
//! 2. Sort some random suffixes, and take evenly spaced ones as [splitters]. So the buckets between them
//!    are about equally large on any text.
//! 3. For each block of buckets, scan the text and [deal] its suffixes to those buckets.
//! 4. Sort each bucket by [prefixes] of up to 256 symbols, and by the sample beyond. Hand it on.
//!
//! Beside the packed text, that takes 0.31 bytes per symbol for the ranks and 0.4 to 0.1 for a block, or
//! twice as much from 2^32 symbols on. Every step runs on all threads.

mod cluster;
mod cover;
mod deal;
mod prefixes;
mod sample;
mod splitters;

use std::ops::Range;

use tersa_bits::internal::{Phase, thread_count};
use tersa_bits::parallel;

use crate::offset::{Offset, TASK_LEN};
use crate::packed_text::PackedText;
use crate::symbol::Letter;
use deal::{Dealt, EVERY_POSITION};
use prefixes::PrefixSorter;
use sample::Ranks;
use splitters::Splitters;

/// The shares of all buckets that the first block and the last block have. Blocks shrink, since the
/// index that is built from them takes ever more memory. That makes some 20 scans of the text, each
/// of which costs a hundredth of the sorting.
const BLOCK_SHARES: [f64; 2] = [1.0 / 10.0, 1.0 / 48.0];
/// Buckets are sorted and handed on in this many batches, each of at least this many buckets.
const BATCHES: usize = 256;
const MIN_BATCH_LEN: usize = 32;
/// The buckets that one thread sorts with one work space.
const BUCKETS_PER_TASK: usize = 2;
/// About what the sample takes on one thread, for each symbol of the text.
const SAMPLE_NANOSECONDS: u64 = 30;

/// Hands the suffix array to `consume` in pieces, in order, with the letter before each position.
/// The length of every piece but the last is a multiple of 2^16.
pub(crate) fn stream<O: Offset>(text: &PackedText, consume: &mut dyn FnMut(&[O], &[u32])) {
    let len = text.count() as u64;
    let phase = Phase::estimated(
        "Ranking a sample",
        len,
        SAMPLE_NANOSECONDS.div_ceil(thread_count() as u64),
    );
    let ranks = Ranks::<O>::new(text);
    let splitters = Splitters::draw(text, text.count(), |index| index, &ranks);
    drop(phase);

    let _phase = Phase::counted("Sorting", len);
    let batch_len = (splitters.bucket_count() / BATCHES).max(MIN_BATCH_LEN);

    let mut dealt = Dealt::<O>::new((text.count() as f64 * BLOCK_SHARES[0]) as usize);
    // What has been sorted, and not yet handed on.
    let (mut positions, mut letters) = (Vec::new(), Vec::new());
    for block in blocks(splitters.bucket_count()) {
        dealt.deal(&splitters.around(block.clone()), EVERY_POSITION);
        for batch in pieces(0..block.len(), batch_len) {
            let added = batch.clone().map(|bucket| dealt.len(bucket)).sum();
            let mut buckets: Vec<_> = (batch.clone())
                .zip(dealt.split(batch.clone(), extend(&mut positions, added)))
                .zip(dealt.split(batch, extend(&mut letters, added)))
                .collect();
            parallel::for_each(buckets.chunks_mut(BUCKETS_PER_TASK), |buckets| {
                let mut sorter = PrefixSorter::default();
                for ((bucket, positions), letters) in buckets {
                    dealt.gather(*bucket, positions);
                    sort_bucket(&mut sorter, text, &ranks, positions, letters);
                }
            });

            let whole = positions.len() / TASK_LEN * TASK_LEN;
            consume(&positions[..whole], &letters[..whole]);
            positions.drain(..whole);
            letters.drain(..whole);
            Phase::advance(whole as u64);
        }
    }
    consume(&positions, &letters);
}

/// Sorts the suffixes at `positions`, and fills `letters` with the letter before each.
fn sort_bucket<O: Offset>(
    sorter: &mut PrefixSorter,
    text: &PackedText,
    ranks: &Ranks<O>,
    positions: &mut [O],
    letters: &mut [u32],
) {
    sorter.sort(text, positions);
    sorter.break_ties(|at| ranks.prefetch(at), |one, other| ranks.compare_tied(one, other));
    for ((position, letter), suffix) in positions.iter_mut().zip(letters).zip(sorter.sorted()) {
        *position = O::from_index(suffix.position);
        *letter = suffix.letter_before;
    }
}

/// The buckets of each block. The lengths fall evenly from the first share to the last.
fn blocks(bucket_count: usize) -> Vec<Range<usize>> {
    let [first, last] = BLOCK_SHARES;
    let (mut blocks, mut start) = (Vec::new(), 0);
    while start < bucket_count {
        let len = first * bucket_count as f64 - (first - last) * start as f64;
        let end = bucket_count.min(start + len.ceil() as usize);
        blocks.push(start..end);
        start = end;
    }
    blocks
}

/// Appends `len` zeros, and returns them.
fn extend<L: Letter>(items: &mut Vec<L>, len: usize) -> &mut [L] {
    let start = items.len();
    if items.capacity() < start + len {
        items.reserve_exact(len + len / 4);
    }
    items.resize(start + len, L::zeroed());
    &mut items[start..]
}

fn pieces(range: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(len).map(move |start| start..range.end.min(start + len))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buckets_are_small_on_any_text() {
        let len = 1 << 20;
        let letters: [fn(usize) -> usize; 3] = [|_| 0, |at| at % 2, |at| (at % 1000).pow(2) % 7];
        for letter in letters {
            let text = PackedText::new(&Vec::from_iter(0..len as u32), 3, |at| letter(at as usize));
            let ranks = Ranks::<u32>::new(&text);
            let splitters = Splitters::draw(&text, len, |index| index, &ranks);
            let (mut dealt, buckets) = (Dealt::<u32>::new(len), 0..splitters.bucket_count());
            dealt.deal(&splitters.around(buckets.clone()), EVERY_POSITION);
            let lens = buckets.map(|bucket| dealt.len(bucket));
            assert_eq!(lens.clone().sum::<usize>(), len);
            assert!(lens.max().unwrap() < len / 32);
        }
    }
}
