//! An index of either bytes or tokens.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tersa_store::{self as store, Persist, Sections, Source};

use crate::{Document, DocumentId, Error, Index, Part, TokenIndex, Tokenizer};

/// An [`Index`] or a [`TokenIndex`], with all that does not depend on its symbols: its documents, its figures and its files.
/// Each method costs as much as that of `Index`.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("some.tersa");
/// # tersa::Builder::create(&path, &tersa::Options::new())?.finish()?;
/// let any = tersa::AnyIndex::open(&path)?;
/// any.verify()?;
/// if let Some(index) = any.as_bytes() {
///     assert_eq!(index.count("owl"), 0);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AnyIndex(pub(crate) Index);

impl AnyIndex {
    /// Maps the index at `path`, as [`Index::open`] does.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Index::open_any(path.as_ref()).map(Self)
    }

    /// The index that `bytes` hold, as with [`Index::from_bytes`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let index: Self = store::from_bytes(bytes)?;
        index.verify().map(|()| index)
    }

    /// Whether it is a [`TokenIndex`]. O(1).
    pub fn has_tokens(&self) -> bool {
        self.0.has_tokens()
    }

    /// It as an index of bytes, if it is one. `TryFrom` gives either type by value. O(1).
    pub fn as_bytes(&self) -> Option<&Index> {
        (!self.has_tokens()).then_some(&self.0)
    }

    /// The tokenizer that it was built with, if it was. O(1).
    pub fn tokenizer(&self) -> Option<&Tokenizer> {
        self.0.tokenizer.as_ref()
    }

    /// The number of documents.
    pub fn document_count(&self) -> u64 {
        self.0.document_count()
    }

    /// The bytes or tokens of all documents.
    pub fn symbol_count(&self) -> u64 {
        self.0.symbol_count()
    }

    /// The number of segments.
    pub fn segment_count(&self) -> usize {
        self.0.segment_count()
    }

    /// The document with the number `id`, if there is one.
    pub fn document(&self, id: DocumentId) -> Option<Document<'_>> {
        self.0.document(id)
    }

    /// All documents in order.
    pub fn documents(&self) -> impl Iterator<Item = Document<'_>> {
        self.0.documents()
    }

    /// The documents called `name`, in order.
    pub fn documents_named(&self, name: impl AsRef<[u8]>) -> impl Iterator<Item = Document<'_>> {
        self.0.documents_named(name)
    }

    /// A name that several documents have, if there is one.
    pub fn repeated_name(&self) -> Option<Vec<u8>> {
        self.0.repeated_name()
    }

    /// The [`Options::sample`](crate::Options::sample) that it was built with, if its kind has samples.
    pub fn sample(&self) -> Option<u32> {
        self.0.sample()
    }

    /// Whether it was built [with documents](crate::Options::with_docs).
    pub fn has_docs(&self) -> bool {
        self.0.has_docs()
    }

    /// The number of runs in its BWTs.
    pub fn run_count(&self) -> u64 {
        self.0.run_count()
    }

    /// The number n of symbols and separators in its BWTs, removed documents included.
    #[doc(hidden)]
    pub fn position_count(&self) -> u64 {
        self.0.position_count()
    }

    /// About the mean length of those runs.
    pub fn symbols_per_run(&self) -> f64 {
        self.0.symbols_per_run()
    }

    /// The size of each part.
    pub fn parts(&self) -> Vec<Part> {
        self.0.parts()
    }

    /// The size of all parts.
    pub fn size_in_bytes(&self) -> u64 {
        self.0.size_in_bytes()
    }

    /// The files and folders that it was built from, if it remembers them.
    pub fn inputs(&self) -> Option<Vec<PathBuf>> {
        self.0.inputs()
    }

    /// The version of the format that its files are in, or would be saved in.
    pub fn format_version(&self) -> u32 {
        self.0.format_version()
    }

    /// A hash that differs between two states of a stored index. O(1).
    #[doc(hidden)]
    pub fn fingerprint(&self) -> Option<u64> {
        self.0.origin.fingerprint()
    }

    /// The same index, whose jobs and answers may take so many `bytes`. O(1).
    #[doc(hidden)]
    #[must_use]
    pub fn with_memory(self, bytes: u64) -> Self {
        Self(self.0.with_memory(bytes))
    }

    /// Checks every byte of its files.
    pub fn verify(&self) -> Result<(), Error> {
        self.0.verify()
    }

    /// Writes it to the folder at `path`, as [`Index::save`] does.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.0.save(path)
    }

    /// Writes it to `output` as one file, as [`Index::write_to`] does.
    pub fn write_to(&self, output: impl Write) -> io::Result<()> {
        self.0.write_to(output)
    }

    /// The bytes of that file.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }
}

impl From<Index> for AnyIndex {
    fn from(index: Index) -> Self {
        Self(index)
    }
}

impl From<TokenIndex> for AnyIndex {
    fn from(index: TokenIndex) -> Self {
        index.0
    }
}

impl TryFrom<AnyIndex> for Index {
    type Error = Error;

    fn try_from(index: AnyIndex) -> Result<Self, Error> {
        Error::check_symbols(index.has_tokens(), false).map(|()| index.0)
    }
}

impl TryFrom<AnyIndex> for TokenIndex {
    type Error = Error;

    fn try_from(index: AnyIndex) -> Result<Self, Error> {
        Error::check_symbols(index.has_tokens(), true).map(|()| Self(index))
    }
}

impl Persist for AnyIndex {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        Persist::save(&self.0, sections);
    }

    fn load(source: &Source) -> Result<Self, store::Error> {
        Index::load_any(source).map(Self)
    }

    fn size_in_bytes(&self) -> u64 {
        self.0.size_in_bytes()
    }
}
