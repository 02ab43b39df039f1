//! The structures of the `bits` crate.

use anyhow::Result;
use tersa::bits::{RangeMinimum, RrrVector};
use tersa::store::Persist;
use tersa_benches::{Setting, serve, timed, timed_digest, words};

pub(crate) fn drive_rrr(setting: &Setting) -> Result<()> {
    let bits = |byte: u8| (0..8).map(move |bit| byte >> bit & 1 == 1);
    let bits: RrrVector = setting.read_text()?.into_iter().flat_map(bits).collect();
    drive(&bits, |position| bits.rank_one(position))
}

/// A query has the start of its range in the high 32 bits, and the end in the low.
pub(crate) fn drive_range_minimum(setting: &Setting) -> Result<()> {
    let minima = RangeMinimum::new(words(&setting.read_text()?));
    drive(&minima, |range| minima.position(range >> 32..range as u32 as usize).unwrap_or(0))
}

fn drive(structure: &impl Persist, query: impl Fn(usize) -> usize) -> Result<()> {
    serve(|request| {
        Ok(match request.task.as_str() {
            "open" => timed(|| structure.size_in_bytes(), |size| size),
            _ => timed_digest(&request.numbers(), |&number| query(number as usize) as u64),
        })
    })
}
