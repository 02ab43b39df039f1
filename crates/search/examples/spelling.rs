//! Finds misspelled words in a list of words, with up to two edits.

use tersa_search::csa::{Csa, FmIndex, Options, Text};
use tersa_search::{Pattern, Place, Searcher, Tolerance};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let words = ["necessary", "occurrence", "separate", "desperate", "succinct", "precede"];
    let index = FmIndex::new(Text::from_iter(words), &Options::new())?;

    let typed = ["neccesary", "ocurence", "seperate"];
    let patterns = typed.map(|word| Pattern::new(word.as_bytes()));
    for hit in Searcher::new(&index).inexact(&patterns, Tolerance::edits(2))? {
        let starts = match hit.place() {
            Place::At(position) => vec![position],
            Place::Rows(rows) => index.locate_rows(rows).collect(),
        };
        for start in starts {
            let found = index.extract(start..start + hit.string_len()).unwrap_or_default();
            println!(
                "{} is {} from {}",
                typed[hit.pattern()],
                hit.distance(),
                found.escape_ascii()
            );
        }
    }
    Ok(())
}
