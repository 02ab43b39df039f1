//! A flat sequence in a merge.

use tersa_store::Persist;

use super::{Flat, RARE, place_of};
use crate::arch::Kernel;
use crate::line::{DIGITS_PER_LINE, for_each_word};
use crate::memory::{prefetch_far, release_start};
use crate::scan::Scan;
use crate::walks::{MAX_ALPHABET_LEN, Walks};

impl Scan for Flat {
    fn symbol_count(&self) -> usize {
        self.count()
    }

    fn bytes_to_rebuild(&self) -> u64 {
        self.size_in_bytes()
    }

    #[inline(always)]
    fn step_all(&self, kernel: impl Kernel, symbols: &[u16], positions: &mut [usize]) {
        for (position, &symbol) in positions.iter_mut().zip(symbols) {
            let digit = self.digits[usize::from(symbol) % MAX_ALPHABET_LEN];
            *position = match self.sorted(kernel, digit.into(), place_of(*position)) {
                Some(sorted) if digit != RARE => sorted,
                _ => self.sorted_aside(symbol.into(), *position),
            };
            // The caller's next step starts there.
            prefetch_far(&self.lines, *position / DIGITS_PER_LINE);
        }
    }

    fn scan_cost(&self) -> usize {
        self.count() / 4
    }

    fn read(&self, start: usize, symbols: &mut [u16]) {
        // The four symbols for each four low bits under four high bits.
        let quads: [[u16; 4]; 256] = std::array::from_fn(|bits| {
            [0, 1, 2, 3].map(|at| self.common[bits >> at & 1 | bits >> (at + 3) & 2] as u16)
        });
        for_each_word(&self.lines, place_of(start), symbols, |[mut low, mut high], symbols| {
            let (whole, rest) = symbols.as_chunks_mut();
            for four in whole {
                *four = quads[(low & 15 | (high & 15) << 4) as usize];
                (low, high) = (low >> 4, high >> 4);
            }
            rest.copy_from_slice(&quads[(low & 15 | (high & 15) << 4) as usize][..rest.len()]);
        });

        let end = start + symbols.len();
        for number in start / DIGITS_PER_LINE..end.div_ceil(DIGITS_PER_LINE) {
            if self.lines_aside.get(number) {
                let first = start.max(number * DIGITS_PER_LINE);
                let last = end.min((number + 1) * DIGITS_PER_LINE);
                let place = self.places_aside(first).end;
                self.aside.read(place, &mut symbols[first - start..last - start]);
            }
        }
    }

    fn release_before(&mut self, position: usize) {
        release_start(&mut self.lines, position / DIGITS_PER_LINE);
    }
}
