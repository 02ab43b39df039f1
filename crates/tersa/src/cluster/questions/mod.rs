//! Each query as a *question*: how one shard answers it, and how the answers of all shards make that of the index.
//!
//! No result crosses the end of a document, so most answers are only added up or put end to end. Where a shard cannot tell alone
//! which of its results count, as for the best hits of a read, a first question finds that out and a second one fetches them.

mod documents;
mod matching;
mod ngrams;
mod occurrences;
mod passages;
mod text;

use borsh::{BorshDeserialize, BorshSerialize};

use super::shard::Shard;
use super::{decode, encode};
use crate::Error;
pub use crate::query::Matching;
pub use documents::{Affix, Anchor, Listing, Select, Selected};
pub use ngrams::{LongestSuffix, Next, NextSymbols, Predict};
pub use occurrences::{Count, Counts, Hit, Hits, Locate, Refusal};
pub use passages::{FoundSmem, Overlap, Smems, Sources, Statistics};
pub use text::{Extract, FoundLine, Lines};

/// What takes a question to every shard of an index, and brings back their [replies](reply) in order. It fails if one is missing.
pub type Broadcast<'a> = &'a dyn Fn(&[u8]) -> Result<Vec<Vec<u8>>, Error>;

/// A query with its arguments.
pub trait Question: BorshSerialize + BorshDeserialize + Sync {
    /// What tells it from the others on its way.
    const NAME: &str;

    /// Its result.
    type Answer: BorshSerialize + BorshDeserialize + Send;

    /// The answer for the documents of one `shard`, at the cost of the query.
    fn answer(&self, shard: &Shard) -> Result<Self::Answer, Error>;

    /// The answer for the whole index, from those of its `shards`, in time linear in those.
    fn gather(&self, shards: Broadcast<'_>) -> Result<Self::Answer, Error>;
}

/// The answer of each of `shards` to `question`.
fn ask<Q: Question>(shards: Broadcast<'_>, question: &Q) -> Result<Vec<Q::Answer>, Error> {
    shards(&encode(&(Q::NAME, question))?)?.into_iter().map(|reply| decode(&reply)).collect()
}

/// What `shard` replies to a `message` of a [`Broadcast`].
pub fn reply(shard: &Shard, message: &[u8]) -> Result<Vec<u8>, Error> {
    fn reply_as<Q: Question>(shard: &Shard, message: &[u8]) -> Result<Vec<u8>, Error> {
        let (_, question): (String, Q) = decode(message)?;
        encode(&question.answer(shard)?)
    }
    let name: String = decode(message)?;
    let reply = match name.as_str() {
        Affix::NAME => reply_as::<Affix>,
        Count::NAME => reply_as::<Count>,
        Extract::NAME => reply_as::<Extract>,
        Lines::NAME => reply_as::<Lines>,
        Locate::NAME => reply_as::<Locate>,
        LongestSuffix::NAME => reply_as::<LongestSuffix>,
        Next::NAME => reply_as::<Next>,
        Overlap::NAME => reply_as::<Overlap>,
        Predict::NAME => reply_as::<Predict>,
        Select::NAME => reply_as::<Select>,
        Smems::NAME => reply_as::<Smems>,
        Sources::NAME => reply_as::<Sources>,
        Statistics::NAME => reply_as::<Statistics>,
        _ => return Err(Error::cluster(format!("there is no question called `{name}`"))),
    };
    reply(shard, message)
}
