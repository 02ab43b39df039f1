//! The longest substring that many documents share.
//!
//! Its occurrences are consecutive rows. So a window slides over the rows, as short as it can be with
//! enough documents in it, and a queue keeps the least LCP entry inside.

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use tersa_csa::{Position, Symbol};

use super::{Arrays, EnhancedSuffixArray};

impl<S: Symbol> EnhancedSuffixArray<S> {
    /// A longest substring that at least `min_documents` documents hold: its first occurrence in each
    /// document that does, in order. There are none if it would be empty. O(n lg d) for d documents.
    ///
    /// ```
    /// # use tersa_cst::EnhancedSuffixArray;
    /// # use tersa_cst::csa::{Options, Position, Text};
    /// let text: Text = ["banana", "ananas"].into_iter().collect();
    /// let places = EnhancedSuffixArray::new(text, &Options::new())?.longest_common_substring(2);
    /// assert_eq!(places, [Position(1)..Position(6), Position(7)..Position(12)]); // anana
    /// # Ok::<(), tersa_cst::Error>(())
    /// ```
    pub fn longest_common_substring(&self, min_documents: u64) -> Vec<Range<Position>> {
        let arrays = &*self.0;
        let found = match min_documents {
            0 | 1 => arrays.longest_document(),
            _ => arrays.deepest_window(min_documents),
        };
        let Some((len @ 1.., row)) = found else { return Vec::new() };
        let mut firsts = BTreeMap::new();
        for start in arrays.minima.widen(row..row + 1, len).map(|row| arrays.position(row)) {
            let first = firsts.entry(arrays.document(start)).or_insert(start);
            *first = start.min(*first);
        }
        firsts
            .into_values()
            .map(|start| Position(start as u64)..Position(start.saturating_add(len) as u64))
            .collect()
    }
}

impl<S: Symbol> Arrays<S> {
    /// The length and the row of the longest document.
    fn longest_document(&self) -> Option<(usize, usize)> {
        let span = self.documents().min_by_key(|span| Reverse(span.len()))?;
        Some((span.len(), (0..self.len()).find(|&row| self.position(row) == span.start)?))
    }

    /// The greatest LCP of any window of rows that come from so many documents, and one of its rows.
    fn deepest_window(&self, min_documents: u64) -> Option<(usize, usize)> {
        let mut counts = vec![0usize; self.sorted.separators().len()];
        // The document of each row in the window, and the number of different ones.
        let (mut documents, mut present) = (VecDeque::new(), 0);
        // The rows after the window's first whose entries are less than all later ones.
        let mut lows: VecDeque<usize> = VecDeque::new();
        let mut best = None;
        for row in 0..self.len() {
            while lows.pop_back_if(|low| self.minima.lcp(*low) >= self.minima.lcp(row)).is_some() {}
            lows.push_back(row);
            let document = self.document(self.position(row));
            documents.push_back(document);
            counts[document] += 1;
            present += u64::from(counts[document] == 1);

            // The window drops its first row for as long as it can spare that row's document.
            while let Some(first) =
                documents.pop_front_if(|first| counts[*first] > 1 || present > min_documents)
            {
                counts[first] -= 1;
                present -= u64::from(counts[first] == 0);
            }
            while lows.pop_front_if(|low| *low + documents.len() <= row + 1).is_some() {}
            if let Some(&low) = lows.front().filter(|_| present == min_documents) {
                best = best.max(Some((self.minima.lcp(low), Reverse(row))));
            }
        }
        best.map(|(len, Reverse(row))| (len, row))
    }
}
