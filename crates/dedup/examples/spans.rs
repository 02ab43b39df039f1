//! Prints the passages of 40 bytes or more that the given files repeat.

use tersa_dedup::{Options, SpanFinder};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut finder = SpanFinder::new(&Options::new().min_len(40))?;
    for path in std::env::args().skip(1) {
        finder.add(&path, std::fs::read(&path)?)?;
    }
    let mut spans = finder.finish()?;
    while let Some(span) = spans.next() {
        println!("{}\t{:?}", String::from_utf8_lossy(spans.name()), span?.1);
    }
    Ok(())
}
