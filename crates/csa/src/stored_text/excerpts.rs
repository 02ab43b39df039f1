//! Many short spans of a text in one buffer.

use tersa_sa_construct::Symbol;

/// Decoded spans, which may hold separators. It keeps its memory from batch to batch.
#[derive(Debug, Clone)]
pub struct Excerpts<S> {
    symbols: Vec<S>,
    /// The offset of each separator in its excerpt.
    separators: Vec<usize>,
    /// Where each excerpt starts in both lists, and where the last ends.
    starts: Vec<[usize; 2]>,
}

impl<S: Symbol> Default for Excerpts<S> {
    fn default() -> Self {
        Self { symbols: Vec::new(), separators: Vec::new(), starts: vec![[0; 2]] }
    }
}

impl<S: Symbol> Excerpts<S> {
    /// The symbols of the excerpt with this `number`, and the offsets of its separators.
    #[inline]
    pub fn get(&self, number: usize) -> (&[S], &[usize]) {
        let (first, next) = (self.starts[number], self.starts[number + 1]);
        (&self.symbols[first[0]..next[0]], &self.separators[first[1]..next[1]])
    }

    /// The parts of the excerpt with this `number` that lie between its separators, each with its offset.
    #[inline]
    pub fn pieces(&self, number: usize) -> impl Iterator<Item = (usize, &[S])> {
        let (symbols, separators) = self.get(number);
        let ends = separators.iter().copied().chain([symbols.len()]);
        let mut next_start = 0;
        ends.filter_map(move |end| {
            let start = std::mem::replace(&mut next_start, end.saturating_add(1));
            Some((start, symbols.get(start..end)?))
        })
    }

    pub(crate) fn clear(&mut self) {
        self.separators.clear();
        self.starts.truncate(1);
    }

    /// Adds an excerpt with separators at these rising offsets, and gives its symbols to be written.
    pub(crate) fn push(
        &mut self,
        len: usize,
        separators: impl IntoIterator<Item = usize>,
    ) -> &mut [S] {
        let start = self.starts[self.starts.len() - 1][0];
        if self.symbols.len() < start + len {
            self.symbols.resize(start + len, S::zeroed());
        }
        self.separators.extend(separators.into_iter().take(len));
        self.starts.push([start + len, self.separators.len()]);
        &mut self.symbols[start..start + len]
    }
}
