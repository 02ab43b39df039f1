//! From a position to its row or its symbols: forward steps from the last inverse sample.

use tersa_bits::PackedInts;
use tersa_bits::internal::{Chains, Kernel, interleave};
use tersa_sa_construct::Symbol;

use super::Psi;
use crate::alphabet::Alphabet;
use crate::engine::Window;

/// Ψ, and the row of every position that is a multiple of `distance`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Walker<'a> {
    pub(crate) psi: &'a Psi,
    pub(crate) rows: &'a PackedInts,
    pub(crate) distance: usize,
}

impl Walker<'_> {
    /// Replaces each position by its row.
    #[inline(always)]
    pub(crate) fn invert(self, kernel: impl Kernel, positions: &mut [usize]) {
        let goals = positions.iter().copied().enumerate().collect::<Vec<_>>().into_iter();
        let visit = |number: usize, _, row| positions[number] = row;
        interleave(&mut Stretches { walker: self, kernel, goals, visit });
    }

    #[inline(always)]
    pub(crate) fn fill<S: Symbol>(
        self,
        alphabet: &Alphabet<S>,
        kernel: impl Kernel,
        windows: &mut [Window<S>],
    ) {
        let ends: Vec<usize> = windows.iter().map(|one| one.start + one.symbols.len()).collect();
        let goals = Window::stretches(windows, self.distance).map(|(number, start)| {
            (number, ends[number].min((start + 1).next_multiple_of(self.distance)) - 1)
        });
        let visit = |number: usize, position: usize, row| {
            if position >= windows[number].start {
                windows[number].put(position, self.psi.first_code(row), alphabet);
            }
        };
        interleave(&mut Stretches { walker: self, kernel, goals, visit });
    }
}

/// Walks to each of `goals`, which is a number and a position. Calls `visit` with that number and
/// with each position and its row on the way.
struct Stretches<'a, K, I, V> {
    walker: Walker<'a>,
    kernel: K,
    goals: I,
    visit: V,
}

#[derive(Clone, Copy)]
struct Stretch {
    number: usize,
    goal: usize,
    position: usize,
    row: usize,
}

impl<K, I, V> Chains for Stretches<'_, K, I, V>
where
    K: Kernel,
    I: Iterator<Item = (usize, usize)>,
    V: FnMut(usize, usize, usize),
{
    type Lane = Stretch;

    #[inline(always)]
    fn start(&mut self) -> Option<Stretch> {
        let ((number, goal), Walker { psi, rows, distance }) = (self.goals.next()?, self.walker);
        let row = rows.at(goal / distance);
        psi.prefetch_header(row);
        Some(Stretch { number, goal, position: goal - goal % distance, row })
    }

    #[inline(always)]
    fn advance(&mut self, stretch: &mut Stretch) -> bool {
        self.walker.psi.prefetch_bits(stretch.row);
        true
    }

    #[inline(always)]
    fn resume(&mut self, stretch: &mut Stretch) -> bool {
        (self.visit)(stretch.number, stretch.position, stretch.row);
        if stretch.position == stretch.goal {
            return false;
        }
        stretch.row = self.walker.psi.successor(self.kernel, stretch.row);
        stretch.position += 1;
        self.walker.psi.prefetch_header(stretch.row);
        true
    }
}
