//! Reading the text in which matches can be, in order and in bounded memory.
//!
//! For each segment a [`Plan`] says what to read: the text around some candidates, or whole documents. That is cut into
//! [`Piece`]s of whole lines. A *wave* is a few pieces for each thread, which decode them and do a job on the text.

mod pieces;
mod plan;

use std::ops::Range;
use std::sync::Arc;

use tersa_bits::internal::thread_count;
use tersa_bits::parallel;
use tersa_csa::Position;
use tersa_search::internal::{Margin, Passage, Stretch};

use crate::{Document, DocumentId, Index};
use pieces::Cutter;
pub(super) use pieces::Piece;
pub(super) use plan::{Candidate, Plan, Sought};

/// A full wave has so many pieces for each thread. The first is shorter, since few matches may be wanted.
const PIECES_PER_THREAD: u64 = 8;

/// Whether a document is to be read.
pub(super) type Filter<'a> = Arc<dyn Fn(Document<'_>) -> bool + Send + Sync + 'a>;

/// Choices that change no answer, by which tests reach every way and every border with short texts.
#[derive(Debug, Clone, Copy, Default)]
pub struct Tuning {
    /// The price of a scan, in search steps.
    pub scan_price: Option<u64>,
    /// The positions or candidates in a piece.
    pub piece_len: Option<u64>,
}

/// What is read, and which of it.
#[derive(Clone)]
pub(super) struct Scope<'a> {
    pub(super) index: &'a Index,
    pub(super) filter: Option<Filter<'a>>,
    /// The lines before and after a match that are wanted with it.
    pub(super) context: (u64, u64),
}

impl<'a> Scope<'a> {
    pub(super) fn all_of(index: &'a Index) -> Self {
        Self { index, filter: None, context: (0, 0) }
    }

    /// The document that `segment` stores under `number`, if it is to be read.
    fn document(&self, segment: usize, number: DocumentId) -> Option<Document<'a>> {
        let document = self.index.stored(segment, number.0 as usize)?;
        self.filter.as_ref().is_none_or(|filter| filter(document)).then_some(document)
    }
}

/// The state of a reading of all segments.
pub(super) struct Sweep<'a> {
    scope: Scope<'a>,
    /// The segments that have been begun, and what is left of the last.
    begun: usize,
    cutter: Option<Cutter<'a>>,
    pieces_per_thread: u64,
}

impl<'a> Sweep<'a> {
    pub(super) fn new(scope: Scope<'a>) -> Self {
        Self { scope, begun: 0, cutter: None, pieces_per_thread: 1 }
    }

    /// What `job` makes of each piece of the next wave, in order. There is none after the last.
    pub(super) fn next_wave<T: Send>(
        &mut self,
        sought: &dyn Sought,
        job: impl Fn(Reading<'_, 'a>) -> T + Sync,
    ) -> Option<Vec<T>> {
        let pieces = self.next_pieces(sought)?;
        let (scope, segment, plan) = (&self.scope, self.begun - 1, self.cutter.as_ref()?.plan());
        Some(parallel::map(pieces, |piece| job(Reading { scope, segment, plan, piece })))
    }

    fn next_pieces(&mut self, sought: &dyn Sought) -> Option<Vec<Piece>> {
        let threads = thread_count() as u64;
        loop {
            if let Some(cutter) = &mut self.cutter {
                let pieces = cutter.next_wave(threads, threads * self.pieces_per_thread);
                if !pieces.is_empty() {
                    self.pieces_per_thread = PIECES_PER_THREAD.min(2 * self.pieces_per_thread);
                    return Some(pieces);
                }
            }
            self.cutter = None;
            let segment = self.scope.index.segments.get(self.begun)?;
            let plan = Plan::new(&self.scope, self.begun, sought);
            self.cutter =
                Some(Cutter::new(segment, plan, self.scope.context, self.scope.index.tuning));
            self.begun += 1;
        }
    }
}

/// One piece, about to be read.
pub(super) struct Reading<'r, 'a> {
    scope: &'r Scope<'a>,
    segment: usize,
    plan: &'r Plan,
    pub(super) piece: Piece,
}

/// The decoded text of one document in a piece.
pub(super) struct Excerpt<'s, 'a> {
    pub(super) document: Document<'a>,
    /// The position at which the document starts.
    pub(super) origin: u64,
    stretch: &'s Stretch,
    pub(super) passage: Passage<'s>,
}

impl Excerpt<'_, '_> {
    /// The newlines of the document before this `offset` of the passage.
    pub(super) fn newlines_before(&self, offset: usize) -> u64 {
        let newlines = &self.document.segment().newlines;
        let decode = |range| self.document.segment().searcher().symbols_in(range);
        let in_segment = newlines.before(self.passage.start + offset as u64, self.stretch, decode);
        in_segment.saturating_sub(newlines.before_document(self.document.number as u64))
    }
}

impl<'r, 'a> Reading<'r, 'a> {
    /// The candidates in the piece, unless it is scanned.
    pub(super) fn candidates(&self) -> Option<&'r [Candidate]> {
        let Plan::Candidates(all) = self.plan else { return None };
        let rank = |position: u64| all.partition_point(|candidate| candidate.position < position);
        all.get(rank(self.piece.read.start)..rank(self.piece.read.end))
    }

    /// Decodes the piece, or `margin` around each of its candidates, and calls `job` on what each document has of that.
    pub(super) fn read(&self, margin: Margin, job: &mut dyn FnMut(Excerpt<'_, 'a>)) {
        let segment = &self.scope.index.segments[self.segment];
        let (searcher, bounds): (_, Range<u64>) = (segment.searcher(), self.piece.read.clone());
        let stretches = match self.candidates() {
            Some(candidates) => {
                segment.expect_excerpts(candidates.len() as u64);
                searcher.stretches_around(
                    candidates.iter().map(|candidate| candidate.position),
                    margin,
                    bounds,
                )
            }
            None => {
                segment.expect_extraction(bounds.end - bounds.start);
                searcher.stretches_over([bounds.clone()], Margin::of_lines(0, 0), bounds)
            }
        };
        for stretch in &stretches {
            for passage in stretch.passages() {
                let Some((number, offset)) = segment.boundaries().resolve(Position(passage.start))
                else {
                    continue;
                };
                // A scan has only documents that passed the filter, but a stretch may span others between its candidates.
                let document = match self.plan {
                    Plan::Scan(_) => self.scope.index.stored(self.segment, number.0 as usize),
                    Plan::Candidates(_) => self.scope.document(self.segment, number),
                };
                if let Some(document) = document {
                    job(Excerpt { document, origin: passage.start - offset, stretch, passage });
                }
            }
        }
    }
}
