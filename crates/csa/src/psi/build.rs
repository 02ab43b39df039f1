//! Ψ from the Burrows–Wheeler transform.
//!
//! The k-th row that a code precedes is the successor of the k-th row that starts with it. So the
//! transform is kept, packed, and each scan of it yields one range of Ψ.

use std::ops::Range;

use tersa_bits::internal::{field, thread_count};
use tersa_bits::memory::huge_zeroed;
use tersa_bits::{BitWriter, PackedInts, parallel, width_of};
use tersa_sa_construct::internal::{Offset, Shared};

use super::encode::SuccessorsBuilder;
use super::{Coding, Psi, TwoLetters};
use crate::TASK_LEN;
use crate::alphabet::FIRST_SYMBOL;
use crate::input::Suffixes;

/// After a blockwise sort or a merge, Ψ is made in so many scans. The range of one scan then takes no more memory
/// than the sorter has just freed.
const LEAN_SCANS: usize = 7;
/// Each part of a scan keeps a counter for each code. To bound their memory, a part has at least this
/// many rows for each counter.
const ROWS_PER_COUNTER: usize = 64;

#[derive(Debug)]
pub(crate) struct PsiBuilder {
    codes: BitWriter,
    code_count: usize,
    is_narrow: bool,
    scans: usize,
}

/// The transform, cut into parts that are scanned side by side.
struct Transform {
    words: Vec<u64>,
    width: u32,
    /// The rows of each part, and for each code the row whose successor it meets first.
    parts: Vec<(Range<usize>, Vec<usize>)>,
    /// The first row of each code, and the end.
    starts: Vec<u64>,
}

impl PsiBuilder {
    pub(crate) fn new(suffixes: Suffixes<'_>, code_count: usize) -> Self {
        let scans = match suffixes {
            Suffixes::ToSortInBlocks(..) | Suffixes::ToMerge(_) => LEAN_SCANS,
            Suffixes::Sorted(..) | Suffixes::ToSort(..) => 1,
        };
        Self { codes: BitWriter::default(), code_count, is_narrow: suffixes.is_narrow(), scans }
    }

    /// Takes the codes before the next rows.
    pub(crate) fn extend(&mut self, codes: &[u32]) {
        let width = self.width();
        for &code in codes {
            self.codes.put(code.into(), width);
        }
    }

    pub(crate) fn finish(self, coding: Coding) -> Psi {
        let (width, scans) = (self.width(), self.scans);
        let transform = Transform::new(self.codes, width, self.code_count);
        match self.is_narrow {
            true => transform.psi::<u32>(scans, coding),
            false => transform.psi::<u64>(scans, coding),
        }
    }

    fn width(&self) -> u32 {
        width_of(self.code_count as u64 - 1)
    }
}

impl Transform {
    fn new(codes: BitWriter, width: u32, code_count: usize) -> Self {
        let len = codes.position() / width as usize;
        let part_len = len.div_ceil(4 * thread_count()).max(ROWS_PER_COUNTER * code_count);
        let mut transform =
            Self { words: codes.finish(), width, parts: Vec::new(), starts: vec![0] };
        let count = |start: usize| {
            let (rows, mut counts) = (start..len.min(start + part_len), vec![0; code_count]);
            for row in rows.clone() {
                counts[transform.code(row)] += 1;
            }
            (rows, counts)
        };
        transform.parts = parallel::map((0..len).step_by(part_len), count);
        let mut next = 0;
        for code in 0..code_count {
            for (_, counts) in &mut transform.parts {
                next += std::mem::replace(&mut counts[code], next);
            }
            transform.starts.push(next as u64);
        }
        transform
    }

    #[inline(always)]
    fn code(&self, row: usize) -> usize {
        field(&self.words, row * self.width as usize, self.width) as usize
    }

    /// `O` holds a row.
    fn psi<O: Offset>(self, scans: usize, coding: Coding) -> Psi {
        let len = self.starts[self.starts.len() - 1] as usize;
        let has_two = self.starts.len() == FIRST_SYMBOL + 3;
        let listed = if has_two { self.starts[FIRST_SYMBOL] as usize } else { len };
        let scan_len = len.div_ceil(scans).max(1).next_multiple_of(TASK_LEN);
        let mut lists = SuccessorsBuilder::new(len, coding);
        let mut successors: Vec<O> = huge_zeroed(scan_len.min(listed));
        for first in (0..listed).step_by(scan_len) {
            successors.truncate(listed - first);
            self.scan(first, &mut successors);
            lists.extend(&successors);
        }
        let two_letters = has_two.then(|| TwoLetters::new((0..len).map(|row| self.code(row))));
        Psi { len, starts: PackedInts::new(&self.starts), lists: lists.finish(), two_letters }
    }

    /// Fills `successors` with those of the rows from `first` on.
    fn scan<O: Offset>(&self, first: usize, successors: &mut [O]) {
        let (len, shared) = (successors.len(), Shared::new(successors));
        parallel::for_each(&self.parts, |(rows, next)| {
            let mut next: Vec<usize> = next.iter().map(|row| row.wrapping_sub(first)).collect();
            let mut found = [(0, 0); 257];
            for start in rows.clone().step_by(256) {
                // The processor cannot predict whether a row belongs to this scan. So each is written
                // to a list, which grows only for those that do.
                let mut count = 0;
                for row in start..rows.end.min(start + 256) {
                    let place = &mut next[self.code(row)];
                    found[count] = (*place, row);
                    count += usize::from(*place < len);
                    *place = place.wrapping_add(1);
                }
                for &(place, row) in &found[..count] {
                    shared.set(place, row);
                }
            }
        });
    }
}
