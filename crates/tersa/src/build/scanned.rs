//! The parts of a segment that are made from its suffix array and its LCP array.

use tersa_bits::parallel;
use tersa_csa::internal::Suffix;
use tersa_csa::{Symbol, Text};
use tersa_cst::Form;
use tersa_cst::internal::{Shape, ShapeBuilder};
use tersa_docret::internal::{Links, LinksBuilder};

use crate::Options;

/// The builders of those that the options ask for.
pub(super) struct Scanned {
    links: Option<LinksBuilder>,
    tree: Option<ShapeBuilder>,
}

impl Scanned {
    pub(super) fn new<S: Symbol>(text: &Text<S>, options: &Options) -> Self {
        Self {
            links: options.with_docs.then(|| LinksBuilder::new(text, false)),
            tree: options.with_tree.then(|| ShapeBuilder::new(text, Form::Fast)),
        }
    }

    /// Takes the next rows.
    pub(super) fn extend(&mut self, suffixes: &[Suffix]) {
        match (&mut self.links, &mut self.tree) {
            (Some(links), Some(tree)) => {
                parallel::join(|| links.extend(suffixes), || tree.extend(suffixes));
            }
            (Some(links), None) => links.extend(suffixes),
            (None, Some(tree)) => tree.extend(suffixes),
            (None, None) => {}
        }
    }

    pub(super) fn finish(self) -> (Option<Links>, Option<Shape>) {
        (self.links.map(LinksBuilder::finish), self.tree.map(ShapeBuilder::finish))
    }
}

impl Options {
    pub(crate) fn needs_scan(&self) -> bool {
        self.with_docs || self.with_tree
    }

    /// The bytes for each row that their builders take while the rows come.
    pub(crate) fn bytes_for_scan(&self) -> f64 {
        f64::from(self.with_docs) * LinksBuilder::BYTES_PER_ROW
            + f64::from(self.with_tree) * ShapeBuilder::BYTES_PER_ROW
    }
}
