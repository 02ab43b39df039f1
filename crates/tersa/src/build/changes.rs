//! Removing documents, and taking in other indexes.

use std::collections::BTreeSet;
use std::ops::Range;

use tersa_store::internal::Container;

use super::budget::Load;
use super::{Builder, watched};
use crate::segment::Segment;
use crate::{AnyIndex, DocumentId, Error, Index, Options};

/// A segment, and the numbers of its documents that this builder removes.
#[derive(Debug)]
pub(super) struct Slot {
    pub(super) segment: Segment,
    pub(super) doomed: BTreeSet<usize>,
}

impl Slot {
    pub(super) fn new(segment: Segment) -> Self {
        Self { segment, doomed: BTreeSet::new() }
    }

    /// Removes the documents called `name`, and counts them.
    pub(super) fn remove(&mut self, name: &[u8]) -> u64 {
        let left =
            self.segment.names.find(name).filter(|&at| self.segment.rank_of(at as u64).is_some());
        left.filter(|&number| self.doomed.insert(number)).count() as u64
    }

    /// Removes the documents that are named after a line of the file at `path`.
    pub(super) fn remove_places(&mut self, path: &[u8]) {
        let names = &self.segment.names;
        // The colon follows the digits in ASCII, so every `path:line` lies between these two.
        let (first, last) = ([path, b":0"].concat(), [path, b"::"].concat());
        let left = names.find_between(&first[..]..=&last[..]);
        let left = left.filter(|&at| self.segment.rank_of(at as u64).is_some());
        let is_place =
            |&number: &usize| names.get(number).is_some_and(|name| is_place_in(path, &name));
        self.doomed.extend(left.filter(is_place));
    }

    /// Whether the document with this `number` will be left.
    pub(super) fn is_left(&self, number: usize) -> bool {
        self.segment.rank_of(number as u64).is_some() && !self.doomed.contains(&number)
    }

    /// Whether no document will be left.
    pub(super) fn is_emptied(&self) -> bool {
        self.doomed.len() as u64 == self.segment.document_count()
    }

    /// The load of the documents that will be left, in a segment with these `options`.
    pub(super) fn load(&self, options: &Options) -> Load {
        Load {
            len: self.len(),
            weight: options.weight(&self.segment),
            ..Load::of_segment(&self.segment)
        }
    }

    /// The positions that will be left.
    pub(super) fn len(&self) -> u64 {
        let mut left = self.segment.len();
        for &number in &self.doomed {
            if let Some(span) = self.segment.boundaries().range(DocumentId(number as u64)) {
                left = left.saturating_sub(span.end - span.start).saturating_sub(1);
            }
        }
        left
    }

    /// Checks the earlier lists of removals before they are rewritten, so that fresh checksums do not vouch
    /// for damaged bytes.
    pub(super) fn verify_removed(&self) -> Result<(), Error> {
        Ok(self
            .segment
            .removal_lists()
            .flat_map(|list| &list.file)
            .try_for_each(Container::verify)?)
    }
}

impl Builder {
    /// Removes all documents called `name` that it has so far, and says how many those were.
    ///
    /// It takes a binary search in each segment, and a scan of the names that are in no segment yet. Then
    /// [`finish`](Self::finish) takes a step for each removed symbol, or builds a segment anew that has lost
    /// a quarter of its own.
    pub fn remove(&mut self, name: impl AsRef<[u8]>) -> Result<u64, Error> {
        if self.pending.names.contains(name.as_ref()) || self.untokenized.has(name.as_ref()) {
            watched(self.monitor.clone(), || self.seal())?;
        }
        Ok(self.slots.iter_mut().map(|slot| slot.remove(name.as_ref())).sum())
    }

    /// Adds the documents of `index` as the segments that they are, without sorting them again. They
    /// replace none. [`finish`](Self::finish) verifies and copies their files.
    pub fn add_index(&mut self, index: &Index) -> Result<(), Error> {
        watched(self.monitor.clone(), || self.seal())?;
        if self.options.has_tokens || !self.slots.is_empty() {
            Error::check_symbols(index.has_tokens(), self.options.has_tokens)?;
        }
        let tokenizer = match (&self.options.tokenizer, &index.tokenizer) {
            (Some(ours), Some(theirs)) if ours != theirs => {
                let problem =
                    "the indexes have different tokenizers; build them with the same file"
                        .to_owned();
                return Err(Error::Tokenizer { problem });
            }
            (ours, theirs) => ours.as_ref().or(theirs.as_ref()).cloned(),
        };
        if self.slots.is_empty() {
            self.options = self.options.like(index);
        }
        self.options.tokenizer = tokenizer;
        match (&mut self.ledger, index.ledger()?) {
            (Some(ledger), Some(other)) => ledger.append(other, self.numbered),
            (ledger, _) => *ledger = None,
        }
        (self.numbered, self.first_cut) = (self.numbered + index.document_count(), None);
        self.slots.extend(index.segments.iter().cloned().map(Slot::new));
        Ok(())
    }

    /// The same for an index of bytes or of tokens. All have to hold the same, and those with a tokenizer the same one.
    pub fn add_any_index(&mut self, index: &AnyIndex) -> Result<(), Error> {
        self.add_index(&index.0)
    }

    /// Removes the documents with these `numbers` among all that it has had. None of them is pending.
    pub(super) fn remove_numbered(&mut self, numbers: Range<u64>) {
        let mut first = 0;
        for Slot { segment, doomed } in &mut self.slots {
            let end = first + segment.document_count();
            doomed.extend(
                (numbers.start.max(first)..numbers.end.min(end))
                    .map(|number| segment.number_of(number - first)),
            );
            first = end;
        }
    }

    /// The numbers of all documents that it removes, likewise, and in order.
    pub(super) fn removed_numbers(&self) -> Vec<u64> {
        let (mut numbers, mut first) = (Vec::new(), 0);
        for Slot { segment, doomed } in &self.slots {
            numbers.extend(
                doomed.iter().filter_map(|&number| Some(first + segment.rank_of(number as u64)?)),
            );
            first += segment.document_count();
        }
        numbers
    }
}

/// Whether `name` is `path:line`.
pub(super) fn is_place_in(path: &[u8], name: &[u8]) -> bool {
    let line = name.strip_prefix(path).and_then(|rest| rest.strip_prefix(b":"));
    line.is_some_and(|line| !line.is_empty() && line.iter().all(u8::is_ascii_digit))
}
