//! What a segment indexes: bytes, or tokens.
//!
//! Tokens are indexed with each document reversed, so that a step of backward search appends a token to a context. Documents keep
//! their order and their positions, and only the symbols within each are mirrored.

use std::ops::Range;

use tersa_csa::{AnyCsa, Csa, Position, Row, Symbol, WideFmIndex};
use tersa_docret::DocumentIndex;
use tersa_store::{Persist, Sections, Source};

use super::Segment;

#[derive(Debug, Clone)]
#[allow(clippy::large_enum_variant, reason = "each is a few hundred bytes of handles")]
pub(crate) enum Content {
    Bytes(DocumentIndex<AnyCsa>),
    Tokens(DocumentIndex<WideFmIndex>),
}

/// Evaluates `|index| body` with the [`DocumentIndex`] of a segment, whichever symbols that has.
macro_rules! with_index {
    ($segment:expr, |$index:ident| $body:expr) => {
        match &$segment.content {
            $crate::segment::Content::Bytes($index) => $body,
            $crate::segment::Content::Tokens($index) => $body,
        }
    };
}
pub(crate) use with_index;

/// A symbol that segments hold.
pub(crate) trait Stored: Symbol {
    /// As [`Csa::extract_many`], with the documents as they were added.
    fn extract(segment: &Segment, spans: &[Range<Position>]) -> Option<Vec<Vec<Self>>>;
}

impl Stored for u8 {
    fn extract(segment: &Segment, spans: &[Range<Position>]) -> Option<Vec<Vec<u8>>> {
        segment.extract_many(spans)
    }
}

impl Stored for u32 {
    fn extract(segment: &Segment, spans: &[Range<Position>]) -> Option<Vec<Vec<u32>>> {
        let mirrored = |span: &Range<Position>| {
            let start = segment.start_of(span.start, span.end - span.start);
            start..start + (span.end - span.start)
        };
        let mut all = segment.tokens().extract_many(&Vec::from_iter(spans.iter().map(mirrored)))?;
        for tokens in &mut all {
            tokens.reverse();
        }
        Some(all)
    }
}

impl Segment {
    pub(crate) fn has_tokens(&self) -> bool {
        matches!(self.content, Content::Tokens(_))
    }

    /// Its bytes. A query for those starts from an [`Index`](crate::Index), and no caller gets one that holds tokens.
    #[inline]
    pub(crate) fn text(&self) -> &DocumentIndex<AnyCsa> {
        match &self.content {
            Content::Bytes(index) => index,
            Content::Tokens(_) => unreachable!("an index of tokens is not asked for bytes"),
        }
    }

    /// Its tokens. A query for those starts from a [`TokenIndex`](crate::TokenIndex).
    #[inline]
    pub(crate) fn tokens(&self) -> &WideFmIndex {
        match &self.content {
            Content::Tokens(index) => index.csa(),
            Content::Bytes(_) => unreachable!("an index of bytes is not asked for tokens"),
        }
    }

    /// Its symbols and separators, those of removed documents included.
    pub(crate) fn stored_len(&self) -> u64 {
        with_index!(self, |index| index.csa().len())
    }

    pub(crate) fn sample(&self) -> Option<u32> {
        match &self.content {
            Content::Bytes(index) => index.csa().sample(),
            Content::Tokens(index) => Some(index.csa().sample()),
        }
    }

    /// The position of each of `rows`. There are none if one is out of range, as only in a damaged index.
    pub(crate) fn position_many(&self, rows: &[Row]) -> Vec<Position> {
        with_index!(self, |index| index.csa().position_many(rows)).unwrap_or_default()
    }

    /// Where the `len` symbols from `position` on start, if their document is mirrored. A document of bytes never is.
    #[inline]
    pub(crate) fn start_of(&self, position: Position, len: u64) -> Position {
        let Content::Tokens(index) = &self.content else { return position };
        let (number, offset) = index.boundaries().resolve(position).unwrap_or_default();
        let document = index.boundaries().range(number).unwrap_or_default();
        Position(document.end.0.saturating_sub(offset).saturating_sub(len))
    }
}

impl Persist for Content {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        match self {
            Self::Bytes(index) => index.save(sections),
            Self::Tokens(index) => index.save(sections),
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        match source.has("csa/bwt/codes") {
            true => DocumentIndex::load(source).map(Self::Tokens),
            false => DocumentIndex::load(source).map(Self::Bytes),
        }
    }
}
