//! Where the lines of a segment are, roughly: enough to find one by decoding a little around it.

use std::ops::Range;

use tersa_bits::EliasFano;
use tersa_csa::{AnyCsa, Csa};
use tersa_search::internal::Stretch;
use tersa_store::{Persist, Sections, Source};

const BLOCK_LEN: u64 = 128;
const MAX_BLOCK_LEN: u64 = 1 << 12;

/// Running counts of the newlines in a text. They take about 0.035 bits per symbol of code or prose.
#[derive(Debug, Clone)]
pub(crate) struct Newlines {
    /// The run-length kind has longer blocks, since its every decoding starts far away.
    block_len: u64,
    /// Before each block of positions. It is empty if there are none at all.
    blocks: EliasFano,
    /// Before each document, likewise.
    documents: EliasFano,
}

/// Counts the newlines in parts of a text, which come in any order.
pub(crate) struct NewlinesBuilder {
    separators: Vec<usize>,
    /// Those in each of the shortest blocks, and in each document.
    blocks: Vec<u8>,
    documents: Vec<u64>,
}

impl NewlinesBuilder {
    /// Starts a text with these `separators`.
    pub(crate) fn new(separators: &[usize]) -> Self {
        let len = separators.last().map_or(0, |last| last + 1);
        let (blocks, documents) =
            (vec![0; len / BLOCK_LEN as usize + 1], vec![0; separators.len()]);
        Self { separators: separators.to_vec(), blocks, documents }
    }

    /// Takes the `symbols` from `start` on.
    pub(crate) fn add(&mut self, start: usize, symbols: &[u8]) {
        let mut document = self.separators.partition_point(|&separator| separator < start);
        for position in memchr::memchr_iter(b'\n', symbols).map(|offset| start + offset) {
            while self.separators[document] < position {
                document += 1;
            }
            self.blocks[position / BLOCK_LEN as usize] += 1;
            self.documents[document] += 1;
        }
    }

    /// The counts to go with this `index` of the text, if that is one of bytes.
    pub(crate) fn finish(self, index: Option<&AnyCsa>) -> Newlines {
        let block_len = match index {
            Some(AnyCsa::RunLength(index)) => {
                (index.costs().lookup as u64).next_power_of_two().clamp(BLOCK_LEN, MAX_BLOCK_LEN)
            }
            _ => BLOCK_LEN,
        };
        let blocks = self.blocks.chunks((block_len / BLOCK_LEN) as usize);
        let blocks = blocks.map(|counts| counts.iter().map(|&count| u64::from(count)).sum());
        let has_any = self.documents.iter().any(|&count| count > 0);
        let encode = |counts: &mut dyn Iterator<Item = u64>| {
            let before = counts.scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count)));
            let encoded =
                if has_any { EliasFano::try_from_iter(before) } else { EliasFano::new(&[]) };
            encoded.expect("counts rise")
        };
        let (blocks, documents) =
            (encode(&mut { blocks }), encode(&mut self.documents.iter().copied()));
        Newlines { block_len, blocks, documents }
    }
}

impl Newlines {
    /// The newlines before the document with this `number`.
    pub(crate) fn before_document(&self, number: u64) -> u64 {
        self.documents.get(number as usize).unwrap_or(0)
    }

    /// The newlines before the block that holds `position`.
    pub(crate) fn before_block(&self, position: u64) -> u64 {
        self.blocks.get((position / self.block_len) as usize).unwrap_or(0)
    }

    /// The newlines before `position`, which `stretch` holds. They are counted from the start of a block in the stretch. A long block may
    /// not start there, and `decode` then gives the text from its start on.
    pub(crate) fn before(
        &self,
        position: u64,
        stretch: &Stretch,
        decode: impl Fn(Range<u64>) -> Vec<u8>,
    ) -> u64 {
        let ((start, text), block_start) =
            (stretch.text(), position / self.block_len * self.block_len);
        let mark = block_start.max(start.next_multiple_of(self.block_len));
        if mark > start + text.len() as u64 {
            let count = memchr::memchr_iter(b'\n', &decode(block_start..position)).count();
            return self.before_block(position).saturating_add(count as u64);
        }
        let between =
            text.get((mark.min(position) - start) as usize..(mark.max(position) - start) as usize);
        let count = memchr::memchr_iter(b'\n', between.unwrap_or_default()).count() as u64;
        match mark <= position {
            true => self.before_block(mark).saturating_add(count),
            false => self.before_block(mark).saturating_sub(count),
        }
    }

    /// The positions of the only block that can hold the newline with so many `earlier` ones. If the text has no
    /// newline, there is none.
    pub(crate) fn block_of(&self, earlier: u64) -> Option<Range<u64>> {
        let block = self.blocks.rank(earlier.saturating_add(1)).checked_sub(1)? as u64;
        Some(block * self.block_len..(block + 1) * self.block_len)
    }
}

impl Persist for Newlines {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        if self.block_len != BLOCK_LEN {
            sections.numbers("block-len", &[self.block_len as usize]);
        }
        sections.part("blocks", &self.blocks);
        sections.part("documents", &self.documents);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let stored = source.has("block-len").then(|| source.numbers("block-len")).transpose()?;
        let block_len = stored.map_or(BLOCK_LEN, |[len]| len as u64);
        source.require((BLOCK_LEN..=MAX_BLOCK_LEN).contains(&block_len), "block-len")?;
        Ok(Self { block_len, blocks: source.part("blocks")?, documents: source.part("documents")? })
    }
}
