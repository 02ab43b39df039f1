//! Indexes the lines of a file in a few bits each, and goes from offsets to lines and back.
//!
//! ```sh
//! cargo run -p tersa-bits --example lines README.md
//! ```

use std::error::Error;
use std::{env, fs};

use tersa_bits::store::Persist;
use tersa_bits::{EliasFano, RangeMinimum, SmallBitVector};

fn main() -> Result<(), Box<dyn Error>> {
    let text = match env::args_os().nth(1) {
        Some(path) => fs::read(path)?,
        None => include_bytes!("lines.rs").to_vec(),
    };
    let lines = || text.split_inclusive(|&byte| byte == b'\n');

    let mut end = 0;
    let ends = EliasFano::try_from_iter(lines().map(|line| {
        end += line.len() as u64;
        end
    }))?;
    let is_blank: SmallBitVector = lines().map(|line| line.trim_ascii().is_empty()).collect();
    // The minima of the reversed order are maxima.
    let longest = RangeMinimum::new(lines().map(|line| std::cmp::Reverse(line.len())));

    let size = ends.size_in_bytes() + is_blank.size_in_bytes() + longest.size_in_bytes();
    println!("{} lines are indexed in {size} bytes.", ends.len());

    let middle = text.len() as u64 / 2;
    let line = ends.rank(middle + 1);
    println!(
        "Byte {middle} is in line {}, after {} blank ones.",
        line + 1,
        is_blank.rank_one(line)
    );
    if let Some(line) = longest.position(line..ends.len()) {
        println!("From there on, line {} is the longest.", line + 1);
    }
    Ok(())
}
