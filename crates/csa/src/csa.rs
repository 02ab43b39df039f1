//! The queries that every kind answers.

use std::ops::Range;

use bytemuck::zeroed_vec;
use tersa_sa_construct::Symbol;
use tersa_store::Persist;

use crate::engine::{Engine, Window};
use crate::input::Input;
use crate::{Cursor, Options, Part, Position, Positions, PositionsMany, Row, Rows};

/// A compressed suffix array. The trait is sealed.
///
/// Costs are given in *steps* and *lookups*; each kind says what those take. For `banana#`:
///
/// | Row | Suffix | [`position`](Self::position) | [`successor`](Self::successor) | [`predecessor`](Self::predecessor) |
/// |---|---|---|---|---|
/// | 0 | `#` | 6 | 4 | 1 |
/// | 1 | `a#` | 5 | 0 | 5 |
/// | 2 | `ana#` | 3 | 5 | 6 |
/// | 3 | `anana#` | 1 | 6 | 4 |
/// | 4 | `banana#` | 0 | 3 | 0 |
/// | 5 | `na#` | 4 | 1 | 2 |
/// | 6 | `nana#` | 2 | 2 | 3 |
///
/// A row or position that the index does not have gives `None`.
pub trait Csa: Persist + Send + Sync {
    /// What the text is made of.
    type Symbol: Symbol;

    /// Builds it with options that have been checked.
    #[doc(hidden)]
    fn build(input: Input<'_, Self::Symbol>, options: &Options) -> Self;

    /// The implementation. Its type is private, which seals the trait.
    // Where this is inlined, the compiler makes another copy of every query.
    #[doc(hidden)]
    fn engine(&self) -> &dyn Engine<Self::Symbol>;

    /// The number of rows, and of positions: the symbols and the separators. O(1).
    fn len(&self) -> u64 {
        self.engine().row_count() as u64
    }

    /// Whether there are no documents. O(1).
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The symbols that occur, in order. O(1).
    fn alphabet(&self) -> &[Self::Symbol] {
        self.engine().alphabet().symbols()
    }

    /// The size of each part. O(1) per array.
    fn parts(&self) -> Vec<Part> {
        Part::of(self)
    }

    /// Where the suffix in `row` starts: the suffix array. One lookup.
    fn position(&self, row: Row) -> Option<Position> {
        (row.0 < self.len()).then(|| Position(self.engine().lookup(row.0 as usize).position as u64))
    }

    /// The [`position`](Self::position) of each row, or `None` if any is out of range. One
    /// interleaved lookup each.
    fn position_many(&self, rows: &[Row]) -> Option<Vec<Position>> {
        let mut numbers = all_below(rows.iter().map(|row| row.0), self.len())?;
        self.engine().lookup_many(&mut numbers);
        Some(numbers.into_iter().map(|position| Position(position as u64)).collect())
    }

    /// The row of the suffix that starts at `position`: the inverse suffix array. About two lookups.
    fn row(&self, position: Position) -> Option<Row> {
        self.row_many(&[position])?.pop()
    }

    /// The [`row`](Self::row) of each position, interleaved, or `None` if any is out of range.
    fn row_many(&self, positions: &[Position]) -> Option<Vec<Row>> {
        let mut numbers = all_below(positions.iter().map(|position| position.0), self.len())?;
        self.engine().invert_many(&mut numbers);
        Some(numbers.into_iter().map(|row| Row(row as u64)).collect())
    }

    /// The rows of all positions in `ranges`, in any order. One interleaved step each.
    #[doc(hidden)]
    fn rows_within(&self, ranges: &[Range<Position>]) -> Vec<u64> {
        let inside =
            |range: &Range<Position>| range.start.0 as usize..range.end.0.min(self.len()) as usize;
        let ranges: Vec<Range<usize>> = ranges.iter().map(inside).collect();
        self.engine().rows_within(&ranges)
    }

    /// The row of the suffix that starts one position later: Ψ. The first position follows the
    /// last. One forward step.
    fn successor(&self, row: Row) -> Option<Row> {
        (row.0 < self.len()).then(|| Row(self.engine().successor(row.0 as usize) as u64))
    }

    /// For each of `rows`, the row of the suffix that starts `steps` positions later, or `None` if any
    /// is out of range. So many interleaved forward steps, or a lookup and an inverse one if cheaper.
    fn advance_many(&self, rows: &[Row], steps: u64) -> Option<Vec<Row>> {
        let (engine, len) = (self.engine(), self.engine().row_count());
        let mut numbers = all_below(rows.iter().map(|row| row.0), self.len())?;
        if steps <= self.cheap_steps() {
            (0..steps).for_each(|_| engine.successor_many(&mut numbers));
        } else {
            engine.lookup_many(&mut numbers);
            numbers
                .iter_mut()
                .for_each(|position| *position = (*position % len + steps as usize % len) % len);
            engine.invert_many(&mut numbers);
        }
        Some(numbers.into_iter().map(|row| Row(row as u64)).collect())
    }

    /// How many forward steps cost about as much as a lookup and an inverse lookup.
    #[doc(hidden)]
    fn cheap_steps(&self) -> u64 {
        self.engine().cheap_steps() as u64
    }

    /// The row of the suffix that starts one position earlier: LF, the inverse of Ψ. One backward
    /// step.
    fn predecessor(&self, row: Row) -> Option<Row> {
        (row.0 < self.len()).then(|| Row(self.engine().predecessor(row.0 as usize) as u64))
    }

    /// The symbol that the suffix in `row` starts with, unless it is a separator. O(lg σ).
    fn first_symbol(&self, row: Row) -> Option<Self::Symbol> {
        let engine = self.engine();
        engine.alphabet().symbol((row.0 < self.len()).then(|| engine.first_code(row.0 as usize))?)
    }

    /// The rows that start with `pattern`. One search step per symbol.
    fn search(&self, pattern: &[Self::Symbol]) -> Rows {
        self.engine().search(pattern).within(self.engine().row_count())
    }

    /// The result of [`search`](Self::search) for each pattern, interleaved.
    fn search_many(&self, patterns: &[impl AsRef<[Self::Symbol]>]) -> Vec<Rows> {
        let patterns: Vec<&[Self::Symbol]> = patterns.iter().map(AsRef::as_ref).collect();
        let (found, len) = (self.engine().search_many(&patterns), self.engine().row_count());
        found.into_iter().map(|rows| rows.within(len)).collect()
    }

    /// Replaces the rows after each symbol by those that start with it and go on as one of them. One
    /// interleaved search step each.
    #[doc(hidden)]
    fn prepend_many(&self, steps: &mut [(Self::Symbol, Rows)]) {
        let (engine, len) = (self.engine(), self.engine().row_count());
        let coded = |&(symbol, rows): &(Self::Symbol, Rows)| {
            Some((engine.alphabet().code(symbol)?, rows.within(len)))
                .filter(|(_, rows)| !rows.is_empty())
        };
        let mut taken = Vec::with_capacity(steps.len());
        taken.extend(steps.iter().filter_map(coded));
        engine.prepend_many(&mut taken);
        let mut taken = taken.into_iter();
        for step in steps {
            step.1 = coded(step)
                .and_then(|_| taken.next())
                .map_or(Rows::NONE, |(_, rows)| rows.within(len));
        }
    }

    /// For each pattern that does not occur, the offset of a short suffix of it that does not either.
    #[doc(hidden)]
    fn absent_suffixes(&self, patterns: &[&[Self::Symbol]]) -> Vec<Option<usize>> {
        self.engine().absent_suffixes(patterns)
    }

    /// A cursor on the empty pattern. O(1).
    fn cursor(&self) -> Cursor<'_, Self::Symbol> {
        Cursor::new(self.engine())
    }

    /// The number of occurrences of `pattern`. One search.
    fn count(&self, pattern: &[Self::Symbol]) -> u64 {
        self.search(pattern).len()
    }

    /// The [`count`](Self::count) of each pattern, interleaved.
    fn count_many(&self, patterns: &[impl AsRef<[Self::Symbol]>]) -> Vec<u64> {
        self.search_many(patterns).into_iter().map(Rows::len).collect()
    }

    /// The positions of `rows`, in the order of the rows. One interleaved lookup for each that is
    /// taken.
    fn locate_rows(&self, rows: Rows) -> Positions<'_, Self::Symbol> {
        Positions::new(self.engine(), rows)
    }

    /// The positions of all `ranges`, each with the number of its range. One interleaved lookup for
    /// each that is taken.
    fn locate_rows_many(&self, ranges: &[Rows]) -> PositionsMany<'_, Self::Symbol> {
        PositionsMany::new(self.engine(), ranges)
    }

    /// Where `pattern` starts, in the order of the rows. One search, and
    /// [`locate_rows`](Self::locate_rows).
    fn locate(&self, pattern: &[Self::Symbol]) -> Positions<'_, Self::Symbol> {
        self.locate_rows(self.search(pattern))
    }

    /// Where the patterns start, each position with the number of its pattern. Both the searches
    /// and the lookups are interleaved.
    fn locate_many(
        &self,
        patterns: &[impl AsRef<[Self::Symbol]>],
    ) -> PositionsMany<'_, Self::Symbol> {
        self.locate_rows_many(&self.search_many(patterns))
    }

    /// The symbols in `range`, unless it holds a separator or is not in the text. One inverse
    /// lookup, and one interleaved step per symbol.
    fn extract(&self, range: Range<Position>) -> Option<Vec<Self::Symbol>> {
        self.extract_many(&[range])?.pop()
    }

    /// The result of [`extract`](Self::extract) for each range, interleaved, or `None` if any has none.
    fn extract_many(&self, ranges: &[Range<Position>]) -> Option<Vec<Vec<Self::Symbol>>> {
        let window = |&Range { start: Position(start), end: Position(end) }: &Range<Position>| {
            let is_inside = start <= end && end < self.len();
            let (start, len) = if is_inside { (start as usize, end - start) } else { (0, 0) };
            Window {
                start,
                symbols: zeroed_vec(len as usize),
                separator: (!is_inside).then_some(0),
            }
        };
        let mut windows: Vec<Window<Self::Symbol>> = ranges.iter().map(window).collect();
        self.engine().decode(&mut windows);
        windows
            .into_iter()
            .map(|window| window.separator.is_none().then_some(window.symbols))
            .collect()
    }

    /// Up to `len` symbols from each of `starts`, short of any separator.
    #[doc(hidden)]
    fn read_many(&self, starts: &[Position], len: usize) -> Vec<Vec<Self::Symbol>> {
        let window = |start: &Position| {
            let start = start.0.min(self.len()) as usize;
            Window {
                start,
                symbols: zeroed_vec(len.min(self.len() as usize - start)),
                separator: None,
            }
        };
        let mut windows: Vec<Window<Self::Symbol>> = starts.iter().map(window).collect();
        self.engine().decode(&mut windows);
        windows
            .iter_mut()
            .for_each(|window| window.symbols.truncate(window.separator.unwrap_or(len)));
        windows.into_iter().map(|window| window.symbols).collect()
    }
}

fn all_below(numbers: impl Iterator<Item = u64>, len: u64) -> Option<Vec<usize>> {
    numbers.map(|number| (number < len).then_some(number as usize)).collect()
}
