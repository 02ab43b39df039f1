//! A BWT that takes its steps in any layout.

use tersa_bits::dispatch;

use super::layouts::Bwt;
use crate::Rows;

/// A BWT in any layout. The tables are built through it, so that their code is compiled once.
pub(super) trait AnyBwt: Sync {
    /// The number of rows.
    fn len(&self) -> usize;

    /// The first row of each code, and the end.
    fn first_rows(&self) -> &[usize];

    /// For each of `rows`, the code before its suffix and the row of the suffix that starts with that: LF. Their reads overlap.
    fn steps_back(&self, rows: &[usize]) -> Vec<(usize, usize)>;

    /// One [step](Self::step_once) for each code and its rows. Their first lines are fetched together.
    fn steps(&self, steps: &mut [(usize, Rows)]);

    /// One step of backward search: from the `bounds` of P to those of cP, where c has this `code`.
    fn step_once(&self, code: usize, bounds: [usize; 2]) -> [usize; 2];
}

impl<B: Bwt> AnyBwt for B {
    fn len(&self) -> usize {
        self.count()
    }

    fn first_rows(&self) -> &[usize] {
        self.starts()
    }

    fn steps_back(&self, rows: &[usize]) -> Vec<(usize, usize)> {
        let mut walks = Vec::from_iter(rows.iter().map(|&row| self.begin_access(row)));
        let mut is_over = false;
        while !is_over {
            is_over = true;
            dispatch!(|kernel| for walk in &mut walks {
                self.prepare_access(walk);
                is_over &= self.advance_access(kernel, walk);
            });
        }
        walks.iter().map(|walk| self.end_access(walk)).collect()
    }

    fn steps(&self, codes_and_rows: &mut [(usize, Rows)]) {
        for &(code, rows) in &*codes_and_rows {
            for row in rows.bounds() {
                // Only the prefetches are wanted.
                self.begin_rank(code, [row; 2]);
            }
        }
        dispatch!(|kernel| for (code, rows) in codes_and_rows {
            *rows = Rows::between(self.step(kernel, *code, rows.bounds()));
        });
    }

    fn step_once(&self, code: usize, bounds: [usize; 2]) -> [usize; 2] {
        dispatch!(|kernel| self.step(kernel, code, bounds))
    }
}
