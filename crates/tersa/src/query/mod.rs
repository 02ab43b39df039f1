//! Queries over all segments of an index.
//!
//! A [search](search) finds the rows of each pattern in each segment, as [`Matches`]. Counts,
//! occurrences, documents and lines all follow from those rows. An [inexact] search finds rows or positions.

mod excerpts;
mod extract;
mod inexact;
mod lines;
mod matches;
mod occurrences;
mod passages;
mod retrieval;
mod search;
mod selection;
mod smems;
mod sorted;

pub(crate) use inexact::Meanings;
pub use inexact::{InexactBatches, InexactOptions};
pub use matches::Matches;
pub use occurrences::{Occurrence, Occurrences};
pub use passages::Line;
pub use search::SearchOptions;
pub use selection::Selection;
pub use smems::{Smem, SmemOptions, Smems};
pub use sorted::SortedOccurrences;
