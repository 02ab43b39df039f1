//! The whole suffix array of a text in letters, under the eyes of a monitor.

use std::time::Instant;

use tersa_bits::internal::{Phase, abandonable};
use tersa_sa_construct::{Numbers, Sorter};

use crate::text::{Letters, with_letters};

/// A shorter text is sorted within a tenth of a second.
const MIN_WATCHED_LEN: usize = 1 << 21;
/// The sample is this part of the text, up to a length whose array stays within a build's reserve.
const SAMPLE_RATIO: usize = 64;
const MAX_SAMPLE_LEN: usize = 1 << 21;
/// Each doubling of the text adds about this share to the time for a symbol, as the caches hold less.
const SLOWDOWN_PER_DOUBLING: f64 = 0.07;

/// The suffix array of `letters`. libsais tells nothing while it runs, so a sample is timed first.
pub(crate) fn sort(letters: &Letters, sorter: &Sorter) -> Numbers {
    let len = with_letters!(letters, |letters| letters.len());
    let _phase = is_watched(letters, sorter).then(|| Phase::counted("Sorting", 0));
    sort_after(letters, sorter, || {
        let (sample_len, started) = (MAX_SAMPLE_LEN.min(len / SAMPLE_RATIO), Instant::now());
        with_letters!(letters, |letters| drop(sorter.sort(&letters[len / 2..][..sample_len])));
        let ratio = len as f64 / sample_len as f64;
        Phase::expect(
            started.elapsed().mul_f64(ratio * (1.0 + SLOWDOWN_PER_DOUBLING * ratio.log2())),
        );
    })
}

/// Like [`sort`], within a phase of the caller's.
pub(crate) fn sort_in_phase(letters: &Letters, sorter: &Sorter) -> Numbers {
    sort_after(letters, sorter, || ())
}

/// Sorts so that a cancelled job need not wait for libsais. Under a monitor, `estimate` runs before that.
fn sort_after(letters: &Letters, sorter: &Sorter, estimate: impl FnOnce()) -> Numbers {
    let (shared, own_sorter) = (letters.clone(), sorter.clone());
    let sort = move || with_letters!(&shared, |letters| own_sorter.sort(letters).into_positions());
    if is_watched(letters, sorter) { abandonable(sort, estimate) } else { sort() }
}

fn is_watched(letters: &Letters, sorter: &Sorter) -> bool {
    sorter.is_opaque() && with_letters!(letters, |letters| letters.len()) >= MIN_WATCHED_LEN
}
