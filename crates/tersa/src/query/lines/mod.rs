//! The lines in which patterns occur, from the index alone.

mod line;
mod sought;

use std::collections::VecDeque;
use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use tersa_bits::parallel;
use tersa_corpus::internal::Globs;
use tersa_search::internal::Margin;

use super::sweep::{Filter, Reading, Scope, Sweep};
use crate::sequence::folded;
use crate::{Error, Index, Matches, SearchOptions};
pub use line::Line;
use line::Walker;
use sought::{Literals, Target};

/// Which lines [`Index::search_lines`] gives. Each method takes O(1) time.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct LineOptions {
    is_regex: bool,
    ignore_case: bool,
    context: (u64, u64),
    globs: Vec<String>,
    first_match_only: bool,
}

impl LineOptions {
    /// The defaults: literal patterns, all documents, and no context.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether the patterns are [regular expressions](crate::search::Regex).
    pub fn regex(self, is_regex: bool) -> Self {
        Self { is_regex, ..self }
    }

    /// Whether they also match in other cases, under Unicode's simple case folding.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { ignore_case, ..self }
    }

    /// Also gives so many lines `before` and `after` each line that matches.
    pub fn context(self, before: u64, after: u64) -> Self {
        Self { context: (before, after), ..self }
    }

    /// Adds a glob that the names of documents must match, as [`ReadOptions::glob`](crate::ReadOptions::glob) does for
    /// files.
    pub fn glob(mut self, glob: impl Into<String>) -> Self {
        self.globs.push(glob.into());
        self
    }

    /// Whether a line has only the first of its [matches](Line::matches). That is faster where they are dense.
    pub fn first_match_only(self, first_match_only: bool) -> Self {
        Self { first_match_only, ..self }
    }
}

impl Index {
    /// Each line in which any of `patterns` occurs, once and in order. Only `\n` ends a line. Where several patterns occur
    /// at one place, the line has the longest literal, or the first expression.
    ///
    /// In each segment it takes the cheaper of two ways: a lookup and some hundred decoded bytes for each candidate, or a
    /// scan of the documents. It reads on all threads as the lines are taken, and holds a few megabytes or lines for each.
    ///
    /// ```
    /// use tersa::LineOptions;
    ///
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("main.rs", "use std::fs;\n\nfn main() {}\n")?;
    /// builder.add("notes.md", "fn is short for function\n")?;
    /// let index = builder.finish()?;
    ///
    /// let lines: Vec<_> = index.search_lines(&[r"^fn \w+"], &LineOptions::new().regex(true).glob("*.rs"))?.collect();
    /// assert_eq!((lines.len(), lines[0].number(), lines[0].text()), (1, 3, &b"fn main() {}"[..]));
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn search_lines(
        &self,
        patterns: &[impl AsRef<[u8]> + Sync],
        options: &LineOptions,
    ) -> Result<Lines<'_>, Error> {
        let ignore_case = options.ignore_case;
        let target = if options.is_regex {
            Target::Regex(self.compile(patterns, ignore_case)?)
        } else {
            let hits =
                self.search_with(patterns, &SearchOptions::new().ignore_case(ignore_case)).hits;
            let patterns: Vec<Vec<u8>> = patterns
                .iter()
                .map(|pattern| folded(pattern.as_ref(), self.folds_patterns).into_owned())
                .collect();
            // A scan would also find the empty pattern at the end of a last line that has no newline, which a lookup does not.
            let can_scan = patterns.iter().all(|pattern| !pattern.is_empty());
            Target::Hits { hits, literals: can_scan.then(|| Literals::new(patterns, ignore_case)) }
        };
        let mut filter: Option<Filter<'_>> = None;
        if !options.globs.is_empty() {
            let globs = Globs::new(&options.globs)?;
            filter = Some(Arc::new(move |document| globs.admit(&document.name())));
        }
        Ok(Lines::new(
            Scope { index: self, filter, context: options.context },
            target,
            !options.first_match_only,
        ))
    }
}

impl<'a> Matches<'a> {
    /// Each line in which an occurrence of any pattern starts, once and in order, with so many lines
    /// `before` and `after` it. Only `\n` ends a line.
    ///
    /// It first looks up all occurrences in a segment, which takes 16 bytes for each. Then it decodes the lines in
    /// batches, on all threads. Each group of adjacent lines costs its own length and some 64 bytes
    /// more, wherever in its document it lies. [`Index::search_lines`] scans where that is faster.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("main.rs", "use std::fs;\n\nfn main() {}\n")?;
    /// let index = builder.finish()?;
    /// let line = index.search(&["main"]).lines(0, 0).next().unwrap()?;
    /// assert_eq!((line.number(), line.text()), (3, &b"fn main() {}"[..]));
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn lines(
        self,
        before: u64,
        after: u64,
    ) -> impl Iterator<Item = Result<Line, Error>> + use<'a> {
        let scope = Scope { context: (before, after), ..Scope::all_of(self.index) };
        Lines::new(scope, Target::Hits { hits: self.limited(), literals: None }, true).map(Ok)
    }
}

/// An iterator over the lines of [`Index::search_lines`].
#[must_use]
pub struct Lines<'a> {
    sweep: Sweep<'a>,
    job: Job,
    /// The lines of the last wave that have not been taken.
    ready: VecDeque<Line>,
}

/// How the lines of a piece are found.
struct Job {
    target: Target,
    context: (u64, u64),
    wants_all_matches: bool,
}

impl<'a> Lines<'a> {
    fn new(scope: Scope<'a>, target: Target, wants_all_matches: bool) -> Self {
        let job = Job { target, context: scope.context, wants_all_matches };
        Self { sweep: Sweep::new(scope), job, ready: VecDeque::new() }
    }

    /// Goes through the remaining lines without a copy of each, and on all threads, as printing millions of them needs.
    ///
    /// A thread gives the lines of a *part* to `add`, in order, with a value that `start` has made. Those values then go
    /// to `finish` in order, while the next parts are read. It stops at the first error of `finish`.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("fruit", "apple\nfig\npear\n")?;
    /// let (index, mut printed) = (builder.finish()?, Vec::new());
    /// index.search_lines(&["p"], &tersa::LineOptions::new())?.fold_pieces(
    ///     Vec::new,
    ///     |part, line| part.extend(line.text()),
    ///     |part| std::io::Write::write_all(&mut printed, &part),
    /// )?;
    /// assert_eq!(printed, b"applepear");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(hidden)]
    pub fn fold_pieces<T: Send, E: Send>(
        self,
        start: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, &Line) + Sync,
        mut finish: impl FnMut(T) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        let Self { mut sweep, job, ready } = self;
        let mut first = start();
        ready.iter().for_each(|line| add(&mut first, line));
        let fold = |reading: Reading<'_, '_>| {
            let mut part = start();
            job.each_line(&reading, &mut |line| add(&mut part, line));
            part
        };
        let mut wave = Some(vec![first]);
        while let Some(parts) = wave {
            let finished;
            (finished, wave) = parallel::join(
                || parts.into_iter().try_for_each(&mut finish),
                || sweep.next_wave(&job.target, fold),
            );
            finished?;
        }
        Ok(())
    }
}

impl Job {
    fn each_line(&self, reading: &Reading<'_, '_>, take: &mut dyn FnMut(&Line)) {
        let mut matcher = self.target.matcher(reading.candidates(), self.wants_all_matches);
        let mut walker = Walker::new(self.context, reading.piece.own.clone(), take);
        let margin = Margin::of_lines(self.context.0, self.context.1);
        reading.read(margin, &mut |excerpt| walker.walk(&excerpt, &mut *matcher));
    }
}

impl Iterator for Lines<'_> {
    type Item = Line;

    fn next(&mut self) -> Option<Line> {
        while self.ready.is_empty() {
            let wave = self.sweep.next_wave(&self.job.target, |reading| {
                let mut lines = Vec::new();
                self.job.each_line(&reading, &mut |line| lines.push(line.clone()));
                lines
            })?;
            self.ready.extend(wave.into_iter().flatten());
        }
        self.ready.pop_front()
    }
}

impl FusedIterator for Lines<'_> {}

impl fmt::Debug for Lines<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lines").field("context", &self.job.context).finish_non_exhaustive()
    }
}
