//! The text around some positions, with whole lines or whole matches in it.
//!
//! Nobody knows where a line ends before it is decoded, and each symbol from an index is a read at a random place. So a
//! stretch starts as short as can be, and grows in rounds:
//!
//! ```text
//! want the cell of each position
//! loop:
//!     join the wanted spans that touch, and decode what is missing of them in one batch
//!     for each stretch in which the margin does not end, want half as much again on that side
//! ```

mod decode;
mod margin;

use std::ops::Range;

use crate::Searcher;
pub use margin::Margin;

/// Decoding starts at an inverse sample, and by default those are so far apart.
const CELL_LEN: usize = 64;

/// Consecutive symbols of the text. Its start, its end or a position between them is a multiple of 128. The facade counts
/// newlines up to those, and so can number its lines without decoding more.
#[derive(Debug, Clone, Default)]
pub struct Stretch {
    start: usize,
    /// A separator stands as a zero.
    text: Vec<u8>,
    /// Their offsets, in order.
    separators: Vec<usize>,
    /// The positions that were asked for, from the first to the last.
    core: Range<usize>,
    /// Where the margin around those starts and ends, once that is known.
    window_start: Option<usize>,
    window_end: Option<usize>,
}

/// The part of a [`Stretch`] that lies in one document.
#[derive(Debug, Clone)]
pub struct Passage<'a> {
    /// The position of its first byte.
    pub start: u64,
    /// Its bytes.
    pub text: &'a [u8],
    /// Those that were asked for, with their margin. There is at least one.
    pub window: Range<usize>,
}

impl Passage<'_> {
    /// The window without a newline at its end, after which no line starts.
    pub fn searched(&self) -> Range<usize> {
        let has_newline = self.text[self.window.end - 1] == b'\n';
        self.window.start..self.window.end - usize::from(has_newline)
    }
}

impl Stretch {
    /// The position of its first byte, and all its bytes.
    pub fn text(&self) -> (u64, &[u8]) {
        (self.start as u64, &self.text)
    }

    /// The positions that were asked for, with their margin.
    pub fn window(&self) -> Range<u64> {
        self.window_start.unwrap_or(self.start) as u64..self.window_end.unwrap_or(self.end()) as u64
    }

    /// Its part in each document that the window touches, in order.
    pub fn passages(&self) -> impl Iterator<Item = Passage<'_>> {
        let window = self.window();
        (0..=self.separators.len()).filter_map(move |number| {
            let offsets = self.document(number);
            let (start, end) =
                ((self.start + offsets.start) as u64, (self.start + offsets.end) as u64);
            let inside = |position: u64| (position.clamp(start, end) - start) as usize;
            let window = inside(window.start)..inside(window.end);
            (!window.is_empty()).then(|| Passage { start, text: &self.text[offsets], window })
        })
    }

    fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// The offsets that have so many separators before them, and are none themselves.
    fn document(&self, separators: usize) -> Range<usize> {
        let start = separators.checked_sub(1).map_or(0, |before| self.separators[before] + 1);
        start..self.separators.get(separators).copied().unwrap_or(self.text.len())
    }

    /// Looks for the ends of the window, within `bounds`. Gives the span that the next round should have.
    fn settle(&mut self, margin: &Margin, bounds: &Range<usize>) -> Range<usize> {
        let mut wanted = self.start..self.end();
        if self.window_start.is_none() {
            let offset = self.core.start - self.start;
            let before = self.separators.partition_point(|&separator| separator < offset);
            let text = &self.text[self.document(before).start..offset];
            let is_all = before > 0 || self.start <= bounds.start;
            match margin.len_before(text).or(is_all.then_some(text.len())) {
                Some(len) => self.window_start = Some(bounds.start.max(self.core.start - len)),
                None => wanted.start = self.start.saturating_sub(offset / 2 + 1),
            }
        }
        if self.window_end.is_none() {
            let last = self.core.end - 1;
            let before =
                self.separators.partition_point(|&separator| separator < last - self.start);
            let text = &self.text[last - self.start..self.document(before).end];
            let is_all = before < self.separators.len() || self.end() >= bounds.end;
            match margin.len_from(text).or(is_all.then_some(text.len())) {
                Some(len) => self.window_end = Some(bounds.end.min(last + len)),
                None => wanted.end += text.len() / 2 + 1,
            }
        }
        wanted
    }

    /// Takes in the stretch that starts where this one ends.
    fn append(&mut self, next: Self) {
        if self.text.is_empty() {
            *self = next;
            return;
        }
        self.separators.extend(next.separators.iter().map(|offset| offset + self.text.len()));
        self.text.extend_from_slice(&next.text);
        if self.core.is_empty() {
            (self.core.start, self.window_start) = (next.core.start, next.window_start);
        }
        if !next.core.is_empty() {
            (self.core.end, self.window_end) = (next.core.end, next.window_end);
        }
    }
}

impl Searcher<'_> {
    /// The stretches that hold the rising `positions`, each with `margin` around it as far as that lies within `bounds`.
    /// Some hundred steps for each position, or the cost of their text if they are dense.
    #[doc(hidden)]
    pub fn stretches_around(
        &self,
        positions: impl IntoIterator<Item = u64>,
        margin: Margin,
        bounds: Range<u64>,
    ) -> Vec<Stretch> {
        // Positions in one block of the stored text share its cost.
        let block_len = self.text.map_or(1, |text| text.block_len() as u64);
        let mut spans: Vec<Range<u64>> = Vec::new();
        for position in positions {
            match spans.last_mut() {
                Some(last) if last.start / block_len == position / block_len => {
                    last.end = position + 1
                }
                _ => spans.push(position..position.saturating_add(1)),
            }
        }
        self.stretches_over(spans, margin, bounds)
    }

    /// Likewise for `spans`, which are disjoint and in order.
    #[doc(hidden)]
    pub fn stretches_over(
        &self,
        spans: impl IntoIterator<Item = Range<u64>>,
        margin: Margin,
        bounds: Range<u64>,
    ) -> Vec<Stretch> {
        let bounds = bounds.start as usize..self.len().min(bounds.end as usize);
        let (mut cores, mut wanted): (Vec<Range<usize>>, Vec<Range<usize>>) = Default::default();
        for span in spans {
            let core = bounds.start.max(span.start as usize)..bounds.end.min(span.end as usize);
            if core.is_empty() {
                continue;
            }
            let cells = self.whole_cells(core.clone());
            match cores.last_mut().zip(wanted.last_mut()) {
                Some((last, last_cells)) if cells.start <= last_cells.end => {
                    (last.end, *last_cells) =
                        (core.end, last_cells.start.min(cells.start)..cells.end);
                }
                _ => {
                    cores.push(core);
                    wanted.push(cells);
                }
            }
        }
        let mut stretches = self.decode_stretches(&wanted);
        for (stretch, core) in stretches.iter_mut().zip(cores) {
            stretch.core = core;
        }

        loop {
            let wanted: Vec<_> =
                stretches.iter_mut().map(|stretch| stretch.settle(&margin, &bounds)).collect();
            let gaps = gaps(&stretches, wanted.into_iter().map(|span| self.whole_cells(span)));
            if gaps.is_empty() {
                return stretches;
            }
            let mut parts = std::mem::take(&mut stretches);
            parts.extend(self.decode_stretches(&gaps));
            parts.sort_by_key(|part| part.start);
            for part in parts {
                match stretches.last_mut() {
                    Some(last) if last.end() == part.start => last.append(part),
                    _ => stretches.push(part),
                }
            }
        }
    }

    /// `span`, widened to whole cells. At the end of the text it takes in the last multiple of 128.
    fn whole_cells(&self, span: Range<usize>) -> Range<usize> {
        let (len, end) = (self.len(), span.end.next_multiple_of(CELL_LEN));
        let start = span.start / CELL_LEN * CELL_LEN;
        if end <= len { start..end } else { start.min(len / (2 * CELL_LEN) * (2 * CELL_LEN))..len }
    }
}

/// What is missing between `stretches` for each to have its `wanted` span. A span reaches no further than the next stretch,
/// with which it is then joined.
fn gaps(stretches: &[Stretch], wanted: impl Iterator<Item = Range<usize>>) -> Vec<Range<usize>> {
    let (mut gaps, mut covered) = (Vec::new(), 0);
    for (number, (stretch, span)) in stretches.iter().zip(wanted).enumerate() {
        let next_start = stretches.get(number + 1).map_or(usize::MAX, |next| next.start);
        gaps.push(span.start.max(covered)..stretch.start);
        covered = span.end.min(next_start);
        gaps.push(stretch.end()..covered);
    }
    gaps.retain(|gap| !gap.is_empty());
    gaps
}
