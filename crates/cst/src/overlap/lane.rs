//! Choosing the next window of a query to search for.

use std::ops::Range;

use tersa_bits::internal::push_joined;

/// A lane is *stalled* once it has taken this many steps for each window that it has passed, and for each
/// symbol of one more. Ordinary queries take about one.
const MOST_STEPS: usize = 16;

/// The windows of the query with this `number` that start from `next` to `end`.
#[derive(Debug)]
pub(super) struct Lane<'a, S> {
    pub(super) number: usize,
    query: &'a [S],
    /// The length of a window.
    len: usize,
    first: usize,
    pub(super) next: usize,
    end: usize,
    /// If this is 0, the window at `next` is tried. Otherwise the window before `next` is known to
    /// occur, and the one that starts `leap` symbols after that is tried.
    leap: usize,
    /// The search steps so far.
    steps: usize,
    pub(super) found: Vec<Range<u64>>,
}

impl<'a, S> Lane<'a, S> {
    pub(super) fn new(number: usize, query: &'a [S], len: usize, starts: Range<usize>) -> Self {
        let Range { start: first, end } = starts;
        Self { number, query, len, first, next: first, end, leap: 0, steps: 0, found: Vec::new() }
    }

    pub(super) fn is_done(&self) -> bool {
        self.next >= self.end
    }

    pub(super) fn is_stalled(&self) -> bool {
        self.steps > MOST_STEPS * (self.next - self.first + self.len)
    }

    /// The symbols of the windows that are left.
    pub(super) fn rest(&self) -> &'a [S] {
        &self.query[self.next..self.end - 1 + self.len]
    }

    /// The start of the window to try.
    pub(super) fn trial(&self) -> usize {
        (self.next + self.leap.saturating_sub(1)).min(self.end - 1)
    }

    pub(super) fn window(&self) -> &'a [S] {
        &self.query[self.trial()..][..self.len]
    }

    /// Takes the outcome of the trial: the offset at which an absent suffix starts, if there is one.
    pub(super) fn record(&mut self, absent_from: Option<usize>) {
        let (start, len) = (self.trial(), self.len);
        self.steps += len - absent_from.unwrap_or(0);
        match absent_from {
            None => {
                push_joined(&mut self.found, start as u64..(start + len) as u64);
                // A leap that has been halved is closing in on the end of a match.
                let is_closing_in = (2..len).contains(&self.leap);
                (self.next, self.leap) =
                    (start + 1, if is_closing_in { self.leap / 2 } else { len });
            }
            Some(offset) if start == self.next => (self.next, self.leap) = (start + offset + 1, 0),
            Some(_) => self.leap /= 2,
        }
    }
}
