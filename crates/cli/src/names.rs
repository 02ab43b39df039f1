//! From names to documents and back.

use tersa::{Analysis, AnyIndex, Document, DocumentId, Index};

use crate::escape::unescape;

const SLOTS: usize = 256;

/// The documents that have `name`, as it is or as rows print it. `named` gives those of one spelling.
pub(crate) fn documents_called<'a, I: Iterator<Item = Document<'a>>>(
    name: &[u8],
    named: impl Fn(Vec<u8>) -> I,
) -> Vec<Document<'a>> {
    let mut found: Vec<Document<'_>> = named(name.to_vec()).collect();
    if let (true, Some(name)) = (found.is_empty(), unescape(name)) {
        found.extend(named(name));
    }
    found
}

/// An index or an analysis, as far as it can name its documents.
pub(crate) trait Named {
    fn name_of(&self, document: DocumentId) -> Option<Vec<u8>>;
}

impl Named for Index {
    fn name_of(&self, document: DocumentId) -> Option<Vec<u8>> {
        Some(self.document(document)?.name())
    }
}

impl Named for AnyIndex {
    fn name_of(&self, document: DocumentId) -> Option<Vec<u8>> {
        Some(self.document(document)?.name())
    }
}

impl Named for Analysis {
    fn name_of(&self, document: DocumentId) -> Option<Vec<u8>> {
        self.name(document)
    }
}

/// Recently decoded names, each in the slot of its document's number, so that a front-coded name is not decoded
/// again for every row.
pub(crate) struct Names<'a> {
    source: &'a dyn Named,
    slots: Vec<(Option<DocumentId>, Vec<u8>)>,
}

impl<'a> Names<'a> {
    pub(crate) fn of(source: &'a dyn Named) -> Self {
        Self { source, slots: vec![Default::default(); SLOTS] }
    }

    pub(crate) fn get(&mut self, document: DocumentId) -> &[u8] {
        let (cached, name) = &mut self.slots[document.0 as usize % SLOTS];
        if cached.replace(document) != Some(document) {
            *name = self.source.name_of(document).unwrap_or_default();
        }
        name
    }
}
