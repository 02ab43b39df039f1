//! The operations that turn a hit into its pattern.
//!
//! They come from the diagonals of Landau and Vishkin, with every row of the table kept for the way back. That
//! method puts gaps as late as it can, and by convention they stand as early as they can. So it runs on the reversed
//! strings, and its way back reads the alignment from left to right.

use tersa_csa::Symbol;

use crate::{Pattern, Tolerance};

/// One column of an [`Alignment`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    /// A symbol of each, which match. SAM writes `=` or `M`.
    Match,
    /// A symbol of each, which do not. SAM writes `X` or `M`.
    Mismatch,
    /// A symbol that the text lacks. SAM writes `I`.
    OnlyInPattern,
    /// A symbol that the pattern lacks. SAM writes `D`.
    OnlyInText,
}

/// An alignment of a whole pattern with a whole text that has the fewest errors. It has no gap where mismatches do
/// as well, and its gaps stand as far left as they can.
///
/// ```
/// use tersa_search::Operation::{Match, OnlyInText};
/// use tersa_search::{Alignment, Pattern, Tolerance};
///
/// let alignment = Alignment::new(Pattern::new(b"GATACA"), b"GATTACA", Tolerance::edits(2)).unwrap();
/// assert_eq!(alignment.runs(), [(Match, 2), (OnlyInText, 1), (Match, 4)]);
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Alignment(Vec<(Operation, usize)>);

/// How far a diagonal has been followed, where it was entered, and by what.
#[derive(Debug, Clone, Copy)]
struct Path {
    reach: usize,
    entry: usize,
    entered_by: Operation,
}

impl Alignment {
    /// Aligns `pattern` with `text`, unless that takes more than `tolerance` allows. For d errors, it takes O(d²)
    /// memory and on average O(length + d²) time. Cases beyond ASCII are compared as bytes, so a hit that relies on them may have no
    /// alignment.
    pub fn new<S: Symbol>(
        pattern: Pattern<'_, S>,
        text: &[S],
        tolerance: Tolerance,
    ) -> Option<Self> {
        let (free, len) = (pattern.free(), pattern.len());
        let middle =
            free.start..text.len().checked_sub(len - free.end).filter(|&end| end >= free.start)?;
        let (before, after) = (pattern.part(0..free.start), pattern.part(free.end..len));
        if before.match_len(0, text) < before.len()
            || after.match_len(0, &text[middle.end..]) < after.len()
        {
            return None;
        }
        let mut alignment = Self::default();
        alignment.push(Operation::Match, before.len());
        match tolerance.has_indels {
            true => alignment.push_with_gaps(
                &pattern.part(free),
                &text[middle],
                tolerance.errors as usize,
            )?,
            false => alignment.push_without_gaps(&pattern.part(free), &text[middle])?,
        }
        alignment.push(Operation::Match, after.len());
        (alignment.distance() <= tolerance.errors as usize).then_some(alignment)
    }

    /// The operations from left to right, each with how often it repeats. O(1).
    pub fn runs(&self) -> &[(Operation, usize)] {
        &self.0
    }

    /// The number of errors. O(1) per run.
    pub fn distance(&self) -> usize {
        self.0
            .iter()
            .filter(|(operation, _)| *operation != Operation::Match)
            .map(|(_, len)| len)
            .sum()
    }

    fn push(&mut self, operation: Operation, len: usize) {
        match self.0.last_mut() {
            Some((last, last_len)) if *last == operation => *last_len += len,
            _ if len > 0 => self.0.push((operation, len)),
            _ => {}
        }
    }

    fn push_without_gaps<S: Symbol>(&mut self, pattern: &Pattern<'_, S>, text: &[S]) -> Option<()> {
        let mut offset = (pattern.len() == text.len()).then_some(0)?;
        while offset < text.len() {
            let matched = pattern.match_len(offset, &text[offset..]);
            self.push(Operation::Match, matched);
            self.push(Operation::Mismatch, usize::from(offset + matched < text.len()));
            offset += matched + 1;
        }
        Some(())
    }

    fn push_with_gaps<S: Symbol>(
        &mut self,
        pattern: &Pattern<'_, S>,
        text: &[S],
        errors: usize,
    ) -> Option<()> {
        let [symbols, text] =
            [pattern.symbols, text].map(|symbols| Vec::from_iter(symbols.iter().rev().copied()));
        let rows = table(&Pattern { symbols: &symbols, ..*pattern }, &text, errors)?;
        let mut diagonal = text.len() as isize - symbols.len() as isize;
        for distance in (0..rows.len()).rev() {
            let Path { reach, entry, entered_by } = path_at(&rows[distance], diagonal)?;
            self.push(Operation::Match, reach - entry);
            self.push(entered_by, usize::from(distance > 0));
            diagonal += isize::from(entered_by == Operation::OnlyInPattern)
                - isize::from(entered_by == Operation::OnlyInText);
        }
        Some(())
    }
}

/// The path on `diagonal` in a row of the table, whose middle is diagonal 0.
fn path_at(row: &[Option<Path>], diagonal: isize) -> Option<Path> {
    *row.get((row.len() / 2).checked_add_signed(diagonal)?)?
}

/// For each number of errors up to the distance, the furthest path on each diagonal that has exactly so many.
fn table<S: Symbol>(
    pattern: &Pattern<'_, S>,
    text: &[S],
    errors: usize,
) -> Option<Vec<Vec<Option<Path>>>> {
    let follow = |diagonal: isize, entry: usize, entered_by: Operation| {
        let rest =
            text.get(entry.checked_add_signed(diagonal)?..).filter(|_| entry <= pattern.len())?;
        Some(Path { reach: entry + pattern.match_len(entry, rest), entry, entered_by })
    };
    let mut rows = vec![vec![follow(0, 0, Operation::Match)]];
    loop {
        let (last, distance) = (&rows[rows.len() - 1], rows.len() as isize);
        let goal = path_at(last, text.len() as isize - pattern.len() as isize);
        if goal.is_some_and(|path| path.reach == pattern.len()) {
            return Some(rows);
        }
        if rows.len() > errors {
            return None;
        }
        let furthest = |diagonal: isize| {
            let mut best: Option<Path> = None;
            for (from, advance, operation) in [
                (0, 1, Operation::Mismatch),
                (1, 1, Operation::OnlyInPattern),
                (-1, 0, Operation::OnlyInText),
            ] {
                let Some(entry) = path_at(last, diagonal + from).map(|path| path.reach + advance)
                else {
                    continue;
                };
                if best.is_none_or(|best| entry > best.reach) {
                    best = follow(diagonal, entry, operation).or(best);
                }
            }
            best
        };
        rows.push((-distance..=distance).map(furthest).collect());
    }
}
