//! The first and the last stage of a job, which read and write the files of one shard.

use std::fs::{self, File};
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use tersa_bits::internal::Phase;
use tersa_corpus::internal::{Listed, RewriteError, Stamp};
use tersa_corpus::{Documents, Format, Summary, Warning};

use super::editor::Cutter;
use super::{Dedup, Report};
use crate::disk::scratch::Scratch;
use crate::disk::spool::SpoolWriter;
use crate::disk::{Draft, open, read_numbers, write_numbers};
use crate::layout::Layout;
use crate::layout::reader_limits;
use crate::spans::ShardSpans;
use crate::{Error, Plan};

/// There are about so many shards for each worker, so that all end at about the same time.
const SHARDS_PER_WORKER: u64 = 8;
/// Opening a file takes as long as reading so many bytes.
const FILE_WEIGHT: u64 = 1 << 12;
/// A copy of this length is synced before it gets its name. For a tree of small files that would take far longer than the job.
const MIN_SYNCED_LEN: u64 = 1 << 20;

/// A [`Dedup`] as tasks that may run on different machines, which share the inputs, the output and a folder for temporary files.
///
/// Each machine makes the same `Dedup`, and its stages with the same number of workers. The tasks of a stage run in any order and
/// at the same time, and one that is run twice does no harm. A stage starts when the one before has ended.
///
/// ```
/// # use tersa_dedup::{Dedup, Options, corpus::ReadOptions};
/// # let folder = tempfile::tempdir()?;
/// # let [input, output, shared] = ["a.txt", "clean", "."].map(|name| folder.path().join(name));
/// # std::fs::write(&input, "la".repeat(500))?;
/// let job = Dedup::new([input], output, &ReadOptions::new(), &Options::new())?;
/// let stages = job.stages(shared, 16)?;
/// for shard in 0..stages.shards() {
///     stages.read(shard)?;
/// }
/// let plan = stages.plan()?;
/// for round in 0..plan.rounds() {
///     (0..plan.slices()).try_for_each(|slice| plan.scatter(round, slice))?;
///     (0..plan.partitions()).try_for_each(|partition| plan.compare(round, partition))?;
///     plan.end_round(round)?;
/// }
/// for shard in 0..stages.shards() {
///     assert_eq!(stages.write(shard)?.cut_bytes(), 998);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Stages<'a> {
    job: &'a Dedup,
    folder: PathBuf,
    pub(super) layout: Layout,
    /// The numbers of the files of each shard.
    shards: Vec<Range<usize>>,
}

/// What the first reading of a file has found.
struct Reading {
    /// A file that was passed over has none.
    format: Option<Format>,
    documents: u64,
    bytes: u64,
    /// Whether cuts would break it, as they would a picture or an archive.
    is_binary: bool,
    /// Its length and its modification time. Its other times and its inode may differ from machine to machine.
    stamp: [u64; 2],
}

impl<'a> Stages<'a> {
    pub(super) fn new(job: &'a Dedup, folder: &Path, layout: Layout) -> Self {
        let files = job.listing.files();
        let full = (job.len_on_disk() + FILE_WEIGHT * files.len() as u64)
            / (SHARDS_PER_WORKER * layout.workers as u64);
        let (mut shards, mut first, mut weight) = (Vec::new(), 0, 0);
        for (number, file) in files.iter().enumerate() {
            weight += FILE_WEIGHT + file.stamp.map_or(0, |stamp| stamp.len);
            if weight >= full || number + 1 == files.len() {
                shards.push(first..number + 1);
                (first, weight) = (number + 1, 0);
            }
        }
        Self { job, folder: folder.to_owned(), layout, shards }
    }

    /// The number of tasks that [read](Self::read), and that [write](Self::write). Each has some whole files. O(1).
    pub fn shards(&self) -> usize {
        self.shards.len()
    }

    /// The first stage: copies the text of one `shard` to the temporary folder, in linear time.
    pub fn read(&self, shard: usize) -> Result<Summary, Error> {
        Error::check_task(shard, self.shards())?;
        self.read_within(shard, self.layout.memory)
    }

    /// The tasks between the first stage and the last. O(1) for each shard.
    pub fn plan(&self) -> Result<Plan, Error> {
        Plan::new(&self.folder, self.layout, self.shards())
    }

    /// The last stage: writes the files of one `shard` again, in linear time.
    pub fn write(&self, shard: usize) -> Result<Report, Error> {
        Error::check_task(shard, self.shards())?;
        let drafts = Scratch::new(&self.job.output).map_err(Error::output(&self.job.output))?;
        self.write_within(&self.plan()?, shard, self.layout.memory, drafts.path())
    }

    pub(super) fn read_within(&self, shard: usize, memory: u64) -> Result<Summary, Error> {
        let (temporary, (max_len, max_buffer)) =
            (Error::temporary(&self.folder), reader_limits(memory));
        let mut writer = SpoolWriter::new(&self.folder, shard, self.layout).map_err(&temporary)?;
        let (mut summary, mut readings) = (Summary::default(), Vec::new());
        for file in &self.job.listing.files()[self.shards[shard].clone()] {
            let mut documents =
                Documents::of_listing(self.job.listing.only(file, max_len, max_buffer)).in_parts();
            let format = |documents: &Documents| {
                documents.summary().files().next().map(|(format, _)| format)
            };
            let (start, mut reported, mut is_binary) = (writer.len(), 0, false);
            while let Some(part) = documents.next().transpose()? {
                if let Some(format) = format(&documents).filter(|format| !format.can_be_rewritten())
                {
                    return Err(Error::Format { path: file.path().to_owned(), format });
                }
                if let Some(warning) =
                    documents.summary().warnings().iter().find(|warning| is_no_text(warning, file))
                {
                    return Err(Error::NoText { reason: warning.to_string() });
                }
                if writer.len() == start && format(&documents) == Some(Format::Text) {
                    is_binary = !self.job.cuts_any_bytes && part.content().contains(&0);
                }
                writer.append(part.content()).map_err(&temporary)?;
                if !documents.is_within_document() {
                    writer.end_document(b"").map_err(&temporary)?;
                }
                let read = documents.progress().0.max(reported);
                Phase::advance(read - reported);
                reported = read;
            }
            let (format, bytes, stamp) =
                (format(&documents), writer.len() - start, portable_stamp(file.stamp));
            readings.extend(
                Reading {
                    format,
                    documents: documents.summary().documents(),
                    bytes,
                    is_binary,
                    stamp,
                }
                .to_numbers(),
            );
            summary.absorb(documents.summary().clone());
        }
        write_numbers(&self.folder, &format!("files-{shard}"), readings)
            .and_then(|()| writer.finish())
            .map_err(&temporary)?;
        Ok(summary)
    }

    /// Each copy is made in `drafts`, which is on the output's file system.
    pub(super) fn write_within(
        &self,
        plan: &Plan,
        shard: usize,
        memory: u64,
        drafts: &Path,
    ) -> Result<Report, Error> {
        let temporary = Error::temporary(&self.folder);
        let mut spans = ShardSpans::new(plan, shard, true).map_err(&temporary)?;
        let mut readings = open(&self.folder.join(format!("files-{shard}"))).map_err(&temporary)?;
        let mut report = Report::default();
        for number in self.shards[shard].clone() {
            let (file, path) =
                (&self.job.listing.files()[number], self.job.output.join(&self.job.names[number]));
            let reading = Reading::of_numbers(read_numbers(&mut readings).map_err(&temporary)?);
            let Some(format) = reading.format else { continue };
            let (mut draft, dropped) =
                (Draft::new(drafts).map_err(Error::output(&path))?, report.dropped_documents);
            let mut is_as_read = true;
            if !reading.is_binary && spans.has_marks_within(reading.bytes).map_err(&temporary)? {
                let mut cutter = Cutter::new(
                    &mut spans,
                    &mut report,
                    self.job.options.drop_above,
                    reading.documents,
                );
                let (max_len, max_buffer) = reader_limits(memory);
                match self.job.listing.only(file, max_len, max_buffer).rewrite(
                    file,
                    format,
                    &mut cutter,
                    &mut draft,
                ) {
                    Err(RewriteError::Read(error)) => return Err(error.into()),
                    Err(RewriteError::Write(cause)) => return Err(Error::output(&path)(cause)),
                    Ok(()) => is_as_read = cutter.finish().map_err(&temporary)?,
                }
            } else {
                (0..reading.documents)
                    .try_for_each(|_| spans.next_document().map(drop))
                    .map_err(&temporary)?;
                copy(file, &mut draft).map_err(Error::output(&path))?;
            }
            let original = fs::metadata(file.path()).ok();
            let Some(original) = original.filter(|found| {
                is_as_read && portable_stamp(Some(Stamp::of(found))) == reading.stamp
            }) else {
                return Err(Error::Changed { path: file.path().to_owned() });
            };
            // A file that is one document goes with it.
            if report.dropped_documents > dropped && matches!(format, Format::Text | Format::Raw) {
                fs::remove_file(&path)
                    .or_else(|cause| if path.exists() { Err(cause) } else { Ok(()) })
                    .map_err(Error::output(&path))?;
            } else {
                publish(draft, &original, &path).map_err(Error::output(&path))?;
                report.files += 1;
            }
            (report.documents, report.bytes) =
                (report.documents + reading.documents, report.bytes + reading.bytes);
            Phase::advance(original.len());
        }
        Ok(report)
    }
}

impl Reading {
    fn to_numbers(&self) -> [u64; 6] {
        let format = Format::ALL
            .iter()
            .position(|&format| Some(format) == self.format)
            .unwrap_or(Format::ALL.len());
        [
            format as u64,
            self.documents,
            self.bytes,
            self.is_binary.into(),
            self.stamp[0],
            self.stamp[1],
        ]
    }

    fn of_numbers([format, documents, bytes, is_binary, len, time]: [u64; 6]) -> Self {
        Self {
            format: Format::ALL.get(format as usize).copied(),
            documents,
            bytes,
            is_binary: is_binary != 0,
            stamp: [len, time],
        }
    }
}

/// Whether `file` was read as text, though cuts would break it. In a source tree, a few settings and tables count as text.
fn is_no_text(warning: &Warning, file: &Listed) -> bool {
    match warning {
        Warning::RecordsAsText { .. } | Warning::ForeignFormat { .. } => true,
        Warning::FieldsAsText { .. } => !file.is_in_tree(),
        _ => false,
    }
}

pub(super) fn portable_stamp(stamp: Option<Stamp>) -> [u64; 2] {
    stamp.map_or([0; 2], |stamp| [stamp.len, stamp.modified as u64])
}

/// A file that loses nothing keeps every byte.
fn copy(file: &Listed, draft: &mut Draft) -> io::Result<()> {
    io::copy(&mut File::open(file.path())?, draft.file()?).map(drop)
}

/// Gives a whole copy the mode of its `original`, and its name.
fn publish(mut draft: Draft, original: &fs::Metadata, path: &Path) -> io::Result<()> {
    let file = draft.file()?;
    // Some file systems have no modes.
    let _ = file.set_permissions(original.permissions());
    if original.len() >= MIN_SYNCED_LEN {
        file.sync_data()?;
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    draft.keep_as(path)
}
