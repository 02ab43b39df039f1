//! Queries over all segments of an index.
//!
//! A [search](search) finds the rows of each pattern in each segment, as [`Matches`]. Counts, occurrences and documents
//! follow from those rows. An [inexact] search finds rows or positions. [Lines](lines) and the matches of a
//! [regular expression](regex) need the text, which a [sweep] reads.

mod extract;
mod inexact;
mod lines;
mod matches;
mod matching;
mod ngrams;
mod occurrences;
mod regex;
mod retrieval;
mod search;
mod selection;
mod smems;
mod sorted;
mod sweep;

pub(crate) use extract::BATCH_LEN;
pub(crate) use inexact::Meanings;
pub use inexact::{InexactBatches, InexactOptions};
pub use lines::{Line, LineOptions, Lines};
pub(crate) use matches::Hit;
pub use matches::Matches;
pub use matching::Matching;
pub use occurrences::{Occurrence, Occurrences};
pub use regex::{RegexMatches, RegexSelection};
pub use search::SearchOptions;
pub(crate) use search::TASK_LEN;
pub use selection::Selection;
pub use smems::{Smem, SmemOptions, Smems};
pub use sorted::SortedOccurrences;
pub use sweep::Tuning;
