//! The lines around some occurrences, from the index alone.
//!
//! It takes two rounds of decoding. The first reads from the last [mark](Ruler) up to each occurrence,
//! which gives the number of its line. The marks then tell which part of the document holds that line
//! and its neighbours, and the second round reads that part.

use std::ops::Range;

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
}

impl Index {
    /// The lines of the sorted `occurrences`, with so many lines `before` and `after` each.
    pub(super) fn lines_around(
        &self,
        occurrences: &[Occurrence],
        before: u64,
        after: u64,
    ) -> Result<Vec<Line>, Error> {
        let mut passages: Vec<Passage> = Vec::new();
        for (place, line) in self.line_numbers(occurrences)?.into_iter().enumerate() {
            let document = occurrences[place].document();
            let lines = line.saturating_sub(before)..line.saturating_add(after).saturating_add(1);
            match passages.last_mut() {
                Some(last) if last.document == document && lines.start <= last.lines.end => {
                    (last.lines.end, last.occurrences.end) = (lines.end, place + 1);
                }
                _ => passages.push(Passage { document, lines, occurrences: place..place + 1 }),
            }
        }

        let mut requests = Vec::with_capacity(passages.len());
        for passage in &passages {
            requests.push((
                passage.document,
                self.ruler(passage.document)?.cover(passage.lines.clone()),
            ));
        }
        let texts = self.extract_many(&requests)?;

        let mut lines = Vec::new();
        for ((passage, (_, range)), text) in passages.iter().zip(&requests).zip(&texts) {
            let (_, first_number) = self.ruler(passage.document)?.mark_before(range.start);
            passage.cut_into_lines(text, range.start, first_number, occurrences, &mut lines);
        }
        Ok(lines)
    }

    /// The number of newlines before each of the sorted `occurrences`. Those that follow the same mark
    /// share one extraction.
    fn line_numbers(&self, occurrences: &[Occurrence]) -> Result<Vec<u64>, Error> {
        // Each request reaches from a mark to the last occurrence after it.
        let mut requests: Vec<(DocumentId, Range<u64>)> = Vec::new();
        // For each occurrence, its request and the newlines before that.
        let mut marks = Vec::with_capacity(occurrences.len());
        for found in occurrences {
            let (mark, newlines) = self.ruler(found.document())?.mark_before(found.start());
            match requests.last_mut() {
                Some((document, range)) if (*document, range.start) == (found.document(), mark) => {
                    range.end = found.start();
                }
                _ => requests.push((found.document(), mark..found.start())),
            }
            marks.push((requests.len() - 1, newlines));
        }
        let texts = self.extract_many(&requests).map_err(|_| Error::Inconsistent)?;

        let mut numbers = Vec::with_capacity(occurrences.len());
        for (found, (request, newlines)) in occurrences.iter().zip(marks) {
            let passed =
                texts[request].iter().take((found.start() - requests[request].1.start) as usize);
            numbers.push(
                newlines.saturating_add(passed.filter(|&&byte| byte == b'\n').count() as u64),
            );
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
    /// Appends its lines to `lines`. `text` holds them all, and starts at the offset `start`, within the
    /// line with the number `first_number`.
    fn cut_into_lines(
        &self,
        text: &[u8],
        mut start: u64,
        first_number: u64,
        batch: &[Occurrence],
        lines: &mut Vec<Line>,
    ) {
        let mut occurrences = &batch[self.occurrences.clone()];
        let pieces = text.split_inclusive(|&byte| byte == b'\n');
        for (number, piece) in (first_number..self.lines.end).zip(pieces) {
            let end = start + piece.len() as u64;
            if number >= self.lines.start {
                let text = piece.strip_suffix(b"\n").unwrap_or(piece).to_vec();
                let own;
                (own, occurrences) =
                    occurrences.split_at(occurrences.partition_point(|one| one.start() < end));
                let inside = |offset: u64| text.len().min(offset.saturating_sub(start) as usize);
                let matches =
                    own.iter().map(|one| inside(one.start())..inside(one.end())).collect();
                lines.push(Line {
                    document: self.document,
                    number: number + 1,
                    start,
                    text,
                    matches,
                });
            }
            start = end;
        }
    }
}
