//! The work on the windows of a piece, all in memory.

mod fingerprints;
mod partitions;
mod table;

pub(crate) use partitions::Partitioner;
pub(crate) use table::WindowTable;
