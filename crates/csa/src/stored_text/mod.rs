//! The text itself, beside an index, in a form of which any part can be read alone.
//!
//! A text is packed, unless LZ4 saves a tenth of that; then it gets the smaller of the other two layouts. [`Packed`] suits genomes and proteins, whose symbols are few and seldom repeat
//! nearby. [`Phrases`] suits prose and most code. [`Blocks`] suits short texts, and those with long repeats nearby, such as logs.

mod blocks;
mod counting;
mod dictionary;
mod excerpts;
mod lz4;
mod packed;
mod phrases;

use std::ops::Range;

use tersa_bits::EliasFano;
use tersa_sa_construct::Symbol;
use tersa_store::{Persist, Sections, Source};

use crate::{Position, Text};
use blocks::Blocks;
pub use excerpts::Excerpts;
use packed::{Packed, Packing};
use phrases::Phrases;

/// The text of a short range is fetched this many ranges before its turn.
const AHEAD: usize = 16;

/// A text that is read some fifty times as fast as an index decodes it.
///
/// A genome takes two bits for each base, and proteins five for each residue. Prose and code shrink to about a third, as
/// phrases from a dictionary. A range of any of those is read at once. Where LZ4 does better, as on a short text, it is
/// compressed in blocks of 16 KiB, and a range costs the blocks that it touches.
///
/// ```
/// use tersa_csa::{Position, StoredText, Text};
///
/// let stored = StoredText::new(&Text::from_iter(["GATTACA", "TACGATT"]));
/// assert_eq!(stored.extract(Position(8)..Position(12)).unwrap(), b"TACG");
/// assert_eq!(stored.extract(Position(6)..Position(9)), None);
/// ```
#[derive(Debug, Clone)]
pub struct StoredText<S: Symbol = u8> {
    len: usize,
    separators: EliasFano,
    layout: Layout<S>,
}

#[derive(Debug, Clone)]
enum Layout<S: Symbol> {
    Packed(Packed<S>),
    Phrases(Phrases),
    Blocks(Blocks),
}

impl<S: Symbol> StoredText<S> {
    /// Stores `text` in linear time. The layout is chosen on one thread, and encoded on all.
    pub fn new(text: &Text<S>) -> Self {
        let (symbols, packing) = (text.symbols(), Packing::of(text));
        // A short range of a packed text is read much faster, which is worth a tenth of the size.
        let blocks_size = Blocks::estimated_size(symbols);
        let layout = if blocks_size >= packing.size / 10 * 9 {
            Layout::Packed(Packed::new(text, &packing))
        } else if let Some(phrases) = Phrases::within(bytemuck::cast_slice(symbols), blocks_size) {
            Layout::Phrases(phrases)
        } else {
            Layout::Blocks(Blocks::new(symbols))
        };
        let separators = text.separators().iter().map(|&position| position as u64);
        let separators = EliasFano::with_bound(separators, text.len()).expect("they are sorted");
        Self { len: symbols.len(), separators, layout }
    }

    /// The number of symbols and separators. O(1).
    pub fn len(&self) -> u64 {
        self.len as u64
    }

    /// Whether there are no documents. O(1).
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The symbols in `range`, unless it holds a separator or is not in the text. Linear time.
    pub fn extract(&self, range: Range<Position>) -> Option<Vec<S>> {
        self.extract_many(&[range])?.pop()
    }

    /// The result of [`extract`](Self::extract) for each range, or `None` if any has none. Ranges that follow
    /// each other in one block share its cost.
    pub fn extract_many(&self, ranges: &[Range<Position>]) -> Option<Vec<Vec<S>>> {
        let (mut texts, mut cache) = (Vec::with_capacity(ranges.len()), blocks::Cache::default());
        for range in ranges {
            let span = range.start.0 as usize..range.end.0 as usize;
            if span.start > span.end
                || span.end >= self.len
                || !self.separators_in(&span).is_empty()
            {
                return None;
            }
            let mut text = bytemuck::zeroed_vec(span.len());
            self.read(span.start, &mut text, &mut cache);
            texts.push(text);
        }
        Some(texts)
    }

    /// Replaces `excerpts` by the text in `spans`, which lie within it and may hold separators.
    #[doc(hidden)]
    pub fn decode_into(&self, spans: &[Range<usize>], excerpts: &mut Excerpts<S>) {
        let mut cache = blocks::Cache::default();
        excerpts.clear();
        for (number, span) in spans.iter().enumerate() {
            if let Some(later) = spans.get(number + AHEAD) {
                self.prefetch(later);
            }
            self.read(span.start, excerpts.push(span.len(), self.offsets_in(span)), &mut cache);
        }
    }

    /// Fills `into` with the text from `start` on, and gives the offsets of the separators there.
    #[doc(hidden)]
    pub fn decode_span(&self, start: usize, into: &mut [S]) -> Vec<usize> {
        self.read(start, into, &mut blocks::Cache::default());
        self.offsets_in(&(start..start + into.len())).take(into.len()).collect()
    }

    /// The symbols that are decoded together, whichever of them is wanted. O(1).
    #[doc(hidden)]
    pub fn block_len(&self) -> usize {
        match &self.layout {
            Layout::Packed(_) | Layout::Phrases(_) => 1,
            Layout::Blocks(blocks) => blocks.block_len().div_ceil(size_of::<S>()),
        }
    }

    /// About how many symbols are read and searched in the time of one step of an index. O(1).
    #[doc(hidden)]
    pub fn symbols_per_step(&self) -> u64 {
        match self.layout {
            Layout::Packed(_) => 8,
            Layout::Phrases(_) => 32,
            Layout::Blocks(_) => 64,
        }
    }

    /// About how many steps of an index take as long as the start of a read here. O(1).
    #[doc(hidden)]
    pub fn steps_per_read(&self) -> u64 {
        match self.layout {
            Layout::Packed(_) => 3,
            Layout::Phrases(_) => 10,
            Layout::Blocks(_) => 250,
        }
    }

    /// Whether `spans` are read faster here than from an index whose lookups take so many steps. O(1) for each.
    #[doc(hidden)]
    pub fn is_faster(&self, spans: impl Iterator<Item = Range<usize>>, lookup: usize) -> bool {
        let Layout::Blocks(blocks) = &self.layout else { return true };
        let (mut from_index, mut from_blocks, mut last) = (0, 0, None);
        for span in spans {
            from_index += span.len() + lookup;
            let block = span.start.saturating_mul(size_of::<S>()) / blocks.block_len();
            if last.replace(block) != Some(block) {
                from_blocks += self.steps_per_read() as usize;
            }
        }
        from_blocks <= from_index
    }

    /// Starts to fetch the text of a short `span`.
    #[inline(always)]
    fn prefetch(&self, span: &Range<usize>) {
        match &self.layout {
            Layout::Packed(packed) => packed.prefetch(span),
            Layout::Phrases(phrases) => phrases.prefetch(span.start.wrapping_mul(size_of::<S>())),
            Layout::Blocks(_) => {}
        }
    }

    fn read(&self, start: usize, into: &mut [S], cache: &mut blocks::Cache) {
        match &self.layout {
            Layout::Packed(packed) => packed.read(start, into),
            Layout::Phrases(phrases) => {
                phrases.read(start * size_of::<S>(), bytemuck::cast_slice_mut(into))
            }
            Layout::Blocks(blocks) => {
                blocks.read(start * size_of::<S>(), bytemuck::cast_slice_mut(into), cache);
            }
        }
    }

    /// The offsets of the separators in `span`.
    fn offsets_in(&self, span: &Range<usize>) -> impl Iterator<Item = usize> {
        let separators = self.separators_in(span).filter_map(|rank| self.separators.get(rank));
        separators.map(|position| (position as usize).wrapping_sub(span.start))
    }

    /// The numbers of the separators in `span`.
    fn separators_in(&self, span: &Range<usize>) -> Range<usize> {
        let first = self.separators.rank(span.start as u64);
        match self.separators.get(first) {
            Some(next) if next < span.end as u64 => first..self.separators.rank(span.end as u64),
            _ => 0..0,
        }
    }
}

impl<S: Symbol> Persist for StoredText<S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("symbol-size", &[size_of::<S>()]);
        sections.numbers("len", &[self.len]);
        sections.part("separators", &self.separators);
        match &self.layout {
            Layout::Packed(packed) => sections.part("packed", packed),
            Layout::Phrases(phrases) => sections.part("phrases", phrases),
            Layout::Blocks(blocks) => sections.part("lz4", blocks),
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        source.require_width::<S>("symbol-size")?;
        let [len] = source.numbers("len")?;
        let (layout, capacity) = if source.has("packed/words") {
            let packed: Packed<S> = source.part("packed")?;
            (Layout::Packed(packed.clone()), packed.capacity())
        } else if source.has("phrases/codes") {
            let phrases: Phrases = source.part("phrases")?;
            (Layout::Phrases(phrases.clone()), phrases.capacity() / size_of::<S>())
        } else if source.has("lz4/bytes") {
            let blocks: Blocks = source.part("lz4")?;
            (Layout::Blocks(blocks.clone()), blocks.capacity() / size_of::<S>())
        } else {
            return Err(source.too_new("another layout of the stored text"));
        };
        source.require(len <= capacity, "len")?;
        Ok(Self { len, separators: source.part("separators")?, layout })
    }
}
