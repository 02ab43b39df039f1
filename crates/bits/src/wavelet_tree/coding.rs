//! How the digits of a block are stored.

use std::fmt::Debug;

use bytemuck::Pod;

use crate::arch::Kernel;
use crate::arch::memory::prefetch;
use crate::line::{self, DIGITS_PER_LINE, Line};

/// A way to store the digits of a block with their ranks. No digit may occur 2^16 times.
///
/// The blocks lie end to end in `units`. A query names the `first` unit of one, and an `offset` among its digits.
pub trait Coding: Debug + Clone + Send + Sync {
    /// What a block is an array of.
    type Unit: Pod + Send + Sync + Debug;
    /// The name of the section.
    const NAME: &str;
    /// The most units that a digit takes.
    const UNITS_PER_DIGIT: f64;

    /// Stores the `digits` of one block.
    fn encode(digits: &[u8]) -> Vec<Self::Unit>;

    /// Starts to fetch what a query reads first.
    fn prefetch(units: &[Self::Unit], first: usize, offset: u32);

    /// Reads that, and starts to fetch what it leads to, if anything.
    #[inline(always)]
    fn prepare(_units: &[Self::Unit], _first: usize, _offset: u32) {}

    /// The occurrences of `digit` before each offset.
    fn ranks<const N: usize>(
        kernel: impl Kernel,
        units: &[Self::Unit],
        first: usize,
        digit: u32,
        offsets: [u32; N],
    ) -> [u32; N];

    /// The digit at `offset`, and its rank there.
    fn access(kernel: impl Kernel, units: &[Self::Unit], first: usize, offset: u32) -> (u32, u32);
}

/// Plain digits in cache lines that carry their own counts: 2.29 bits each, and one read.
#[derive(Debug, Clone, Copy)]
pub struct Lines;

impl Coding for Lines {
    type Unit = Line;
    const NAME: &str = "lines";
    const UNITS_PER_DIGIT: f64 = 1.0 / DIGITS_PER_LINE as f64;

    fn encode(digits: &[u8]) -> Vec<Line> {
        line::pack(digits).collect()
    }

    #[inline(always)]
    fn prefetch(lines: &[Line], first: usize, offset: u32) {
        prefetch(lines, line_of(first, offset));
    }

    #[inline(always)]
    fn ranks<const N: usize>(
        kernel: impl Kernel,
        lines: &[Line],
        first: usize,
        digit: u32,
        mut offsets: [u32; N],
    ) -> [u32; N] {
        for offset in &mut offsets {
            let (line, in_line) = find(lines, first, *offset);
            *offset = line.rank(kernel, digit, in_line);
        }
        offsets
    }

    #[inline(always)]
    fn access(kernel: impl Kernel, lines: &[Line], first: usize, offset: u32) -> (u32, u32) {
        let (line, in_line) = find(lines, first, offset);
        let digit = line.digit(in_line);
        (digit, line.rank(kernel, digit, in_line))
    }
}

#[inline(always)]
fn find(lines: &[Line], first: usize, offset: u32) -> (&Line, u32) {
    let line = lines.get(line_of(first, offset)).unwrap_or(&Line::EMPTY);
    (line, offset % DIGITS_PER_LINE as u32)
}

#[inline(always)]
fn line_of(first: usize, offset: u32) -> usize {
    first.wrapping_add((offset / DIGITS_PER_LINE as u32) as usize)
}
