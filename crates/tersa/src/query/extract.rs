//! Reading documents back from the index.

use std::ops::{Bound, Range, RangeBounds};

use tersa_bits::internal::Phase;
use tersa_bits::parallel;
use tersa_csa::Position;

use crate::segment::Stored;
use crate::{Document, DocumentId, Error, Index};

/// About the number of symbols that one thread decodes at a time.
const TASK_LEN: u64 = 1 << 16;
/// When whole documents are wanted, so many symbols are decoded together.
pub(crate) const BATCH_LEN: u64 = 1 << 22;
/// In such a batch, each document counts as so many symbols more, for the memory of its request.
const PER_REQUEST: u64 = 256;

/// A part of the request with the number `request`, at most a task long.
struct Piece {
    request: usize,
    segment: usize,
    span: Range<Position>,
}

impl Index {
    /// The bytes in `range` of a document; `..` is all of it. About one interleaved step per byte,
    /// unless the index has its [text](crate::Options::with_text), on all threads if they are many.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("fruit", "banana")?;
    /// let index = builder.finish()?;
    /// let fruit = index.documents_named("fruit").next().unwrap();
    /// assert_eq!(index.extract(fruit.id(), 2..)?, b"nana");
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn extract(
        &self,
        document: DocumentId,
        range: impl RangeBounds<u64>,
    ) -> Result<Vec<u8>, Error> {
        Ok(self.extract_many(&[(document, self.bounded(document, range))])?.swap_remove(0))
    }

    /// The offsets that `range` stands for in `document`.
    pub(crate) fn bounded(&self, document: DocumentId, range: impl RangeBounds<u64>) -> Range<u64> {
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
        start..end
    }

    /// The result of [`extract`](Self::extract) for each document and range, interleaved.
    pub fn extract_many(
        &self,
        requests: &[(DocumentId, Range<u64>)],
    ) -> Result<Vec<Vec<u8>>, Error> {
        self.extract_symbols(requests)
    }

    /// The same for bytes or tokens, whichever it holds.
    pub(crate) fn extract_symbols<S: Stored>(
        &self,
        requests: &[(DocumentId, Range<u64>)],
    ) -> Result<Vec<Vec<S>>, Error> {
        let mut pieces = self.pieces(requests)?;
        pieces.sort_by_key(|piece| piece.segment);
        for piece in &pieces {
            self.segments[piece.segment].expect_extraction(piece.span.end - piece.span.start);
        }
        let tasks = tasks(&pieces);
        let decoded = parallel::map(&tasks, |task| {
            let spans: Vec<_> = task.iter().map(|piece| piece.span.clone()).collect();
            S::extract(&self.segments[task[0].segment], &spans)
        });

        let mut texts = vec![Vec::new(); requests.len()];
        for (task, decoded) in tasks.into_iter().zip(decoded) {
            for (piece, bytes) in task.iter().zip(decoded.ok_or(Error::Inconsistent)?) {
                match &mut texts[piece.request] {
                    text if text.is_empty() => *text = bytes,
                    text => text.extend(bytes),
                }
            }
        }
        Ok(texts)
    }

    /// Hands each of `documents` with its content to `take`, in order.
    pub(crate) fn extract_each<'a, S: Stored>(
        &'a self,
        documents: &mut dyn Iterator<Item = Document<'a>>,
        take: &mut dyn FnMut(Document<'a>, Vec<S>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let _phase = Phase::counted("Extracting", self.symbol_count());
        let mut documents = documents.peekable();
        while let Some(first) = documents.next() {
            if first.len() >= BATCH_LEN {
                take(first, self.extract_long(first)?)?;
                continue;
            }
            let (mut batch, mut len) = (vec![first], first.len());
            while let Some(next) = documents.next_if(|next| len + next.len() < BATCH_LEN) {
                batch.push(next);
                len += next.len() + PER_REQUEST;
            }
            let requests: Vec<_> = batch.iter().map(|one| (one.id(), 0..one.len())).collect();
            for (document, content) in batch.into_iter().zip(self.extract_symbols(&requests)?) {
                Phase::advance(document.len());
                take(document, content)?;
            }
        }
        Ok(())
    }

    /// A long document, decoded a batch at a time so that it is never held twice. There is room for the
    /// separator that a build appends.
    fn extract_long<S: Stored>(&self, document: Document<'_>) -> Result<Vec<S>, Error> {
        let mut content = Vec::with_capacity(document.len() as usize + 1);
        for start in (0..document.len()).step_by(BATCH_LEN as usize) {
            let end = document.len().min(start + BATCH_LEN);
            content
                .extend(self.extract_symbols::<S>(&[(document.id(), start..end)])?.swap_remove(0));
            Phase::advance(end - start);
        }
        Ok(content)
    }

    fn pieces(&self, requests: &[(DocumentId, Range<u64>)]) -> Result<Vec<Piece>, Error> {
        let mut pieces = Vec::with_capacity(requests.len());
        for (request, (id, range)) in requests.iter().enumerate() {
            let document = self.document(*id).ok_or(Error::NoDocument(*id))?;
            let Range { mut start, end } = Error::part_of(document.span(), range.clone())?;
            while start < end {
                let span = start..end.min(start + TASK_LEN);
                start = span.end;
                pieces.push(Piece { request, segment: document.segment, span });
            }
        }
        Ok(pieces)
    }
}

/// Groups `pieces`, which are sorted by segment, into tasks. A task stays within one segment, and ends
/// once it has enough symbols.
fn tasks(pieces: &[Piece]) -> Vec<&[Piece]> {
    let (mut tasks, mut first, mut len) = (Vec::new(), 0, 0);
    for (number, piece) in pieces.iter().enumerate() {
        len += piece.span.end - piece.span.start;
        if len >= TASK_LEN
            || pieces.get(number + 1).is_none_or(|next| next.segment != piece.segment)
        {
            tasks.push(&pieces[first..=number]);
            (first, len) = (number + 1, 0);
        }
    }
    tasks
}
