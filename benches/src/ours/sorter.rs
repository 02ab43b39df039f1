//! Suffix sorting and the LCP array.

use anyhow::Result;
use tersa::sa_construct::{Algorithm, Sorter};
use tersa_benches::{Setting, digest, serve, timed};

pub(crate) fn drive(setting: &Setting, algorithm: Algorithm) -> Result<()> {
    let (text, sorter) = (setting.read_text()?, Sorter::new(algorithm)?);
    let mut sorted = None;
    serve(|request| {
        Ok(match request.task.as_str() {
            "sort" => timed(|| sorter.sort(&text), |found| digest(found.positions().iter())),
            "lcp" => {
                let suffixes = sorted.get_or_insert_with(|| sorter.sort(&text));
                timed(|| suffixes.lcp(), |lcp| digest(lcp.iter()))
            }
            _ => None,
        })
    })
}
