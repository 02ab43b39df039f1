//! From a position to its row or its symbol: backward steps from the next inverse sample.

use std::ops::Range;

use tersa_bits::internal::{Chains, Kernel, interleave};

use super::engine::Fm;
use super::layouts::Bwt;
use crate::engine::{Window, stretches};

/// Replaces each position by its row.
#[inline(always)]
pub(super) fn invert(index: &Fm<impl Bwt>, kernel: impl Kernel, positions: &mut [usize]) {
    let stretches = positions.iter().copied().enumerate().collect::<Vec<_>>().into_iter();
    let visit = |number: usize, _, _, row| positions[number] = row;
    interleave(&mut Stretches { index, kernel, stretches, visit });
}

#[inline(always)]
pub(super) fn rows_within(
    index: &Fm<impl Bwt>,
    kernel: impl Kernel,
    ranges: &[Range<usize>],
) -> Vec<u64> {
    let (stretches, mut rows) =
        (stretches(ranges.to_vec(), index.samples.inverse_distance()), Vec::new());
    let visit = |number: usize, position, _, row| {
        rows.extend(ranges[number].contains(&position).then_some(row as u64));
    };
    interleave(&mut Stretches { index, kernel, stretches, visit });
    rows
}

#[inline(always)]
pub(super) fn fill(index: &Fm<impl Bwt>, kernel: impl Kernel, windows: &mut [Window<u8>]) {
    let stretches = Window::stretches(windows, index.samples.inverse_distance());
    let visit = |number: usize, position, code, _| {
        windows[number].put(position, code, &index.alphabet);
    };
    interleave(&mut Stretches { index, kernel, stretches, visit });
}

/// Walks to each of `stretches`, which is a number and a position, from the next inverse sample.
/// Calls `visit` with that number and with each position, its code and its row on the way.
struct Stretches<'a, B: Bwt, K, I, V> {
    index: &'a Fm<B>,
    kernel: K,
    stretches: I,
    visit: V,
}

#[derive(Clone, Copy)]
struct Stretch<W> {
    number: usize,
    goal: usize,
    /// The position that the walk leads to.
    position: usize,
    walk: W,
}

impl<B, K, I, V> Chains for Stretches<'_, B, K, I, V>
where
    B: Bwt,
    K: Kernel,
    I: Iterator<Item = (usize, usize)>,
    V: FnMut(usize, usize, usize, usize),
{
    type Lane = Stretch<B::Access>;
    const RESUMES_AT_ONCE: bool = B::TAKES_ONE_READ;

    #[inline(always)]
    fn start(&mut self) -> Option<Self::Lane> {
        let (number, goal) = self.stretches.next()?;
        let Fm { bwt, samples, .. } = self.index;
        let sample = goal / samples.inverse_distance() + 1;
        let (end, row) = match sample * samples.inverse_distance() {
            end if end < bwt.count() => (end, samples.row(sample)),
            // On the ring, position 0 follows the last one.
            _ => (bwt.count(), samples.row(0)),
        };
        Some(Stretch { number, goal, position: end - 1, walk: bwt.begin_access(row) })
    }

    #[inline(always)]
    fn prepare(&self, stretch: &Self::Lane) {
        self.index.bwt.prepare_access(&stretch.walk);
    }

    #[inline(always)]
    fn advance(&mut self, stretch: &mut Self::Lane) -> bool {
        self.index.bwt.advance_access(self.kernel, &mut stretch.walk)
    }

    #[inline(always)]
    fn resume(&mut self, stretch: &mut Self::Lane) -> bool {
        let (code, row) = self.index.bwt.end_access(&stretch.walk);
        (self.visit)(stretch.number, stretch.position, code, row);
        if stretch.position == stretch.goal {
            return false;
        }
        stretch.position -= 1;
        stretch.walk = self.index.bwt.begin_access(row);
        true
    }
}
