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

    /// The parts of `value`, by the first component of its sections' names.
    #[doc(hidden)]
    pub fn of(value: &impl Persist) -> Vec<Self> {
        let sections = Sections::of(value);
        Self::totals(sections.iter().map(|(name, bytes)| {
            (name.split_once('/').map_or(name, |(part, _)| part), bytes.len() as u64)
        }))
    }

    /// The sum of the sizes for each name, in order of first appearance.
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
