//! Stores a column of strings as a type of your own, and maps it back.
//!
//! ```sh
//! cargo run -p tersa-store --example column
//! ```

use tersa_store::{Array, Error, Persist, Sections, Source};

/// Strings end to end, with the offset at which each ends.
struct Column {
    bytes: Array<u8>,
    ends: Array<usize>,
}

impl Column {
    fn new(strings: impl Iterator<Item = String>) -> Self {
        let (mut bytes, mut ends) = (Vec::new(), Vec::new());
        for string in strings {
            bytes.extend_from_slice(string.as_bytes());
            ends.push(bytes.len());
        }
        Self { bytes: bytes.into(), ends: ends.into() }
    }

    /// Opening does not read large arrays, so a damaged offset must not make this panic.
    fn get(&self, number: usize) -> Option<&str> {
        let start = if number == 0 { 0 } else { *self.ends.get(number - 1)? };
        let end = *self.ends.get(number)?;
        str::from_utf8(self.bytes.get(start..end)?).ok()
    }
}

impl Persist for Column {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("bytes", &self.bytes);
        sections.array("ends", &self.ends);
    }

    fn load(source: &Source) -> Result<Self, Error> {
        Ok(Self { bytes: source.array("bytes")?, ends: source.array("ends")? })
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("column");
    let column = Column::new((0..1_000_000).map(|number| format!("sample-{number}")));
    tersa_store::save(&column, &path)?;

    let mapped: Column = tersa_store::open(&path)?;
    println!(
        "{} bytes are mapped; row 765,432 is {:?}",
        mapped.size_in_bytes(),
        mapped.get(765_432)
    );
    tersa_store::verify(&path)?;
    Ok(())
}
