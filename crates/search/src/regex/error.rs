//! A mistake in an expression, and how it is shown.

use std::fmt;
use std::ops::Range;

/// So many characters on either side of a mistake are shown.
const SHOWN_LEN: usize = 60;

/// Why a [`Regex`](crate::Regex) cannot be compiled. It displays the expression, with a mark under the mistake.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RegexError {
    problem: String,
    /// The expression, and the bytes of it that are at fault.
    place: Option<(String, Range<usize>)>,
}

impl RegexError {
    /// The bytes of the expression that are at fault, unless it is the whole. O(1).
    pub fn span(&self) -> Option<Range<usize>> {
        self.place.as_ref().map(|(_, span)| span.clone())
    }

    pub(super) fn too_large(limit: usize) -> Self {
        let problem = format!(
            "its automaton would pass {} MiB; lower the counts of its repetitions",
            limit >> 20
        );
        Self { problem, place: None }
    }

    pub(super) fn at(pattern: &str, span: Range<usize>, problem: impl ToString) -> Self {
        Self { problem: problem.to_string(), place: Some((pattern.to_owned(), span)) }
    }

    pub(super) fn of_parser(pattern: &str, error: regex_syntax::Error) -> Self {
        let (span, problem) = match &error {
            regex_syntax::Error::Parse(error) => (error.span(), error.kind().to_string()),
            regex_syntax::Error::Translate(error) => (error.span(), error.kind().to_string()),
            other => return Self { problem: other.to_string(), place: None },
        };
        Self::at(pattern, span.start.offset..span.end.offset, problem)
    }

    pub(super) fn newline(pattern: &[u8]) -> Self {
        let pattern = String::from_utf8_lossy(pattern);
        let spellings = ["\n", r"\n", r"\x0a", r"\x0A"];
        let span = spellings
            .iter()
            .find_map(|spelling| pattern.find(spelling).map(|at| at..at + spelling.len()));
        Self::at(
            &pattern,
            span.unwrap_or(0..pattern.len()),
            "a match stays within one line, so it cannot hold a newline",
        )
    }
}

impl fmt::Display for RegexError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bad regular expression: {}", self.problem)?;
        let Some((pattern, span)) = &self.place else { return Ok(()) };
        // Each character keeps its one column, so that the mark stays under its place.
        let shown = |part: &str| -> Vec<char> {
            part.chars().map(|found| if found.is_control() { '·' } else { found }).collect()
        };
        let (before, after) = (shown(&pattern[..span.start]), shown(&pattern[span.start..]));
        let before = &before[before.len().saturating_sub(SHOWN_LEN)..];
        let line: String = before.iter().chain(after.iter().take(SHOWN_LEN)).collect();
        let mark = "^".repeat(pattern[span.clone()].chars().count().clamp(1, SHOWN_LEN));
        write!(f, "\n    {line}\n    {}{mark}", " ".repeat(before.len()))
    }
}

impl std::error::Error for RegexError {}
