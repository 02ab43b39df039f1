//! Walking forward through the text, by Ψ.

use tersa_bits::PackedInts;
use tersa_bits::internal::Kernel;

use super::Psi;
use crate::walk::Stepper;

/// Ψ, and the row of every position that is a multiple of `distance`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Forward<'a> {
    pub(crate) psi: &'a Psi,
    pub(crate) rows: &'a PackedInts,
    pub(crate) distance: usize,
}

/// A step is just the row that it starts from. It fetches the header of that row's block, then the
/// block's bits, and decodes them only when it is asked for the next row.
impl Stepper for Forward<'_> {
    type Step = usize;
    const GOES_BACKWARD: bool = false;
    const TAKES_ONE_READ: bool = false;

    #[inline(always)]
    fn len(self) -> usize {
        self.psi.len()
    }

    #[inline(always)]
    fn inverse_distance(self) -> usize {
        self.distance
    }

    fn sampled_rows(self, numbers: &mut [usize]) {
        for number in numbers {
            *number = self.rows.at(*number);
        }
    }

    #[inline(always)]
    fn begin(self, row: usize) -> usize {
        self.psi.prefetch_header(row);
        row
    }

    #[inline(always)]
    fn advance(self, _: impl Kernel, row: &mut usize) -> bool {
        self.psi.prefetch_bits(*row);
        true
    }

    #[inline(always)]
    fn next_row(self, kernel: impl Kernel, &row: &usize) -> usize {
        self.psi.successor(kernel, row)
    }

    #[inline(always)]
    fn passed_row(self, &row: &usize) -> usize {
        row
    }

    #[inline(always)]
    fn passed_code(self, &row: &usize) -> usize {
        self.psi.first_code(row)
    }
}
