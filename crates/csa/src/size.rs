//! Where an index's bytes go.

use tersa_store::{Persist, Sections};

/// One part of a structure, and its size.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Part {
    name: String,
    bytes: u64,
}

impl Part {
    /// What the part holds, such as `bwt`. O(1).
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its size in memory, and on disk. O(1).
    pub fn size_in_bytes(&self) -> u64 {
        self.bytes
    }

    /// The parts of any structure that can be saved. Sections whose names agree up to the first `/`
    /// make one part. O(1) per array.
    pub fn of(value: &impl Persist) -> Vec<Self> {
        Self::of_sections(&Sections::of(value))
    }

    fn of_sections(sections: &Sections<'_>) -> Vec<Self> {
        Self::totals(
            sections
                .sizes()
                .map(|(name, bytes)| (name.split_once('/').map_or(name, |(part, _)| part), bytes)),
        )
    }

    /// One part for each name among `sizes`, with the sum of its bytes, in the order in which the names
    /// first appear. Each size takes time linear in the number of parts.
    #[doc(hidden)]
    pub fn totals<'a>(sizes: impl Iterator<Item = (&'a str, u64)>) -> Vec<Self> {
        let mut parts: Vec<Self> = Vec::new();
        for (name, bytes) in sizes {
            match parts.iter_mut().find(|part| part.name == name) {
                Some(part) => part.bytes += bytes,
                None => parts.push(Self { name: name.to_owned(), bytes }),
            }
        }
        parts
    }
}
