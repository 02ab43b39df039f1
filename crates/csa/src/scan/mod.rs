//! The suffix array and the LCP array of a text as a stream, for the structures that are built beside an index.
//!
//! The positions come from the whole suffix array where that fits. Otherwise the index is built first, and gives them back a
//! [window](windows) of rows at a time. The LCP array is never held: each entry is found from a [sample](lcp) of them and the text.

mod documents;
mod lcp;
mod windows;

use tersa_bits::internal::Phase;
use tersa_bits::parallel;
use tersa_sa_construct::internal::hand_on;
use tersa_sa_construct::{Numbers, Slice, Symbol, with_slice};

use crate::alphabet::Alphabet;
use crate::input::{Input, Suffixes};
use crate::merge::{Codes, Merger};
use crate::peak::Way;
use crate::sorted::Sorted;
use crate::text::with_letters;
use crate::{Csa, Error, Options, Text, input};
use lcp::SampledLcp;
pub(crate) use windows::MAX_WINDOWS;

/// The rows that are handed on at a time, and those of one task.
const BLOCK_LEN: usize = 1 << 15;
const TASK_LEN: usize = 1 << 11;

/// A row of the suffix array.
#[derive(Debug, Clone, Copy, Default)]
pub struct Suffix {
    /// Where it starts.
    pub position: usize,
    /// What it shares with the row before, short of any separator.
    pub shared: usize,
    /// The number of the document that it starts in.
    pub document: usize,
}

/// What takes the rows, some at a time and in order.
pub type Consumer<'a> = &'a mut (dyn FnMut(&[Suffix]) + Send);

/// Indexes `text`, and hands all its rows to `consume`, which takes so many bytes `beside` for each.
pub fn index_and_scan<C: Csa>(
    text: Text<C::Symbol>,
    options: &Options,
    beside: f64,
    consume: Consumer<'_>,
) -> Result<C, Error> {
    options.check()?;
    let options = options.clone().kind(C::kind_for(options));
    let alphabet = Alphabet::of(text.symbols(), text.separators().len());
    let (len, symbols) = (text.len(), alphabet.symbols().len());
    match options.way_to_array(len, symbols, size_of::<C::Symbol>(), beside) {
        Some(Way::Merge) => {
            let options = options.for_merging_array(len);
            let merger = Merger::new(text.lend(), Codes::new(&alphabet), &options).keeping_array();
            let index =
                C::build(Input { alphabet, suffixes: Suffixes::ToMerge(&merger) }, &options);
            let array = merger.into_array().unwrap_or_default();
            scan_array(text.symbols(), text.separators(), array, consume);
            Ok(index)
        }
        Some(_) => {
            let sorted = Sorted::new(text, &options)?;
            let index = sorted.index();
            let (letters, separators, array) = sorted.into_parts();
            with_letters!(&letters, |letters| scan_array(letters, &separators, array, consume));
            Ok(index)
        }
        None => {
            let index = input::build_beside(&text, alphabet, &options)?;
            scan(&index, text, &options, beside, consume);
            Ok(index)
        }
    }
}

/// Hands all rows of `text` to `consume`, given its `index`. Each window takes a step for each symbol.
pub fn scan<C: Csa>(
    index: &C,
    text: Text<C::Symbol>,
    options: &Options,
    beside: f64,
    consume: Consumer<'_>,
) {
    let _phase = Phase::counted("Finding common prefixes", text.len());
    let lcp = SampledLcp::of_index(&text, index.engine());
    let held = size_of_val(text.symbols()) as u64 + index.size_in_bytes() + lcp.size_in_bytes();
    let free = options.memory.saturating_sub(held);
    let mut scanner = Scanner::new(&lcp, consume);
    windows::for_each_block(index.engine(), (free, beside), options.always_wide, &mut |block| {
        scanner.push(block);
        Phase::advance(block.len() as u64);
    });
    scanner.finish();
}

fn scan_array<S: Symbol>(
    symbols: &[S],
    separators: &[usize],
    array: Numbers,
    consume: Consumer<'_>,
) {
    let lcp = SampledLcp::of_array(symbols, separators, array.slice());
    let mut scanner = Scanner::new(&lcp, consume);
    hand_on(array, "Finding common prefixes", &mut |block| scanner.push(block));
    scanner.finish();
}

/// Completes each block of rows while the consumer has the one before.
struct Scanner<'a, 'c, S> {
    lcp: &'a SampledLcp<'a, S>,
    consume: Consumer<'c>,
    /// The block that the consumer gets next, and the memory for the one after it.
    finished: Vec<Suffix>,
    spare: Vec<Suffix>,
}

impl<'a, 'c, S: Symbol> Scanner<'a, 'c, S> {
    fn new(lcp: &'a SampledLcp<'a, S>, consume: Consumer<'c>) -> Self {
        Self { lcp, consume, finished: Vec::new(), spare: Vec::new() }
    }

    /// Takes the `positions` of the next rows.
    fn push(&mut self, positions: Slice<'_>) {
        for block in positions.chunks(BLOCK_LEN) {
            let Self { lcp, consume, finished, spare } = self;
            spare.resize(block.len(), Suffix::default());
            let before = |first: usize| match first {
                0 => finished.last().map(|suffix| suffix.position),
                _ => block.get(first - 1).map(|position| position as usize),
            };
            let tasks =
                (0..).step_by(TASK_LEN).zip(block.chunks(TASK_LEN)).zip(spare.chunks_mut(TASK_LEN));
            let tasks = Vec::from_iter(tasks);
            parallel::join(
                || consume(finished),
                || {
                    parallel::for_each(tasks, |((first, task), suffixes)| {
                        with_slice!(task, |task| lcp.fill(before(first), task, suffixes));
                    });
                },
            );
            std::mem::swap(finished, spare);
        }
    }

    fn finish(self) {
        (self.consume)(&self.finished);
    }
}
