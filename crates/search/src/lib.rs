#![doc = include_str!("../README.md")]

mod alignment;
mod any_index;
mod automaton;
mod byte_set;
mod case_folding;
mod caseless;
mod classes;
mod error;
mod frontier;
mod inexact;
mod ngrams;
mod regex;
mod removals;
mod searcher;
mod smems;
mod stretches;

pub use alignment::{Alignment, Operation};
pub use automaton::{Accepted, Automaton, Next};
pub use case_folding::CaseFolding;
pub use classes::Classes;
pub use error::Error;
pub use inexact::{Hit, Pattern, Place, Tolerance};
pub use ngrams::{Distribution, Ngrams, Prediction};
pub use regex::{Regex, RegexError, RegexMatches, RegexOptions};
pub use searcher::Searcher;
pub use smems::Smem;
pub use tersa_csa as csa;

/// What Tersa's other crates build on. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::caseless::cells;
    pub use crate::inexact::Method;
    pub use crate::regex::{Factors, Finder, Prices};
    pub use crate::removals::Removals;
    pub use crate::searcher::DEFAULT_MAX_STEPS;
    pub use crate::smems::statistics_of;
    pub use crate::stretches::{Margin, Passage, Stretch};
}
