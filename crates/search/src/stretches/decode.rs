//! Decoding spans, each from the source that is faster for it.

use std::ops::Range;

use tersa_bits::parallel;
use tersa_csa::internal::Excerpts;

use super::Stretch;
use crate::Searcher;

/// A longer span is decoded on all threads, in parts of this length.
const PART_LEN: usize = 1 << 21;

impl Searcher<'_> {
    /// The text at these `positions`, as far as there is any, with a zero for each separator. Linear time.
    #[doc(hidden)]
    pub fn symbols_in(&self, positions: Range<u64>) -> Vec<u8> {
        let end = self.len().min(positions.end as usize);
        let span = end.min(positions.start as usize)..end;
        self.decode_stretches(&[span]).swap_remove(0).text
    }

    /// A stretch for each of `spans`, which lie within the text.
    pub(super) fn decode_stretches(&self, spans: &[Range<usize>]) -> Vec<Stretch> {
        // Short spans come from the index in one batch, so that their reads overlap.
        let batched: Vec<Range<usize>> =
            spans.iter().filter(|span| self.is_batched(span)).cloned().collect();
        let mut excerpts = Excerpts::default();
        self.index.decode(&batched, &mut excerpts);

        let (mut stretches, mut taken) = (Vec::with_capacity(spans.len()), 0);
        for span in spans {
            let (mut text, mut separators);
            if self.is_batched(span) {
                let excerpt = excerpts.get(taken);
                (text, separators, taken) = (excerpt.0.to_vec(), excerpt.1.to_vec(), taken + 1);
            } else {
                text = vec![0; span.len()];
                let parts = text.chunks_mut(PART_LEN).zip((0..).step_by(PART_LEN));
                separators = parallel::map(parts, |(part, offset)| {
                    let mut found = self.decode_part(span.start + offset, part);
                    found.iter_mut().for_each(|inside| *inside = inside.wrapping_add(offset));
                    found
                })
                .concat();
            }
            // Only a damaged index gives them out of order, or outside the span.
            separators.retain(|&offset| offset < text.len());
            separators.sort_unstable();
            separators.dedup();
            for &offset in &separators {
                text[offset] = 0;
            }
            stretches.push(Stretch { start: span.start, text, separators, ..Stretch::default() });
        }
        stretches
    }

    fn is_batched(&self, span: &Range<usize>) -> bool {
        let limit = self.text.map_or(PART_LEN, |text| text.steps_per_read() as usize / 2);
        span.len() <= limit
    }

    /// Fills `into` with the text from `start` on, and gives the offsets of the separators there.
    fn decode_part(&self, start: usize, into: &mut [u8]) -> Vec<usize> {
        if let Some(text) = self.text {
            return text.decode_span(start, into);
        }
        let mut excerpts = Excerpts::default();
        self.index.decode(std::slice::from_ref(&(start..start + into.len())), &mut excerpts);
        let (symbols, separators) = excerpts.get(0);
        into.copy_from_slice(symbols);
        separators.to_vec()
    }
}
