//! Queries over all segments of an index.
//!
//! A [search](search) finds the rows of each pattern in each segment, as [`Matches`]. Counts,
//! occurrences, documents and lines all follow from those rows.

mod excerpts;
mod extract;
mod lines;
mod matches;
mod occurrences;
mod passages;
mod retrieval;
mod search;
mod selection;
mod sorted;
mod spellings;

pub use matches::Matches;
pub use occurrences::{Occurrence, Occurrences};
pub use passages::Line;
pub use search::SearchOptions;
pub use selection::Selection;
pub use sorted::SortedOccurrences;
