//! How far a match can extend from any byte of it.

use super::expression::Expression;
use crate::byte_set::ByteSet;

/// A bound on the matches of an expression: a match has any number of `loose` bytes, and at most `others` more.
///
/// `GG[AT]+CC` has the loose bytes A and T, and four others. So in a chromosome, which is one line, a few dozen bases
/// around a candidate decide on its matches.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reach {
    loose: ByteSet,
    others: usize,
}

impl Reach {
    pub(super) fn of(expression: &Expression) -> Self {
        let mut loose = ByteSet::default();
        let others = longest_outside_loops(expression, false, &mut loose);
        Self { loose, others }
    }

    /// A bound on the matches of both.
    pub(crate) fn with(mut self, other: Self) -> Self {
        self.loose.add_all(&other.loose);
        Self { others: self.others.max(other.others), ..self }
    }

    /// The most of `bytes` that a match can hold, from the first on. It is `None` if it can hold them all.
    pub(crate) fn len_in<'a>(&self, bytes: impl Iterator<Item = &'a u8>) -> Option<usize> {
        let mut others = 0;
        for (len, &byte) in bytes.enumerate() {
            others += usize::from(!self.loose.contains(byte));
            if byte == b'\n' || others > self.others {
                return Some(len);
            }
        }
        None
    }
}

/// The most bytes that `expression` matches outside unbounded repetitions. Those inside one are added to `loose`.
fn longest_outside_loops(expression: &Expression, is_in_loop: bool, loose: &mut ByteSet) -> usize {
    let mut longest = |item: &Expression| longest_outside_loops(item, is_in_loop, loose);
    match expression {
        Expression::Byte(set) if is_in_loop => {
            loose.add_all(set);
            0
        }
        Expression::Byte(_) => 1,
        Expression::Sequence(items) => items.iter().map(longest).fold(0, usize::saturating_add),
        Expression::Choice(items) | Expression::Class(items) => {
            items.iter().map(longest).max().unwrap_or(0)
        }
        Expression::Repetition { item, max: Some(max), .. } => {
            longest(item).saturating_mul(*max as usize)
        }
        Expression::Repetition { item, max: None, .. } => longest_outside_loops(item, true, loose),
    }
}
