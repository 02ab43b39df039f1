//! One named text.

use std::path::Path;

/// A name and a content, both any bytes. Every method takes O(1) time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Document {
    pub(crate) name: Vec<u8>,
    pub(crate) content: Vec<u8>,
    pub(crate) qualities: Vec<u8>,
    pub(crate) is_sequence: bool,
    /// The bytes of an id, if the content is token ids.
    pub(crate) id_width: Option<u8>,
}

impl Document {
    pub(crate) fn of_file(path: &Path, content: Vec<u8>) -> Self {
        Self {
            name: path.as_os_str().as_encoded_bytes().to_vec(),
            content,
            qualities: Vec::new(),
            is_sequence: false,
            id_width: None,
        }
    }

    /// A path, the name of a record, or its place: `path:line`, or `path:number` in a table or an array.
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// The text.
    pub fn content(&self) -> &[u8] {
        &self.content
    }

    /// The qualities of a read as FASTQ writes them, if it has any and they were [kept](crate::ReadOptions::qualities).
    pub fn qualities(&self) -> &[u8] {
        &self.qualities
    }

    /// Whether it is a biological sequence, and so was folded to upper case.
    pub fn is_sequence(&self) -> bool {
        self.is_sequence
    }

    /// The ids in its content, if it comes from a file of [tokens](crate::Format::has_tokens). Each takes O(1) time.
    pub fn token_ids(&self) -> Option<impl Iterator<Item = u32>> {
        Some(crate::records::tokens::ids(&self.content, self.id_width?.into()))
    }

    /// The name and the content.
    pub fn into_parts(self) -> (Vec<u8>, Vec<u8>) {
        (self.name, self.content)
    }
}
