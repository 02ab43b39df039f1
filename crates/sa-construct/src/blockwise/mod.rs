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
//! Beside the packed text, that takes 0.31 bytes per symbol for the ranks and 0.25 for a block, or twice
//! as much from 2^32 symbols on. Every step runs on all threads.

mod cover;
mod deal;
mod prefixes;
mod sample;
mod splitters;

use std::ops::Range;

use rayon::prelude::*;

use crate::offset::{Offset, TASK_LEN};
use crate::packed_text::PackedText;
use deal::{Dealt, EVERY_POSITION};
use prefixes::PrefixSorter;
use sample::Ranks;
use splitters::Splitters;

/// The text is scanned this often. A scan costs a few hundredths of what its sorting does.
const BLOCKS: usize = 16;
/// Buckets are sorted and handed on in this many waves, of at least this many buckets.
const WAVES: usize = 256;
const MIN_WAVE_LEN: usize = 64;

/// Hands the suffix array to `consume` in pieces, in order. The length of every piece but the last is a
/// multiple of 2^16.
pub(crate) fn stream<O: Offset>(text: &PackedText, mut consume: impl FnMut(&[O])) {
    let ranks = Ranks::<O>::new(text);
    let compare = |one: usize, other: usize| ranks.compare(text, one, other);
    let splitters = Splitters::draw(text, text.count(), |index| index, compare);
    let wave_len = (splitters.bucket_count() / WAVES).max(MIN_WAVE_LEN);

    let (mut dealt, mut sorted) = (Dealt::<O>::new(), Vec::new());
    for block in pieces(0..splitters.bucket_count(), splitters.bucket_count().div_ceil(BLOCKS)) {
        dealt.deal(text, &splitters.around(block.clone()), EVERY_POSITION, compare);
        for wave in pieces(0..block.len(), wave_len) {
            let kept = sorted.len();
            sorted.resize(kept + wave.clone().map(|at| dealt.len(at)).sum::<usize>(), O::zeroed());
            let buckets = dealt.split(wave.clone(), &mut sorted[kept..]);
            wave.into_par_iter().zip(buckets).with_max_len(2).for_each_init(
                PrefixSorter::default,
                |sorter, (bucket, positions)| {
                    dealt.gather(bucket, positions);
                    let ties = sorter.sort(text, positions);
                    ranks.break_ties(positions, ties);
                },
            );
            let whole = sorted.len() / TASK_LEN * TASK_LEN;
            consume(&sorted[..whole]);
            sorted.drain(..whole);
        }
    }
    consume(&sorted);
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
            let compare = |one, other| ranks.compare(&text, one, other);
            let splitters = Splitters::draw(&text, len, |index| index, compare);
            let (mut dealt, buckets) = (Dealt::<u32>::new(), 0..splitters.bucket_count());
            dealt.deal(&text, &splitters.around(buckets.clone()), EVERY_POSITION, compare);
            let lens = buckets.map(|bucket| dealt.len(bucket));
            assert_eq!(lens.clone().sum::<usize>(), len);
            assert!(lens.max().unwrap() < len / 32);
        }
    }
}
