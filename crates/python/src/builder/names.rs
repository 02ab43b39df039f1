//! The names of documents that come without one.

use tersa::AnyIndex;

/// What a document is to be called.
pub(super) enum Name {
    Given(Vec<u8>),
    /// It has no name, and this place among the documents of one call.
    Row(u64),
}

impl Name {
    /// The name of the document in a `row`, which may have an `id`.
    pub(super) fn of(id: Option<Vec<u8>>, row: u64) -> Self {
        id.map_or(Self::Row(row), Self::Given)
    }
}

/// Names documents by numbers, which start at the old index's number of documents. It skips each number that is a name there,
/// since a new document of that name would replace the old one.
#[derive(Default)]
pub(super) struct Numbering {
    old: Option<AnyIndex>,
    /// The number of row 0 of this call.
    first: u64,
    /// One more than the last number that was given out.
    next: u64,
}

impl Numbering {
    pub(super) fn after(old: AnyIndex) -> Self {
        Self { first: old.document_count(), next: old.document_count(), old: Some(old) }
    }

    /// The rows of the next call start at 0 again.
    pub(super) fn start_call(&mut self) {
        self.first = self.next;
    }

    pub(super) fn spell(&mut self, name: Name) -> Vec<u8> {
        let row = match name {
            Name::Given(name) => return name,
            Name::Row(row) => row,
        };
        loop {
            let number = self.first.saturating_add(row);
            let name = number.to_string().into_bytes();
            if self.old.as_ref().is_none_or(|old| old.documents_named(&name).next().is_none()) {
                self.next = number.saturating_add(1);
                return name;
            }
            self.first += 1;
        }
    }
}
