//! Lists the most frequent k-mers of a genome from its index alone, with no table of k-mers.
//!
//! All strings of one length are extended at once, by the batched backward-search step.
//!
//! ```sh
//! cargo run --release -p tersa-csa --example kmers FILE
//! ```

use std::cmp::Reverse;
use std::error::Error;
use std::{env, fs};

use tersa_csa::{Csa, FmIndex, Options, Rows};

const K: usize = 12;
/// Only so many of the most frequent strings are extended, so the result is a good guess.
const KEPT: usize = 10_000;

fn main() -> Result<(), Box<dyn Error>> {
    let mut text = match env::args_os().nth(1) {
        Some(path) => fs::read(path)?,
        None => b"GATTACAGGCTTAGGCATTAGGCTTAGGCATCGATTACAGG".repeat(100),
    };
    text.retain(|byte| !byte.is_ascii_whitespace());
    let index = FmIndex::new(text, &Options::new())?;

    let mut frequent: Vec<Rows> = vec![index.search(b"")];
    for _ in 0..K {
        let mut steps = Vec::new();
        for rows in frequent {
            steps.extend(b"ACGT".map(|base| (base, rows)));
        }
        index.prepend_many(&mut steps);
        frequent =
            steps.into_iter().map(|(_, rows)| rows).filter(|rows| !rows.is_empty()).collect();
        frequent.sort_by_key(|rows| Reverse(rows.len()));
        frequent.truncate(KEPT);
    }

    for rows in frequent.iter().take(5) {
        let start = index.position(rows.start()).ok_or("no such row")?;
        let kmer = index.extract(start..start + K as u64).ok_or("no such range")?;
        println!("{}\t{} times, as at {start}", kmer.escape_ascii(), rows.len());
    }
    Ok(())
}
