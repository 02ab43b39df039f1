//! Counts the documents in files and folders, and says how they were read.
//!
//! ```sh
//! cargo run -p tersa-corpus --example census reads.fq.gz shards
//! ```

use std::env;
use std::ffi::OsString;

use tersa_corpus::{Documents, Error, ReadOptions};

fn main() -> Result<(), Error> {
    let mut paths: Vec<OsString> = env::args_os().skip(1).collect();
    if paths.is_empty() {
        paths.push(env!("CARGO_MANIFEST_DIR").into());
    }
    let mut documents = Documents::open(&paths, &ReadOptions::new().skip_bad(true))?;
    let (mut bytes, mut longest) = (0, (0, Vec::new()));
    for document in documents.by_ref() {
        let (name, content) = document?.into_parts();
        bytes += content.len();
        longest = longest.max((content.len(), name));
    }

    let summary = documents.summary();
    println!("{} documents of {bytes} bytes", summary.documents());
    println!("The longest is `{}`, with {} bytes", longest.1.escape_ascii(), longest.0);
    for (format, count) in summary.files() {
        println!("Files read as {format}: {count}");
    }
    for (reason, count) in summary.skipped() {
        println!("Skipped {reason}: {count}");
    }
    for warning in summary.warnings() {
        println!("Warning: {warning}");
    }
    Ok(())
}
