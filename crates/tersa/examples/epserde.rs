//! Keeps an index and the user's own data in one epserde file, and maps both back without a copy.
//!
//! ```sh
//! cargo run -p tersa --example epserde
//! ```

use std::error::Error;
use std::sync::Arc;

use epserde::prelude::*;
use tersa::bits::PackedInts;
use tersa::store::{Embedded, open_embedded};
use tersa::{Builder, Index, Options};

/// epserde maps a field only if its type is a parameter. It copies the others, such as `name`.
#[derive(Epserde)]
struct Library<I, Y> {
    name: String,
    index: I,
    years: Y,
}

type Stored = Library<Embedded<Index>, Embedded<PackedInts>>;

const BOOKS: [(&str, u64, &str); 3] = [
    ("Moby-Dick", 1851, "Call me Ishmael."),
    ("A Tale of Two Cities", 1859, "It was the best of times, it was the worst of times"),
    ("Pride and Prejudice", 1813, "It is a truth universally acknowledged"),
];

fn main() -> Result<(), Box<dyn Error>> {
    let mut builder = Builder::new(&Options::new())?;
    for (title, _, opening) in BOOKS {
        builder.add(title, opening)?;
    }
    let library: Stored = Library {
        name: "Openings".to_owned(),
        index: Embedded(builder.finish()?),
        years: Embedded(BOOKS.iter().map(|book| book.1).collect()),
    };

    let folder = tempfile::tempdir()?;
    let path = folder.path().join("library");
    // epserde calls storing and mapping unsafe. Nothing of Tersa's is.
    #[allow(unsafe_code)]
    // SAFETY: no field has padding that could be written, the file is the one that was just stored, and
    // nothing changes it while it is mapped.
    let mapped = unsafe {
        library.store(&path)?;
        Arc::new(Stored::mmap(&path, Flags::empty())?)
    };

    // These own a share of the mapping, so they can outlive `mapped` and move to other threads.
    let index: Index = open_embedded(&mapped, |library| &library.index)?;
    let years: PackedInts = open_embedded(&mapped, |library| &library.years)?;
    println!("In `{}`, these start with `It`:", mapped.uncase().name);
    drop(mapped);

    for id in index.documents_starting_with("It") {
        let title = index.document(id).ok_or("no such document")?.name();
        let year = years.get(id.0 as usize).ok_or("no such year")?;
        println!("{year}\t{}", String::from_utf8(title)?);
    }
    Ok(())
}
