//! Where the lines of a segment are, roughly: enough to find one by decoding a little around it.

use std::ops::Range;

use tersa_bits::EliasFano;
use tersa_csa::Text;
use tersa_search::internal::Stretch;
use tersa_store::{Persist, Sections, Source};

const BLOCK_LEN: u64 = 128;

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

    /// The newlines before the document with this `number`.
    pub(crate) fn before_document(&self, number: u64) -> u64 {
        self.documents.get(number as usize).unwrap_or(0)
    }

    /// The newlines before the block that holds `position`.
    pub(crate) fn before_block(&self, position: u64) -> u64 {
        self.blocks.get((position / BLOCK_LEN) as usize).unwrap_or(0)
    }

    /// The newlines before `position`, which `stretch` holds. They are counted from the start of a block in the stretch.
    pub(crate) fn before(&self, position: u64, stretch: &Stretch) -> u64 {
        let (start, text) = stretch.text();
        let mark = (position / BLOCK_LEN * BLOCK_LEN).max(start.next_multiple_of(BLOCK_LEN));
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
        Some(block * BLOCK_LEN..(block + 1) * BLOCK_LEN)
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
