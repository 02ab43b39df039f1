//! Reading documents back from the index.

use std::ops::{Bound, Range, RangeBounds};

use rayon::prelude::*;
use tersa_csa::{Csa, Position, Text};

use crate::{Document, DocumentId, Error, Index};

/// About the number of symbols that one thread decodes at a time.
const TASK_LEN: u64 = 1 << 16;
/// The symbols that are decoded together when whole documents are wanted, and what a request counts as.
const WAVE_LEN: u64 = 1 << 22;
const PER_REQUEST: u64 = 256;

/// A part of the request with the number `request`, at most a task long.
struct Piece {
    request: usize,
    segment: usize,
    span: Range<Position>,
}

impl Index {
    /// The bytes in `range` of a document; `..` is all of it. About one interleaved step per byte,
    /// on all threads if they are many.
    pub fn extract(
        &self,
        document: DocumentId,
        range: impl RangeBounds<u64>,
    ) -> Result<Vec<u8>, Error> {
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(&last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => self.document(document).map_or(0, |document| document.len()),
        };
        Ok(self.extract_many(&[(document, start..end)])?.swap_remove(0))
    }

    /// The result of [`extract`](Self::extract) for each document and range, interleaved.
    pub fn extract_many(
        &self,
        requests: &[(DocumentId, Range<u64>)],
    ) -> Result<Vec<Vec<u8>>, Error> {
        let mut pieces = self.pieces(requests)?;
        pieces.sort_by_key(|piece| piece.segment);
        let mut len = 0;
        let batches = pieces.chunk_by(|one, next| {
            len += one.span.end.0 - one.span.start.0;
            let goes_on = one.segment == next.segment && len < TASK_LEN;
            len *= u64::from(goes_on);
            goes_on
        });
        let decode = |batch: &[Piece]| {
            let spans: Vec<_> = batch.iter().map(|piece| piece.span.clone()).collect();
            self.segments[batch[0].segment].csa().extract_many(&spans)
        };
        let decoded: Option<Vec<Vec<Vec<u8>>>> = match batches.collect::<Vec<_>>() {
            batches if batches.len() == 1 => decode(batches[0]).map(|texts| vec![texts]),
            batches => batches.into_par_iter().map(decode).collect(),
        };

        let mut texts = vec![Vec::new(); requests.len()];
        for (piece, bytes) in
            pieces.iter().zip(decoded.ok_or(Error::Inconsistent)?.into_iter().flatten())
        {
            match &mut texts[piece.request] {
                text if text.is_empty() => *text = bytes,
                text => text.extend(bytes),
            }
        }
        Ok(texts)
    }

    /// The empirical [entropies](tersa_csa::entropies) H₀ to Hₖ of the documents, in bits per symbol,
    /// for k = `order`. It extracts and sorts all of them, in about the time and memory of two builds.
    pub fn entropies(&self, order: u8) -> Result<Vec<f64>, Error> {
        self.check_analysis()?;
        let mut text = Text::new();
        self.extract_each(self.documents(), |_, content| {
            text.push_owned(content);
            Ok(())
        })?;
        Ok(tersa_csa::entropies(text, order))
    }

    /// Hands each of `documents` to `take`, in order.
    pub(crate) fn extract_each<'a>(
        &'a self,
        documents: impl Iterator<Item = Document<'a>>,
        mut take: impl FnMut(Document<'a>, Vec<u8>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut documents = documents.peekable();
        while let Some(first) = documents.next() {
            let (mut wave, mut len) = (vec![first], first.len());
            while let Some(next) = documents.next_if(|next| len + next.len() < WAVE_LEN) {
                wave.push(next);
                len += next.len() + PER_REQUEST;
            }
            // Only a document that is alone can be longer than a wave.
            let requests: Vec<_> =
                wave.iter().map(|one| (one.id(), 0..one.len().min(WAVE_LEN))).collect();
            for (document, mut content) in wave.into_iter().zip(self.extract_many(&requests)?) {
                content.reserve_exact((document.len() as usize + 1).saturating_sub(content.len()));
                for start in (WAVE_LEN..document.len()).step_by(WAVE_LEN as usize) {
                    content.extend(
                        self.extract(document.id(), start..document.len().min(start + WAVE_LEN))?,
                    );
                }
                take(document, content)?;
            }
        }
        Ok(())
    }

    fn pieces(&self, requests: &[(DocumentId, Range<u64>)]) -> Result<Vec<Piece>, Error> {
        let mut pieces = Vec::with_capacity(requests.len());
        for (request, (id, range)) in requests.iter().enumerate() {
            let document = self.document(*id).ok_or(Error::NoDocument(*id))?;
            let Range { start: Position(first), end } =
                Error::part_of(document.span(), range.clone())?;
            pieces.extend((first..end.0).step_by(TASK_LEN as usize).map(|start| Piece {
                request,
                segment: document.segment,
                span: Position(start)..end.min(Position(start + TASK_LEN)),
            }));
        }
        Ok(pieces)
    }
}
