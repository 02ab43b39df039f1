//! From documents to an index, and from an index to a changed one.

pub(crate) mod budget;
mod changes;
pub(crate) mod free_memory;
mod intake;
mod join;
pub(crate) mod pending;
mod progress;
mod reading;
mod rebuild;
mod scanned;
#[cfg(feature = "cluster")]
pub(crate) mod shared;
mod sync;
mod tokens;

use std::path::Path;
use std::{fmt, mem};

use tersa_bits::internal::{Phase, with_threads};
use tersa_store::Persist;
use tersa_store::internal::Transaction;

use crate::index::is_one_file;
use crate::inventory::Ledger;
use crate::segment::Segment;
use crate::{Analysis, AnyIndex, Error, Index, Monitor, Options};
use budget::{Job, Load};
use changes::Slot;
use pending::Pending;
pub use progress::Progress;
pub use sync::Changes;

/// Collects documents and changes, and makes an index of them when it is [finished](Self::finish).
///
/// A build takes near-linear time, on all threads. It stays within [`Options::memory`]. A text that does not fit there is built
/// in several segments, and those are joined if their index fits. Dropping a builder leaves its folder as it was.
///
/// ```
/// use tersa::{Builder, Options};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("notes.tersa");
/// let mut builder = Builder::create(&path, &Options::new())?;
/// builder.add("monday", "rain")?;
/// builder.add("tuesday", "rain")?;
/// builder.finish()?;
///
/// let mut builder = Builder::update(&path, &Options::new())?;
/// builder.add("monday", "sun")?;
/// builder.remove("tuesday")?;
/// let index = builder.finish()?;
/// assert_eq!(index.count_many(&["rain", "sun"]), [0, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Builder {
    options: Options,
    job: Job,
    /// The bytes of memory that it may take.
    allowed: u64,
    /// The segments so far. The first `inherited` are those of the index that is being updated. They are
    /// dropped before the `folder`, since Windows deletes no file that is mapped.
    slots: Vec<Slot>,
    inherited: usize,
    /// The first of the last segments, if those are apart only since their text did not fit in memory together.
    first_cut: Option<usize>,
    folder: Option<Transaction>,
    /// The files that the documents come from. There is none in memory, or if that is not known of all.
    ledger: Option<Ledger>,
    /// The documents that it has had so far, the inherited ones included.
    numbered: u64,
    /// Whether new documents leave the inherited ones of their names.
    appends: bool,
    /// The name of the first record that has replaced a document, and the number of those documents.
    replaced_records: Option<(Vec<u8>, u64)>,
    pending: Pending,
    untokenized: tokens::Untokenized,
    /// Whether documents were lost with a segment that could not be stored.
    is_abandoned: bool,
    documents: u64,
    bytes: u64,
    /// The size of the segments that it has built.
    stored_bytes: u64,
    report: Box<dyn FnMut(Progress) + Send>,
    monitor: Option<Monitor>,
}

impl Builder {
    /// Starts an index in memory. O(1).
    pub fn new(options: &Options) -> Result<Self, Error> {
        options.check()?;
        Ok(Self {
            options: options.clone(),
            job: Job::Segment,
            allowed: options.allowed_memory(),
            folder: None,
            slots: Vec::new(),
            inherited: 0,
            first_cut: None,
            ledger: None,
            numbered: 0,
            appends: false,
            replaced_records: None,
            pending: Pending::default(),
            untokenized: Default::default(),
            is_abandoned: false,
            documents: 0,
            bytes: 0,
            stored_bytes: 0,
            report: Box::new(drop),
            monitor: None,
        })
    }

    /// Starts an index in the folder at `path`, and locks that folder against other writers. O(1).
    ///
    /// An index that is there stays as it is until this one is finished. Anything else there is
    /// refused.
    pub fn create(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let builder = Self::new(options)?;
        let mut folder = Transaction::begin(path)?;
        folder.on_progress(Phase::set);
        Ok(Self { folder: Some(folder), ledger: Some(Ledger::default()), ..builder })
    }

    /// Starts from the index in the folder at `path`, and locks it against other writers. O(1) per segment and per file that it was built from.
    ///
    /// A document that is added then replaces those of its name in that index. The index keeps its kind,
    /// its dials, its extras and its tokenizer; of `options`, only the algorithm, the memory and the segment length count.
    pub fn update(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        if is_one_file(path) {
            return Err(Error::NotAFolder { path: path.to_owned() });
        }
        // The first opening refuses what is no index, before a lock is put there. The second sees the
        // state that the lock protects.
        let mut builder = Index::open_any(path).and_then(|_| Self::create(path, options))?;
        let index = Index::open_any(path)?;
        builder.options = options.like(&index);
        builder.options.check()?;
        (builder.ledger, builder.numbered) = (index.ledger()?, index.document_count());
        index.segments.iter().for_each(Segment::release_pages);
        builder.slots.extend(index.segments.into_iter().map(Slot::new));
        builder.inherited = builder.slots.len();
        Ok(builder)
    }

    /// Like [`update`](Self::update), but new documents replace nothing.
    pub fn append(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Ok(Self { appends: true, ..Self::update(path, options)? })
    }

    /// Starts to collect documents for [`analyze`](Self::analyze). Unlike [`new`](Self::new), it builds no
    /// segment on the way, and refuses the first document with which the analysis would need more
    /// [memory](Options::memory) than is allowed. O(1).
    #[doc(hidden)]
    pub fn for_analysis(options: &Options) -> Result<Self, Error> {
        Error::check_symbols(options.has_tokens, false)?;
        Ok(Self { job: Job::Analysis, ..Self::new(options)? })
    }

    /// Calls `report` after each document, and before each long stage. O(1).
    pub fn on_progress(&mut self, report: impl FnMut(Progress) + Send + 'static) {
        self.report = Box::new(report);
    }

    /// Does all further work under `monitor`, by which another thread can see how far it is, and cancel it.
    /// Adding and finishing then fail with [`Error::Cancelled`], and the folder stays as it was. O(1).
    ///
    /// ```
    /// use tersa::{Builder, Error, Monitor, Options};
    ///
    /// let (mut builder, monitor) = (Builder::new(&Options::new())?, Monitor::new());
    /// builder.set_monitor(&monitor);
    /// builder.add("fruit", "banana")?;
    /// monitor.cancel(); // from any thread
    /// assert!(matches!(builder.finish(), Err(Error::Cancelled)));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn set_monitor(&mut self, monitor: &Monitor) {
        self.monitor = Some(monitor.clone());
    }

    /// Indexes the documents. An index in a folder replaces the old one atomically, and is mapped
    /// from there.
    ///
    /// An update also joins the last segments while they are of like size, so that there are O(lg n). Over
    /// many updates, a symbol is thus indexed O(lg n) times.
    pub fn finish(self) -> Result<Index, Error> {
        Error::check_symbols(self.options.has_tokens, false)?;
        self.finish_any()?.try_into()
    }

    /// Like [`finish`](Self::finish), for an index of bytes or of tokens.
    pub fn finish_any(mut self) -> Result<AnyIndex, Error> {
        watched(self.monitor.clone(), || {
            self.seal()?;
            self.settle_changes()?;
            self.commit()
        })
    }

    /// Like [`finish`](Self::finish), but joins all segments, from the index alone. That leaves
    /// nothing of removed ones, and the fewest segments that the memory allows.
    pub fn compact(self) -> Result<Index, Error> {
        Error::check_symbols(self.options.has_tokens, false)?;
        self.compact_any()?.try_into()
    }

    /// Like [`compact`](Self::compact), for an index of bytes or of tokens.
    pub fn compact_any(mut self) -> Result<AnyIndex, Error> {
        watched(self.monitor.clone(), || {
            self.seal()?;
            self.settle(0)?;
            self.commit()
        })
    }

    /// Sorts the documents for an [`Analysis`] in place of an index. No index is written.
    pub fn analyze(self) -> Result<Analysis, Error> {
        Error::check_symbols(self.options.has_tokens, false)?;
        watched(self.monitor.clone(), || self.sort_all())
    }

    fn sort_all(mut self) -> Result<Analysis, Error> {
        let sealed: Load = self.slots.iter().map(|slot| Load::of_segment(&slot.segment)).sum();
        self.options.check_analysis(sealed + self.pending.load, self.allowed)?;
        if !self.slots.is_empty() || self.is_abandoned {
            self.seal()?;
            self.job = Job::Analysis;
            for slot in mem::take(&mut self.slots) {
                self.reread(&slot)?;
            }
        }
        (self.report)(Progress::Indexing { bytes: self.pending.load.len });
        Analysis::new(self.pending, &self.options)
    }

    /// Makes a segment of the pending documents, if there are any.
    fn seal(&mut self) -> Result<(), Error> {
        if self.is_abandoned {
            return Err(Error::Abandoned);
        }
        self.tokenize_waiting()?;
        if self.pending.is_empty() { Ok(()) } else { self.build_segment() }
    }

    fn build_segment(&mut self) -> Result<(), Error> {
        let pending = mem::take(&mut self.pending);
        self.store(pending.load, |options, allowed| pending.finish(options, allowed))
    }

    /// Appends the segment that `build` makes of documents with this `load`, given the options and its memory.
    fn store(
        &mut self,
        load: Load,
        build: impl FnOnce(&Options, u64) -> Result<Segment, Error> + Send,
    ) -> Result<(), Error> {
        self.is_abandoned = true;
        (self.report)(Progress::Indexing { bytes: load.len });
        let (options, (threads, allowed)) = (&self.options, budget::threads_within(self.allowed));
        let mut segment = with_threads(threads, || build(options, allowed))?;
        self.stored_bytes += segment.size_in_bytes();
        match &mut self.folder {
            Some(folder) => {
                (self.report)(Progress::Writing);
                let _phase = Phase::counted("Writing", 0);
                segment = Segment::of_file(folder.write(&segment)?)?;
                segment.release_pages();
            }
            None => self.allowed = self.allowed.saturating_sub(segment.size_in_bytes()),
        }
        self.slots.push(Slot::new(segment));
        self.is_abandoned = false;
        Ok(())
    }

    fn commit(mut self) -> Result<AnyIndex, Error> {
        // Even an index without documents has a segment, which records its options.
        if self.slots.is_empty() {
            self.build_segment()?;
        }
        let segments: Vec<Segment> = self.slots.into_iter().map(|slot| slot.segment).collect();
        let mut index = Index::of_segments(segments);
        index.tokenizer = self.options.tokenizer;
        if let Some(folder) = self.folder {
            index = index.commit(self.ledger.as_ref(), folder)?;
        }
        index.memory = self.options.memory;
        Ok(AnyIndex(index))
    }
}

/// Runs a builder's `job` under its monitor, if it has one.
fn watched<T>(
    monitor: Option<Monitor>,
    job: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    match monitor {
        Some(monitor) => monitor.watch(job)?,
        None => job(),
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { options, documents, .. } = self;
        f.debug_struct("Builder")
            .field("options", options)
            .field("documents", documents)
            .finish_non_exhaustive()
    }
}
