//! The levels from the blocks of a suffix array.

use tersa_bits::memory::{LOOKAHEAD, prefetch_far};
use tersa_bits::{PackedInts, PackedIntsBuilder, parallel, width_of};
use tersa_sa_construct::internal::{Letter, Offset, inverse};
use tersa_sa_construct::with_slice;

use super::kept::KeptBuilder;
use super::levels::{self, Levels, Upper};
use crate::TASK_LEN;
use crate::input::Suffixes;
use crate::psi::{Coding, PsiBuilder, Successors};

/// `O` holds a position.
pub(super) fn levels<O: Offset>(suffixes: Suffixes<'_>, code_count: usize, epsilon: f64) -> Levels {
    let len = suffixes.len();
    let depths = levels::depths(len, epsilon);
    let last_depth = depths[depths.len() - 1];

    // Level 0 is never held whole: Ψ, its marks and the next level are taken from each block.
    let mut psi = PsiBuilder::new(suffixes, code_count);
    let mut sieve = Sieve::<O>::new(len, depths[1]);
    let distance = levels::inverse_distance(last_depth);
    let mut sampled_rows = PackedIntsBuilder::new(len.div_ceil(distance), width_of(len as u64));
    suffixes.stream(&mut |block, codes| {
        let note = |row: usize, position: usize| {
            if position & (distance - 1) == 0 {
                sampled_rows.set(position / distance, row as u64);
            }
        };
        parallel::join(
            || psi.extend(codes),
            || with_slice!(block, |positions| sieve.extend(positions, note)),
        );
    });
    let psi = psi.finish(Coding::EliasFano);

    let (kept, mut positions) = (sieve.kept.finish(), sieve.next_level);
    let mut upper = vec![Upper { depth: 0, jump: depths[1], kept, successors: None }];
    for pair in depths[1..].windows(2) {
        let (depth, jump) = (pair[0], pair[1] - pair[0]);
        let mut sieve = Sieve::<O>::new(positions.len(), jump);
        sieve.extend(&positions, |_, _| {});
        let successors = Some(successors(positions, &sieve.next_level, jump));
        upper.push(Upper { depth, jump, kept: sieve.kept.finish(), successors });
        positions = sieve.next_level;
    }
    let width = width_of(positions.len().saturating_sub(1) as u64);
    let last = PackedInts::with_width(positions.iter().map(|at| at.index() as u64), width);
    Levels { epsilon, psi, upper, last, last_depth, inverse: sampled_rows.finish() }
}

/// Reads the suffix array of a level in order, and keeps the multiples of 2^`jump`.
struct Sieve<O> {
    jump: u32,
    next_row: usize,
    kept: KeptBuilder,
    next_level: Vec<O>,
}

impl<O: Offset> Sieve<O> {
    fn new(len: usize, jump: u32) -> Self {
        let next_level = Vec::with_capacity(len.div_ceil(1 << jump));
        Self { jump, next_row: 0, kept: KeptBuilder::new(len, jump), next_level }
    }

    /// Calls `note` with the row and the position of each suffix that is kept.
    fn extend<P: Letter>(&mut self, positions: &[P], mut note: impl FnMut(usize, usize)) {
        let mask = (1 << self.jump) - 1;
        for chunk in positions.chunks(64) {
            // The processor cannot predict which rows are kept, so 64 are tested without a branch.
            let is_kept = |(index, at): (usize, &P)| u64::from(at.index() & mask == 0) << index;
            let mut kept: u64 = chunk.iter().enumerate().map(is_kept).sum();
            while kept != 0 {
                let index = kept.trailing_zeros() as usize;
                self.kept.push(self.next_row + index);
                self.next_level.push(O::from_index(chunk[index].index() >> self.jump));
                note(self.next_row + index, chunk[index].index());
                kept &= kept - 1;
            }
            self.next_row += chunk.len();
        }
    }
}

/// The successors of the rows that are not kept, in the level with the suffix array `positions`.
fn successors<O: Offset>(mut positions: Vec<O>, next_level: &[O], jump: u32) -> Successors {
    let shift = u32::from(jump == 1);
    let rows = inverse(if jump == 1 { next_level } else { &positions });
    let mut unkept = 0;
    for row in 0..positions.len() {
        positions[unkept] = positions[row];
        unkept += usize::from(positions[row].index() & ((1 << jump) - 1) != 0);
    }
    positions.truncate(unkept);

    let following = |position: O| (position.index() + 1) >> shift;
    parallel::for_each(positions.chunks_mut(TASK_LEN), |task| {
        for index in 0..task.len() {
            prefetch_far(&rows, following(task[(index + LOOKAHEAD).min(task.len() - 1)]));
            // On the ring, the first position follows the last.
            task[index] = *rows.get(following(task[index])).unwrap_or(&rows[0]);
        }
    });
    Successors::new(&positions, rows.len(), Coding::EliasFano)
}
