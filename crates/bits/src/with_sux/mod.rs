//! Where the structures meet the sux crate.

mod convert;
mod traits;
mod words;

pub(crate) use words::Words;
