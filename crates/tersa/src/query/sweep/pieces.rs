//! Cutting a segment into pieces of whole lines, which threads can read without knowing of each other.

use std::ops::Range;

use tersa_csa::{Csa, Position};

use super::{Plan, Tuning};
use crate::segment::Segment;

/// A piece has about so many candidates, or so many symbols of the stored text, or of the index.
const CANDIDATES: u64 = 1 << 7;
const STORED_LEN: u64 = 1 << 19;
const DECODED_LEN: u64 = 1 << 18;
/// A piece of a scan has about so many lines at most.
const MAX_LINES: u64 = 1 << 14;

/// Positions that start and end with a line.
#[derive(Debug, Clone)]
pub(in crate::query) struct Piece {
    /// The lines that it answers for.
    pub(in crate::query) own: Range<u64>,
    /// Those, and the lines whose matches have them as their context.
    pub(in crate::query) read: Range<u64>,
}

/// Where one piece ends and the next starts.
#[derive(Debug, Clone, Copy)]
struct Border {
    position: u64,
    /// Where the reading of the earlier piece ends, and where that of the later one starts.
    read_end: u64,
    read_start: u64,
}

impl Border {
    /// A border that no context crosses: between two documents, or anywhere if no context is wanted.
    fn without_context(position: u64) -> Self {
        Self { position, read_end: position, read_start: position }
    }
}

pub(super) struct Cutter<'a> {
    segment: &'a Segment,
    plan: Plan,
    context: (u64, u64),
    /// The candidates or positions in a piece.
    piece_len: u64,
    /// The start of the next piece.
    border: Border,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(
        segment: &'a Segment,
        plan: Plan,
        context: (u64, u64),
        tuning: Tuning,
    ) -> Self {
        let piece_len = tuning.piece_len.unwrap_or(match plan {
            Plan::Candidates(_) => CANDIDATES,
            Plan::Scan(_) if segment.stored_text.is_some() => STORED_LEN,
            Plan::Scan(_) => DECODED_LEN,
        });
        Self { segment, plan, context, piece_len, border: Border::without_context(0) }
    }

    pub(super) fn plan(&self) -> &Plan {
        &self.plan
    }

    /// At least `fewest` pieces if there are that many left, and more until they are as long as `worth` usual ones. A piece
    /// may be far longer than usual, since a line may be a chromosome.
    pub(super) fn next_wave(&mut self, fewest: u64, worth: u64) -> Vec<Piece> {
        let (mut pieces, mut len) = (Vec::new(), 0);
        while ((pieces.len() as u64) < fewest || len < worth * self.piece_len)
            && let Some(piece) = self.next_piece()
        {
            let own_len = match self.plan {
                Plan::Candidates(_) => {
                    self.candidates_before(piece.own.end) - self.candidates_before(piece.own.start)
                }
                Plan::Scan(_) => piece.own.end - piece.own.start,
            };
            len += own_len.max(self.piece_len.div_ceil(4));
            pieces.push(piece);
        }
        pieces
    }

    fn next_piece(&mut self) -> Option<Piece> {
        let (start, wanted_end, limit) = match &self.plan {
            Plan::Candidates(candidates) => {
                candidates.last().filter(|last| last.position >= self.border.read_start)?;
                let later = self.candidates_before(self.border.position) + self.piece_len;
                let wanted_end =
                    candidates.get(later as usize).map_or(u64::MAX, |candidate| candidate.position);
                (self.border, wanted_end, self.segment.csa().len())
            }
            Plan::Scan(runs) => {
                let run = runs.get(runs.partition_point(|run| run.end <= self.border.position))?;
                let start = if run.start > self.border.position {
                    Border::without_context(run.start)
                } else {
                    self.border
                };
                let newlines = &self.segment.newlines;
                let crowded = newlines
                    .block_of(newlines.before_block(start.position).saturating_add(MAX_LINES));
                (
                    start,
                    crowded
                        .map_or(u64::MAX, |block| block.end)
                        .min(start.position + self.piece_len),
                    run.end,
                )
            }
        };
        if start.position >= limit {
            return None;
        }
        let border =
            (wanted_end < limit).then(|| self.seam_near(start.position, wanted_end)).flatten();
        // Only a damaged index has a border outside these bounds.
        let is_sound = |border: &Border| {
            start.position < border.position && border.position <= border.read_end.min(limit)
        };
        self.border = border.filter(is_sound).unwrap_or(Border::without_context(limit));
        Some(Piece {
            own: start.position..self.border.position,
            read: start.read_start.min(start.position)..self.border.read_end,
        })
    }

    /// A border after `start`, near the `wanted` position.
    fn seam_near(&self, start: u64, wanted: u64) -> Option<Border> {
        let (boundaries, newlines) = (self.segment.boundaries(), &self.segment.newlines);
        let (number, _) = boundaries.resolve(Position(wanted))?;
        let document =
            boundaries.range(number).map(|span| span.start.0..span.end.0.saturating_add(1))?;
        if document.start > start {
            return Some(Border::without_context(document.start));
        }
        // A piece has at least as many lines as it reads beyond them, so no line is read more than three times.
        let (before, after) = self.context;
        let fewest = newlines.before_block(start).saturating_add(before).saturating_add(after);
        let mut newline = newlines.before_block(wanted).max(fewest);
        let mut position = self.after_newline(newline, &document);
        while position <= start && newline < fewest.saturating_add(MAX_LINES) {
            newline += 1;
            position = self.after_newline(newline, &document);
        }
        if position == document.end || (before, after) == (0, 0) {
            return Some(Border::without_context(position));
        }
        let read_end = self.after_newline(newline.saturating_add(before), &document);
        let read_start = self.after_newline(newline - after, &document);
        Some(Border { position, read_end, read_start })
    }

    /// The position after the newline that has so many `earlier` ones in the segment, or the nearest end of `document`.
    fn after_newline(&self, earlier: u64, document: &Range<u64>) -> u64 {
        let newlines = &self.segment.newlines;
        let Some(block) = newlines.block_of(earlier).filter(|block| block.start < document.end)
        else {
            return document.end;
        };
        let text = self.segment.searcher().symbols_in(block.clone());
        let in_block = earlier.saturating_sub(newlines.before_block(block.start));
        let offset = memchr::memchr_iter(b'\n', &text).nth(in_block as usize);
        offset
            .map_or(document.end, |offset| block.start + offset as u64 + 1)
            .clamp(document.start, document.end)
    }

    fn candidates_before(&self, position: u64) -> u64 {
        match &self.plan {
            Plan::Candidates(all) => {
                all.partition_point(|candidate| candidate.position < position) as u64
            }
            Plan::Scan(_) => 0,
        }
    }
}
