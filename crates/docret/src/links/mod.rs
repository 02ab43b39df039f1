//! The structures over the links from each row to the previous row of its document.
//!
//! For the documents `ab` and `bb`:
//!
//! ```text
//! suffix      #   #   ab#  b#  b#  bb#
//! document    1   0   0    1   0   1
//! link        -   -   1    0   2   3
//! ```
//!
//! Among the rows of a pattern, a document's first row is the one whose link leads out of them, which is
//! what listing looks for. Every other row has a link that stays inside, which is what counting counts.

mod charges;
mod minima;

use tersa_bits::{
    PackedInts, PackedIntsBuilder, RangeMinimum, SmallBitVector, dispatch, parallel, width_of,
};
use tersa_csa::internal::Suffix;
use tersa_csa::{Symbol, Text};
use tersa_store::{Persist, Sections, Source};

use charges::Charges;
use minima::Minima;

/// What listing and counting need beyond a suffix array.
#[derive(Debug, Clone)]
pub struct Links {
    /// Over the links.
    pub(crate) minima: RangeMinimum,
    /// What counts documents (Sadakane, "Succinct data structures for flexible text retrieval systems",
    /// 2007). Each link is *charged* to the row between its ends at which the LCP is least. A pattern's
    /// rows hold both ends of the link exactly if they hold that row and the one before it. So the
    /// documents are the rows less the charges after the first. Each row is a zero for each of its
    /// charges, and a one.
    pub(crate) charges: SmallBitVector,
    /// The document of each row, in the fast form.
    pub(crate) documents: Option<PackedInts>,
}

/// Builds [`Links`] from the rows of a suffix array, in O(lg n) time for each at worst.
#[derive(Debug)]
pub struct LinksBuilder {
    row_count: usize,
    /// For each document, one more than its last row so far, or 0.
    ends: Vec<usize>,
    minima: Minima,
    charges: Charges,
    documents: Option<PackedIntsBuilder>,
}

impl LinksBuilder {
    /// About the most memory that it takes for a row, unless it stores the documents.
    pub const BYTES_PER_ROW: f64 = 0.75;

    /// Starts those of `text`.
    pub fn new<S: Symbol>(text: &Text<S>, stores_documents: bool) -> Self {
        let count = text.documents().len();
        let documents =
            || PackedIntsBuilder::new(text.len() as usize, width_of(count as u64).max(1));
        Self {
            row_count: 0,
            ends: vec![0; count],
            minima: Minima::default(),
            charges: Charges::default(),
            documents: stores_documents.then(documents),
        }
    }

    /// Takes the next rows.
    pub fn extend(&mut self, suffixes: &[Suffix]) {
        let mut links = Vec::with_capacity(suffixes.len());
        for (row, suffix) in (self.row_count..).zip(suffixes) {
            links.push(std::mem::replace(&mut self.ends[suffix.document], row + 1));
            if let Some(documents) = &mut self.documents {
                documents.set(row, suffix.document as u64);
            }
        }
        self.row_count += suffixes.len();
        parallel::join(
            || self.charges.extend(suffixes, &links),
            || dispatch!(|_| self.minima.extend(&links)),
        );
    }

    /// Completes them, in linear time.
    pub fn finish(self) -> Links {
        let (minima, charges) = parallel::join(|| self.minima.finish(), || self.charges.finish());
        Links { minima, charges, documents: self.documents.map(PackedIntsBuilder::finish) }
    }
}

impl Persist for Links {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("minima", &self.minima);
        sections.part("charges", &self.charges);
        if let Some(documents) = &self.documents {
            sections.part("documents", documents);
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let documents =
            source.has("documents/shape").then(|| source.part("documents")).transpose()?;
        Ok(Self { minima: source.part("minima")?, charges: source.part("charges")?, documents })
    }
}
