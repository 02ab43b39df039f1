//! The queries that every kind answers.

use std::ops::Range;

use tersa_sa_construct::Symbol;
use tersa_store::Persist;

use crate::branch::PrefixLen;
use crate::engine::{Costs, Engine, Probe, Window};
use crate::input::Input;
use crate::stored_text::Excerpts;
use crate::{
    Cursor, Extensions, Kind, Options, Part, Position, Positions, PositionsMany, Row, Rows,
};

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

    /// The kind that it is built as with these `options`.
    #[doc(hidden)]
    fn kind_for(options: &Options) -> Kind {
        options.kind
    }

    /// Builds it with options that have been checked.
    #[doc(hidden)]
    fn build(input: Input<'_, Self::Symbol>, options: &Options) -> Self;

    /// The implementation. Its type is private, which seals the trait.
    // Each crate into which this is inlined compiles another copy of every query.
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

    /// The number of runs in the BWT. It takes a step for each row, on all threads. If there are more than `most_rows`, it is
    /// estimated from so many. A [`RunLengthIndex`](crate::RunLengthIndex) knows it.
    #[doc(hidden)]
    fn count_runs(&self, most_rows: u64) -> u64 {
        crate::runs::count(self.engine(), most_rows as usize)
    }

    /// Where the suffix in `row` starts: the suffix array. One lookup.
    ///
    /// ```
    /// # use tersa_csa::{Csa, FmIndex, Options, Position, Row};
    /// let index = FmIndex::new("banana", &Options::new())?;
    /// assert_eq!(index.position(Row(2)), Some(Position(3)));
    /// assert_eq!(index.row(Position(3)), Some(Row(2)));
    /// # Ok::<(), tersa_csa::Error>(())
    /// ```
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
        let numbers = all_below(positions.iter().map(|position| position.0), self.len())?;
        Some(as_rows(self.engine().invert_many(&numbers)))
    }

    /// The [`row`](Self::row) of every position in `ranges`, in order, or `None` if a range is not in
    /// the text. One inverse lookup for each range, and one interleaved step for each position.
    fn rows_within(&self, ranges: &[Range<Position>]) -> Option<Vec<Row>> {
        let mut numbers = Vec::with_capacity(ranges.len());
        for range in ranges {
            if range.start > range.end || range.end.0 > self.len() {
                return None;
            }
            numbers.push(range.start.0 as usize..range.end.0 as usize);
        }
        Some(as_rows(self.engine().rows_within(&numbers)))
    }

    /// The row of the suffix that starts one position later: Ψ. The first position follows the
    /// last. One forward step.
    fn successor(&self, row: Row) -> Option<Row> {
        (row.0 < self.len()).then(|| Row(self.engine().successor(row.0 as usize) as u64))
    }

    /// For each of `rows`, the row of the suffix that starts `steps` positions later, or `None` if any
    /// is out of range. It takes that many interleaved forward steps or, if that is cheaper, a lookup
    /// and an inverse lookup.
    fn advance_many(&self, rows: &[Row], steps: u64) -> Option<Vec<Row>> {
        let mut numbers = all_below(rows.iter().map(|row| row.0), self.len())?;
        self.engine().advance_many(&mut numbers, steps as usize);
        Some(as_rows(numbers))
    }

    /// Searches `rows` for the one whose suffix has `symbol` after the prefix that is `shared` by all. They rise, and each has
    /// another symbol there, or a separator. The result is as that of a binary search, or `None` if the symbol does not occur
    /// or a row is out of range. It costs at most an [`advance_many`](Self::advance_many).
    #[doc(hidden)]
    fn find_branch(
        &self,
        rows: &[Row],
        shared: PrefixLen<'_>,
        symbol: Self::Symbol,
    ) -> Option<Result<usize, usize>> {
        let rows = all_below(rows.iter().map(|row| row.0), self.len())?;
        Some(self.engine().find_branch(&rows, shared, self.engine().alphabet().code(symbol)?))
    }

    /// What its queries cost.
    #[doc(hidden)]
    fn costs(&self) -> Costs {
        self.engine().costs()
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
    ///
    /// ```
    /// # use tersa_csa::{Csa, FmIndex, Options, Row, Rows};
    /// let index = FmIndex::new("banana", &Options::new())?;
    /// assert_eq!(index.search(b"an"), Rows::new(Row(2), Row(4)));
    /// assert!(index.search(b"nab").is_empty());
    /// # Ok::<(), tersa_csa::Error>(())
    /// ```
    fn search(&self, pattern: &[Self::Symbol]) -> Rows {
        self.engine().search(pattern).within(self.engine().row_count())
    }

    /// The result of [`search`](Self::search) for each pattern, interleaved.
    fn search_many(&self, patterns: &[impl AsRef<[Self::Symbol]>]) -> Vec<Rows> {
        let patterns: Vec<&[Self::Symbol]> = patterns.iter().map(AsRef::as_ref).collect();
        let (found, len) = (self.engine().search_many(&patterns), self.engine().row_count());
        found.into_iter().map(|rows| rows.within(len)).collect()
    }

    /// One step of backward search: from the `rows` of a pattern P to the rows of cP, where c is
    /// `symbol`.
    fn prepend(&self, symbol: Self::Symbol, rows: Rows) -> Rows {
        self.engine().prepend_symbol(symbol, rows)
    }

    /// One step of backward search for each pair (c, rows of P), interleaved. It replaces the rows by
    /// those of cP. Searches that branch are built from it.
    ///
    /// ```
    /// # use tersa_csa::{Csa, FmIndex, Options};
    /// let index = FmIndex::new("banana", &Options::new())?;
    /// // Which symbols come before `an`, and how often?
    /// let mut steps = b"abn".map(|symbol| (symbol, index.search(b"an")));
    /// index.prepend_many(&mut steps);
    /// assert_eq!(steps.map(|(_, rows)| rows.len()), [0, 1, 1]);
    /// # Ok::<(), tersa_csa::Error>(())
    /// ```
    fn prepend_many(&self, steps: &mut [(Self::Symbol, Rows)]) {
        let (engine, len) = (self.engine(), self.engine().row_count());
        // The engine takes only the steps that can find something.
        let alphabet = engine.alphabet();
        let mut possible = Vec::with_capacity(steps.len());
        for (symbol, rows) in steps.iter_mut() {
            *rows = rows.within(len);
            match alphabet.code(*symbol) {
                Some(code) if !rows.is_empty() => possible.push((code, *rows)),
                _ => *rows = Rows::NONE,
            }
        }
        engine.prepend_many(&mut possible);
        let waiting = steps.iter_mut().filter(|(_, rows)| !rows.is_empty());
        for ((_, rows), (_, found)) in waiting.zip(possible) {
            *rows = found.within(len);
        }
    }

    /// Like [`prepend_many`](Self::prepend_many), for strings of any length.
    #[doc(hidden)]
    fn resume_many(&self, searches: &mut [(&[Self::Symbol], Rows)]) {
        self.engine().resume_many(searches);
    }

    /// For the `rows` of a pattern P, the rows of a separator before P: one for each document that starts with P.
    /// The last separator has a range of its own.
    #[doc(hidden)]
    fn prepend_separators(&self, rows: Rows) -> [Rows; 2] {
        let (engine, len) = (self.engine(), self.engine().row_count());
        match rows.within(len) {
            rows if rows.is_empty() => [Rows::NONE; 2],
            rows => engine.prepend_separators(rows).map(|found| found.within(len)),
        }
    }

    /// For each pattern, `None` if it occurs. Otherwise the offset of a suffix of it that does not
    /// occur either: the shortest such suffix, or nearly. That rules out every string that holds it.
    ///
    /// In an FM-index it costs one interleaved search each, and in other kinds O(lg |P|) of them.
    fn absent_suffixes(&self, patterns: &[impl AsRef<[Self::Symbol]>]) -> Vec<Option<usize>> {
        let patterns: Vec<&[Self::Symbol]> = patterns.iter().map(AsRef::as_ref).collect();
        self.probe_many(&patterns).into_iter().map(Probe::absent_suffix).collect()
    }

    /// Like [`absent_suffixes`](Self::absent_suffixes), with the rows of the patterns that occur.
    #[doc(hidden)]
    fn probe_many(&self, patterns: &[&[Self::Symbol]]) -> Vec<Probe> {
        self.engine().probe_many(patterns)
    }

    /// Replaces `found` by all extensions of each range: for the rows of a pattern P, every symbol c for
    /// which cP occurs, with the rows of cP. Searches that branch are built from it.
    ///
    /// In an FM-index the reads of the ranges overlap, and the cost follows the distinct symbols: in a
    /// genome a range takes two cache lines. The other kinds store no BWT, and take a search step for each
    /// symbol of the alphabet or a backward step for each row, whichever is less.
    ///
    /// # Panics
    ///
    /// If there are 2^32 ranges or more.
    ///
    /// ```
    /// # use tersa_csa::{Csa, Extensions, FmIndex, Options};
    /// let index = FmIndex::new("banana", &Options::new())?;
    /// let mut found = Extensions::new();
    /// index.extensions_many(&[index.search(b"a"), index.search(b"n")], &mut found);
    /// let counts: Vec<_> = found.iter().map(|one| (one.range(), one.symbol(), one.rows().len())).collect();
    /// assert_eq!(counts, [(0, b'b', 1), (0, b'n', 2), (1, b'a', 2)]);
    /// # Ok::<(), tersa_csa::Error>(())
    /// ```
    fn extensions_many(&self, ranges: &[Rows], found: &mut Extensions<Self::Symbol>) {
        found.fill(self.engine(), ranges);
    }

    /// Calls `visit` on the symbol and the rows of each extension of one range, in any order. Over a large alphabet, sorting them
    /// takes longer than finding them.
    #[doc(hidden)]
    fn for_each_extension(&self, rows: Rows, visit: &mut dyn FnMut(Self::Symbol, Rows)) {
        if !self.engine().visit_extensions(rows.within(self.engine().row_count()), visit) {
            let mut found = Extensions::new();
            self.extensions_many(&[rows], &mut found);
            for extension in found.iter() {
                visit(extension.symbol(), extension.rows());
            }
        }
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
    ///
    /// ```
    /// # use tersa_csa::{Csa, FmIndex, Options};
    /// let index = FmIndex::new("banana", &Options::new())?;
    /// assert_eq!(index.count_many(&["a", "ana", "x"]), [3, 2, 0]);
    /// # Ok::<(), tersa_csa::Error>(())
    /// ```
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
    ///
    /// ```
    /// # use tersa_csa::{Csa, FmIndex, Options, Position};
    /// let index = FmIndex::new("banana", &Options::new())?;
    /// assert_eq!(index.locate(b"ana").collect::<Vec<_>>(), [Position(3), Position(1)]);
    /// # Ok::<(), tersa_csa::Error>(())
    /// ```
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
    ///
    /// ```
    /// # use tersa_csa::{Csa, FmIndex, Options, Position, Text};
    /// let index = FmIndex::new(Text::from_iter(["left", "over"]), &Options::new())?;
    /// assert_eq!(index.extract(Position(5)..Position(9)).unwrap(), b"over");
    /// assert_eq!(index.extract(Position(3)..Position(6)), None);
    /// # Ok::<(), tersa_csa::Error>(())
    /// ```
    fn extract(&self, range: Range<Position>) -> Option<Vec<Self::Symbol>> {
        self.extract_many(&[range])?.pop()
    }

    /// The result of [`extract`](Self::extract) for each range, interleaved, or `None` if any has none.
    fn extract_many(&self, ranges: &[Range<Position>]) -> Option<Vec<Vec<Self::Symbol>>> {
        let mut windows = Vec::with_capacity(ranges.len());
        for range in ranges {
            // The text ends with a separator, so no range can reach its end.
            if range.start > range.end || range.end.0 >= self.len() {
                return None;
            }
            windows.push(Window::new(range.start.0 as usize..range.end.0 as usize));
        }
        self.engine().decode(&mut windows);
        let whole = |window: Window<_>| window.separators.is_empty().then_some(window.symbols);
        windows.into_iter().map(whole).collect()
    }

    /// The next `len` symbols from each of `starts`, or fewer if its document ends first. It costs as
    /// much as extracting `len` symbols from each.
    fn read_many(&self, starts: &[Position], len: usize) -> Vec<Vec<Self::Symbol>> {
        let text_len = self.len() as usize;
        let mut windows = Vec::with_capacity(starts.len());
        for start in starts {
            let start = text_len.min(start.0 as usize);
            windows.push(Window::new(start..start + len.min(text_len - start)));
        }
        self.engine().decode(&mut windows);
        let up_to_separator = |mut window: Window<_>| {
            window.symbols.truncate(window.separators.into_iter().min().unwrap_or(len));
            window.symbols
        };
        windows.into_iter().map(up_to_separator).collect()
    }

    /// Replaces `excerpts` by the text in `spans`, which lie within it and may hold separators.
    #[doc(hidden)]
    fn decode_into(&self, spans: &[Range<usize>], excerpts: &mut Excerpts<Self::Symbol>) {
        let mut windows: Vec<_> = spans.iter().cloned().map(Window::new).collect();
        self.engine().decode(&mut windows);
        excerpts.clear();
        for mut window in windows {
            window.separators.sort_unstable();
            excerpts.push(window.symbols.len(), window.separators).copy_from_slice(&window.symbols);
        }
    }
}

fn as_rows(numbers: Vec<usize>) -> Vec<Row> {
    numbers.into_iter().map(|row| Row(row as u64)).collect()
}

fn all_below(numbers: impl Iterator<Item = u64>, len: u64) -> Option<Vec<usize>> {
    numbers.map(|number| (number < len).then_some(number as usize)).collect()
}
