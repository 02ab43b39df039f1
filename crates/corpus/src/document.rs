//! One named text.

/// A name and a content, both any bytes. Every method takes O(1) time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Document {
    pub(crate) name: Vec<u8>,
    pub(crate) content: Vec<u8>,
    pub(crate) is_sequence: bool,
}

impl Document {
    /// A path, the name of a record, or `path:line`.
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// The text.
    pub fn content(&self) -> &[u8] {
        &self.content
    }

    /// Whether it is a FASTA or FASTQ sequence, and so was folded to upper case.
    pub fn is_sequence(&self) -> bool {
        self.is_sequence
    }

    /// The name and the content.
    pub fn into_parts(self) -> (Vec<u8>, Vec<u8>) {
        (self.name, self.content)
    }
}
