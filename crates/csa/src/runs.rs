//! Counting the runs of the BWT in any kind.

use tersa_bits::parallel;
use tersa_sa_construct::Symbol;

use crate::engine::Engine;

/// The consecutive rows that are looked at together.
const WINDOW_LEN: usize = 1 << 10;
const WINDOWS_PER_TASK: usize = 32;

/// The number of runs. If there are more than `most_rows`, it is estimated from so many, in evenly spaced windows.
pub(crate) fn count<S: Symbol>(engine: &dyn Engine<S>, most_rows: usize) -> u64 {
    let len = engine.row_count();
    if let Some(count) = engine.known_run_count().or((len < 2).then_some(len)) {
        return count as u64;
    }
    // Every row but the first may start another run.
    let window_count = (len - 1).min(most_rows.max(1)).div_ceil(WINDOW_LEN);
    let stride = WINDOW_LEN.max((len - 1) / window_count);
    let windows =
        (0..window_count).map(|number| number * stride..len.min(number * stride + WINDOW_LEN + 1));
    let windows = Vec::from_iter(windows);
    let found = parallel::map(windows.chunks(WINDOWS_PER_TASK), |windows| {
        windows.iter().map(|rows| engine.run_edges(rows.clone())).sum::<usize>()
    });
    let seen: usize = windows.iter().map(|rows| rows.len() - 1).sum();
    1 + (found.iter().sum::<usize>() as u128 * (len - 1) as u128 / seen as u128) as u64
}
