//! Finishing stalled lanes, with one search for all windows that are equal.
//!
//! A lane stalls where window after window misses only at its first symbols. A run of one letter that is a
//! little longer than the index's longest does that, and so does any period. Those windows repeat. Windows that
//! differ can do it too, but the index must then hold nearly the whole of each of them.
//!
//! ```text
//! join what is left of the lanes, and sort its suffixes
//! give one class to each run of suffixes that share a window's length
//! until all lanes are done:
//!     move each lane on for as long as the outcome of its window's class is known
//!     search one window of each class that a lane waits for
//! ```

use std::collections::HashMap;

use tersa_sa_construct::{SuffixArray, Symbol};

use super::lane::Lane;
use super::{Search, TASK_LEN};

/// Lanes are sorted together until they have this many symbols, each of which takes 13 bytes meanwhile.
const GROUP_LEN: usize = 1 << 22;

/// Runs `lanes`, whose windows have `len` symbols, to their ends.
pub(super) fn finish<S: Symbol>(
    mut lanes: &mut [&mut Lane<'_, S>],
    len: usize,
    search: Search<'_, S>,
) {
    while !lanes.is_empty() {
        let (mut joined, mut starts) = (Vec::new(), Vec::new());
        for lane in lanes.iter() {
            starts.push(joined.len());
            joined.extend_from_slice(lane.rest());
            if joined.len() >= GROUP_LEN {
                break;
            }
        }
        let group;
        (group, lanes) = lanes.split_at_mut(starts.len());
        let classes = classes(&joined, len);
        // Each lane, with the classes of its windows and the start of the first of those.
        let lanes = group
            .iter_mut()
            .zip(starts)
            .map(|(lane, start)| (lane.next, &classes[start..], &mut **lane));
        finish_group(lanes.collect(), search);
    }
}

/// For each position of `text`, a number that it shares with those from which the same `len` symbols follow.
fn classes<S: Symbol>(text: &[S], len: usize) -> Vec<u32> {
    let suffixes = SuffixArray::new(text);
    let lcp = suffixes.lcp();
    let (mut classes, mut class) = (vec![0; text.len()], 0_u32);
    for (position, shared) in suffixes.positions().iter().zip(lcp.iter()) {
        class = class.strict_add(u32::from(shared < len as u64));
        classes[position as usize] = class;
    }
    classes
}

fn finish_group<S: Sync>(mut lanes: Vec<(usize, &[u32], &mut Lane<'_, S>)>, search: Search<'_, S>) {
    let mut outcomes: HashMap<u32, Option<usize>> = HashMap::new();
    while !lanes.is_empty() {
        let mut wanted: HashMap<u32, &[S]> = HashMap::new();
        for (first, classes, lane) in &mut lanes {
            while !lane.is_done() {
                let class = classes[lane.trial() - *first];
                let Some(&outcome) = outcomes.get(&class) else {
                    wanted.insert(class, lane.window());
                    break;
                };
                lane.record(outcome);
            }
        }
        lanes.retain(|(_, _, lane)| !lane.is_done());
        let (classes, windows): (Vec<u32>, Vec<&[S]>) = wanted.into_iter().unzip();
        let found = tersa_bits::parallel::map(windows.chunks(TASK_LEN), search);
        outcomes.extend(classes.into_iter().zip(found.into_iter().flatten()));
    }
}
