//! The step that branches: from the rows of a pattern P to the rows of cP, for every c that occurs.
//!
//! ```text
//! row      0  1  2  3  4  5  6
//! BWT      a  n  n  b  #  a  a      the rows 1..4 start with a,
//! suffix   #  a  a  a  b  n  n      and their extensions are ba (4..5) and na (5..7)
//! ```

use std::ops::Deref;

use tersa_bits::internal::DistinctSink;
use tersa_sa_construct::Symbol;

use crate::Rows;
use crate::alphabet::{Alphabet, FIRST_SYMBOL};
use crate::engine::Engine;

/// A symbol that precedes some of the suffixes in a range of rows. Every method takes O(1) time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Extension<S = u8> {
    rows: Rows,
    smaller: u64,
    range: u32,
    symbol: S,
}

impl<S: Symbol> Extension<S> {
    #[inline(always)]
    fn new(range: usize, symbol: Option<&S>, rows: Rows, smaller: usize) -> Self {
        Self {
            rows,
            smaller: smaller as u64,
            range: range as u32,
            symbol: symbol.copied().unwrap_or_else(S::zeroed),
        }
    }

    /// The number of the range in its batch.
    #[inline(always)]
    pub fn range(&self) -> usize {
        self.range as usize
    }

    /// The symbol c.
    #[inline(always)]
    pub fn symbol(&self) -> S {
        self.symbol
    }

    /// The rows of cP, if the range was that of P. There is at least one.
    #[inline(always)]
    pub fn rows(&self) -> Rows {
        self.rows
    }

    /// How many rows of the range are preceded by a separator or a smaller symbol. In an index of the
    /// reversed text, the rows of the reversed cP start that far into those of the reversed P.
    #[inline(always)]
    pub fn smaller(&self) -> u64 {
        self.smaller
    }
}

/// What [`Csa::extensions_many`](crate::Csa::extensions_many) found: a slice of [`Extension`]s, by range and
/// then by symbol. It keeps its memory from batch to batch.
#[derive(Debug, Clone)]
pub struct Extensions<S = u8> {
    /// The items from `len` on are spare.
    items: Vec<Extension<S>>,
    len: usize,
    /// The bounds of the batch's ranges.
    bounds: Vec<[usize; 2]>,
}

impl<S: Symbol> Extensions<S> {
    /// An empty list. O(1).
    pub fn new() -> Self {
        Self { items: Vec::new(), len: 0, bounds: Vec::new() }
    }

    /// Replaces the list by the extensions of `ranges`.
    pub(crate) fn fill(&mut self, engine: &dyn Engine<S>, ranges: &[Rows]) {
        assert!(u32::try_from(ranges.len()).is_ok(), "a batch has fewer than 2^32 ranges");
        let row_count = engine.row_count();
        self.bounds.clear();
        self.bounds.extend(ranges.iter().map(|rows| rows.within(row_count).bounds()));
        let (symbols, ranges) = (engine.alphabet().symbols(), &self.bounds[..]);
        let items = &mut self.items;
        let collector = Collector { items, len: 0, symbols, ranges, range: 0, smaller: 0 };
        self.len = engine.extensions(collector);
    }
}

impl<S: Symbol> Default for Extensions<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> Deref for Extensions<S> {
    type Target = [Extension<S>];

    #[inline(always)]
    fn deref(&self) -> &[Extension<S>] {
        &self.items[..self.len]
    }
}

/// Takes what an engine finds for a batch of `ranges`, by range and then by code.
#[derive(Debug)]
pub struct Collector<'a, S> {
    pub(crate) ranges: &'a [[usize; 2]],
    items: &'a mut Vec<Extension<S>>,
    len: usize,
    symbols: &'a [S],
    /// The range at hand, and how many of its rows are accounted for.
    range: usize,
    smaller: usize,
}

/// Separators and empty bounds are left out. The processor cannot predict which symbols occur, so each is written,
/// and then kept or overwritten.
impl<S: Symbol> DistinctSink for Collector<'_, S> {
    #[inline(always)]
    fn put(&mut self, range: usize, code: usize, [start, end]: [usize; 2]) {
        let smaller = if range == self.range { self.smaller } else { 0 };
        // Even in a damaged index, the extensions have no more rows than their range.
        let [first, last] = self.ranges[range];
        let len = end.saturating_sub(start).min(last - first - smaller);
        (self.range, self.smaller) = (range, smaller + len);
        let symbol = self.symbols.get(code.wrapping_sub(FIRST_SYMBOL));
        self.room()[0] = Extension::new(range, symbol, Rows::unchecked(start, len), smaller);
        self.len += usize::from(len > 0 && symbol.is_some());
    }

    #[inline(always)]
    fn put_four(
        &mut self,
        range: usize,
        codes: [usize; 4],
        starts: [usize; 4],
        counts: [usize; 4],
    ) {
        let symbols = self.symbols;
        let (room, mut kept, mut smaller) = (self.room(), 0, 0);
        for place in 0..4 {
            let symbol = symbols.get(codes[place].wrapping_sub(FIRST_SYMBOL));
            room[kept % 4] = Extension::new(
                range,
                symbol,
                Rows::unchecked(starts[place], counts[place]),
                smaller,
            );
            kept += usize::from((counts[place] > 0) & symbol.is_some());
            smaller += counts[place];
        }
        self.len += kept;
    }
}

impl<S: Symbol> Collector<'_, S> {
    /// The four items after the last.
    #[inline(always)]
    fn room(&mut self) -> &mut [Extension<S>; 4] {
        if self.items.len() < self.len + 4 {
            self.items.resize(2 * self.len + 4, Extension::new(0, None, Rows::NONE, 0));
        }
        self.items[self.len..].first_chunk_mut().expect("there is room")
    }

    /// The number of extensions.
    pub(crate) fn finish(self) -> usize {
        self.len
    }
}

/// Hands on what an engine finds for one range, as it comes.
pub(crate) struct Visitor<'a, S: Symbol> {
    pub(crate) alphabet: &'a Alphabet<S>,
    pub(crate) visit: &'a mut dyn FnMut(S, Rows),
}

impl<S: Symbol> DistinctSink for Visitor<'_, S> {
    #[inline(always)]
    fn put(&mut self, _: usize, code: usize, bounds: [usize; 2]) {
        if let Some(symbol) = self.alphabet.symbol(code) {
            (self.visit)(symbol, Rows::between(bounds));
        }
    }
}

/// The extensions in a kind that stores no BWT. For each range it takes a backward step from each row, or a
/// search step for each symbol, whichever is less work. A backward step costs `steps_per_row` search steps.
pub(crate) fn by_steps<S: Symbol>(
    engine: &dyn Engine<S>,
    steps_per_row: usize,
    mut collector: Collector<'_, S>,
) -> usize {
    let code_count = engine.alphabet().code_count();
    let mut found: Vec<(usize, [usize; 2])> = Vec::new();
    for (range, &[start, end]) in collector.ranges.iter().enumerate() {
        found.clear();
        if (end - start).saturating_mul(steps_per_row) < code_count {
            let mut rows: Vec<usize> = (start..end).map(|row| engine.predecessor(row)).collect();
            rows.sort_unstable();
            for row in rows.into_iter().filter(|&row| row < engine.row_count()) {
                match (engine.first_code(row), found.last_mut()) {
                    (code, Some((last, bounds))) if code == *last => bounds[1] = row + 1,
                    (code, _) => found.push((code, [row, row + 1])),
                }
            }
            found.retain(|&(code, _)| code >= FIRST_SYMBOL);
        } else {
            let mut rows_left = end - start;
            for code in FIRST_SYMBOL..code_count {
                if rows_left == 0 {
                    break;
                }
                let rows = engine.prepend(code, Rows::between([start, end]));
                rows_left = rows_left.saturating_sub(rows.len() as usize);
                found.push((code, rows.bounds()));
            }
        }
        // The rows that no symbol precedes are preceded by a separator.
        let with_symbols: usize = found.iter().map(|(_, [first, last])| last - first).sum();
        collector.put(range, 0, [0, (end - start).saturating_sub(with_symbols)]);
        for &(code, bounds) in &found {
            collector.put(range, code, bounds);
        }
    }
    collector.finish()
}
