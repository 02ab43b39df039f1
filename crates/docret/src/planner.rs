//! The cheapest way to the documents of some patterns.

use tersa_csa::{Csa, Rows};

use crate::{DocumentId, DocumentIndex, Form, batched};

/// A way to the documents among some rows.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Plan {
    /// Find the document of every row.
    Locate,
    /// Find one row of each document, by range minima. A bare index cannot, and locates instead.
    List,
}

impl Form {
    /// From about this many rows for each document, listing is the cheaper.
    fn break_even(self) -> u64 {
        match self {
            Self::Bare => u64::MAX,
            Self::Succinct => 4,
            Self::Fast => 100,
        }
    }
}

impl<C: Csa> DocumentIndex<C> {
    /// The documents among `rows`, which must be those of a pattern, in order. It locates the occurrences
    /// if they are few for each document, and lists otherwise, on all threads.
    ///
    /// ```
    /// # use tersa_docret::csa::{Csa, FmIndex, Options, Text};
    /// # use tersa_docret::{DocumentId, DocumentIndex, Form};
    /// let text: Text = ["banana", "cherry", "ananas"].into_iter().collect();
    /// let index = DocumentIndex::<FmIndex>::new(text, &Options::new(), Form::Succinct)?;
    /// assert_eq!(index.documents(index.csa().search(b"an")), [DocumentId(0), DocumentId(2)]);
    /// # Ok::<(), tersa_docret::Error>(())
    /// ```
    pub fn documents(&self, rows: Rows) -> Vec<DocumentId> {
        self.with_any(&[rows])
    }

    /// The documents among any of `ranges`, in order, at the cost of [`documents`](Self::documents) for
    /// each.
    pub fn with_any(&self, ranges: &[Rows]) -> Vec<DocumentId> {
        self.planned(ranges, |rows| self.plan(rows))
    }

    /// The documents that are among some range of each of `terms`, in order. It starts from the term with
    /// the fewest rows, and stops when no document is left. Without terms, that is all documents.
    ///
    /// ```
    /// # use tersa_docret::csa::{Csa, FmIndex, Options, Text};
    /// # use tersa_docret::{DocumentId, DocumentIndex, Form};
    /// let text: Text = ["banana", "cherry", "ananas"].into_iter().collect();
    /// let index = DocumentIndex::<FmIndex>::new(text, &Options::new(), Form::Succinct)?;
    /// let terms = [[index.csa().search(b"an")], [index.csa().search(b"s")]];
    /// assert_eq!(index.with_all(&terms), [DocumentId(2)]);
    /// # Ok::<(), tersa_docret::Error>(())
    /// ```
    pub fn with_all(&self, terms: &[impl AsRef<[Rows]>]) -> Vec<DocumentId> {
        let mut terms: Vec<&[Rows]> = terms.iter().map(AsRef::as_ref).collect();
        terms.sort_by_key(|ranges| ranges.iter().map(|rows| u128::from(rows.len())).sum::<u128>());
        let Some((rarest, others)) = terms.split_first() else { return self.with_none(&[]) };
        let mut found = self.with_any(rarest);
        for term in others {
            if found.is_empty() {
                break;
            }
            let holders = self.with_any(term);
            found.retain(|document| holders.binary_search(document).is_ok());
        }
        found
    }

    /// The documents that are among none of `ranges`, in order. It costs [`with_any`](Self::with_any), and
    /// O(1) for every document.
    pub fn with_none(&self, ranges: &[Rows]) -> Vec<DocumentId> {
        let mut holders = self.with_any(ranges).into_iter().peekable();
        (0..self.boundaries.len())
            .map(DocumentId)
            .filter(|document| holders.next_if_eq(document).is_none())
            .collect()
    }

    /// The way that [`documents`](Self::documents) takes. O(1).
    #[doc(hidden)]
    pub fn plan(&self, rows: Rows) -> Plan {
        let share = rows.len() / self.form().break_even();
        if share > 0 && self.links.is_some() && share >= self.document_count(rows) {
            Plan::List
        } else {
            Plan::Locate
        }
    }

    /// The result of [`with_any`](Self::with_any), by the way that `plan` gives for each range. A
    /// range costs a lookup for each row if it is located, and a few for each document if it is listed.
    #[doc(hidden)]
    pub fn planned(&self, ranges: &[Rows], plan: impl Fn(Rows) -> Plan) -> Vec<DocumentId> {
        let (mut found, mut located) = (Vec::new(), Vec::new());
        for rows in ranges.iter().map(|&rows| self.within(rows)) {
            match (&self.links, plan(rows)) {
                (Some(links), Plan::List) => {
                    let count = self.document_count(rows) as usize;
                    found.extend(batched::list(&links.minima, rows, count, &|rows| {
                        self.documents_of(rows)
                    }));
                }
                _ => located.push(rows),
            }
        }
        found.extend(self.frequencies(&located).into_iter().map(|(document, _)| document));
        found.sort_unstable();
        found.dedup();
        found
    }
}
