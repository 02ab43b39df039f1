//! The lines around some occurrences, from the index alone.
//!
//! Each byte is a step at a random place of the index, and on a cold one a read from the disk. So the text is
//! decoded in three rounds that each take only what they must:
//!
//! 1. Between each occurrence and the nearest [mark](Ruler), which gives the number of its line.
//! 2. What the marks show to be part of that line and its neighbours.
//! 3. Half a block more at either end, where the newline has not turned up.

use std::ops::Range;

use super::excerpts::Excerpts;
use crate::segment::newlines::Ruler;
use crate::{DocumentId, Error, Index, Occurrence};

/// A line of a document that has an occurrence, or is near one that has. Every method takes O(1) time.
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

    /// The occurrences that start in it, in order, as parts of its text. There are none in a line of
    /// context.
    pub fn matches(&self) -> &[Range<usize>] {
        &self.matches
    }

    pub(super) fn place(&self) -> (DocumentId, u64) {
        (self.document, self.number)
    }
}

/// Adjacent lines of one document that are wanted, and the occurrences in them.
struct Passage {
    document: DocumentId,
    /// Their numbers, from 0.
    lines: Range<u64>,
    /// The places of the occurrences in their batch.
    occurrences: Range<usize>,
    /// The offset of the first of those, and the number of its line.
    anchor: (u64, u64),
}

impl Index {
    /// The lines of the sorted `occurrences`, with so many lines `before` and `after` each.
    pub(super) fn lines_around(
        &self,
        occurrences: &[Occurrence],
        before: u64,
        after: u64,
    ) -> Result<Vec<Line>, Error> {
        let (mut excerpts, mut passages) = (Excerpts::default(), Vec::<Passage>::new());
        for (place, line) in self.line_numbers(occurrences, &mut excerpts)?.into_iter().enumerate()
        {
            let document = occurrences[place].document();
            let lines = line.saturating_sub(before)..line.saturating_add(after).saturating_add(1);
            match passages.last_mut() {
                Some(last) if last.document == document && lines.start <= last.lines.end => {
                    (last.lines.end, last.occurrences.end) = (lines.end, place + 1);
                }
                _ => {
                    let anchor = (occurrences[place].start(), line);
                    passages.push(Passage {
                        document,
                        lines,
                        occurrences: place..place + 1,
                        anchor,
                    });
                }
            }
        }

        let (mut inner_covers, mut covers) = (Vec::new(), Vec::new());
        for passage in &passages {
            let [cover, inner] = self.ruler(passage.document)?.covers(passage.lines.clone());
            inner_covers.push((passage.document, inner));
            covers.push(cover);
        }
        excerpts.extend(self, inner_covers)?;

        let mut margins = Vec::new();
        for (passage, cover) in passages.iter().zip(covers) {
            let (start, end) = passage.ends_in(&excerpts);
            margins
                .push((passage.document, start.unwrap_or(cover.start)..end.unwrap_or(cover.end)));
        }
        excerpts.extend(self, margins)?;

        let mut lines = Vec::new();
        for passage in &passages {
            let start = passage.ends_in(&excerpts).0.ok_or(Error::Inconsistent)?;
            passage.cut_into_lines(
                excerpts.around(passage.document, start).1,
                start,
                occurrences,
                &mut lines,
            );
        }
        Ok(lines)
    }

    /// The number of newlines before each of the `occurrences`.
    fn line_numbers(
        &self,
        occurrences: &[Occurrence],
        excerpts: &mut Excerpts,
    ) -> Result<Vec<u64>, Error> {
        let (mut marks, mut wanted) = (Vec::new(), Vec::new());
        for found in occurrences {
            let ruler = self.ruler(found.document())?;
            let ((mark, newlines), half) =
                (ruler.mark_near(found.start()), ruler.half_block(found.start()));
            wanted.push((found.document(), mark.min(half.start)..mark.max(half.end)));
            marks.push((mark, newlines));
        }
        excerpts.extend(self, wanted)?;

        let mut numbers = Vec::with_capacity(occurrences.len());
        for (found, (mark, newlines)) in occurrences.iter().zip(marks) {
            let (_, text) = excerpts.around(found.document(), mark.min(found.start()));
            let between = text.iter().take(mark.abs_diff(found.start()) as usize);
            let passed = between.filter(|&&byte| byte == b'\n').count() as u64;
            numbers.push(if mark <= found.start() {
                newlines.saturating_add(passed)
            } else {
                newlines.saturating_sub(passed)
            });
        }
        Ok(numbers)
    }

    fn ruler(&self, document: DocumentId) -> Result<Ruler<'_>, Error> {
        let found = self.document(document).ok_or(Error::Inconsistent)?;
        let (span, newlines) = (found.span(), &self.segments[found.segment].newlines);
        Ok(newlines.in_document(found.number as u64, span.start.0..span.end.0))
    }
}

impl Passage {
    /// The offsets at which it starts and ends, where `excerpts` reach that far.
    fn ends_in(&self, excerpts: &Excerpts) -> (Option<u64>, Option<u64>) {
        let (offset, line) = self.anchor;
        let (before, after) = excerpts.around(self.document, offset);
        let start = match self.lines.start {
            0 => (before.len() as u64 == offset).then_some(0),
            first => {
                let newline = memchr::memrchr_iter(b'\n', before).nth((line - first) as usize);
                newline.map(|at| offset - (before.len() - at - 1) as u64)
            }
        };
        let newline = memchr::memchr_iter(b'\n', after)
            .nth(self.lines.end.saturating_sub(line).saturating_sub(1) as usize);
        (start, newline.map(|at| offset + at as u64 + 1))
    }

    /// Appends its lines to `lines`. `text` starts with the first of them, at the offset `start`.
    fn cut_into_lines(
        &self,
        text: &[u8],
        mut start: u64,
        batch: &[Occurrence],
        lines: &mut Vec<Line>,
    ) {
        let mut occurrences = &batch[self.occurrences.clone()];
        for (number, piece) in self.lines.clone().zip(text.split_inclusive(|&byte| byte == b'\n')) {
            let end = start + piece.len() as u64;
            let text = piece.strip_suffix(b"\n").unwrap_or(piece).to_vec();
            let own;
            (own, occurrences) =
                occurrences.split_at(occurrences.partition_point(|one| one.start() < end));
            let inside = |offset: u64| text.len().min(offset.saturating_sub(start) as usize);
            let matches = own.iter().map(|one| inside(one.start())..inside(one.end())).collect();
            lines.push(Line { document: self.document, number: number + 1, start, text, matches });
            start = end;
        }
    }
}
