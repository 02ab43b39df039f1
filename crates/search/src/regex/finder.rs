//! The regex crate's engine, on decoded text.

use std::ops::Range;
use std::sync::PoisonError;

use regex_automata::{Input, meta};

use super::Regex;
use crate::stretches::Passage;

/// One thread's use of a [`Regex`].
#[derive(Debug)]
pub struct Finder<'a> {
    regex: &'a Regex,
    /// It is there until the finder is dropped.
    cache: Option<meta::Cache>,
}

impl Regex {
    /// A finder, with what an earlier one has learned. O(1) if there was one.
    #[doc(hidden)]
    pub fn finder(&self) -> Finder<'_> {
        let spare = self.caches.lock().unwrap_or_else(PoisonError::into_inner).pop();
        Finder { regex: self, cache: Some(spare.unwrap_or_else(|| self.engine.create_cache())) }
    }
}

impl Finder<'_> {
    /// The first match in this `span` of `text`, on the forward strand. Anchors and word boundaries see the bytes around it.
    #[inline]
    pub fn first(&mut self, text: &[u8], span: Range<usize>) -> Option<Range<usize>> {
        let found =
            self.regex.engine.search_with(self.cache.as_mut()?, &Input::new(text).span(span));
        found.map(|found| found.range())
    }

    /// Calls `take` with each match in this `span` of `text`, on the forward strand.
    pub fn each(
        &mut self,
        text: &[u8],
        mut span: Range<usize>,
        mut take: impl FnMut(Range<usize>),
    ) {
        let mut last_end = None;
        while span.start <= span.end
            && let Some(found) = self.first(text, span.clone())
        {
            span.start = if found.is_empty() { found.end + 1 } else { found.end };
            // As in the regex crate, an empty match right after another does not count.
            if last_end.replace(found.end) != Some(found.end) {
                take(found);
            }
        }
    }

    /// Calls `take` with the positions of each match in `passage`, in the order of the expression's strand.
    pub fn each_in(&mut self, passage: &Passage<'_>, mut take: impl FnMut(Range<u64>)) {
        let (text, span) = (passage.text, passage.searched());
        let position = |offset: usize| passage.start + offset as u64;
        let Some(complements) = &self.regex.complements else {
            return self.each(text, span, |found| take(position(found.start)..position(found.end)));
        };
        let strand: Vec<u8> =
            text.iter().rev().map(|&byte| complements[usize::from(byte)]).collect();
        let len = text.len();
        self.each(&strand, len - span.end..len - span.start, |found| {
            take(position(len - found.end)..position(len - found.start));
        });
    }
}

impl Drop for Finder<'_> {
    fn drop(&mut self) {
        self.regex.caches.lock().unwrap_or_else(PoisonError::into_inner).extend(self.cache.take());
    }
}
