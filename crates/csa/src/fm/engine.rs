//! The FM-index over any layout of the BWT.

use std::ops::Range;

use tersa_bits::internal::{BlockTrees, BlockTreesBuilder, Coding};
use tersa_bits::{dispatch, parallel};
use tersa_store::{Persist, Sections, Source};

use super::any_bwt::AnyBwt;
use super::backward::{Backward, Locator};
use super::layouts::Bwt;
use super::search::Search;
use super::table::{FirstSteps, Table};
use super::{batch, single};
use crate::alphabet::{Alphabet, SEPARATOR, TERMINATOR};
use crate::engine::{Costs, Engine, Lookup, Probe, Window};
use crate::extension::{Collector, Visitor};
use crate::input::Input;
use crate::samples::{Inverse, Samples, SamplesBuilder};
use crate::{Options, Rows, walk};

#[derive(Debug, Clone)]
pub(super) struct Fm<B: Bwt, T: FirstSteps<B> = Table> {
    alphabet: Alphabet<T::Symbol>,
    pub(super) bwt: B,
    pub(super) table: T,
    pub(super) samples: B::Samples,
}

impl<B: Bwt<Samples = Samples<I>>, I: Inverse, T: FirstSteps<B>> Fm<B, T> {
    /// Builds the index in one pass over the rows. `extend` adds each piece of the BWT to
    /// `builder`, and `finish` makes the layout from that.
    pub(super) fn build<U: Send>(
        Input { alphabet, suffixes }: Input<'_, T::Symbol>,
        options: &Options,
        mut builder: U,
        extend: fn(&mut U, &[B::Code]),
        finish: fn(U) -> B,
    ) -> Self {
        let distance = options.sample as usize;
        let mut samples = SamplesBuilder::new(suffixes.len(), distance);
        suffixes.stream_samples::<B::Code>(distance, &mut |codes, picked| {
            parallel::join(|| extend(&mut builder, codes), || samples.extend(picked));
        });
        Self::of_parts(alphabet, finish(builder), samples.finish())
    }
}

impl<B: Bwt, T: FirstSteps<B>> Fm<B, T> {
    /// Adds the table.
    pub(super) fn of_parts(alphabet: Alphabet<T::Symbol>, bwt: B, samples: B::Samples) -> Self {
        let table = T::new(&alphabet, &bwt);
        Self { alphabet, bwt, table, samples }
    }

    pub(super) fn sample(&self) -> u32 {
        self.samples.distance() as u32
    }

    #[inline(always)]
    fn stepper(&self) -> Backward<'_, B> {
        Backward { bwt: &self.bwt, samples: &self.samples }
    }

    /// The finished search of each pattern.
    fn search_all<'p>(&self, patterns: &[&'p [T::Symbol]]) -> Vec<Search<'p, T::Symbol>> {
        let mut searches = dispatch!(|_| self.table.enter_many(patterns));
        self.finish_all(&mut searches);
        searches
    }

    fn finish_all(&self, searches: &mut [Search<'_, T::Symbol>]) {
        dispatch!(|kernel| batch::finish_most(&self.alphabet, &self.bwt, kernel, searches));
        for search in searches.iter_mut().filter(|search| search.goes_on()) {
            *search = self.finish(*search, usize::MAX);
        }
    }

    /// See [`single::finish`].
    fn finish<'p>(&self, search: Search<'p, T::Symbol>, min_rest: usize) -> Search<'p, T::Symbol> {
        let parts = (&self.alphabet, &self.bwt, &self.samples);
        dispatch!(|kernel| single::finish(parts, kernel, search, min_rest))
    }
}

impl<C: Coding, I: Inverse> Fm<BlockTrees<C>>
where
    BlockTrees<C>: Bwt<Code = u16, Samples = Samples<I>>,
{
    pub(super) fn with_trees(input: Input<'_, u8>, options: &Options) -> Self {
        let builder = BlockTreesBuilder::new(input.alphabet.code_count(), input.suffixes.len());
        Self::build(input, options, builder, BlockTreesBuilder::extend, BlockTreesBuilder::finish)
    }
}

impl<B: Bwt, T: FirstSteps<B>> Engine<T::Symbol> for Fm<B, T> {
    fn row_count(&self) -> usize {
        self.bwt.count()
    }

    fn alphabet(&self) -> &Alphabet<T::Symbol> {
        &self.alphabet
    }

    fn first_code(&self, row: usize) -> usize {
        self.bwt.starts().partition_point(|&start| start <= row) - 1
    }

    fn successor(&self, row: usize) -> usize {
        let code = self.first_code(row);
        self.bwt.select(code, row - self.bwt.starts()[code]).unwrap_or(0)
    }

    fn predecessor(&self, row: usize) -> usize {
        self.bwt.access(row).1
    }

    fn lookup(&self, row: usize) -> Lookup {
        self.samples.lookup(&self.bwt, row)
    }

    fn lookup_many(&self, rows: &mut [usize]) {
        self.lookup_after(None, rows);
    }

    fn lookup_after(&self, previous: Option<(usize, usize)>, rows: &mut [usize]) {
        self.samples.lookup_many(&self.bwt, previous, rows);
    }

    fn known_run_count(&self) -> Option<usize> {
        self.bwt.known_run_count()
    }

    fn read_bwt(&self, start: usize, codes: &mut [u16]) -> bool {
        self.bwt.read_codes(start, codes)
    }

    fn run_edges(&self, rows: Range<usize>) -> usize {
        let mut codes = vec![0; rows.len()];
        if !self.read_bwt(rows.start, &mut codes) {
            let codes = Vec::from_iter(rows.map(|row| self.bwt.access(row).0));
            return count_changes(&codes);
        }
        count_changes(&codes)
    }

    fn rows_within(&self, ranges: &[Range<usize>]) -> Vec<usize> {
        dispatch!(|kernel| walk::rows_within(self.stepper(), kernel, ranges))
    }

    fn prepend(&self, code: usize, rows: Rows) -> Rows {
        Rows::between(self.bwt.step_once(code, rows.bounds()))
    }

    fn prepend_separators(&self, rows: Rows) -> [Rows; 2] {
        [TERMINATOR, SEPARATOR].map(|code| self.prepend(code, rows))
    }

    fn search(&self, pattern: &[T::Symbol]) -> Rows {
        self.search_to_sample(pattern, usize::MAX).0
    }

    fn search_to_sample(&self, pattern: &[T::Symbol], min_rest: usize) -> (Rows, usize) {
        let search = self.finish(self.table.enter(pattern), min_rest);
        (search.rows(), search.rest.len())
    }

    fn search_many(&self, patterns: &[&[T::Symbol]]) -> Vec<Rows> {
        self.search_all(patterns).iter().map(Search::rows).collect()
    }

    fn probe_many(&self, patterns: &[&[T::Symbol]]) -> Vec<Probe> {
        let probe = |search: &Search<'_, T::Symbol>| match search.rows().within(self.row_count()) {
            rows if rows.is_empty() => Probe::Absent(search.rest.len()),
            rows => Probe::Present(rows),
        };
        self.search_all(patterns).iter().map(probe).collect()
    }

    fn extensions(&self, collector: Collector<'_, T::Symbol>) -> usize {
        dispatch!(|kernel| {
            let mut collector = collector;
            self.bwt.distinct_many(kernel, collector.ranges, &mut collector);
            collector.finish()
        })
    }

    fn visit_extensions(&self, rows: Rows, visit: &mut dyn FnMut(T::Symbol, Rows)) -> bool {
        if B::IS_DEEP {
            let mut visitor = Visitor { alphabet: &self.alphabet, visit };
            dispatch!(|kernel| self.bwt.distinct_unordered(kernel, rows.bounds(), &mut visitor));
        }
        B::IS_DEEP
    }

    fn prepend_many(&self, steps: &mut [(usize, Rows)]) {
        self.bwt.steps(steps);
    }

    fn resume_many(&self, searches: &mut [(&[T::Symbol], Rows)]) {
        let len = self.row_count();
        let mut resumed = Vec::with_capacity(searches.len());
        for &(rest, rows) in &*searches {
            resumed.push(Search { bounds: rows.within(len).bounds(), rest });
        }
        self.finish_all(&mut resumed);
        // Only in a damaged index does a range grow.
        for ((_, rows), search) in searches.iter_mut().zip(resumed) {
            *rows = search.rows().within(len).first(rows.len());
        }
    }

    fn cheap_steps(&self) -> usize {
        2
    }

    fn costs(&self) -> Costs {
        let lookup = self.samples.inverse_distance() / 2;
        Costs { lookup, extensions: if B::TAKES_ONE_READ { 4 } else { 8 } }
    }

    fn decode(&self, windows: &mut [Window<T::Symbol>]) {
        dispatch!(|kernel| walk::decode(self.stepper(), kernel, &self.alphabet, windows));
    }
}

fn count_changes(codes: &[impl PartialEq]) -> usize {
    codes.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

impl<B: Bwt, T: FirstSteps<B>> Persist for Fm<B, T> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        B::KIND.save(sections);
        sections.part("alphabet", &self.alphabet);
        sections.part("bwt", &self.bwt);
        self.table.save_in(sections);
        self.samples.save_in(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        B::KIND.require(source)?;
        let (alphabet, bwt): (Alphabet<T::Symbol>, B) =
            (source.part("alphabet")?, source.part("bwt")?);
        source.require(bwt.alphabet_len() == alphabet.code_count(), "alphabet")?;
        let samples = B::Samples::load_from(source, &bwt)?;
        Ok(Self { table: T::load_from(source, &alphabet, &bwt)?, alphabet, bwt, samples })
    }
}
