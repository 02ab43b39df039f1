//! Cutting a piece into those whose windows belong to one partition.
//!
//! A window's *minimizer* is the least hash of its k-mers, and decides its partition. So equal windows meet, and neighbouring
//! windows mostly stay together, as in the k-mer counter KMC. For windows of 4 bytes and k = 2, if the order of the hashes is
//! that of the alphabet:
//!
//! ```text
//! windows      bana  anan  nana  anas  nast  asty
//! minimizers   an    an    an    an    as    as
//! pieces       bananas                 nasty
//! ```

use std::io;
use std::ops::Range;

use super::fingerprints::{Fingerprints, mix, scaled};
use crate::disk::Piece;

/// Shorter k-mers make longer pieces, but below this length some are in too many windows.
const RARE_KMER_LEN: usize = 12;
/// After so many divisions of a partition, each window goes by its own hash. That parts any two.
const MAX_DEPTH: usize = 12;

#[derive(Debug)]
pub(crate) struct Partitioner {
    len: usize,
    /// The k-mers in a window.
    width: usize,
    count: usize,
    fingerprints: Fingerprints,
    hashes: Vec<u32>,
    minima: Vec<u32>,
}

impl Partitioner {
    /// For windows of `len` bytes and so many partitions, which come from dividing others `depth` times.
    pub(crate) fn new(len: usize, count: usize, depth: usize) -> Self {
        let kmer_len = kmer_len(len, depth);
        let fingerprints = Fingerprints::new(kmer_len, 1 + depth as u64);
        Self {
            len,
            width: len + 1 - kmer_len,
            count,
            fingerprints,
            hashes: Vec::new(),
            minima: Vec::new(),
        }
    }

    /// About how many windows share a minimizer in a row, before any division.
    pub(crate) fn windows_per_piece(len: usize) -> f64 {
        (len + 2 - kmer_len(len, 0)) as f64 / 2.0
    }

    /// Calls `take` on each part of `piece` in order: with its partition, the numbers of its windows, and its bytes.
    pub(crate) fn cut(
        &mut self,
        piece: &Piece,
        mut take: impl FnMut(usize, Range<u64>, &[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        self.find_minimizers(&piece.bytes);
        let partition_of =
            |minimizer: u32| scaled((mix(minimizer.into()) >> 32) as u32, self.count);
        let (mut first, mut end) = (0, 0);
        let mut runs = self
            .minima
            .chunk_by(|one, other| one == other)
            .map(|run| (partition_of(run[0]), run.len()))
            .peekable();
        while let Some((partition, len)) = runs.next() {
            end += len;
            if runs.peek().is_none_or(|&(next, _)| next != partition) {
                let windows = piece.position + first as u64..piece.position + end as u64;
                take(partition, windows, &piece.bytes[first..end + self.len - 1])?;
                first = end;
            }
        }
        Ok(())
    }

    /// The sliding minimum of van Herk, and of Gil and Werman, which has no branch on the data. The hashes are cut into blocks as wide
    /// as a window, so that a window is the end of one block and the start of the next.
    fn find_minimizers(&mut self, bytes: &[u8]) {
        self.fingerprints.of(bytes, &mut self.hashes);
        self.minima.clone_from(&self.hashes);
        for block in self.minima.chunks_mut(self.width) {
            let mut least = u32::MAX;
            for to_end in block.iter_mut().rev() {
                least = least.min(*to_end);
                *to_end = least;
            }
        }
        for (block, next_block) in
            self.minima.chunks_mut(self.width).zip(self.hashes.chunks(self.width).skip(1))
        {
            let mut least = u32::MAX;
            for (minimum, &hash) in block[1..].iter_mut().zip(next_block) {
                least = least.min(hash);
                *minimum = least.min(*minimum);
            }
        }
        self.minima.truncate(bytes.len() + 1 - self.len);
    }
}

/// A partition is divided where many different windows share a k-mer, so that takes longer ones.
fn kmer_len(len: usize, depth: usize) -> usize {
    match depth {
        0 => (len / 4).max(RARE_KMER_LEN.min(len.div_ceil(2))),
        1..MAX_DEPTH => len.div_ceil(2),
        _ => len,
    }
}
