//! Parts of documents that are decoded in several rounds, and no byte twice.

use std::ops::Range;

use crate::{DocumentId, Error, Index};

/// The parts so far, in order. No two of them touch.
#[derive(Debug, Default)]
pub(super) struct Excerpts(Vec<Excerpt>);

#[derive(Debug)]
struct Excerpt {
    document: DocumentId,
    start: u64,
    text: Vec<u8>,
}

impl Excerpts {
    /// Decodes what is still missing of the `wanted` ranges, all in one batch.
    pub(super) fn extend(
        &mut self,
        index: &Index,
        mut wanted: Vec<(DocumentId, Range<u64>)>,
    ) -> Result<(), Error> {
        wanted.sort_by_key(|(document, range)| (*document, range.start));
        let mut gaps: Vec<(DocumentId, Range<u64>)> = Vec::new();
        // All that is wanted before this place is decoded, or among the gaps.
        let mut reached = (DocumentId(0), 0);
        for (document, range) in wanted {
            let mut start = reached.max((document, range.start)).1;
            for known in &self.0[self
                .0
                .partition_point(|known| (known.document, known.end()) <= (document, start))..]
            {
                if known.document != document || known.start >= range.end {
                    break;
                }
                gaps.push((document, start..known.start));
                start = known.end();
            }
            gaps.push((document, start..range.end));
            reached = (document, start.max(range.end));
        }
        gaps.retain(|(_, gap)| !gap.is_empty());

        let texts = index.extract_many(&gaps).map_err(|_| Error::Inconsistent)?;
        let mut parts = std::mem::take(&mut self.0);
        for ((document, gap), text) in gaps.into_iter().zip(texts) {
            parts.push(Excerpt { document, start: gap.start, text });
        }
        parts.sort_by_key(|part| (part.document, part.start));
        for part in parts {
            match self.0.last_mut() {
                Some(last) if (last.document, last.end()) == (part.document, part.start) => {
                    last.text.extend(part.text)
                }
                _ => self.0.push(part),
            }
        }
        Ok(())
    }

    /// The bytes that are known right before `offset` of `document`, and those from there on.
    pub(super) fn around(&self, document: DocumentId, offset: u64) -> (&[u8], &[u8]) {
        let before =
            self.0.partition_point(|part| (part.document, part.start) <= (document, offset));
        let part = self.0[..before].last().filter(|part| part.document == document);
        part.and_then(|part| part.text.split_at_checked((offset - part.start) as usize))
            .unwrap_or_default()
    }
}

impl Excerpt {
    fn end(&self) -> u64 {
        self.start + self.text.len() as u64
    }
}
