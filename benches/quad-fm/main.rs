//! The driver of quad-fm, with a k-mer table of depth 8. It only counts, in a text of A, C, G and T.

#![allow(incomplete_features)]
#![feature(generic_const_exprs)]

#[allow(dead_code)]
mod protocol;

use anyhow::Result;
use protocol::{Setting, digest, serve, timed};
use quad_fm::{FmIndex, QuadFm, bwt};
use quadrank::quad::QuadRank16;

const BATCH_LEN: usize = 32;

fn main() -> Result<()> {
    let mut text = digits(&Setting::from_arguments()?.read_text()?);
    let transform = bwt::build_bwt_packed(&mut text);
    let index = QuadFm::<QuadRank16>::new_with_prefix(&text, &transform, 8);
    serve(|request| {
        let patterns: Vec<Vec<u8>> = request.patterns().into_iter().map(digits).collect();
        let (batches, rest) = patterns.as_chunks::<BATCH_LEN>();
        let count = |pattern: &Vec<u8>| index.count(pattern) as u64;
        let batched = batches.iter().flat_map(|batch| index.count_batch::<BATCH_LEN, true>(batch));
        let batched = batched.map(|count| count as u64).chain(rest.iter().map(count));
        Ok(match request.task.as_str() {
            "open" => timed(|| index.size(), |size| size as u64),
            "count" => timed(|| digest(patterns.iter().map(count)), |sum| sum),
            "count-many" => timed(|| digest(batched), |sum| sum),
            _ => None,
        })
    })
}

fn digits(bases: &[u8]) -> Vec<u8> {
    bases.iter().map(|base| (base >> 1) & 3).collect()
}
