//! The suffix array from an index, in as little memory as there is.
//!
//! A walk through the whole text meets every position with its row. It keeps those in one *window* of rows, and is repeated for each window.

use tersa_bits::memory::{LOOKAHEAD, huge_zeroed, release, return_freed};
use tersa_bits::parallel;
use tersa_sa_construct::internal::{Offset, Shared};
use tersa_sa_construct::{Slice, Symbol};

use crate::engine::Engine;
use crate::walk;

/// However tight the memory is, there are at most so many windows.
pub(crate) const MAX_WINDOWS: usize = 16;
/// The rows that are handed on and freed at a time.
const BLOCK_LEN: usize = 1 << 18;

/// Hands the suffix array of `engine` to `consume` in blocks, in order. A window and the consumer share the `free` bytes, of which the consumer
/// takes so many `beside` for each row that it has had.
pub(super) fn for_each_block<S: Symbol>(
    engine: &dyn Engine<S>,
    (free, beside): (u64, f64),
    always_wide: bool,
    consume: &mut dyn FnMut(Slice<'_>),
) {
    match u32::try_from(engine.row_count()).is_ok() && !always_wide {
        true => {
            for_each::<S, u32>(engine, (free, beside), &mut |block| consume(Slice::Narrow(block)))
        }
        false => {
            for_each::<S, u64>(engine, (free, beside), &mut |block| consume(Slice::Wide(block)))
        }
    }
}

fn for_each<S: Symbol, O: Offset>(
    engine: &dyn Engine<S>,
    (free, beside): (u64, f64),
    consume: &mut dyn FnMut(&[O]),
) {
    let (len, mut first) = (engine.row_count(), 0);
    while first < len {
        // A window is freed faster than the consumer grows.
        let room = (free as f64 - beside * first as f64) / size_of::<O>() as f64;
        let window_len = (room as usize).max(len.div_ceil(MAX_WINDOWS)).min(len - first);
        if window_len >= BLOCK_LEN {
            return_freed();
        }
        let mut window: Vec<O> = huge_zeroed(window_len);
        fill(engine, first, &mut window);
        for start in (0..window.len()).step_by(BLOCK_LEN) {
            let end = window.len().min(start + BLOCK_LEN);
            consume(&window[start..end]);
            release(&mut window[..end]);
        }
        first += window_len;
    }
}

/// Fills `window` with the positions of the rows from `first` on.
fn fill<S: Symbol, O: Offset>(engine: &dyn Engine<S>, first: usize, window: &mut [O]) {
    let (len, shared) = (window.len(), Shared::new(window));
    let whole = std::iter::once(0..engine.row_count());
    parallel::for_each(walk::tasks(engine, whole), |pieces| {
        // The processor cannot predict whether a row is in the window. So each is written to a list, which grows only for those that are.
        let (mut places, mut count) = (engine.rows_within(&pieces), 0);
        let mut positions = vec![O::zeroed(); places.len()];
        for (index, position) in pieces.into_iter().flatten().enumerate() {
            let place = places[index].wrapping_sub(first);
            (places[count], positions[count]) = (place, O::from_index(position));
            count += usize::from(place < len);
        }
        for index in 0..count {
            shared.prefetch(places[(index + LOOKAHEAD).min(count - 1)]);
            shared.set(places[index], positions[index].index());
        }
    });
}
