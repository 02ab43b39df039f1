//! A suffix array that knows its documents.

use tersa_csa::internal::{build, index_and_scan};
use tersa_csa::{Csa, Options, Part, Position, Row, Rows, Text};
use tersa_store::{Persist, Sections, Source};

use crate::links::{Links, LinksBuilder};
use crate::{Boundaries, DocumentId, Error};

/// What a [`DocumentIndex`] stores. The answers are the same with each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Only the boundaries. Every query looks up all occurrences.
    Bare,
    /// The range minima and the counts. The document of a row comes from the suffix array.
    #[default]
    Succinct,
    /// Also the document of each row.
    Fast,
}

/// A suffix array with document listing (Muthukrishnan, "Efficient algorithms for document retrieval
/// problems", 2002) and counting.
///
/// Its queries take the rows of a pattern, from [`Csa::search`] on [`csa`](Self::csa).
///
/// ```
/// use tersa_docret::csa::{Csa, FmIndex, Options, Text};
/// use tersa_docret::{DocumentId, DocumentIndex, Form};
///
/// let text = Text::from_iter(["ha", "ho ho", "ha ha ha"]);
/// let index = DocumentIndex::<FmIndex>::new(text, &Options::new(), Form::Succinct)?;
/// let rows = index.csa().search(b"ha");
/// assert_eq!(index.documents(rows), [DocumentId(0), DocumentId(2)]);
/// assert_eq!(index.top(rows, 1), [(DocumentId(2), 3)]);
/// # Ok::<(), tersa_docret::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct DocumentIndex<C> {
    pub(crate) csa: C,
    pub(crate) boundaries: Boundaries,
    pub(crate) links: Option<Links>,
}

impl<C: Csa> DocumentIndex<C> {
    /// Builds the suffix array and the rest from one sort. The peak is about 7 bytes per symbol.
    pub fn new(
        text: impl Into<Text<C::Symbol>>,
        options: &Options,
        form: Form,
    ) -> Result<Self, Error> {
        let text = text.into();
        let boundaries = Boundaries::new(&text);
        if form == Form::Bare {
            return Ok(Self { csa: build(text, options)?, boundaries, links: None });
        }
        let mut links = LinksBuilder::new(&text, form == Form::Fast);
        let beside = LinksBuilder::BYTES_PER_ROW;
        let csa = index_and_scan(text, options, beside, &mut |suffixes| links.extend(suffixes))?;
        Ok(Self { csa, boundaries, links: Some(links.finish()) })
    }

    /// Joins the parts of one text.
    #[doc(hidden)]
    pub fn of_parts(csa: C, boundaries: Boundaries, links: Option<Links>) -> Self {
        Self { csa, boundaries, links }
    }

    /// The suffix array. O(1).
    #[inline]
    pub fn csa(&self) -> &C {
        &self.csa
    }

    /// Where the documents lie. O(1).
    #[inline]
    pub fn boundaries(&self) -> &Boundaries {
        &self.boundaries
    }

    /// What it stores. O(1).
    pub fn form(&self) -> Form {
        self.links.as_ref().map_or(Form::Bare, |links| {
            if links.documents.is_some() { Form::Fast } else { Form::Succinct }
        })
    }

    /// The size of each part. O(1) per array.
    pub fn parts(&self) -> Vec<Part> {
        Part::of(self)
    }

    /// The number of documents among `rows`, which must be those of a pattern. O(1), unless it is bare.
    pub fn document_count(&self, rows: Rows) -> u64 {
        let rows = self.within(rows);
        let (Some(Links { charges, .. }), Some(Row(last))) = (&self.links, rows.iter().next_back())
        else {
            return self.documents(rows).len() as u64;
        };
        let charged_up_to =
            |row: u64| (charges.select_one(row as usize).unwrap_or(0) as u64).wrapping_sub(row);
        let inside = charged_up_to(last).wrapping_sub(charged_up_to(rows.start().0));
        rows.len().saturating_sub(inside).min(self.boundaries.len())
    }

    /// The document of each of `rows`, which are in range.
    pub(crate) fn documents_of(&self, rows: &[Row]) -> Vec<DocumentId> {
        if let Some(documents) = self.links.as_ref().and_then(|links| links.documents.as_ref()) {
            let last = self.boundaries.len().saturating_sub(1);
            return rows
                .iter()
                .map(|row| DocumentId(last.min(documents.at(row.0 as usize) as u64)))
                .collect();
        }
        let positions = match rows {
            &[row] => Vec::from_iter(self.csa.position(row)),
            _ => self.csa.position_many(rows).unwrap_or_default(),
        };
        positions.into_iter().map(|position| self.document_at(position)).collect()
    }

    /// Only a damaged index has a position outside all documents.
    pub(crate) fn document_at(&self, position: Position) -> DocumentId {
        self.boundaries.document_at(position).unwrap_or_default()
    }

    pub(crate) fn within(&self, rows: Rows) -> Rows {
        Rows::new(rows.start(), rows.end().min(Row(self.csa.len())))
    }
}

/// Two are equal if they would be saved as the same bytes. It takes time linear in their size.
impl<C: Csa> PartialEq for DocumentIndex<C> {
    fn eq(&self, other: &Self) -> bool {
        Sections::of(self) == Sections::of(other)
    }
}

impl<C: Csa> Eq for DocumentIndex<C> {}

impl<C: Csa> Persist for DocumentIndex<C> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("csa", &self.csa);
        sections.part("boundaries", &self.boundaries);
        if let Some(links) = &self.links {
            sections.part("docs", links);
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let links = source.has("docs/minima/shape").then(|| source.part("docs")).transpose()?;
        let index =
            Self { csa: source.part("csa")?, boundaries: source.part("boundaries")?, links };
        source.require(index.boundaries.len() <= index.csa.len(), "boundaries")?;
        source.require(index.boundaries.is_empty() == index.csa.is_empty(), "boundaries")?;
        Ok(index)
    }
}
