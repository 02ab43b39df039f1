//! Ranks the lines of a file by one word, and leaves out those that hold another.
//!
//! ```sh
//! cargo run -p tersa-docret --example keywords LICENSE-APACHE Work Derivative
//! ```

use std::error::Error;
use std::{env, fs};

use tersa_docret::csa::{Csa, FmIndex, Options, Text};
use tersa_docret::{DocumentIndex, Form, Query, top_k};

fn main() -> Result<(), Box<dyn Error>> {
    let (text, wanted, unwanted) = match &env::args().skip(1).collect::<Vec<_>>()[..] {
        [] => (
            include_str!("../LICENSE-APACHE").to_owned(),
            "Work".to_owned(),
            "Derivative".to_owned(),
        ),
        [path, wanted, unwanted] => (fs::read_to_string(path)?, wanted.clone(), unwanted.clone()),
        _ => return Err("give a file, a word to look for, and a word to leave out".into()),
    };
    let index = DocumentIndex::<FmIndex>::new(
        Text::from_iter(text.lines()),
        &Options::new(),
        Form::Succinct,
    )?;

    let [wanted_rows, unwanted_rows] =
        [&wanted, &unwanted].map(|word| index.csa().search(word.as_bytes()));
    println!("{} lines hold `{wanted}`.", index.document_count(wanted_rows));

    let query = Query::new().require(&[wanted_rows]).exclude(&[unwanted_rows]);
    for (line, count) in top_k(index.select_with_frequencies(&query), 5) {
        // The index has replaced the text, so the line is read back from it.
        let bytes = index.boundaries().range(line).and_then(|range| index.csa().extract(range));
        println!(
            "{count} in line {}: {}",
            line.0 + 1,
            bytes.unwrap_or_default().trim_ascii().escape_ascii()
        );
    }
    Ok(())
}
