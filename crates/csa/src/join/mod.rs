//! One index from the documents of several, without sorting them again.
//!
//! The indexes are the [source](crate::merge::Source) of a merge. A walk through one of them gives the symbols of a part, and the row
//! that each position had. Ordering the positions by those rows takes the place of the sort. Only the suffixes that reach a *seam*,
//! where a document gets another neighbour, may have to [move](crate::merge::Presorted).

mod inversion;
mod order;
mod seams;
mod source;

use std::ops::Range;

use crate::alphabet::Alphabet;
use crate::input::{Input, Suffixes};
use crate::merge::{Codes, Merger};
use crate::{AnyCsa, Csa, Error, Options};
use source::Indexes;

/// Some whole documents of an index.
#[derive(Debug, Clone)]
pub struct Selection<'a> {
    /// The index.
    pub index: &'a AnyCsa,
    /// The positions of the documents with their separators, in order. The ranges do not touch, and none is empty.
    pub stretches: Vec<Range<usize>>,
}

/// The index of all documents in `selections`, which is the one that [`AnyCsa::new`] would build. The kind of `options`
/// [can be merged](crate::Kind::is_merged).
///
/// It calls `visit` with the start and the symbols of each part of the text, from the last to the first. A separator's place holds a zero.
pub fn join(
    selections: &[Selection<'_>],
    options: &Options,
    visit: &mut (dyn FnMut(usize, &[u8]) + Send),
) -> Result<AnyCsa, Error> {
    options.check()?;
    let source = Indexes::new(selections, visit);
    let alphabet = Alphabet::of(&source.symbols(), 0);
    let options = Options { is_join: true, ..options.clone() };
    let merger = Merger::new(source, Codes::new(&alphabet), &options);
    Ok(AnyCsa::build(Input { alphabet, suffixes: Suffixes::ToMerge(&merger) }, &options))
}
