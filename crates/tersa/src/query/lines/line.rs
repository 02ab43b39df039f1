//! One line of a document, and the lines of a decoded text.

use std::ops::Range;

use crate::DocumentId;
use crate::query::sweep::Excerpt;

/// A line of a document that has a match, or is near one that has. Every method takes O(1) time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Line {
    document: DocumentId,
    number: u64,
    start: u64,
    text: Vec<u8>,
    matches: Vec<Range<usize>>,
}

impl Line {
    /// The document.
    pub fn document(&self) -> DocumentId {
        self.document
    }

    /// Its number, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The offset of its first byte in the document.
    pub fn start(&self) -> u64 {
        self.start
    }

    /// Its bytes, without the newline that ends it.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// The matches that start in it, in order, as parts of its text. There are none in a line of context.
    pub fn matches(&self) -> &[Range<usize>] {
        &self.matches
    }
}

/// What finds matches in the text of an excerpt. All ranges are offsets in that text.
pub(super) trait Matcher {
    /// The first match from the start of a line on, up to the end of the window.
    fn first_from(&mut self, excerpt: &Excerpt<'_, '_>, start: usize) -> Option<Range<usize>>;

    /// Appends the matches of the `line` whose `first` match is known. The line is without its newline.
    fn all_in(
        &mut self,
        excerpt: &Excerpt<'_, '_>,
        line: Range<usize>,
        first: Range<usize>,
        found: &mut Vec<Range<usize>>,
    );
}

/// Goes through the lines of excerpts, and hands on those that are wanted.
pub(super) struct Walker<'w> {
    /// The lines before and after a match that are wanted with it.
    context: (u64, u64),
    /// Only the lines that start at these positions are handed on.
    own: Range<u64>,
    take: &'w mut dyn FnMut(&Line),
    /// The next line, whose buffers are used again.
    line: Line,
    /// Where that starts in the excerpt.
    offset: usize,
}

impl<'w> Walker<'w> {
    pub(super) fn new(
        context: (u64, u64),
        own: Range<u64>,
        take: &'w mut dyn FnMut(&Line),
    ) -> Self {
        let line = Line {
            document: DocumentId(0),
            number: 0,
            start: 0,
            text: Vec::new(),
            matches: Vec::new(),
        };
        Self { context, own, take, line, offset: 0 }
    }

    /// Hands on each line of `excerpt` that has a match, with its context.
    pub(super) fn walk(&mut self, excerpt: &Excerpt<'_, '_>, matcher: &mut dyn Matcher) {
        let (text, window) = (excerpt.passage.text, excerpt.passage.window.clone());
        let mut next_match = matcher.first_from(excerpt, window.start);
        if next_match.is_none() {
            return;
        }
        (self.line.document, self.offset) = (excerpt.document.id(), window.start);
        self.line.number = excerpt.newlines_before(window.start).saturating_add(1);

        let (before, after) = self.context;
        while let Some(found) = next_match {
            let passed = &text[self.offset..found.start];
            if let Some(newline) = memchr::memrchr_iter(b'\n', passed).nth(before as usize) {
                let skipped = 1 + memchr::memchr_iter(b'\n', &passed[..newline]).count() as u64;
                (self.line.number, self.offset) =
                    (self.line.number.wrapping_add(skipped), self.offset + newline + 1);
            }
            let mut end = self.line_end(excerpt);
            while end < found.start {
                self.hand_on(excerpt, end);
                end = self.line_end(excerpt);
            }
            matcher.all_in(excerpt, self.offset..end, found, &mut self.line.matches);
            self.hand_on(excerpt, end);

            next_match = (self.offset < window.end)
                .then(|| matcher.first_from(excerpt, self.offset))
                .flatten();
            for _ in 0..after {
                let end = self.line_end(excerpt);
                if self.offset >= window.end
                    || next_match.as_ref().is_some_and(|next| next.start <= end)
                {
                    break;
                }
                self.hand_on(excerpt, end);
            }
        }
    }

    /// Where the next line ends, without its newline.
    fn line_end(&self, excerpt: &Excerpt<'_, '_>) -> usize {
        let rest =
            excerpt.passage.text.get(self.offset..excerpt.passage.window.end).unwrap_or_default();
        self.offset + memchr::memchr(b'\n', rest).unwrap_or(rest.len())
    }

    /// Hands on the next line, which has this `end`, and moves past it.
    fn hand_on(&mut self, excerpt: &Excerpt<'_, '_>, end: usize) {
        let (start, line) = (self.offset, &mut self.line);
        let position = excerpt.passage.start + start as u64;
        if self.own.contains(&position) {
            line.start = position - excerpt.origin;
            line.text.clear();
            line.text.extend_from_slice(&excerpt.passage.text[start..end]);
            for found in &mut line.matches {
                *found = found.start.min(end) - start..found.end.min(end) - start;
            }
            (self.take)(line);
        }
        line.matches.clear();
        (line.number, self.offset) = (line.number.wrapping_add(1), end + 1);
    }
}
