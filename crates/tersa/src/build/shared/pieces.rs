//! Dividing the files among shards.
//!
//! A *piece* is a file, or the documents between two neighbouring cuts of its survey. A shard is a run of pieces.

use std::collections::HashMap;
use std::ops::Range;

use super::Planned;
use super::task::{Cut, File, Share, Survey};
use crate::build::budget::{Job, Load};
use crate::cluster::balance;
use crate::{Format, Options};

/// No shard is made shorter than this only to give an idle worker something to do, since each segment slows every query.
const MIN_SHARD_LEN: u64 = 1 << 20;

/// A file is surveyed if it may be more than this part of a shard.
const SURVEYED_RATIO: u64 = 4;

/// A shard is planned to take so many tenths of a task's memory. The rest is for names, and for shards that come out longer.
const PLANNED_TENTHS: u64 = 8;

/// A token stands for about so many bytes of text, out of a vocabulary of at most this size.
const BYTES_PER_TOKEN: u64 = 4;
const VOCABULARY_LEN: u32 = 1 << 18;

/// What decides the number of shards.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sizes {
    /// The most bytes of text that are wanted in a shard.
    pub(super) longest: u64,
    workers: u64,
}

impl Sizes {
    /// For so many `workers`, each of which builds with `options` within `memory`, from files of this `format`.
    pub(super) fn new(options: &Options, memory: u64, format: Format, workers: usize) -> Self {
        let fits = |len: usize| {
            let load = Load {
                len: len as u64,
                alphabet: [u64::MAX; 4],
                largest_id: VOCABULARY_LEN,
                different_ids: VOCABULARY_LEN.into(),
                ..Load::default()
            };
            options.least_memory(Job::Segment, load) <= memory / 10 * PLANNED_TENTHS
        };
        let symbols = tersa_bits::partition_point(1..memory.min(1 << 48) as usize, fits) as u64;
        let bytes_per_symbol = match format {
            Format::TokensU16 => 2,
            _ if options.has_tokens => BYTES_PER_TOKEN,
            _ => 1,
        };
        Self {
            longest: (symbols * bytes_per_symbol).max(MIN_SHARD_LEN),
            workers: workers.max(1) as u64,
        }
    }

    /// The weight from which on a file is surveyed, among files of this `total` weight.
    pub(super) fn least_surveyed(self, total: u64) -> u64 {
        let shard_len = (total / self.count(total)).max(MIN_SHARD_LEN).min(self.longest);
        shard_len / SURVEYED_RATIO
    }

    /// The number of shards for so many bytes: as few as fit, in a whole number of turns of all workers.
    fn count(self, total: u64) -> u64 {
        let fewest = total.div_ceil(self.longest).max(1);
        fewest.next_multiple_of(self.workers).min(total / MIN_SHARD_LEN).max(fewest)
    }
}

struct Piece {
    file: usize,
    start: Cut,
    weight: u64,
}

/// All pieces in order.
pub(super) struct Pieces<'a> {
    files: &'a [File],
    surveys: &'a [Option<Survey>],
    pieces: Vec<Piece>,
}

impl<'a> Pieces<'a> {
    pub(super) fn new(files: &'a [File], surveys: &'a [Option<Survey>]) -> Self {
        let mut pieces = Vec::new();
        for (file, survey) in surveys.iter().enumerate() {
            let whole = [(Cut::default(), files[file].weight)];
            for &(start, weight) in survey.as_ref().map_or(&whole[..], |survey| &survey.pieces) {
                pieces.push(Piece { file, start, weight });
            }
        }
        Self { files, surveys, pieces }
    }

    /// The shards in order. They include each of the `finished` ones that is still a run of pieces, and the gaps between those are
    /// divided anew.
    pub(super) fn plan(&self, finished: &[Vec<Share>], sizes: Sizes) -> Vec<Planned> {
        let kept = self.find(finished);
        let weight = |run: &Range<usize>| -> u64 {
            self.pieces[run.clone()].iter().map(|piece| piece.weight).sum()
        };
        let end = self.pieces.len();
        let left = weight(&(0..end)) - kept.iter().map(weight).sum::<u64>();
        let shard_len = left.div_ceil(sizes.count(left)).max(1);

        let (mut runs, mut next) = (Vec::new(), 0);
        for run in kept.into_iter().chain(std::iter::once(end..end)) {
            let gap = next..run.start;
            let weights = Vec::from_iter(self.pieces[gap.clone()].iter().map(|piece| piece.weight));
            for part in balance(&weights, weight(&gap).div_ceil(shard_len) as usize) {
                runs.push(next + part.start..next + part.end);
            }
            next = run.end;
            runs.extend((!run.is_empty()).then_some(run));
        }
        let planned = |run: Range<usize>| Planned {
            first_file: self.pieces[run.start].file,
            shares: self.shares(run),
        };
        runs.into_iter().map(planned).collect()
    }

    /// The runs of pieces that are among the `finished` shards, in order and without overlap.
    fn find(&self, finished: &[Vec<Share>]) -> Vec<Range<usize>> {
        let mut by_start: HashMap<(&[u8], u64), Vec<&[Share]>> = HashMap::new();
        for shares in finished {
            if let Some(first) = shares.first() {
                by_start.entry((&first.file.path, first.start.documents)).or_default().push(shares);
            }
        }
        let (mut runs, mut start) = (Vec::new(), 0);
        while let Some(piece) = self.pieces.get(start) {
            let key = (&self.files[piece.file].path[..], piece.start.documents);
            let mut candidates = by_start.get(&key).into_iter().flatten();
            match candidates.find_map(|shares| self.run_of(shares, start)) {
                Some(run) => {
                    start = run.end;
                    runs.push(run);
                }
                None => start += 1,
            }
        }
        runs
    }

    /// The run of pieces from `start` on that has just these `shares`, if there is one.
    fn run_of(&self, shares: &[Share], start: usize) -> Option<Range<usize>> {
        let last_file = self.pieces[start].file + shares.len() - 1;
        let end = (last_file, shares.last()?.end.unwrap_or(u64::MAX));
        let run =
            start..self.pieces.partition_point(|piece| (piece.file, piece.start.documents) < end);
        (!run.is_empty() && self.shares(run.clone()) == shares).then_some(run)
    }

    /// What a `run` of pieces has of each file.
    fn shares(&self, run: Range<usize>) -> Vec<Share> {
        let after = self.pieces.get(run.end);
        let share = |pieces: &[Piece]| {
            let Piece { file, start, .. } = pieces[0];
            Share {
                file: self.files[file].clone(),
                start,
                end: after.filter(|piece| piece.file == file).map(|piece| piece.start.documents),
                is_surveyed: self.surveys[file].is_some(),
            }
        };
        self.pieces[run].chunk_by(|one, other| one.file == other.file).map(share).collect()
    }
}
