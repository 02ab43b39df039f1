//! The tokenizer of an index: from text to ids and back.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use tersa_bits::internal::thread_count;
use tersa_store::internal::Container;
use tersa_store::{Array, Feature, Persist, Sections, Source};

use super::engine::Engine;
use super::seams;
use crate::Error;

const FILE_NAME: &str = "tokenizer.json";
/// No tokenizer's file comes near this length, but a model's weights do.
const MAX_JSON_LEN: u64 = 1 << 28;
/// A parsed tokenizer takes at most about so many bytes for each of its file, and so many for each thread at work.
const BYTES_PER_JSON_BYTE: u64 = 40;
const BYTES_PER_THREAD: u64 = 12 << 20;
/// The library takes about so many bytes for each that it tokenizes at once.
const BYTES_PER_TEXT_BYTE: u64 = 150;

/// A Hugging Face `tokenizer.json`. It needs the feature `tokenizers`; without that, an index that has one still takes ids.
///
/// It adds no special tokens, and neither truncates, pads nor drops merges at random, whatever its file says. Bytes that are not
/// UTF-8 count as U+FFFD. A clone shares its memory.
#[derive(Clone)]
pub struct Tokenizer(Arc<Shared>);

struct Shared {
    json: Array<u8>,
    /// The file of an index that it is mapped from.
    file: Option<Container>,
    /// Once it is parsed, only its cache changes, so a panic cannot leave it in a wrong state.
    engine: AssertUnwindSafe<OnceLock<Result<Engine, String>>>,
}

impl Tokenizer {
    /// Reads the file at `path`, or the `tokenizer.json` in that folder, in time linear in its size.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = if path.as_ref().is_dir() {
            path.as_ref().join(FILE_NAME)
        } else {
            path.as_ref().to_owned()
        };
        let in_file = |problem: &dyn fmt::Display| Error::Tokenizer {
            problem: format!("{}: {problem}", path.display()),
        };
        if path.metadata().is_ok_and(|found| found.len() > MAX_JSON_LEN) {
            return Err(in_file(&"it is too long to be a tokenizer.json"));
        }
        match Self::from_json(std::fs::read(&path).map_err(|cause| {
            in_file(&format_args!(
                "{cause}; name the tokenizer.json of a model, which is not downloaded by its name"
            ))
        })?) {
            Err(Error::Tokenizer { problem }) => Err(in_file(&problem)),
            outcome => outcome,
        }
    }

    /// The tokenizer whose file has these bytes, in time linear in their number.
    pub fn from_json(json: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let tokenizer = Self::new(json.into().into(), None);
        tokenizer.engine()?;
        Ok(tokenizer)
    }

    /// The bytes of its file. O(1).
    pub fn json(&self) -> &[u8] {
        &self.0.json
    }

    /// The ids of `text`, in time linear in its length, on all threads if that is long.
    ///
    /// Most vocabularies hold a word with the space before it. So `" dog"` is the word within a sentence, and `"dog"` is other
    /// tokens, which start a line or follow a quote.
    pub fn encode(&self, text: impl AsRef<[u8]>) -> Result<Vec<u32>, Error> {
        Ok(self.encode_many(&[text])?.swap_remove(0))
    }

    /// The result of [`encode`](Self::encode) for each of `texts`, on all threads.
    pub fn encode_many(&self, texts: &[impl AsRef<[u8]>]) -> Result<Vec<Vec<u32>>, Error> {
        self.encode_within(texts, u64::MAX)
    }

    /// The same, unless one word would take more than so many `bytes` of memory.
    pub(crate) fn encode_within(
        &self,
        texts: &[impl AsRef<[u8]>],
        bytes: u64,
    ) -> Result<Vec<Vec<u32>>, Error> {
        let texts: Vec<Cow<'_, str>> =
            texts.iter().map(|text| String::from_utf8_lossy(text.as_ref())).collect();
        seams::encode_all(self.engine()?, &texts, (bytes / BYTES_PER_TEXT_BYTE) as usize)
            .map_err(failure)
    }

    /// Each id of `text` with its bytes there, in linear time on one thread.
    #[doc(hidden)]
    pub fn encode_with_offsets(&self, text: &str) -> Result<Vec<(u32, Range<usize>)>, Error> {
        self.engine()?.encode_with_offsets(text).map_err(failure)
    }

    /// The text of `ids`, special tokens included, in linear time. It is what was encoded only if the tokenizer loses nothing.
    pub fn decode(&self, ids: &[u32]) -> Result<String, Error> {
        self.engine()?.decode(ids).map_err(failure)
    }

    /// The bytes that the token `id` stands for within a text, with any space before it. They may be a part of a character. O(1).
    pub fn token(&self, id: u32) -> Result<Vec<u8>, Error> {
        self.engine()?.token(id).map_err(failure)
    }

    /// The id that stands for whatever its vocabulary cannot spell, if it has one. That matches any other such text. O(1).
    pub fn unknown_id(&self) -> Result<Option<u32>, Error> {
        Ok(self.engine()?.unknown_id())
    }

    /// Refuses `ids` of which one is beyond its vocabulary. They belong to the document called `name`.
    pub(crate) fn check(&self, ids: &[u32], name: &[u8]) -> Result<(), Error> {
        let largest = self.engine()?.largest_id();
        let Some(id) = ids.iter().find(|&&id| id > largest) else { return Ok(()) };
        let name = String::from_utf8_lossy(name);
        Err(failure(format!(
            "`{name}` holds the id {id}, and the tokenizer ends at {largest}; check the width of the ids, and that they are this tokenizer's"
        )))
    }

    /// The memory that it takes while it encodes.
    pub(crate) fn working_memory(&self) -> u64 {
        BYTES_PER_JSON_BYTE * self.0.json.len() as u64 + BYTES_PER_THREAD * thread_count() as u64
    }

    /// The tokenizer in one `file` of an index.
    pub(crate) fn of_file(file: &Container) -> Result<Self, tersa_store::Error> {
        let loaded: Self = file.load_expected()?;
        Ok(Self::new(loaded.0.json.clone(), Some(file.clone())))
    }

    pub(crate) fn file(&self) -> Option<&Container> {
        self.0.file.as_ref()
    }

    /// Whether `file` holds a tokenizer, and not a segment.
    pub(crate) fn is_in(file: &Container) -> bool {
        file.has("tokenizer")
    }

    fn new(json: Array<u8>, file: Option<Container>) -> Self {
        Self(Arc::new(Shared { json, file, engine: AssertUnwindSafe(OnceLock::new()) }))
    }

    fn engine(&self) -> Result<&Engine, Error> {
        // Opening has not checked the file, and a changed letter would give other ids without an error.
        if let (None, Some(file)) = (self.0.engine.get(), self.file()) {
            file.verify()?;
        }
        self.0
            .engine
            .get_or_init(|| Engine::parse(&self.0.json))
            .as_ref()
            .map_err(|problem| failure(problem.clone()))
    }
}

fn failure(problem: String) -> Error {
    Error::Tokenizer { problem }
}

/// Two are equal if their files are. It takes time linear in their size.
impl PartialEq for Tokenizer {
    fn eq(&self, other: &Self) -> bool {
        self.json() == other.json()
    }
}

impl Eq for Tokenizer {}

impl fmt::Debug for Tokenizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokenizer").field("json_len", &self.0.json.len()).finish_non_exhaustive()
    }
}

impl Persist for Tokenizer {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.require(Feature::Tokenizer);
        sections.array("tokenizer", &self.0.json);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Ok(Self::new(source.array("tokenizer")?, None))
    }
}
