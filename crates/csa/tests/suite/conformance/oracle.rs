//! The naive answers, and their comparison with those of an index.

use std::ops::Range;

use tersa_csa::{Csa, Extensions, Position, Row, Rows, Symbol};

/// The documents end to end, with `None` for each separator.
pub(crate) struct Oracle<S>(Vec<Option<S>>);

impl<S: Symbol> Oracle<S> {
    pub(crate) fn new(documents: &[Vec<S>]) -> Self {
        Self(documents.iter().flat_map(|d| d.iter().copied().map(Some).chain([None])).collect())
    }

    fn starts(&self, pattern: &[S]) -> Vec<Position> {
        let pattern: Vec<_> = pattern.iter().copied().map(Some).collect();
        let starts = (0..self.0.len()).filter(|&start| self.0[start..].starts_with(&pattern));
        starts.map(|start| Position(start as u64)).collect()
    }

    /// Checks everything about a sample of the rows, patterns and windows, or about all of a few.
    pub(crate) fn check(&self, index: &impl Csa<Symbol = S>) {
        let mut random = fastrand::Rng::with_seed(self.0.len() as u64);
        assert_eq!(index.len(), self.0.len() as u64);
        let mut alphabet: Vec<S> = self.0.iter().flatten().copied().collect();
        alphabet.sort();
        alphabet.dedup();
        assert_eq!(index.alphabet(), alphabet);

        self.check_rows(index, &mut random);
        let windows = self.windows(&mut random);
        self.check_windows(index, &windows);

        let mut patterns = vec![vec![], vec![S::from_index(0)], vec![S::from_index(usize::MAX)]];
        for window in windows.iter().take(40) {
            let mut pattern: Vec<S> = self.0[window.clone()].iter().flatten().copied().collect();
            pattern.truncate(if random.bool() { 3 } else { 70 });
            if !pattern.is_empty() && random.u8(..4) == 0 {
                let changed = random.usize(..pattern.len());
                pattern[changed] = alphabet[random.usize(..alphabet.len())];
            }
            patterns.push(pattern);
        }
        patterns.sort();
        patterns.dedup();
        self.check_patterns(index, &patterns);
    }

    pub(crate) fn check_patterns(&self, index: &impl Csa<Symbol = S>, patterns: &[Vec<S>]) {
        let found = index.search_many(patterns);
        self.check_steps(index, patterns, &found);
        self.check_extensions(index, patterns, &found);
        let limited: Vec<_> = found.iter().map(|rows| rows.first(300)).collect();
        let mut located = index.locate_rows_many(&limited).peekable();
        for (number, (pattern, count)) in
            patterns.iter().zip(index.count_many(patterns)).enumerate()
        {
            let expected = self.starts(pattern);
            assert_eq!([count, index.count(pattern)], [expected.len() as u64; 2], "{pattern:?}");
            assert_eq!(index.search(pattern), found[number]);
            let cursor = pattern.iter().rev().fold(index.cursor(), |at, &s| at.prepend(s));
            assert_eq!(
                (cursor.rows(), cursor.pattern_len()),
                (found[number], pattern.len() as u64)
            );

            let mut starts: Vec<Position> = index.locate(pattern).take(300).collect();
            let batched = std::iter::from_fn(|| located.next_if(|&(at, _)| at == number));
            assert_eq!(batched.map(|(_, start)| start).collect::<Vec<_>>(), starts);
            starts.sort();
            starts.dedup();
            assert_eq!(starts.len(), expected.len().min(300));
            assert!(starts.iter().all(|start| expected.binary_search(start).is_ok()));
        }
        assert_eq!(located.next(), None);
    }

    /// One batched step leads from the rows of each pattern's tail to those of the pattern.
    fn check_steps(&self, index: &impl Csa<Symbol = S>, patterns: &[Vec<S>], found: &[Rows]) {
        let (mut steps, mut expected) = (Vec::new(), Vec::new());
        for (pattern, &rows) in patterns.iter().zip(found) {
            if let Some((&first, tail)) = pattern.split_first() {
                steps.push((first, index.search(tail)));
                expected.push((first, rows));
            }
        }
        index.prepend_many(&mut steps);
        assert_eq!(steps, expected);

        for (pattern, absent) in patterns.iter().zip(index.absent_suffixes(patterns)) {
            assert_eq!(absent.is_some(), index.count(pattern) == 0);
            assert!(absent.is_none_or(|offset| index.count(&pattern[offset..]) == 0));
        }
    }

    /// The extensions of a pattern are the symbols before its occurrences, as often as they are there.
    fn check_extensions(&self, index: &impl Csa<Symbol = S>, patterns: &[Vec<S>], found: &[Rows]) {
        let mut expected = Vec::new();
        for (number, pattern) in patterns.iter().enumerate() {
            let before =
                |start: &Position| self.0[(start.0 as usize + self.0.len() - 1) % self.0.len()];
            let mut symbols: Vec<Option<S>> = self.starts(pattern).iter().map(before).collect();
            symbols.sort();
            let mut smaller = 0;
            for run in symbols.chunk_by(|one, other| one == other) {
                expected.extend(run[0].map(|symbol| (number, symbol, run.len() as u64, smaller)));
                smaller += run.len() as u64;
            }
        }
        let mut extensions = Extensions::new();
        index.extensions_many(found, &mut extensions);
        let listed = extensions
            .iter()
            .map(|one| (one.range(), one.symbol(), one.rows().len(), one.smaller()));
        assert_eq!(listed.collect::<Vec<_>>(), expected);
        for one in extensions.iter().step_by(1 + extensions.len() / 100) {
            assert_eq!(one.rows(), index.prepend(one.symbol(), found[one.range()]));
        }
    }

    fn check_rows(&self, index: &impl Csa<Symbol = S>, random: &mut fastrand::Rng) {
        let len = self.0.len();
        let all = Rows::new(Row(0), Row(len as u64));
        let positions: Vec<usize> = index.locate_rows(all).map(|at| at.0 as usize).collect();
        let mut rows = vec![usize::MAX; len];
        positions.iter().enumerate().for_each(|(row, &position)| rows[position] = row);
        assert!(!rows.contains(&usize::MAX), "the positions are no permutation");
        // A permutation is sorted if each suffix is by its first symbol and the row of its rest.
        let key = |position: usize| (self.0[position], rows.get(position + 1));
        assert!(positions.is_sorted_by_key(|&position| key(position)));
        // The symbol before each row, where the last separator differs from the others.
        let bwt: Vec<_> =
            positions.iter().map(|at| at.checked_sub(1).map(|at| self.0[at])).collect();
        assert_eq!(index.count_runs(u64::MAX), bwt.chunk_by(PartialEq::eq).count() as u64);

        let some: Vec<usize> = match len {
            ..=100 => (0..len).collect(),
            _ => (0..100).map(|_| random.usize(..len)).chain([0, 1, len - 2, len - 1]).collect(),
        };
        let row = |position: usize| Row(rows[position % len] as u64);
        let some_rows: Vec<Row> = some.iter().map(|&position| row(position)).collect();
        let some_positions: Vec<Position> = some.iter().map(|&at| Position(at as u64)).collect();
        assert_eq!(index.row_many(&some_positions).unwrap(), some_rows);
        assert_eq!(index.position_many(&some_rows).unwrap(), some_positions);
        let ranges = [len / 2..len.min(len / 2 + 300), 0..0, len.saturating_sub(70)..len];
        let within =
            ranges.clone().map(|range| Position(range.start as u64)..Position(range.end as u64));
        assert_eq!(
            index.rows_within(&within),
            Some(ranges.into_iter().flatten().map(row).collect())
        );
        for steps in [0, 2, 100] {
            let later = some.iter().take(9).map(|at| row(at + steps as usize)).collect();
            assert_eq!(index.advance_many(&some_rows[..some.len().min(9)], steps), Some(later));
        }
        for at in some {
            assert_eq!(index.position(row(at)), Some(Position(at as u64)));
            assert_eq!(index.row(Position(at as u64)), Some(row(at)));
            assert_eq!(index.successor(row(at)), Some(row(at + 1)));
            assert_eq!(index.predecessor(row(at)), Some(row(at + len - 1)));
            assert_eq!(index.first_symbol(row(at)), self.0[at]);
        }
    }

    fn windows(&self, random: &mut fastrand::Rng) -> Vec<Range<usize>> {
        let len = self.0.len();
        let mut windows = Vec::new();
        for _ in 0..len.min(40) {
            let (start, longest) = (random.usize(..len), if random.bool() { 8 } else { 300 });
            windows.push(start..len.min(start + random.usize(..longest)));
        }
        let mut start = 0;
        for document in self.0.split_inclusive(Option::is_none) {
            windows.push(start..start + document.len() - 1);
            start += document.len();
        }
        windows
    }

    fn check_windows(&self, index: &impl Csa<Symbol = S>, windows: &[Range<usize>]) {
        let range =
            |window: &Range<usize>| Position(window.start as u64)..Position(window.end as u64);
        let symbols = |window: &Range<usize>| -> Option<Vec<S>> {
            self.0[window.clone()].iter().copied().collect()
        };
        let (whole, broken): (Vec<_>, Vec<_>) =
            windows.iter().partition(|one| symbols(one).is_some());
        let mut ranges: Vec<_> = whole.iter().copied().map(range).collect();
        assert!(index.extract_many(&ranges) == whole.iter().copied().map(symbols).collect());
        for window in whole.iter().take(20).chain(&broken) {
            assert!(index.extract(range(window)) == symbols(window), "{window:?}");
        }
        ranges.truncate(3);
        ranges.extend(broken.first().copied().map(range));
        assert_eq!(index.extract_many(&ranges).is_some(), broken.is_empty());
    }
}
