//! What a job on some documents takes of memory, and whether that is allowed.

use std::iter::Sum;
use std::ops::Add;

use tersa_bits::width_of;
use tersa_csa::Csa;
use tersa_store::Persist;

use crate::segment::{Content, Segment};
use crate::{Algorithm, Error, Kind, Options, Tokenizer};

/// The bytes for the program, the list of files, and buffers.
const RESERVE: u64 = 32 << 20;
/// The bytes for the position, the flags and the sorted rank of a document. Its name comes on top.
const PER_DOCUMENT: u64 = 48;
/// How many arrays of positions each job holds at its peak.
const ARRAYS_FOR_DOCS: f64 = 3.5;
const ARRAYS_FOR_TREE: f64 = 2.5;
const ARRAYS_FOR_ANALYSIS: f64 = 3.1;

/// The figures of some documents that decide the memory for them.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Load {
    /// The symbols and separators.
    pub(crate) len: u64,
    pub(crate) documents: u64,
    pub(crate) name_bytes: u64,
    /// A one for each byte that occurs.
    pub(crate) alphabet: [u64; 4],
    /// The largest token id, and at most how many different ones there are.
    pub(crate) largest_id: u32,
    pub(crate) different_ids: u64,
}

impl Load {
    pub(crate) fn of(name: &[u8], content: &[u8]) -> Self {
        let (len, name_bytes) = (content.len() as u64 + 1, name.len() as u64);
        Self { len, documents: 1, name_bytes, alphabet: alphabet_of(content), ..Self::default() }
    }

    pub(crate) fn of_tokens(name: &[u8], ids: &[u32]) -> Self {
        let largest_id = ids.iter().copied().max().unwrap_or(0);
        Self {
            len: ids.len() as u64 + 1,
            largest_id,
            different_ids: ids.len() as u64,
            ..Self::of(name, &[])
        }
    }

    /// The load of the documents that are left in `segment`. Front coding is taken to have saved three
    /// quarters of their names.
    pub(crate) fn of_segment(segment: &Segment) -> Self {
        let of_alphabet = match &segment.content {
            Content::Bytes(index) => Self::of(&[], index.csa().alphabet()),
            Content::Tokens(index) => Self::of_tokens(&[], index.csa().alphabet()),
        };
        Self {
            len: segment.len(),
            documents: segment.document_count(),
            name_bytes: 4 * segment.names.size_in_bytes(),
            ..of_alphabet
        }
    }

    fn symbols(self) -> usize {
        self.alphabet.iter().map(|word| word.count_ones() as usize).sum()
    }

    fn overhead(self) -> u64 {
        RESERVE + PER_DOCUMENT * self.documents + 2 * self.name_bytes
    }
}

impl Add for Load {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            len: self.len + other.len,
            documents: self.documents + other.documents,
            name_bytes: self.name_bytes + other.name_bytes,
            alphabet: std::array::from_fn(|word| self.alphabet[word] | other.alphabet[word]),
            largest_id: self.largest_id.max(other.largest_id),
            different_ids: self.different_ids + other.different_ids,
        }
    }
}

impl Sum for Load {
    fn sum<I: Iterator<Item = Self>>(loads: I) -> Self {
        loads.fold(Self::default(), Add::add)
    }
}

fn alphabet_of(bytes: &[u8]) -> [u64; 4] {
    let mut alphabet = [0; 4];
    if bytes.len() < 256 {
        for &byte in bytes {
            alphabet[usize::from(byte / 64)] |= 1 << (byte % 64);
        }
        return alphabet;
    }
    // Setting a bit waits for the last change of its word, whereas plain stores overlap.
    let mut seen = [false; 256];
    for &byte in bytes {
        seen[usize::from(byte)] = true;
    }
    for (byte, is_seen) in seen.into_iter().enumerate() {
        alphabet[byte / 64] |= u64::from(is_seen) << (byte % 64);
    }
    alphabet
}

/// What is made of the documents.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Job {
    Segment,
    Analysis,
}

impl Options {
    /// The least memory in which `job` can be done.
    pub(crate) fn least_memory(&self, job: Job, load: Load) -> u64 {
        match (job, self.algorithm) {
            (Job::Segment, Algorithm::Auto)
                if !self.with_docs && !self.with_tree && !self.has_tokens =>
            {
                self.peak(&self.csa.clone().algorithm(Algorithm::Blockwise), job, load)
            }
            _ => self.peak(&self.csa, job, load),
        }
    }

    /// The options of the fastest way to a segment within `allowed` bytes.
    pub(crate) fn fastest_within(&self, allowed: u64, load: Load) -> tersa_csa::Options {
        match self.algorithm {
            Algorithm::Auto if self.peak(&self.csa, Job::Segment, load) > allowed => {
                self.csa.clone().algorithm(Algorithm::Blockwise)
            }
            _ => self.csa.clone(),
        }
    }

    /// The options for the index of the reversed text, given those of the index. Only an FM-index lists the
    /// extensions of a range quickly. Nothing is looked up in it, so it gets as few samples as can be.
    pub(crate) fn for_reverse(&self, csa: &tersa_csa::Options) -> tersa_csa::Options {
        let kind =
            if matches!(self.kind, Kind::Fm | Kind::Plain) { Kind::Fm } else { Kind::FmSmall };
        csa.clone().kind(kind).sample(1 << 16)
    }

    /// Refuses an analysis of `load` that needs more than `allowed`.
    pub(crate) fn check_analysis(&self, load: Load, allowed: u64) -> Result<(), Error> {
        let needed = self.least_memory(Job::Analysis, load);
        if needed <= allowed {
            return Ok(());
        }
        Err(Error::Memory { what: "sorting all documents together".to_owned(), needed, allowed })
    }

    fn peak(&self, csa: &tersa_csa::Options, job: Job, load: Load) -> u64 {
        if self.has_tokens {
            let symbols = load.different_ids.min(u64::from(load.largest_id) + 1) as usize;
            let index = csa.wide_peak(
                load.len,
                symbols,
                if self.with_docs { ARRAYS_FOR_DOCS } else { 1.0 },
            );
            return index
                + self.tokenizer.as_ref().map_or(0, Tokenizer::working_memory)
                + load.overhead();
        }
        let (len, symbols) = (load.len, load.symbols());
        let with_arrays = |arrays: f64| csa.peak_with_arrays(len, symbols, arrays);
        let text = match job {
            Job::Analysis => with_arrays(ARRAYS_FOR_ANALYSIS),
            Job::Segment if self.with_docs => with_arrays(ARRAYS_FOR_DOCS) + csa.size(len, symbols),
            Job::Segment if self.with_tree => with_arrays(ARRAYS_FOR_TREE) + csa.size(len, symbols),
            Job::Segment => csa.peak(len, symbols),
        };
        if job == Job::Analysis {
            return text + load.overhead();
        }
        // The stored text is made first and the reversed one next, while the text waits for its own turn.
        let stored = if self.with_text {
            len * u64::from(width_of(symbols as u64).clamp(1, 8)) / 8
        } else {
            0
        };
        let reverse = self.for_reverse(csa);
        let sorting = match self.with_reverse {
            true => (len + reverse.peak(len, symbols)).max(text + reverse.size(len, symbols)),
            false => text,
        };
        stored + sorting + load.overhead()
    }
}
