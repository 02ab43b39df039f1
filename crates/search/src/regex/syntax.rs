//! From the text of an expression to its syntax tree, in which nothing matches a newline.

use std::fmt;
use std::ops::Range;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look,
};

use super::RegexOptions;
use crate::case_folding::cases;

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

    fn at(pattern: &str, span: Range<usize>, problem: impl ToString) -> Self {
        Self { problem: problem.to_string(), place: Some((pattern.to_owned(), span)) }
    }

    fn of_parser(pattern: &str, error: regex_syntax::Error) -> Self {
        let (span, problem) = match &error {
            regex_syntax::Error::Parse(error) => (error.span(), error.kind().to_string()),
            regex_syntax::Error::Translate(error) => (error.span(), error.kind().to_string()),
            other => return Self { problem: other.to_string(), place: None },
        };
        Self::at(pattern, span.start.offset..span.end.offset, problem)
    }

    fn newline(pattern: &[u8]) -> Self {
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

/// The tree of one `pattern`.
pub(super) fn parse(pattern: &[u8], options: &RegexOptions) -> Result<Hir, RegexError> {
    let hir = match (options.is_literal, options.ignore_case) {
        (true, false) => Hir::literal(pattern),
        (true, true) => literal_in_any_case(pattern),
        (false, ignore_case) => {
            let text = str::from_utf8(pattern).map_err(|error| {
                let (shown, at) = (String::from_utf8_lossy(pattern), error.valid_up_to());
                let span = at..at + char::REPLACEMENT_CHARACTER.len_utf8();
                RegexError::at(&shown, span, r"it is not UTF-8; write such a byte as (?-u:\xff)")
            })?;
            let mut parser = ParserBuilder::new()
                .utf8(false)
                .multi_line(true)
                .case_insensitive(ignore_case)
                .build();
            parser.parse(text).map_err(|error| RegexError::of_parser(text, error))?
        }
    };
    within_a_line(hir).ok_or_else(|| RegexError::newline(pattern))
}

/// The spellings that [`CaseFolding`](crate::CaseFolding) accepts.
fn literal_in_any_case(pattern: &[u8]) -> Hir {
    let mut items = Vec::new();
    for chunk in pattern.utf8_chunks() {
        for character in chunk.valid().chars() {
            let ranges = cases(character).map(|case| ClassUnicodeRange::new(case, case));
            items.push(Hir::class(Class::Unicode(ClassUnicode::new(ranges))));
        }
        items.push(Hir::literal(chunk.invalid()));
    }
    Hir::concat(items)
}

/// The tree that matches in a text of many lines as `hir` does in each line alone. It has no groups. There is none
/// if `hir` names a newline.
fn within_a_line(hir: Hir) -> Option<Hir> {
    let each = |items: Vec<Hir>| items.into_iter().map(within_a_line).collect::<Option<Vec<_>>>();
    Some(match hir.into_kind() {
        HirKind::Empty => Hir::empty(),
        HirKind::Literal(literal) if literal.0.contains(&b'\n') => return None,
        HirKind::Literal(literal) => Hir::literal(literal.0),
        HirKind::Class(Class::Unicode(mut class)) => {
            class.difference(&ClassUnicode::new([ClassUnicodeRange::new('\n', '\n')]));
            Hir::class(Class::Unicode(class))
        }
        HirKind::Class(Class::Bytes(mut class)) => {
            class.difference(&ClassBytes::new([ClassBytesRange::new(b'\n', b'\n')]));
            Hir::class(Class::Bytes(class))
        }
        HirKind::Look(Look::Start) => Hir::look(Look::StartLF),
        HirKind::Look(Look::End) => Hir::look(Look::EndLF),
        HirKind::Look(look) => Hir::look(look),
        HirKind::Repetition(mut repetition) => {
            repetition.sub = Box::new(within_a_line(*repetition.sub)?);
            Hir::repetition(repetition)
        }
        HirKind::Capture(group) => within_a_line(*group.sub)?,
        HirKind::Concat(items) => Hir::concat(each(items)?),
        HirKind::Alternation(branches) => Hir::alternation(each(branches)?),
    })
}
