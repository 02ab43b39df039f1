//! Prints the documents of an index whose names are the lines of a file: `extract-documents INDEX NAMES`.

use std::error::Error;
use std::io::Write;

use tersa::Index;

/// So many bytes are extracted together, on all threads.
const BATCH_LEN: u64 = 1 << 22;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, index, names] = &arguments[..] else {
        return Err("give an index and a file of names".into());
    };
    let (index, names) = (Index::open(index)?, std::fs::read_to_string(names)?);
    let mut documents = names.lines().flat_map(|name| index.documents_named(name)).peekable();
    let mut stdout = std::io::stdout().lock();
    while documents.peek().is_some() {
        let (mut requests, mut len) = (Vec::new(), 0);
        while let Some(document) = documents.next_if(|_| len < BATCH_LEN) {
            requests.push((document.id(), 0..document.len()));
            len += document.len();
        }
        stdout.write_all(&index.extract_many(&requests)?.concat())?;
    }
    Ok(())
}
