//! What a job on some documents takes of memory, and whether that is allowed.

use std::iter::Sum;
use std::ops::Add;

use tersa_bits::internal::{address_limit, thread_count};
use tersa_bits::width_of;
use tersa_csa::Csa;
use tersa_cst::internal::ShapeBuilder;
use tersa_store::Persist;

use crate::segment::{Content, Segment};
use crate::{Error, Kind, Options, Tokenizer};

/// The bytes for the program, the list of files, and buffers.
const RESERVE: u64 = 32 << 20;
/// The reserve covers so many threads. Each further one takes so many bytes for its buffers, and for what its allocator keeps.
const RESERVED_THREADS: usize = 2;
const PER_THREAD: u64 = 4 << 20;
/// Those threads take at most this share of the memory.
const THREADS_RATIO: u64 = 16;
/// The bytes for the position, the flags and the sorted rank of a document. Its name comes on top.
const PER_DOCUMENT: u64 = 48;
/// How many arrays of positions an analysis holds at its peak, and a build of tokens with the links of their documents.
const ARRAYS_FOR_ANALYSIS: f64 = 3.1;
const ARRAYS_FOR_DOCS: f64 = 3.0;
/// What a join of the run-length kind takes beyond the weight of its segments. More would make it hardly faster.
const SPARE_FOR_RUNS: u64 = 64 << 20;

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
    /// If they are in segments, the bytes that their BWTs and samples take in a join.
    pub(crate) weight: u64,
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

    pub(crate) fn overhead(self) -> u64 {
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
            weight: self.weight + other.weight,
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

/// The threads that build a segment within `allowed` bytes, and the bytes that they leave for it.
pub(crate) fn threads_within(allowed: u64) -> (usize, u64) {
    let threads = thread_count();
    // A limit on addresses has counted all threads already, and leaves no room for another pool.
    if threads <= RESERVED_THREADS || address_limit().is_some() {
        return (threads, allowed);
    }
    let further = ((threads - RESERVED_THREADS) as u64).min(allowed / THREADS_RATIO / PER_THREAD);
    (RESERVED_THREADS + further as usize, allowed - further * PER_THREAD)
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
        let (csa, len, symbols) = (&self.csa, load.len, load.symbols());
        if self.has_tokens {
            let symbols = load.different_ids.min(u64::from(load.largest_id) + 1) as usize;
            let index =
                csa.wide_peak(len, symbols, if self.with_docs { ARRAYS_FOR_DOCS } else { 1.0 });
            let tokenizer = self.tokenizer.as_ref().map_or(0, Tokenizer::working_memory);
            return index + tokenizer + load.overhead();
        }
        if job == Job::Analysis {
            return csa.peak_with_arrays(len, symbols, ARRAYS_FOR_ANALYSIS) + load.overhead();
        }
        let mut index = match self.needs_scan() {
            true => csa.least_memory_to_scan(len, symbols, self.bytes_for_scan()),
            false => csa.least_memory(len, symbols),
        };
        index = index.max(csa.size(len, symbols) + self.memory_to_finish_tree(len));
        if self.with_reverse {
            // The reversed text is indexed first, while the text waits for its own turn.
            let reverse = self.for_reverse();
            index =
                (len + reverse.least_memory(len, symbols)).max(index + reverse.size(len, symbols));
        }
        self.size_of_stored_text(load) + index + load.overhead()
    }

    /// The least memory in which segments with this `load` can be joined.
    pub(crate) fn least_memory_to_join(&self, load: Load) -> u64 {
        let len = load.len;
        let text = if self.with_text || self.needs_scan() { len } else { 0 };
        let merging = self.csa.least_memory_to_join(len, load.symbols(), load.weight);
        let scanning = match self.needs_scan() {
            true => {
                (tersa_csa::Options::least_beside_index(len) + self.bytes_for_scan()) * len as f64
            }
            false => 0.0,
        };
        let afterwards = (text + scanning as u64).max(self.memory_to_finish_tree(len));
        // The weight of the reversed text is in the load, but the bound on a BWT that does not compress leaves it out.
        let reverse = if self.with_reverse { load.weight / 2 } else { 0 };
        (text + reverse + merging).max(load.weight + self.size_of_stored_text(load) + afterwards)
            + load.overhead()
    }

    /// What a join of segments with this `load` may take of the `allowed` bytes, beside the overhead.
    pub(crate) fn memory_to_join(&self, load: Load, allowed: u64) -> u64 {
        let wanted = match self.kind {
            Kind::RunLength => self.least_memory_to_join(load) + SPARE_FOR_RUNS,
            _ => u64::MAX,
        };
        allowed.min(wanted).saturating_sub(load.overhead())
    }

    /// See [`Load::weight`].
    pub(crate) fn weight(&self, segment: &Segment) -> u64 {
        let Content::Bytes(index) = &segment.content else { return 0 };
        let reverse = segment.reverse.as_ref().filter(|_| self.with_reverse);
        self.csa.weight(index.csa())
            + reverse.map_or(0, |reverse| self.for_reverse().weight(reverse))
    }

    /// The options for the suffix array of `load` within `allowed` bytes, of which its segment already holds so many.
    pub(crate) fn within(&self, allowed: u64, load: Load, held: u64) -> tersa_csa::Options {
        self.csa.clone().memory(allowed.saturating_sub(load.overhead() + held))
    }

    /// The options for the index of the reversed text. Only an FM-index lists the extensions of a range quickly. Nothing is looked
    /// up in it, so it gets as few samples as can be.
    pub(crate) fn for_reverse(&self) -> tersa_csa::Options {
        let kind = match self.kind {
            Kind::Fm | Kind::Plain => Kind::Fm,
            Kind::RunLength => Kind::RunLength,
            _ => Kind::FmSmall,
        };
        self.csa.clone().kind(kind).sample(1 << 16)
    }

    /// Refuses an analysis of `load` that needs more than `allowed`.
    pub(crate) fn check_analysis(&self, load: Load, allowed: u64) -> Result<(), Error> {
        let needed = self.least_memory(Job::Analysis, load);
        if needed <= allowed {
            return Ok(());
        }
        Err(Error::Memory { what: "sorting all documents together".to_owned(), needed, allowed })
    }

    fn size_of_stored_text(&self, load: Load) -> u64 {
        let width = u64::from(width_of(load.symbols() as u64).clamp(1, 8));
        if self.with_text { load.len * width / 8 } else { 0 }
    }

    /// The text has been freed by then.
    fn memory_to_finish_tree(&self, len: u64) -> u64 {
        let links = self.bytes_for_scan() - ShapeBuilder::BYTES_PER_ROW;
        if self.with_tree {
            ((ShapeBuilder::PEAK_BYTES_PER_ROW + links) * len as f64) as u64
        } else {
            0
        }
    }
}
