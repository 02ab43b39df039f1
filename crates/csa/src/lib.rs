#![doc = include_str!("../README.md")]

mod alphabet;
mod any;
mod coordinates;
mod csa;
mod cursor;
mod engine;
mod error;
mod fm;
mod options;
mod positions;
mod samples;
mod size;
mod text;
mod transform;

pub use any::AnyCsa;
pub use coordinates::{Position, Row, Rows};
pub use csa::Csa;
pub use cursor::Cursor;
pub use error::Error;
pub use fm::FmIndex;
pub use options::{Kind, Options};
pub use positions::{Positions, PositionsMany};
pub use size::Part;
pub use tersa_sa_construct::{Algorithm, Symbol};
pub use text::Text;
