//! How much text is wanted around a position.

use crate::regex::Reach;

/// Whether there is a word boundary depends on one character, which has at most so many bytes.
const CONTEXT_LEN: usize = 4;

/// How much of its document is wanted around a position.
#[derive(Debug, Clone, Copy)]
pub struct Margin(Kind);

#[derive(Debug, Clone, Copy)]
enum Kind {
    Lines { before: usize, after: usize },
    Reach(Reach),
}

impl Margin {
    /// The position's line with its newline, and so many lines `before` and `after` it.
    pub fn of_lines(before: u64, after: u64) -> Self {
        Self(Kind::Lines { before: before as usize, after: after as usize })
    }

    /// A margin that is as wide as this one and `other`, both of which are of expressions.
    #[must_use]
    pub fn with(self, other: Self) -> Self {
        match (self.0, other.0) {
            (Kind::Reach(one), Kind::Reach(other)) => Self::of_reach(one.with(other)),
            _ => Self::of_lines(0, 0),
        }
    }

    /// Any match that holds the position.
    pub(crate) fn of_reach(reach: Reach) -> Self {
        Self(Kind::Reach(reach))
    }

    /// How many of the last bytes of `text`, which ends before the position, are wanted. It is `None` if more is needed.
    pub(super) fn len_before(&self, text: &[u8]) -> Option<usize> {
        match &self.0 {
            Kind::Lines { before, .. } => {
                memchr::memrchr_iter(b'\n', text).nth(*before).map(|at| text.len() - at - 1)
            }
            Kind::Reach(reach) => {
                reach.len_in(text.iter().rev()).filter(|len| len + CONTEXT_LEN <= text.len())
            }
        }
    }

    /// Likewise for the first bytes of `text`, which starts at the position.
    pub(super) fn len_from(&self, text: &[u8]) -> Option<usize> {
        match &self.0 {
            Kind::Lines { after, .. } => {
                memchr::memchr_iter(b'\n', text).nth(*after).map(|at| at + 1)
            }
            Kind::Reach(reach) => {
                reach.len_in(text.iter()).filter(|len| len + CONTEXT_LEN <= text.len())
            }
        }
    }
}
