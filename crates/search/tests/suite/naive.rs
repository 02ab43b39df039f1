//! A scan and a dynamic programme, straight from the definitions.

use std::ops::Range;

/// A pattern, the offsets at which it may have errors, and what its symbols match.
pub(crate) struct Sought<'a> {
    pub(crate) pattern: &'a [u8],
    pub(crate) free: Range<usize>,
    pub(crate) matches: &'a dyn Fn(u8, u8) -> bool,
}

const FAR: u32 = 1 << 20;

impl Sought<'_> {
    fn cost(&self, offset: usize) -> u32 {
        if self.free.contains(&offset) { 1 } else { FAR }
    }

    pub(crate) fn mismatches(&self, window: &[u8]) -> u32 {
        let differs = |&offset: &usize| !(self.matches)(self.pattern[offset], window[offset]);
        (0..window.len()).filter(differs).map(|offset| self.cost(offset)).sum()
    }

    /// The edit distance to each prefix of `text`.
    pub(crate) fn edits_to_prefixes(&self, text: &[u8]) -> Vec<u32> {
        let len = self.pattern.len();
        // Nothing may be inserted inside the fixed part, nor at its outer end.
        let is_open = |gap: usize| {
            (self.free.start..=self.free.end).contains(&gap) && (gap > 0 || self.free.start == 0)
        };
        let insertion = |gap: usize| if is_open(gap) { 1 } else { FAR };
        let mut column = vec![0; len + 1];
        for offset in 0..len {
            column[offset + 1] = FAR.min(column[offset] + self.cost(offset));
        }
        let mut distances = vec![column[len]];
        for &symbol in text {
            let last = column.clone();
            column[0] = FAR.min(last[0] + insertion(0));
            for offset in 0..len {
                let substitution = if (self.matches)(self.pattern[offset], symbol) {
                    0
                } else {
                    self.cost(offset)
                };
                let ways = [
                    last[offset] + substitution,
                    column[offset] + self.cost(offset),
                    last[offset + 1] + insertion(offset + 1),
                ];
                column[offset + 1] = ways.into_iter().fold(FAR, u32::min);
            }
            distances.push(column[len]);
        }
        distances
    }

    /// The start, the end and the distance of every substring of `text` that is within `errors`.
    pub(crate) fn all_within(
        &self,
        text: &[u8],
        errors: u32,
        has_indels: bool,
    ) -> Vec<(usize, usize, u32)> {
        let (mut found, len) = (Vec::new(), self.pattern.len());
        for start in 0..text.len() {
            if has_indels {
                let distances = self
                    .edits_to_prefixes(&text[start..text.len().min(start + len + errors as usize)]);
                found.extend(
                    distances
                        .into_iter()
                        .enumerate()
                        .map(|(len, distance)| (start, start + len, distance)),
                );
            } else if let Some(window) = text.get(start..start + len) {
                found.push((start, start + len, self.mismatches(window)));
            }
        }
        found.retain(|&(.., distance)| distance <= errors);
        found
    }
}

pub(crate) fn count(documents: &[Vec<u8>], string: &[u8]) -> u64 {
    documents
        .iter()
        .map(|document| document.windows(string.len()).filter(|&at| at == string).count() as u64)
        .sum()
}

pub(crate) fn matching_statistics(documents: &[Vec<u8>], query: &[u8]) -> Vec<u64> {
    let mut longest = vec![0; query.len()];
    for document in documents {
        let mut shared = vec![0; document.len() + 1];
        for offset in (0..query.len()).rev() {
            for at in 0..document.len() {
                shared[at] = if document[at] == query[offset] { shared[at + 1] + 1 } else { 0 };
                longest[offset] = longest[offset].max(shared[at]);
            }
        }
    }
    longest
}
