//! The lines around occurrences, from the index alone.
//!
//! It takes two rounds of decoding. The first, from the last [mark](crate::newlines) to each occurrence,
//! gives its line's number. The marks then tell which blocks hold that line and its neighbours.

use std::ops::Range;

use crate::newlines::Ruler;
use crate::{DocumentId, Error, Index, Matches, Occurrence};

/// The occurrences whose lines are decoded together.
const WAVE_LEN: usize = 1 << 12;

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

    fn place(&self) -> (DocumentId, u64) {
        (self.document, self.number)
    }
}

/// Lines of one document that are wanted, and the occurrences in them.
struct Passage<'a> {
    document: DocumentId,
    lines: Range<u64>,
    found: &'a [Occurrence],
}

impl<'a> Matches<'a> {
    /// Each line in which an occurrence of any pattern starts, once and in order, with so many lines
    /// `before` and `after` it. Only `\n` ends a line.
    ///
    /// It looks up all occurrences first, in 16 bytes each. Then it decodes some 200 bytes more than each passage has,
    /// wherever in its document that lies, in batches and on all threads.
    pub fn lines(
        self,
        before: u64,
        after: u64,
    ) -> impl Iterator<Item = Result<Line, Error>> + use<'a> {
        let (index, mut occurrences) = (self.index, self.merged().sorted().peekable());
        // The occurrences in a wave's last line wait for the next, which may have more in that line.
        let (mut wave, mut given_up_to) = (Vec::new(), (DocumentId(0), 0));
        let waves = std::iter::from_fn(move || {
            wave.extend(occurrences.by_ref().take(WAVE_LEN.max(wave.len())));
            let (found, is_last) = (std::mem::take(&mut wave), occurrences.peek().is_none());
            let document = found.last()?.document();
            Some(index.lines_around(&found, before, after).map(|mut lines| {
                lines.retain(|line| line.place() >= given_up_to);
                let open =
                    lines.iter().rposition(|line| !line.matches.is_empty()).filter(|_| !is_last);
                if let Some(open) = open.filter(|&open| lines[open].document == document) {
                    wave = found[found.len().saturating_sub(lines[open].matches.len())..].to_vec();
                    given_up_to = lines[open].place();
                    lines.truncate(open);
                }
                lines
            }))
        });
        waves.flat_map(|wave| {
            let (lines, error) =
                wave.map_or_else(|error| (Vec::new(), Some(error)), |lines| (lines, None));
            lines.into_iter().map(Ok).chain(error.map(Err))
        })
    }
}

impl Index {
    fn lines_around(
        &self,
        wave: &[Occurrence],
        before: u64,
        after: u64,
    ) -> Result<Vec<Line>, Error> {
        let mut passages: Vec<Passage<'_>> = Vec::new();
        let mut first = 0;
        for (number, (found, line)) in wave.iter().zip(self.line_numbers(wave)?).enumerate() {
            let (document, mut lines) = (
                found.document(),
                line.saturating_sub(before)..line.saturating_add(after).saturating_add(1),
            );
            match passages.pop_if(|last| last.document == document && lines.start <= last.lines.end)
            {
                Some(last) => lines.start = last.lines.start,
                None => first = number,
            }
            passages.push(Passage { document, lines, found: &wave[first..=number] });
        }

        let cover = |passage: &Passage<'_>| {
            Ok((passage.document, self.ruler(passage.document)?.cover(passage.lines.clone())))
        };
        let requests = passages.iter().map(cover).collect::<Result<Vec<_>, Error>>()?;
        let mut lines = Vec::new();
        for ((passage, (_, range)), text) in
            passages.iter().zip(&requests).zip(self.extract_many(&requests)?)
        {
            let (mut start, mut found) = (range.start, passage.found);
            let numbers = self.ruler(passage.document)?.mark_before(start).1..passage.lines.end;
            for (number, piece) in numbers.zip(text.split_inclusive(|&byte| byte == b'\n')) {
                let (text, end) =
                    (piece.strip_suffix(b"\n").unwrap_or(piece), start + piece.len() as u64);
                if number >= passage.lines.start {
                    let own = found
                        .split_off(..found.partition_point(|one| one.start() < end))
                        .unwrap_or_default();
                    let inside =
                        |offset: u64| text.len().min(offset.saturating_sub(start) as usize);
                    let matches =
                        own.iter().map(|one| inside(one.start())..inside(one.end())).collect();
                    lines.push(Line {
                        document: passage.document,
                        number: number + 1,
                        start,
                        text: text.to_vec(),
                        matches,
                    });
                }
                start = end;
            }
        }
        Ok(lines)
    }

    /// The number of newlines before each occurrence. Those after one mark share their decoding.
    fn line_numbers(&self, wave: &[Occurrence]) -> Result<Vec<u64>, Error> {
        let mark = |found: &Occurrence| {
            Ok((*found, self.ruler(found.document())?.mark_before(found.start())))
        };
        let marked = wave.iter().map(mark).collect::<Result<Vec<_>, Error>>()?;
        let groups = || {
            marked.chunk_by(|one, other| (one.0.document(), one.1) == (other.0.document(), other.1))
        };
        let request =
            |(last, (mark, _)): &(Occurrence, (u64, u64))| (last.document(), *mark..last.start());
        let requests: Vec<_> = groups().filter_map(<[_]>::last).map(request).collect();

        let mut numbers = Vec::with_capacity(wave.len());
        for (group, text) in
            groups().zip(self.extract_many(&requests).map_err(|_| Error::Inconsistent)?)
        {
            numbers.extend(group.iter().map(|(found, (mark, newlines))| {
                let passed = text.iter().take((found.start() - mark) as usize);
                newlines.saturating_add(passed.filter(|&&byte| byte == b'\n').count() as u64)
            }));
        }
        Ok(numbers)
    }

    fn ruler(&self, document: DocumentId) -> Result<Ruler<'_>, Error> {
        let found = self.document(document).ok_or(Error::Inconsistent)?;
        let span = found.span();
        Ok(self.segments[found.segment]
            .newlines
            .in_document(found.number as u64, span.start.0..span.end.0))
    }
}
