#![doc = include_str!("../README.md")]

mod alphabet;
mod any;
mod branch;
mod coordinates;
mod csa;
mod cursor;
mod engine;
mod entropy;
mod error;
mod extension;
mod fm;
mod grossi_vitter;
mod input;
mod join;
mod marks;
mod merge;
mod options;
mod peak;
mod plain;
mod positions;
mod psi;
mod runs;
mod sadakane;
mod samples;
mod scan;
mod short_patterns;
mod shortcuts;
mod size;
mod sorted;
mod sorting;
mod stored_text;
mod text;
mod transform;
mod walk;

pub use any::AnyCsa;
pub use coordinates::{Position, Row, RowIter, Rows};
pub use csa::Csa;
pub use cursor::Cursor;
pub use entropy::entropies;
pub use error::Error;
pub use extension::{Extension, Extensions};
pub use fm::{FmIndex, RunLengthIndex, SmallFmIndex, WideFmIndex};
pub use grossi_vitter::{GrossiVitter, Level};
pub use options::{Kind, Options};
pub use plain::Plain;
pub use positions::{Positions, PositionsMany};
pub use sadakane::Sadakane;
pub use size::Part;
pub use stored_text::StoredText;
pub use tersa_sa_construct::{Algorithm, Symbol};
pub use tersa_store as store;
pub use text::Text;

/// What Tersa's other crates build on. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::branch::PrefixLen;
    pub use crate::engine::{Costs, Probe};
    pub use crate::input::build;
    pub use crate::join::{Selection, join};
    pub use crate::scan::{Consumer, Suffix, index_and_scan, scan};
    pub use crate::short_patterns::ShortPatterns;
    pub use crate::sorted::Sorted;
    pub use crate::stored_text::Excerpts;
}

/// The symbols or rows in one task of a parallel loop.
const TASK_LEN: usize = 1 << 16;
