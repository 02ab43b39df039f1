//! The lines of a search, decoded a batch of occurrences at a time.

use std::iter::Peekable;
use std::{mem, vec};

use crate::{DocumentId, Error, Index, Line, Matches, Occurrence, SortedOccurrences};

/// The occurrences whose lines are decoded together.
const BATCH_LEN: usize = 1 << 12;

impl<'a> Matches<'a> {
    /// Each line in which an occurrence of any pattern starts, once and in order, with so many lines
    /// `before` and `after` it. Only `\n` ends a line.
    ///
    /// It first looks up all occurrences, which takes 16 bytes for each. Then it decodes the lines in
    /// batches, on all threads. Each group of adjacent lines costs its own length and some 64 bytes
    /// more, wherever in its document it lies.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("main.rs", "use std::fs;\n\nfn main() {}\n")?;
    /// let index = builder.finish()?;
    /// let line = index.search(&["main"]).lines(0, 0).next().unwrap()?;
    /// assert_eq!((line.number(), line.text()), (3, &b"fn main() {}"[..]));
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn lines(
        self,
        before: u64,
        after: u64,
    ) -> impl Iterator<Item = Result<Line, Error>> + use<'a> {
        Lines {
            index: self.index,
            occurrences: self.sorted_as_one().peekable(),
            before,
            after,
            ready: Vec::new().into_iter(),
            held_back: Vec::new(),
            next_place: (DocumentId(0), 0),
        }
    }
}

/// The last line of a batch that has an occurrence may have more in the next batch. So that line and
/// those after it are not given yet, and its occurrences go into the next batch again.
struct Lines<'a> {
    index: &'a Index,
    occurrences: Peekable<SortedOccurrences<'a>>,
    before: u64,
    after: u64,
    /// The lines of the last batch that have not been given yet.
    ready: vec::IntoIter<Line>,
    /// The occurrences in the line that has been held back.
    held_back: Vec<Occurrence>,
    /// The document and the number of that line. All lines before it have been given.
    next_place: (DocumentId, u64),
}

impl Lines<'_> {
    /// The lines that the next batch completes, unless there are no more occurrences.
    fn next_batch(&mut self) -> Result<Option<Vec<Line>>, Error> {
        let mut batch = mem::take(&mut self.held_back);
        // A batch at least doubles, so a line with very many occurrences is decoded few times.
        batch.extend(self.occurrences.by_ref().take(BATCH_LEN.max(batch.len())));
        let Some(last) = batch.last().copied() else { return Ok(None) };

        let mut lines = self.index.lines_around(&batch, self.before, self.after)?;
        lines.retain(|line| line.place() >= self.next_place);
        if self.occurrences.peek().is_some()
            && let Some(open) = lines.iter().rposition(|line| !line.matches().is_empty())
            && lines[open].document() == last.document()
        {
            self.held_back =
                batch.split_off(batch.len().saturating_sub(lines[open].matches().len()));
            self.next_place = lines[open].place();
            lines.truncate(open);
        }
        Ok(Some(lines))
    }
}

impl Iterator for Lines<'_> {
    type Item = Result<Line, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(line) = self.ready.next() {
                return Some(Ok(line));
            }
            match self.next_batch() {
                Ok(lines) => self.ready = lines?.into_iter(),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}
