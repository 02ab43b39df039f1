//! Where the lines of a segment are, roughly: enough to find one by decoding a little around it.

use std::ops::Range;

use tersa_bits::EliasFano;
use tersa_csa::Text;
use tersa_store::{Persist, Sections, Source};

const BLOCK_LEN: u64 = 128;
/// Decoding starts at an inverse sample, and by default those are half a block apart.
const HALF_LEN: u64 = BLOCK_LEN / 2;

/// Running counts of the newlines in a text. They take about 0.035 bits per symbol of code or prose.
#[derive(Debug, Clone)]
pub(crate) struct Newlines {
    /// Before each block of positions. It is empty if there are none at all.
    blocks: EliasFano,
    /// Before each document, likewise.
    documents: EliasFano,
}

impl Newlines {
    pub(crate) fn of(text: &Text) -> Self {
        let (mut blocks, mut documents, mut position, mut count) = (Vec::new(), Vec::new(), 0, 0);
        for document in text.documents() {
            documents.push(count);
            for newline in memchr::memchr_iter(b'\n', document) {
                blocks.resize((position + newline) / BLOCK_LEN as usize + 1, count);
                count += 1;
            }
            position += document.len() + 1;
        }
        blocks.resize(position / BLOCK_LEN as usize + 1, count);
        let encode = |counts: &[u64]| {
            EliasFano::new(if count == 0 { &[] } else { counts }).expect("counts rise")
        };
        Self { blocks: encode(&blocks), documents: encode(&documents) }
    }

    /// The lines of the document with this number, which lies at `span`.
    pub(crate) fn in_document(&self, number: u64, span: Range<u64>) -> Ruler<'_> {
        Ruler {
            blocks: &self.blocks,
            before: self.documents.get(number as usize).unwrap_or(0),
            span,
        }
    }
}

/// The newlines of one document. A *mark* is an offset for which the number of newlines before it is
/// stored: the start of the document, or of a block.
#[derive(Debug)]
pub(crate) struct Ruler<'a> {
    blocks: &'a EliasFano,
    before: u64,
    span: Range<u64>,
}

impl Ruler<'_> {
    /// The mark nearest to `offset`, and the number of newlines before it.
    pub(crate) fn mark_near(&self, offset: u64) -> (u64, u64) {
        let nearest = self.position(offset).saturating_add(HALF_LEN) / BLOCK_LEN;
        let block = nearest.min(self.span.end / BLOCK_LEN);
        match (block * BLOCK_LEN).checked_sub(self.span.start) {
            Some(mark) => {
                (mark, self.blocks.get(block as usize).unwrap_or(0).saturating_sub(self.before))
            }
            None => (0, 0),
        }
    }

    /// The offsets of the half of a block that holds `offset`.
    pub(crate) fn half_block(&self, offset: u64) -> Range<u64> {
        let start = self.position(offset) / HALF_LEN * HALF_LEN;
        self.offset(start)..self.offset(start.saturating_add(HALF_LEN))
    }

    /// Offsets that surely cover `lines`, which count from 0, with the newlines around them. After that, the same
    /// less half a block at each end, which may cover them too.
    pub(crate) fn covers(&self, lines: Range<u64>) -> [Range<u64>; 2] {
        // The block after the one in which the line before this one ends.
        let after = |line: u64| self.blocks.rank(self.before.saturating_add(line)) as u64;
        let start =
            if lines.start == 0 { 0 } else { after(lines.start).saturating_sub(1) * BLOCK_LEN };
        let end = if self.blocks.is_empty() { u64::MAX } else { after(lines.end) * BLOCK_LEN };
        [0, HALF_LEN].map(|margin| {
            let start = start + margin;
            self.offset(start)..self.offset(end.saturating_sub(margin).max(start))
        })
    }

    fn position(&self, offset: u64) -> u64 {
        self.span.start.saturating_add(offset).min(self.span.end)
    }

    fn offset(&self, position: u64) -> u64 {
        position.clamp(self.span.start, self.span.end) - self.span.start
    }
}

impl Persist for Newlines {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("blocks", &self.blocks);
        sections.part("documents", &self.documents);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Ok(Self { blocks: source.part("blocks")?, documents: source.part("documents")? })
    }
}
