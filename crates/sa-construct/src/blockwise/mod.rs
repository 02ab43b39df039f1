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

use rayon::prelude::*;

use crate::offset::{Offset, TASK_LEN};
use crate::packed_text::PackedText;
use crate::symbol::Letter;
use deal::{Dealt, EVERY_POSITION};
use prefixes::PrefixSorter;
use sample::Ranks;
use splitters::Splitters;

/// The shares of the first block and of the last. They shrink, since an index grows as they are handed on.
/// That makes some 20 scans, each of which costs a hundredth of the sorting.
const BLOCK_SHARES: [f64; 2] = [1.0 / 10.0, 1.0 / 48.0];
/// Buckets are sorted and handed on in this many waves, of at least this many buckets.
const WAVES: usize = 256;
const MIN_WAVE_LEN: usize = 32;

/// Hands the suffix array to `consume` in pieces, in order, with the `label` of each position and the
/// letter before it. The length of every piece but the last is a multiple of 2^16.
pub(crate) fn stream<O: Offset, L: Letter>(
    text: &PackedText,
    label: impl Fn(usize, usize) -> L + Sync,
    mut consume: impl FnMut(&[O], &[L]),
) {
    let ranks = Ranks::<O>::new(text);
    let splitters = Splitters::draw(text, text.count(), |index| index, &ranks);
    let wave_len = (splitters.bucket_count() / WAVES).max(MIN_WAVE_LEN);

    let mut dealt = Dealt::<O>::new((text.count() as f64 * BLOCK_SHARES[0]) as usize);
    let (mut sorted, mut labels) = (Vec::new(), Vec::new());
    for block in blocks(splitters.bucket_count()) {
        dealt.deal(&splitters.around(block.clone()), EVERY_POSITION);
        for wave in pieces(0..block.len(), wave_len) {
            let (kept, added) = (sorted.len(), wave.clone().map(|bucket| dealt.len(bucket)).sum());
            let positions = dealt.split(wave.clone(), extend(&mut sorted, added));
            let buckets = (wave.clone(), positions, dealt.split(wave, extend(&mut labels, added)));
            buckets.into_par_iter().with_max_len(2).for_each_init(
                PrefixSorter::default,
                |sorter, (bucket, positions, labels)| {
                    dealt.gather(bucket, positions);
                    sorter.sort(text, positions);
                    sorter.break_ties(
                        |at| ranks.prefetch(at),
                        |one, other| ranks.compare_tied(one, other),
                    );
                    for ((position, own), suffix) in
                        positions.iter_mut().zip(labels).zip(sorter.sorted())
                    {
                        *position = O::from_index(suffix.position);
                        *own = label(suffix.position, suffix.letter_before as usize);
                    }
                },
            );
            let whole = (kept + added) / TASK_LEN * TASK_LEN;
            consume(&sorted[..whole], &labels[..whole]);
            sorted.drain(..whole);
            labels.drain(..whole);
        }
    }
    consume(&sorted, &labels);
}

fn blocks(bucket_count: usize) -> impl Iterator<Item = Range<usize>> {
    let [first, last] = BLOCK_SHARES;
    let from = move |start: usize| {
        let len = first * bucket_count as f64 - (first - last) * start as f64;
        (start < bucket_count).then(|| start..bucket_count.min(start + len.ceil() as usize))
    };
    std::iter::successors(from(0), move |block| from(block.end))
}

/// Appends `len` zeros.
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
