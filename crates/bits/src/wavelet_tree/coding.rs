//! How the digits of a block are stored.

use std::fmt::Debug;

use bytemuck::Pod;

use crate::arch::Kernel;
use crate::line::{self, DIGITS_PER_LINE, Line, Place};

/// A way to store the digits of a block with their ranks. No digit may occur 2^16 times.
///
/// The blocks lie end to end in `units`.
pub trait Coding: Debug + Clone + Send + Sync {
    /// A block is stored as an array of these.
    type Unit: Pod + Send + Sync + Debug;
    /// The address of a digit, which is computed once for its prefetch and its read.
    type Place: Copy + Debug;
    /// The name of the section.
    const NAME: &str;
    /// What is added to the number of each block's first unit, so that [`place`](Self::place) knows its format.
    const MARK: u64 = 0;
    /// The most units that a digit takes.
    const UNITS_PER_DIGIT: f64;

    /// Stores the `digits` of one block.
    fn encode(digits: &[u8]) -> Vec<Self::Unit>;

    /// The `units` themselves, if they are plain lines. Some loops are made for those alone.
    #[inline(always)]
    fn as_lines(_units: &[Self::Unit]) -> Option<&[Line]> {
        None
    }

    /// The place of the digit at `offset` in the block with this `first` unit.
    fn place(first: usize, offset: u32) -> Self::Place;

    /// Prefetches the first cache line that a query at `place` reads.
    fn prefetch(units: &[Self::Unit], place: Self::Place, span: u32);

    /// For a coding that needs two dependent reads, does the first and prefetches the second.
    #[inline(always)]
    fn prepare(_units: &[Self::Unit], _place: Self::Place, _span: u32) {}

    /// The occurrences of `digit` before `place`, and among the `span` digits from there on.
    fn rank(
        kernel: impl Kernel,
        units: &[Self::Unit],
        place: Self::Place,
        span: u32,
        digit: u32,
    ) -> (u32, u32);

    /// The occurrences of each digit before `place`.
    fn ranks(kernel: impl Kernel, units: &[Self::Unit], place: Self::Place) -> [u32; 4];

    /// The digit at `place`, and its rank there.
    fn access(kernel: impl Kernel, units: &[Self::Unit], place: Self::Place) -> (u32, u32);
}

/// Plain digits in cache lines that carry their own counts: 2.29 bits each, and one read.
#[derive(Debug, Clone, Copy)]
pub struct Lines;

impl Coding for Lines {
    type Unit = Line;
    type Place = Place;
    const NAME: &str = "lines";
    const UNITS_PER_DIGIT: f64 = 1.0 / DIGITS_PER_LINE as f64;

    fn encode(digits: &[u8]) -> Vec<Line> {
        line::pack(digits).collect()
    }

    #[inline(always)]
    fn as_lines(lines: &[Line]) -> Option<&[Line]> {
        Some(lines)
    }

    #[inline(always)]
    fn place(first: usize, offset: u32) -> Place {
        let line = first.wrapping_add((offset / DIGITS_PER_LINE as u32) as usize);
        Place { line, offset: offset % DIGITS_PER_LINE as u32 }
    }

    #[inline(always)]
    fn prefetch(lines: &[Line], place: Place, span: u32) {
        place.prefetch(lines, span);
    }

    #[inline(always)]
    fn rank(
        kernel: impl Kernel,
        lines: &[Line],
        place: Place,
        span: u32,
        digit: u32,
    ) -> (u32, u32) {
        let Some(line) = lines.get(place.line) else { return (0, 0) };
        if place.holds(span) {
            let rank = line.rank(kernel, digit, place.offset);
            return (rank, line.count_in_span(digit, place.offset, span));
        }
        let end = place.after(span);
        let Some(last) = lines.get(end.line) else { return (0, 0) };
        let ranks = Line::rank_in_both(kernel, [line, last], digit, [place.offset, end.offset]);
        (ranks[0], ranks[1].wrapping_sub(ranks[0]))
    }

    #[inline(always)]
    fn ranks(kernel: impl Kernel, lines: &[Line], place: Place) -> [u32; 4] {
        match lines.get(place.line) {
            Some(line) => line.ranks(kernel, place.offset).all(),
            None => [0; 4],
        }
    }

    #[inline(always)]
    fn access(kernel: impl Kernel, lines: &[Line], place: Place) -> (u32, u32) {
        let Some(line) = lines.get(place.line) else { return (0, 0) };
        let digit = line.digit(place.offset);
        (digit, line.rank(kernel, digit, place.offset))
    }
}
