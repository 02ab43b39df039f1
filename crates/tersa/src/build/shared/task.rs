//! The tasks of a shared build, and what a worker does with one.

use std::path::Path;

use borsh::{BorshDeserialize, BorshSerialize};
use tersa_bits::internal::Phase;
use tersa_corpus::Documents;
use tersa_corpus::internal::{
    Bookmark, Detached, Listed, Listing, Mark, Portion, Stamp, path_of_bytes,
};
use xxhash_rust::xxh3::xxh3_128;

use super::account::Account;
use super::settings::Settings;
use super::work::{INDEX, WorkFolder};
use crate::cluster::{decode, encode};
use crate::{Builder, Error, ReadOptions};

pub(super) const SHARD_PREFIX: &str = "shard-";

/// A compressed file that has not been surveyed is taken to hold so many times its length.
const COMPRESSION_RATIO: u64 = 3;

/// A survey notes about so many places for each length of the file on disk, with so little and so much text between two.
const PIECES_PER_FILE: u64 = 1 << 10;
const PIECE_LENS: [u64; 2] = [1 << 12, 1 << 24];

#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub(super) struct Task {
    /// The work folder.
    pub(super) folder: Vec<u8>,
    pub(super) settings: Settings,
    pub(super) job: Job,
}

#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub(super) enum Job {
    Survey(File),
    Shard(Vec<Share>),
}

/// An input file in the state in which it was listed.
#[derive(Debug, Clone, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub(super) struct File {
    pub(super) path: Vec<u8>,
    name: Vec<u8>,
    place: u8,
    is_named: bool,
    len: u64,
    modified: i64,
    changed: i64,
    pub(super) may_have_records: bool,
    /// About the bytes of its text.
    pub(super) weight: u64,
}

/// A [`Mark`] as it travels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub(super) struct Cut {
    pub(super) documents: u64,
    bookmark: Option<(u64, u64)>,
}

/// The [`Portion`] of a file that belongs to one shard.
#[derive(Debug, Clone, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub(super) struct Share {
    pub(super) file: File,
    pub(super) start: Cut,
    pub(super) end: Option<u64>,
    /// Whether a survey has the account of the whole file.
    pub(super) is_surveyed: bool,
}

/// The result of a survey.
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub(super) struct Survey {
    /// The start of each piece of the file, and the bytes of its text.
    pub(super) pieces: Vec<(Cut, u64)>,
    pub(super) account: Account,
}

/// What the task of a shard notes beside its index.
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub(super) struct Built {
    pub(super) shares: Vec<Share>,
    /// One for each share.
    pub(super) reads: Vec<Read>,
    /// That of the files which were not surveyed.
    pub(super) account: Account,
}

#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub(super) struct Read {
    pub(super) documents: u64,
    pub(super) is_verbatim: bool,
}

/// Does one task of a [`SharedBuild`](super::SharedBuild), on all threads, and leaves its result in the index's folder. A survey takes
/// as long as reading its file, and a shard as long as a build of its text. A task that is done takes O(1) time.
pub fn run_task(task: &[u8]) -> Result<(), Error> {
    let Task { folder, settings, job } = decode(task)?;
    let work = WorkFolder::at(path_of_bytes(&folder).into_owned())?;
    work.publish(&job.name(&settings)?, |draft| {
        let builder = Builder::create(draft.join(INDEX), &settings.options(&work)?)?;
        let reading = builder.within_limits(&settings.reading()?);
        match job {
            Job::Survey(file) => work.note(draft, &survey(&builder, &file, &reading)?),
            Job::Shard(shares) => work.note(draft, &build(builder, shares, &reading)?),
        }
    })
}

fn survey(builder: &Builder, file: &File, reading: &ReadOptions) -> Result<Survey, Error> {
    let _phase = Phase::counted("Reading", file.len);
    let piece_len = (file.len / PIECES_PER_FILE).clamp(PIECE_LENS[0], PIECE_LENS[1]);
    let mut documents = Documents::of_listing(file.listing(Portion::default(), reading)).in_parts();
    let (mut pieces, mut start, mut len) = (Vec::new(), Cut::default(), 0);
    while let Some(document) = documents.next() {
        let document =
            document.map_err(|error| builder.explain(error, builder.longest_document()))?;
        len += (document.name().len() + document.content().len() + 1) as u64;
        if len >= piece_len
            && let Some(mark) = documents.mark()
        {
            pieces.push((start, len));
            (start, len) = (Cut::of(mark), 0);
            Phase::set(documents.progress().0, file.len);
        }
    }
    if len > 0 || pieces.is_empty() {
        pieces.push((start, len));
    }
    file.check_unchanged()?;
    Ok(Survey { pieces, account: Account::of(documents.summary()) })
}

fn build(mut builder: Builder, shares: Vec<Share>, reading: &ReadOptions) -> Result<Built, Error> {
    let (mut reads, mut account) = (Vec::new(), Account::default());
    for share in &shares {
        let portion = Portion { start: share.start.to_mark(), end: share.end };
        let mut documents = Documents::of_listing(share.file.listing(portion, reading));
        let before = builder.numbered;
        builder.read_documents(&mut documents, &mut [None], false)?;
        let is_verbatim = documents.source().is_some_and(|(_, is_verbatim)| is_verbatim);
        reads.push(Read { documents: builder.numbered - before, is_verbatim });
        if share.is_surveyed {
            share.file.check_unchanged()?;
        } else {
            account.absorb(&Account::of(documents.summary()));
        }
    }
    builder.finish_any()?;
    Ok(Built { shares, reads, account })
}

impl Job {
    /// The name of its result.
    pub(super) fn name(&self, settings: &Settings) -> Result<String, Error> {
        let prefix = match self {
            Self::Survey(_) => "survey-",
            Self::Shard(_) => SHARD_PREFIX,
        };
        Ok(format!("{prefix}{:032x}", xxh3_128(&encode(&(&settings.content, self))?)))
    }
}

impl File {
    pub(super) fn of(listing: &Listing, file: &Listed) -> Result<Self, Error> {
        let Some(Stamp { modified, changed, .. }) = file.stamp else {
            return Err(Error::cluster(format!(
                "{} is a stream, which other machines cannot read; save it as a file first",
                file.path().display()
            )));
        };
        let Detached { path, name, len, place, is_named } = listing.detach(file);
        let [path, name] = [path, name].map(|path| path.into_os_string().into_encoded_bytes());
        let weight = if file.is_named_as_compressed() { len * COMPRESSION_RATIO } else { len };
        let may_have_records = !file.is_in_tree();
        Ok(Self { path, name, place, is_named, len, modified, changed, may_have_records, weight })
    }

    /// A file that is missing from its folder would count as deleted since the listing. But a worker may lack the whole folder, so here
    /// it is an error, as for a file that was named.
    fn listing(&self, portion: Portion, reading: &ReadOptions) -> Listing {
        let [path, name] = [&self.path, &self.name].map(|bytes| path_of_bytes(bytes).into_owned());
        let is_named = self.is_named || !path.exists();
        let file = Detached { path, name, len: self.len, place: self.place, is_named };
        Listing::of_detached(file, portion, reading)
    }

    /// The cuts of a file mean nothing once it has changed. Its other times may differ from machine to machine.
    fn check_unchanged(&self) -> Result<(), Error> {
        let path: &Path = &path_of_bytes(&self.path);
        match path.metadata().map(|found| Stamp::of(&found)) {
            Ok(stamp) if (stamp.len, stamp.modified) == (self.len, self.modified) => Ok(()),
            _ => Err(Error::cluster(format!(
                "{} has changed since it was listed; run the build again",
                path.display()
            ))),
        }
    }
}

impl Cut {
    fn of(Mark { documents, bookmark }: Mark) -> Self {
        Self { documents, bookmark: bookmark.map(|Bookmark { offset, number }| (offset, number)) }
    }

    fn to_mark(self) -> Mark {
        let bookmark = self.bookmark.map(|(offset, number)| Bookmark { offset, number });
        Mark { documents: self.documents, bookmark }
    }
}
