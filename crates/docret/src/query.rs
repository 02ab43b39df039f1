//! Patterns that are joined by *and*, *or* and *not*.

use tersa_csa::{Csa, Rows};

use crate::{DocumentId, DocumentIndex};

/// Which documents to [select](DocumentIndex::select): those that hold some pattern of every *term*,
/// and none of the excluded patterns. A pattern is given by its rows.
///
/// ```
/// use tersa_docret::csa::{Csa, FmIndex, Options, Text};
/// use tersa_docret::{DocumentId, DocumentIndex, Form, Query, top_k};
///
/// let text = Text::from_iter(["red apple", "green apple", "red pear, red plum", "red apple pie"]);
/// let index = DocumentIndex::<FmIndex>::new(text, &Options::new(), Form::Succinct)?;
/// let rows = |pattern: &str| index.csa().search(pattern.as_bytes());
///
/// // red AND (apple OR pear) AND NOT pie
/// let query = Query::new()
///     .require(&[rows("red")])
///     .require(&[rows("apple"), rows("pear")])
///     .exclude(&[rows("pie")]);
/// assert_eq!(index.select(&query), [DocumentId(0), DocumentId(2)]);
/// assert_eq!(top_k(index.select_with_frequencies(&query), 1), [(DocumentId(2), 3)]);
/// # Ok::<(), tersa_docret::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Query {
    terms: Vec<Vec<Rows>>,
    excluded: Vec<Rows>,
}

impl Query {
    /// The query that selects every document. O(1).
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a term: a document must hold at least one of these patterns. O(1) for each.
    pub fn require(mut self, any_of: &[Rows]) -> Self {
        self.terms.push(any_of.to_vec());
        self
    }

    /// Leaves out the documents that hold any of these patterns. O(1) for each.
    pub fn exclude(mut self, any_of: &[Rows]) -> Self {
        self.excluded.extend_from_slice(any_of);
        self
    }
}

impl<C: Csa> DocumentIndex<C> {
    /// The documents that `query` selects, in order. It costs [`with_all`](Self::with_all) of its terms
    /// and, unless that leaves nothing, [`with_any`](Self::with_any) of what it excludes.
    pub fn select(&self, query: &Query) -> Vec<DocumentId> {
        let mut found = self.with_all(&query.terms);
        if !found.is_empty() && !query.excluded.is_empty() {
            let excluded = self.with_any(&query.excluded);
            found.retain(|document| excluded.binary_search(document).is_err());
        }
        found
    }

    /// The documents that `query` selects, in order, each with the occurrences there of all patterns of
    /// its terms. It costs their [`frequencies`](Self::frequencies) and a [`select`](Self::select).
    pub fn select_with_frequencies(&self, query: &Query) -> Vec<(DocumentId, u64)> {
        // The documents of a lone term are those in which it occurs.
        if let ([term], []) = (&query.terms[..], &query.excluded[..]) {
            return self.frequencies(term);
        }
        let selected = self.select(query);
        if selected.is_empty() {
            return Vec::new();
        }
        let counts = self.frequencies(&query.terms.concat());
        let count = |document: DocumentId| {
            counts.binary_search_by_key(&document, |one| one.0).map_or(0, |place| counts[place].1)
        };
        selected.into_iter().map(|document| (document, count(document))).collect()
    }
}
