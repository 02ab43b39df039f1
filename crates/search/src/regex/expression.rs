//! An expression over bytes that matches all that a syntax tree does, and a little more.
//!
//! It only chooses where to look, so it may leave out what would be dear to keep: anchors and word boundaries match
//! anywhere, and of the characters of a large class it knows only the first bytes.

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};

use crate::byte_set::ByteSet;

/// A class is spelled out if it has at most so many characters beyond ASCII.
const MAX_SPELLED: usize = 16;
/// An expression is *narrow* if it leaves so few choices, as a letter in any case does.
const MAX_CHOICES: usize = 4;

#[derive(Debug, Clone)]
pub(super) enum Expression {
    /// Any one of these bytes.
    Byte(ByteSet),
    /// These, one after another. None of them is a sequence itself.
    Sequence(Vec<Expression>),
    /// Any one of these.
    Choice(Vec<Expression>),
    /// Likewise, where each is one character.
    Class(Vec<Expression>),
    /// From `min` to `max` matches of `item`.
    Repetition { item: Box<Expression>, min: u32, max: Option<u32> },
}

impl Expression {
    pub(super) fn of(hir: &Hir) -> Self {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => Self::Sequence(Vec::new()),
            HirKind::Literal(literal) => Self::of_literal(&literal.0),
            HirKind::Class(Class::Bytes(class)) => {
                Self::Byte(class.iter().flat_map(|range| range.start()..=range.end()).collect())
            }
            HirKind::Class(Class::Unicode(class)) => Self::of_class(class),
            HirKind::Repetition(repetition) => {
                let item = Box::new(Self::of(&repetition.sub));
                Self::Repetition { item, min: repetition.min, max: repetition.max }
            }
            HirKind::Capture(group) => Self::of(&group.sub),
            HirKind::Concat(parts) => {
                let mut items = Vec::new();
                for part in parts {
                    match Self::of(part) {
                        Self::Sequence(inner) => items.extend(inner),
                        item => items.push(item),
                    }
                }
                Self::Sequence(items)
            }
            HirKind::Alternation(branches) => Self::Choice(branches.iter().map(Self::of).collect()),
        }
    }

    /// Turns it to the other strand, on which each byte of the text reads as its entry of `complements`.
    pub(super) fn mirror(&mut self, complements: &[u8; 256]) {
        match self {
            Self::Byte(set) => {
                *set = (0..=u8::MAX)
                    .filter(|&byte| set.contains(complements[usize::from(byte)]))
                    .collect();
            }
            Self::Sequence(items) | Self::Choice(items) | Self::Class(items) => {
                items.reverse();
                items.iter_mut().for_each(|item| item.mirror(complements));
            }
            Self::Repetition { item, .. } => item.mirror(complements),
        }
    }

    pub(super) fn is_one_character(&self) -> bool {
        matches!(self, Self::Byte(_) | Self::Class(_))
    }

    /// Whether it matches only a few strings, and not the empty one.
    pub(super) fn is_narrow(&self) -> bool {
        self.choices() <= MAX_CHOICES
    }

    /// The number of strings that it matches, or `usize::MAX` if that includes the empty one or a repetition.
    fn choices(&self) -> usize {
        match self {
            Self::Byte(set) => set.len(),
            Self::Sequence(items) if items.is_empty() => usize::MAX,
            Self::Sequence(items) => items.iter().map(Self::choices).fold(1, usize::saturating_mul),
            Self::Choice(items) | Self::Class(items) => {
                items.iter().map(Self::choices).fold(0, usize::saturating_add)
            }
            Self::Repetition { .. } => usize::MAX,
        }
    }

    fn of_literal(bytes: &[u8]) -> Self {
        Self::Sequence(bytes.iter().map(|&byte| Self::Byte(ByteSet::from_iter([byte]))).collect())
    }

    fn of_class(class: &ClassUnicode) -> Self {
        let characters = || class.iter().flat_map(|range| range.start()..=range.end());
        let ascii =
            Self::Byte(characters().take_while(char::is_ascii).map(|found| found as u8).collect());
        let others: Vec<char> =
            characters().skip_while(char::is_ascii).take(MAX_SPELLED + 1).collect();
        if others.is_empty() {
            return ascii;
        }
        let mut branches = vec![ascii];
        if others.len() <= MAX_SPELLED {
            branches
                .extend(others.iter().map(|other| Self::of_literal(other.to_string().as_bytes())));
        } else {
            let first_byte = |character: char| character.encode_utf8(&mut [0; 4]).as_bytes()[0];
            let ranges = class
                .iter()
                .map(|range| first_byte(range.start()).max(0xc2)..=first_byte(range.end()));
            let item = Box::new(Self::Byte((0x80..=0xbf).collect()));
            let continuation = Self::Repetition { item, min: 1, max: Some(3) };
            branches
                .push(Self::Sequence(vec![Self::Byte(ranges.flatten().collect()), continuation]));
        }
        Self::Class(branches)
    }
}
