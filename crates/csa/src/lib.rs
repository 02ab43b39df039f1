#![doc = include_str!("../README.md")]

mod alphabet;
mod any;
mod coordinates;
mod csa;
mod cursor;
mod engine;
mod entropy;
mod error;
mod fm;
mod grossi_vitter;
mod input;
mod options;
mod peak;
mod plain;
mod positions;
mod psi;
mod sadakane;
mod samples;
mod shortcuts;
mod size;
mod text;
mod transform;

pub use any::AnyCsa;
pub use coordinates::{Position, Row, Rows};
pub use csa::Csa;
pub use cursor::Cursor;
pub use entropy::entropies;
pub use error::Error;
pub use fm::{FmIndex, SmallFmIndex};
pub use grossi_vitter::{GrossiVitter, Level};
pub use options::{Kind, Options};
pub use plain::Plain;
pub use positions::{Positions, PositionsMany};
pub use sadakane::Sadakane;
pub use size::Part;
pub use tersa_sa_construct::{Algorithm, Symbol};
pub use tersa_store as store;
pub use text::Text;

/// What Tersa's other crates build on. Like all hidden items, it may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::input::Sorted;
}
