//! The suffix array from an index, in as little memory as there is.
//!
//! A walk through the whole text meets every position with its row. It keeps those in one *window* of rows, and is repeated for each window.

use tersa_bits::memory::{LOOKAHEAD, huge_zeroed, release};
use tersa_bits::parallel;
use tersa_sa_construct::internal::{Offset, Shared};
use tersa_sa_construct::{Slice, Symbol};

use crate::engine::Engine;
use crate::walk;

/// However tight the memory is, there are at most so many windows.
pub(crate) const MAX_WINDOWS: usize = 16;
/// The rows that are handed on and freed at a time.
const BLOCK_LEN: usize = 1 << 20;

/// Hands the suffix array of `engine` to `consume` in blocks, in order. A window takes at most the `free` bytes.
pub(super) fn for_each_block<S: Symbol>(
    engine: &dyn Engine<S>,
    free: u64,
    always_wide: bool,
    consume: &mut dyn FnMut(Slice<'_>),
) {
    match u32::try_from(engine.row_count()).is_ok() && !always_wide {
        true => for_each::<S, u32>(engine, free, &mut |block| consume(Slice::Narrow(block))),
        false => for_each::<S, u64>(engine, free, &mut |block| consume(Slice::Wide(block))),
    }
}

fn for_each<S: Symbol, O: Offset>(
    engine: &dyn Engine<S>,
    free: u64,
    consume: &mut dyn FnMut(&[O]),
) {
    let len = engine.row_count();
    let count = len.div_ceil((free as usize / size_of::<O>()).max(1)).clamp(1, MAX_WINDOWS);
    let window_len = len.div_ceil(count).max(1);
    for first in (0..len).step_by(window_len) {
        let mut window: Vec<O> = huge_zeroed(window_len.min(len - first));
        fill(engine, first, &mut window);
        for start in (0..window.len()).step_by(BLOCK_LEN) {
            let end = window.len().min(start + BLOCK_LEN);
            consume(&window[start..end]);
            release(&mut window[..end]);
        }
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
