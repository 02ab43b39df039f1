//! From the text of an expression to its syntax tree, in which nothing matches a newline.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look,
};

use super::{RegexError, RegexOptions};
use crate::case_folding::cases;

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
