//! Lists the passages that one file shares with another, the longest first.
//!
//! ```sh
//! cargo run --release -p tersa-cst --example shared LICENSE-MIT LICENSE-APACHE
//! ```

use std::cmp::Reverse;
use std::error::Error;
use std::{env, fs};

use tersa_cst::csa::{FmIndex, Options};
use tersa_cst::{EnhancedSuffixArray, MatchMode, MatchOptions, Matcher};

fn main() -> Result<(), Box<dyn Error>> {
    let (reference, query) = match &env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [] => (
            include_bytes!("../LICENSE-MIT").to_vec(),
            include_bytes!("../LICENSE-APACHE").to_vec(),
        ),
        [reference, query] => (fs::read(reference)?, fs::read(query)?),
        _ => return Err("name two files".into()),
    };
    let matcher = Matcher::<FmIndex>::new(&EnhancedSuffixArray::new(reference, &Options::new())?);
    let mut matches =
        matcher.exact_matches(&query, &MatchOptions::new().mode(MatchMode::All).min_len(16));
    matches.sort_by_key(|found| Reverse(found.reference().end - found.reference().start));

    for found in matches.iter().take(10) {
        let (start, end) = (found.query().start as usize, found.query().end as usize);
        let passage = query[start..end.min(start + 60)].escape_ascii();
        println!("{} bytes at {} and {start}: {passage}", end - start, found.reference().start);
    }
    Ok(())
}
