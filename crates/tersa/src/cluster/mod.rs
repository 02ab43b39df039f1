//! One index on several machines that share a file system. It needs the feature `cluster`.
//!
//! Nothing here starts a process or opens a socket. A [`SharedBuild`] hands out tasks as bytes, and any scheduler can take those to
//! [`run_task`] on its workers. The Python package does so with Ray.

mod balance;
mod batch;
mod questions;
mod shard;

pub use crate::build::shared::{Account, SharedBuild, run_task};
pub(crate) use balance::balance;

/// Queries that are put to each [`Shard`](internal::Shard) of an index, and whose answers are joined. The Python package builds on
/// them, and they may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use super::batch::{Batch, Packed};
    pub use super::questions::*;
    pub use super::shard::Shard;
}

use borsh::{BorshDeserialize, BorshSerialize};

use crate::Error;

/// Tasks, questions and answers start with this, since another version may read them otherwise.
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The bytes in which `message` travels between processes.
pub(crate) fn encode(message: &impl BorshSerialize) -> Result<Vec<u8>, Error> {
    borsh::to_vec(&(VERSION, message)).map_err(|_| {
        Error::cluster(
            "a list of 2^32 items or more cannot travel between machines; ask for less at a time",
        )
    })
}

/// The message that `bytes` start with.
pub(crate) fn decode<T: BorshDeserialize>(mut bytes: &[u8]) -> Result<T, Error> {
    match String::deserialize(&mut bytes) {
        Ok(version) if version != VERSION => Err(Error::cluster(format!(
            "one machine has Tersa {version} and another has {VERSION}; install the same on all"
        ))),
        _ => T::deserialize(&mut bytes)
            .map_err(|_| Error::cluster("a message between the machines is damaged")),
    }
}
