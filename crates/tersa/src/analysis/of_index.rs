//! The jobs over all documents of a stored index, which extract and sort them first.

use tersa_csa::Text;
use tersa_dedup::SpanFinder;

use crate::build::budget::Load;
use crate::build::pending::Pending;
use crate::query::BATCH_LEN;
use crate::{Analysis, Error, Index, Options, Repeat};

/// A step in the suffix tree takes about as long as sorting this many symbols.
const SYMBOLS_PER_TREE_STEP: u64 = 256;

impl Index {
    /// Extracts the documents of all segments and sorts them together, in about the time of two builds.
    /// It is refused if that takes more [memory](Self::with_memory) than is allowed.
    pub fn analyze(&self) -> Result<Analysis, Error> {
        self.check_analysis()?;
        let mut documents = Pending::default();
        self.extract_each(&mut self.documents(), &mut |document, content| {
            documents.push(&document.name(), content, document.is_sequence(), Load::default());
            Ok(())
        })?;
        Analysis::new(documents, &Options::new())
    }

    /// The result of [`Analysis::repeats`]. If few are wanted and the index has a [`tree`](Self::tree),
    /// it scans that. Otherwise it [analyzes](Self::analyze) the index.
    pub fn repeats(&self, min_len: u64, limit: usize) -> Result<Vec<Repeat>, Error> {
        let budget = (self.symbol_count() / SYMBOLS_PER_TREE_STEP).max(1 << 10) as usize;
        if self.has_tree() {
            self.expect_steps(u64::MAX);
        }
        match self.tree().and_then(|tree| tree.repeats(min_len, limit, budget)) {
            Some(repeats) => Ok(Repeat::all_at(self.segments[0].boundaries(), repeats)),
            None => Ok(self.analyze()?.repeats(min_len, limit)),
        }
    }

    /// The stretches of [`Analysis::repeated_spans`], found on disk: in the memory that `options` allow, for an index of any size. It
    /// extracts all documents, and then takes as long as a [`SpanFinder`].
    pub fn repeated_spans(
        &self,
        options: &tersa_dedup::Options,
    ) -> Result<tersa_dedup::Spans, Error> {
        let (mut finder, mut documents) = (SpanFinder::new(options)?, self.documents().peekable());
        loop {
            let mut short =
                std::iter::from_fn(|| documents.next_if(|document| document.len() < BATCH_LEN));
            self.extract_each(&mut short, &mut |document, content: Vec<u8>| {
                Ok(finder.add(document.name(), content)?)
            })?;
            let Some(long) = documents.next() else { return Ok(finder.finish()?) };
            for start in (0..long.len()).step_by(BATCH_LEN as usize) {
                finder
                    .add_part(self.extract(long.id(), start..long.len().min(start + BATCH_LEN))?)?;
            }
            finder.add(long.name(), [])?;
        }
    }

    /// The empirical [entropies](tersa_csa::entropies) H₀ to Hₖ of the documents, in bits per symbol,
    /// for k = `order`. It extracts and sorts all of them, in about the time and memory of two builds.
    pub fn entropies(&self, order: u8) -> Result<Vec<f64>, Error> {
        self.check_analysis()?;
        let mut text = Text::<u8>::new();
        self.extract_each(&mut self.documents(), &mut |_, content| {
            text.push_owned(content);
            Ok(())
        })?;
        Ok(tersa_csa::entropies(text, order))
    }

    /// Refuses to sort all documents together if that takes more memory than is allowed.
    fn check_analysis(&self) -> Result<(), Error> {
        let options = Options { memory: self.memory, ..Options::new() };
        options.check_analysis(
            self.segments.iter().map(Load::of_segment).sum(),
            options.allowed_memory(),
        )
    }
}
