//! One named text.

use std::path::Path;

/// A name and a content, both any bytes. Every method takes O(1) time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Document {
    pub(crate) name: Vec<u8>,
    pub(crate) content: Vec<u8>,
    pub(crate) qualities: Vec<u8>,
    pub(crate) is_sequence: bool,
}

impl Document {
    pub(crate) fn of_file(path: &Path, content: Vec<u8>) -> Self {
        Self {
            name: path.as_os_str().as_encoded_bytes().to_vec(),
            content,
            qualities: Vec::new(),
            is_sequence: false,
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

    /// The name and the content.
    pub fn into_parts(self) -> (Vec<u8>, Vec<u8>) {
        (self.name, self.content)
    }
}
