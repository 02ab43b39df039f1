//! Finds the longest passage that occurs twice in a file, from its suffix array and LCP array.
//!
//! ```sh
//! cargo run --release -p tersa-sa-construct --example longest_repeat FILE
//! ```

use std::{env, fs, io};

use tersa_sa_construct::SuffixArray;

fn main() -> io::Result<()> {
    let text = match env::args_os().nth(1) {
        Some(path) => fs::read(path)?,
        None => b"it was the best of times, it was the worst of times".to_vec(),
    };
    let suffixes = SuffixArray::new(&text);

    // The two occurrences of the longest repeat are in neighbouring rows.
    let (positions, lcp) = (suffixes.positions(), suffixes.lcp());
    let neighbours = positions.iter().zip(positions.iter().skip(1));
    match lcp.iter().skip(1).zip(neighbours).max() {
        Some((len @ 1.., (one, other))) => {
            let start = &text[one as usize..][..len.min(60) as usize];
            println!("{len} bytes at {one} and at {other}: {}", start.escape_ascii());
        }
        _ => println!("Nothing occurs twice."),
    }

    let runs = suffixes.bwt().symbols().chunk_by(u8::eq).count();
    println!("The BWT of the {} bytes has {runs} runs.", text.len());
    Ok(())
}
