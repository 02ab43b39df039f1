//! Bits with select only, mapped whole and safe for any content.
//!
//! The position of every 256th one and of every 256th zero is stored. A select starts from the
//! nearest sample of either kind, so it scans at most 512 bits however the ones cluster.

use sux::utils::SelectInWord;
use tersa_store::{Array, Persist, Sections, Source};

use crate::arch::Kernel;
use crate::memory::prefetch;
use crate::packed_ints::{PackedInts, width_of};
use crate::search::partition_point;

const SAMPLE: usize = 256;
/// Up to this many bits between two samples are scanned without a look at the other kind.
const LONGEST_SCAN: usize = 4 * SAMPLE;

#[derive(Debug, Clone)]
pub(crate) struct SelectBits {
    words: Array<u64>,
    /// The sampled zeros and the sampled ones. Each list ends with the number of bits.
    samples: [PackedInts; 2],
}

impl SelectBits {
    pub(crate) fn new(words: Vec<u64>) -> Self {
        let samples = [u64::MAX, 0].map(|flip| {
            let (mut positions, mut seen) = (Vec::new(), 0);
            for (index, word) in words.iter().enumerate() {
                let word = word ^ flip;
                let wanted = positions.len() * SAMPLE - seen;
                seen += word.count_ones() as usize;
                if wanted < word.count_ones() as usize {
                    positions.push((64 * index + word.select_in_word(wanted)) as u64);
                }
            }
            positions.push(64 * words.len() as u64);
            PackedInts::with_width(positions, width_of(64 * words.len() as u64))
        });
        Self { words: words.into(), samples }
    }

    #[inline(always)]
    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    /// The position of the `BIT` that has `rank` others before it. There must be one.
    #[inline(always)]
    pub(crate) fn select<const BIT: usize>(&self, kernel: impl Kernel, rank: usize) -> usize {
        let samples = &self.samples[BIT];
        let (mut start, end) = (samples.at(rank / SAMPLE), samples.at(rank / SAMPLE + 1));
        let mut skip = rank % SAMPLE;
        if end.wrapping_sub(start) > LONGEST_SCAN {
            (start, skip) = self.closer_start(BIT, rank, start, end).unwrap_or((start, skip));
        }
        let flip = (BIT as u64).wrapping_sub(1);
        let mut ignored = !(u64::MAX << (start % 64));
        for index in start / 64..=start / 64 + LONGEST_SCAN / 64 {
            let word = (self.words.get(index).unwrap_or(&0) ^ flip) & !ignored;
            if skip < word.count_ones() as usize {
                return index.wrapping_mul(64) + kernel.select_in_word(word, skip as u32) as usize;
            }
            skip -= word.count_ones() as usize;
            ignored = 0;
        }
        start
    }

    /// The last sample of the other kind before the wanted bit, and how many `bit`s lie between.
    #[cold]
    fn closer_start(
        &self,
        bit: usize,
        rank: usize,
        start: usize,
        end: usize,
    ) -> Option<(usize, usize)> {
        let others = &self.samples[1 - bit];
        let before = |sample: usize| others.at(sample).wrapping_sub(sample * SAMPLE);
        let first = start.checked_sub(rank - rank % SAMPLE)?.div_ceil(SAMPLE);
        let last = (end / SAMPLE + 1).min(others.len().checked_sub(1)?);
        let after = partition_point(first..last, |sample| before(sample) <= rank);
        (after > first).then(|| (others.at(after - 1), rank.wrapping_sub(before(after - 1))))
    }

    /// Starts to fetch the sample that a select of `rank` reads.
    #[inline(always)]
    pub(crate) fn prefetch_sample<const BIT: usize>(&self, rank: usize) {
        self.samples[BIT].prefetch(rank / SAMPLE);
    }

    /// Reads that sample and starts to fetch the bits. Returns where the select would end if ones and
    /// zeros took turns.
    #[inline(always)]
    pub(crate) fn prefetch_bits<const BIT: usize>(&self, rank: usize) -> usize {
        let start = self.samples[BIT].at(rank / SAMPLE);
        prefetch(&self.words, start / 64);
        prefetch(&self.words, start / 64 + rank % SAMPLE * 5 / 128 + 1);
        start + 2 * (rank % SAMPLE)
    }
}

impl Persist for SelectBits {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("words", &self.words);
        sections.part("zeros", &self.samples[0]);
        sections.part("ones", &self.samples[1]);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let samples: [PackedInts; 2] = [source.part("zeros")?, source.part("ones")?];
        source.require(samples.iter().all(|samples| samples.width() < 60), "ones")?;
        Ok(Self { words: source.array("words")?, samples })
    }
}
