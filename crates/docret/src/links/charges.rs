//! The charges of the rows, as they come.
//!
//! A row can be charged for as long as no later one has an LCP as small. Most rows lose that chance at once, so each block of rows is
//! written as soon as it has been seen. The few charges that come later are put in at the end.

use tersa_bits::internal::field;
use tersa_bits::{BitWriter, SmallBitVector};
use tersa_csa::internal::Suffix;

#[derive(Debug, Default)]
pub(super) struct Charges {
    bits: BitWriter,
    row_count: usize,
    /// The rows whose LCP is less than all later ones so far, each with that LCP.
    lows: Vec<(usize, usize)>,
    /// For those of them that have been written, what they have been charged since.
    written: Vec<Late>,
    /// The same for the rows that have left the stack.
    late: Vec<Late>,
}

/// So many zeros belong before a `bit`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Late {
    bit: usize,
    count: usize,
}

impl Charges {
    /// Takes the next rows, and the link of each.
    pub(super) fn extend(&mut self, suffixes: &[Suffix], links: &[usize]) {
        let (first, mut lows) = (self.row_count, std::mem::take(&mut self.lows));
        // For each row, the one in this block that its link is charged to. The counts get a loop of their own, since a write to a place
        // that is known so late would hold up the next row.
        let mut charged = Vec::with_capacity(suffixes.len());
        for ((row, suffix), &link) in (first..).zip(suffixes).zip(links) {
            while lows.pop_if(|low| low.1 >= suffix.shared).is_some() {}
            if lows.len() < self.written.len() {
                self.late.extend(self.written.drain(lows.len()..).filter(|one| one.count > 0));
            }
            lows.push((row, suffix.shared));
            if link > 0 {
                let least = lows.partition_point(|low| low.0 < link);
                match self.written.get_mut(least) {
                    Some(late) => late.count += 1,
                    None => charged.push(lows[least].0 - first),
                }
            }
        }
        self.lows = lows;
        let mut counts = vec![0; suffixes.len()];
        for row in charged {
            counts[row] += 1;
        }
        for (row, count) in (first..).zip(counts) {
            if self.lows.get(self.written.len()).is_some_and(|low| low.0 == row) {
                self.written.push(Late { bit: self.bits.position(), count: 0 });
            }
            self.bits.put_unary(count);
        }
        self.row_count += suffixes.len();
    }

    pub(super) fn finish(mut self) -> SmallBitVector {
        self.late.extend(self.written.into_iter().filter(|one| one.count > 0));
        self.late.sort_unstable();
        self.late.push(Late { bit: self.bits.position(), count: 0 });

        let (words, mut all, mut copied) = (self.bits.finish(), BitWriter::new(), 0);
        for Late { bit, count } in self.late {
            for start in (copied..bit).step_by(64) {
                let width = (bit - start).min(64) as u32;
                all.put(field(&words, start, width), width);
            }
            for start in (0..count).step_by(64) {
                all.put(0, (count - start).min(64) as u32);
            }
            copied = bit;
        }
        drop(words);
        all.into()
    }
}
