//! From the copy of the text to the marks of its repeated windows.
//!
//! ```text
//! for each round:
//!     for each slice:      cut its pieces by partition, and write those of this round's partitions
//!     for each partition:  read its pieces from all slices, and mark the windows that have been seen before
//!     remove the round's pieces
//! ```
//!
//! The pieces overlap, and together have four times the bytes of the text. Rounds keep only a part of that on disk.

use std::fs;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use tersa_bits::internal::{Phase, checkpoint};

use crate::Error;
use crate::disk::shuffle::{Bucket, ShuffleWriter};
use crate::disk::spool::{SpoolReader, Totals};
use crate::disk::{Piece, put_number, put_piece};
use crate::layout::Layout;
use crate::windows::{Partitioner, WindowTable};

/// The copy of the text and the pieces of one round are planned to take so many bytes for each byte of text. With the marks, and
/// with rounds of uneven size, that stays below two.
const DISK_PER_BYTE: f64 = 1.7;
/// The bytes for the position and the length of a piece.
const PIECE_HEADER_LEN: f64 = 7.0;
/// A partition of so many windows is compared fastest, so there are larger ones only beyond so many in a round.
const FAST_PARTITION_WINDOWS: u64 = 1 << 21;
const FEW_PARTITIONS: u64 = 1 << 10;
/// Each partition should get so many bytes of a buffer that is written.
const MIN_RUN_SHARE: usize = 1 << 13;

/// The middle of a job: the tasks that find the repeated windows, once all documents have been read.
/// [`Stages`](crate::Stages) says in which order they run.
#[derive(Debug, Clone)]
pub struct Plan {
    pub(crate) folder: PathBuf,
    pub(crate) layout: Layout,
    /// The first slice of each shard, and the end. All slices are numbered in a row, and so are their positions.
    first_slices: Vec<usize>,
    rounds: usize,
    /// Those of one round.
    partitions: usize,
}

impl Plan {
    pub(crate) fn new(folder: &Path, layout: Layout, shards: usize) -> Result<Self, Error> {
        let (mut first_slices, mut len, mut windows, mut pieces, mut disk) = (vec![0], 0, 0, 0, 0);
        for shard in 0..shards {
            let totals = Totals::read(folder, shard).map_err(Error::temporary(folder))?;
            first_slices.push(first_slices[shard] + totals.len.div_ceil(layout.slice_len) as usize);
            (len, windows, pieces, disk) = (
                len + totals.len,
                windows + totals.windows,
                pieces + totals.pieces,
                disk + totals.disk,
            );
        }
        let all_pieces =
            pieces as f64 + windows as f64 / Partitioner::windows_per_piece(layout.len);
        let bytes = windows as f64 + all_pieces * (layout.len as f64 + PIECE_HEADER_LEN);
        let room = (DISK_PER_BYTE * len as f64 - disk as f64).max(len as f64 / 2.0);
        let rounds = (bytes / room.max(1.0)).ceil().max(1.0) as u64;

        let (max_slots, max_bytes) = layout.table_limits();
        let fitting = windows
            .div_ceil(WindowTable::easy_load(max_slots))
            .max((1.5 * bytes) as u64 / max_bytes as u64);
        let fast = windows.div_ceil(FAST_PARTITION_WINDOWS * rounds).min(FEW_PARTITIONS);
        let partitions = (fitting.div_ceil(rounds).max(fast) as usize).min(max_partitions(&layout));
        let partitions = partitions.max(1).next_multiple_of(layout.workers);
        Ok(Self {
            folder: folder.to_owned(),
            layout,
            first_slices,
            rounds: rounds as usize,
            partitions,
        })
    }

    /// The number of rounds. It depends on the least length and on how well the text compresses, but not on its size. O(1).
    pub fn rounds(&self) -> usize {
        self.rounds
    }

    /// The number of tasks that [scatter](Self::scatter) in each round. O(1).
    pub fn slices(&self) -> usize {
        self.first_slices[self.first_slices.len() - 1]
    }

    /// The number of tasks that [compare](Self::compare) in each round. O(1).
    pub fn partitions(&self) -> usize {
        self.partitions
    }

    /// Writes what one `slice` of the text has for the partitions of this `round`, in time linear in the slice.
    pub fn scatter(&self, round: usize, slice: usize) -> Result<(), Error> {
        Error::check_task(round, self.rounds).and(Error::check_task(slice, self.slices()))?;
        let shard = self.first_slices.partition_point(|&first| first <= slice) - 1;
        let (own_slice, base) = (
            (slice - self.first_slices[shard]) as u64,
            self.first_slices[shard] as u64 * self.layout.slice_len,
        );
        let scatter = || {
            let mut text = SpoolReader::new(&self.folder, shard, own_slice..own_slice + 1);
            let mut partitioner =
                Partitioner::new(self.layout.len, self.rounds * self.partitions, 0);
            let mut writer =
                ShuffleWriter::new(&self.folder, self.partitions, self.layout.buffer_len())?;
            while text.advance()? {
                checkpoint();
                text.piece.position += base;
                partitioner.cut(&text.piece, |partition, windows, bytes| {
                    match partition.wrapping_sub(round * self.partitions) {
                        key if key < self.partitions => {
                            push_piece(&mut writer, key, windows, bytes)
                        }
                        _ => Ok(()),
                    }
                })?;
            }
            writer.finish()?.keep_as(&self.pieces_path(round, slice))
        };
        scatter().map_err(Error::temporary(&self.folder))
    }

    /// Marks the repeated windows of one `partition`, once all slices of its `round` have been scattered. It takes time linear
    /// in the partition, unless that has to be divided for lack of memory, which adds a logarithm.
    pub fn compare(&self, round: usize, partition: usize) -> Result<(), Error> {
        Error::check_task(round, self.rounds).and(Error::check_task(partition, self.partitions))?;
        let compare = || {
            let files: Vec<PathBuf> =
                (0..self.slices()).map(|slice| self.pieces_path(round, slice)).collect();
            let mut marks =
                ShuffleWriter::new(&self.folder, self.slices(), self.layout.buffer_len() / 5)?;
            self.mark(
                Bucket { files: &files, key: partition, keys: self.partitions },
                0,
                &mut marks,
            )?;
            marks.finish()?.keep_as(&self.marks_path(round, partition))
        };
        compare().map_err(Error::temporary(&self.folder))
    }

    /// Frees the disk of a `round` whose partitions have all been compared. O(1) for each slice.
    pub fn end_round(&self, round: usize) -> Result<(), Error> {
        for slice in 0..self.slices() {
            match fs::remove_file(self.pieces_path(round, slice)) {
                Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
                    return Err(Error::temporary(&self.folder)(cause));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Runs all its tasks on this machine.
    pub(crate) fn run(&self) -> Result<(), Error> {
        // Both halves of a round count alike.
        let _phase =
            Phase::counted("Comparing", (2 * self.rounds * self.slices() * self.partitions) as u64);
        let run_all =
            |count: usize, work: usize, task: &(dyn Fn(usize) -> Result<(), Error> + Sync)| {
                let counted = |number| task(number).map(|()| Phase::advance(work as u64));
                self.layout
                    .run(count, counted, Result::is_err)
                    .into_iter()
                    .collect::<Result<(), Error>>()
            };
        for round in 0..self.rounds {
            run_all(self.slices(), self.partitions, &|slice| self.scatter(round, slice))?;
            run_all(self.partitions, self.slices(), &|partition| self.compare(round, partition))?;
            self.end_round(round)?;
        }
        Ok(())
    }

    pub(crate) fn slices_of(&self, shard: usize) -> Range<usize> {
        self.first_slices[shard]..self.first_slices[shard + 1]
    }

    pub(crate) fn marks_paths(&self) -> Vec<PathBuf> {
        let all = 0..self.rounds * self.partitions;
        all.map(|number| self.marks_path(number / self.partitions, number % self.partitions))
            .collect()
    }

    fn pieces_path(&self, round: usize, slice: usize) -> PathBuf {
        self.folder.join(format!("pieces-{round}-{slice}"))
    }

    fn marks_path(&self, round: usize, partition: usize) -> PathBuf {
        self.folder.join(format!("marks-{round}-{partition}"))
    }

    /// Marks the repeats among `pieces`. If their table fills up, they are divided by another minimizer, and each part is
    /// compared from its start. The marks so far are right, and are made again.
    fn mark(&self, pieces: Bucket<'_>, depth: usize, marks: &mut ShuffleWriter) -> io::Result<()> {
        let (layout, (bytes, windows), mut piece) =
            (&self.layout, pieces.size()?, Piece::default());
        let mut mark = |windows: Range<u64>| {
            marks.push((windows.start / layout.slice_len) as usize, 0, |buffer| {
                put_number(buffer, windows.start % layout.slice_len);
                put_number(buffer, windows.end - windows.start);
            })
        };
        let mut table = WindowTable::new(layout.len, (bytes, windows), layout.table_limits());
        let has_room = pieces.read(|run| {
            checkpoint();
            while piece.read(run)? {
                let repeat = |copy: Range<u64>, source: u64| match layout.keeps_first {
                    true => mark(copy),
                    false => {
                        mark(source..source + (copy.end - copy.start)).and_then(|()| mark(copy))
                    }
                };
                if !table.add(&piece, repeat)? {
                    return Ok(false);
                }
            }
            Ok(true)
        })?;
        drop(table);
        if has_room {
            return Ok(());
        }

        let (max_slots, max_bytes) = layout.table_limits();
        let fitting =
            (windows / WindowTable::easy_load(max_slots)).max(3 * bytes / max_bytes as u64);
        let keys = (fitting as usize).clamp(2, max_partitions(layout));
        let mut partitioner = Partitioner::new(layout.len, keys, depth + 1);
        let mut writer = ShuffleWriter::new(&self.folder, keys, layout.buffer_len())?;
        pieces.read(|run| {
            checkpoint();
            while piece.read(run)? {
                partitioner.cut(&piece, |key, windows, bytes| {
                    push_piece(&mut writer, key, windows, bytes)
                })?;
            }
            Ok(true)
        })?;
        drop(partitioner);
        let file = writer.finish()?.close()?;
        (0..keys).try_for_each(|key| {
            self.mark(Bucket { files: &[file.to_path_buf()], key, keys }, depth + 1, marks)
        })
    }
}

fn max_partitions(layout: &Layout) -> usize {
    (layout.buffer_len() / MIN_RUN_SHARE).max(4)
}

#[inline]
fn push_piece(
    writer: &mut ShuffleWriter,
    key: usize,
    windows: Range<u64>,
    bytes: &[u8],
) -> io::Result<()> {
    writer.push(key, windows.end - windows.start, |buffer| put_piece(buffer, windows.start, bytes))
}
