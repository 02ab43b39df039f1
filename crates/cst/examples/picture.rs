//! Prints the suffix tree of a short text for Graphviz.
//!
//! `cargo run -p tersa-cst --example picture -- banana | dot -Tsvg > tree.svg`

use tersa_cst::csa::{FmIndex, Options};
use tersa_cst::{Form, SuffixTree};

fn main() -> Result<(), tersa_cst::Error> {
    let text = std::env::args().nth(1).unwrap_or("banana".to_owned());
    print!("{}", SuffixTree::<FmIndex>::new(text.as_str(), &Options::new(), Form::Fast)?.to_dot());
    Ok(())
}
