//! Building the BWT of a text from those of its parts (Hon, Sadakane and Sung, "Breaking a time-and-space barrier in
//! constructing full-text indices", 2003).
//!
//! The text is taken from its end. What has been taken so far, the *rest*, has a BWT of its own. The suffixes that start in the
//! next [part] are sorted among themselves. A backward search for the part gives the [rank](ranks) of each among those of the rest,
//! and by these the two lists [interleave]. For the part `ban` before the rest `ana#`:
//!
//! ```text
//! rest   #   a#   ana#
//! part                    anana#   banana#   nana#
//! rank                    3        3         3
//! ```
//!
//! ```text
//! until the text is used up:
//!     take as many parts as the memory and the threads allow, and sort them side by side
//!     for each of them, from the last:
//!         find its ranks in the BWT of the rest, on all threads
//!         interleave the two, on all threads, while the old BWT is freed
//! ```
//!
//! The last interleaving is handed to the builder of the index. So beside a BWT and its samples, only the parts at hand take
//! memory. Each part costs a pass over the rest, at a tenth of the price of sorting as many symbols.

mod interleave;
mod part;
mod plan;
mod positions;
mod rank_codes;
mod ranks;
mod repair;
mod source;

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use tersa_bits::internal::{
    BlockTreesBuilder, CountedBytes, FlatBuilder, Lines, Phase, Runs, RunsBuilder, Scan,
};
use tersa_bits::memory::return_freed;
use tersa_bits::parallel;
use tersa_sa_construct::internal::Offset;
use tersa_sa_construct::{Numbers, Slice};

use crate::Options;
use crate::fm::four_common_codes;
use crate::samples::{Sample, pick};
use interleave::{Consumer, Interleaving, Rest};
pub(crate) use part::{Codes, Part};
use plan::PASSES_PER_SORT;
pub(crate) use plan::{Plan, least_for_parts};
use positions::{AllPositions, Positions, SampledPositions};
use rank_codes::RankCodes;
pub(crate) use repair::Presorted;
pub(crate) use source::{Source, TextSource};

/// About what a symbol takes on one thread, until the first parts have been timed.
const NANOSECONDS: u64 = 120;
/// A shorter part leaves too little memory behind to give it back.
const MIN_RETURNED_LEN: usize = 1 << 18;

/// A text whose BWT is made when it is asked for, which it can be once.
pub(crate) trait Merge: std::fmt::Debug + Sync {
    fn len(&self) -> usize;

    /// Whether 32 bits hold a row.
    fn is_narrow(&self) -> bool;

    /// The codes in a `range` of the text, before the BWT is asked for.
    fn codes_in(&self, range: Range<usize>) -> Vec<u16>;

    /// Hands the BWT to `consume` in blocks, in order, each with its samples at this `distance`.
    fn stream(&self, distance: usize, consume: &mut dyn FnMut(&[u16], &[Sample]));

    /// The BWT as runs, and its samples at this `distance`, unless the suffix array is to be kept. The time for a part then follows the
    /// runs of the rest, and not its length.
    fn runs(&self, distance: usize) -> Option<(Runs, Vec<Sample>)>;
}

/// The merge of the text in a source.
pub(crate) struct Merger<'a> {
    source: Mutex<Box<dyn Source + 'a>>,
    len: usize,
    codes: Codes,
    plan: Plan,
    /// Where the whole suffix array is left, if that is wanted too.
    array: Option<Mutex<Numbers>>,
}

impl<'a> Merger<'a> {
    pub(crate) fn new(source: impl Source + 'a, codes: Codes, options: &Options) -> Self {
        let (len, plan) = (source.len(), Plan::new(options, source.len(), codes.count()));
        Self { source: Mutex::new(Box::new(source)), len, codes, plan, array: None }
    }

    /// Makes it carry all positions along, for [`into_array`](Self::into_array).
    pub(crate) fn keeping_array(self) -> Self {
        Self { array: Some(Mutex::default()), ..self }
    }

    /// The suffix array, if it was to be kept.
    pub(crate) fn into_array(self) -> Option<Numbers> {
        self.array.map(|array| array.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// `O` holds a row.
    fn stream_with<O: Offset>(&self, distance: usize, consume: &mut dyn FnMut(&[u16], &[Sample]))
    where
        Numbers: From<Vec<O>>,
        for<'s> Slice<'s>: From<&'s [O]>,
    {
        let Some(array) = &self.array else {
            let positions = SampledPositions::<O>::new(distance, 0);
            return self.stream_in_layout::<O, _>(positions, &mut |codes, pieces| {
                consume(codes, &pieces.concat());
            });
        };
        let mut all = AllPositions::<O>::new(self.len);
        self.stream_in_layout::<O, _>(AllPositions::new(0), &mut |codes, pieces| {
            let first_row = all.0.len();
            pieces.into_iter().for_each(|piece| all.push(piece));
            consume(codes, &pick(Slice::from(&all.0[first_row..]), first_row, distance));
        });
        *locked(array) = all.0.into();
    }

    /// The BWT of the rest is flat for a genome, plain bytes where those fit, and else wavelet trees.
    fn stream_in_layout<O: Offset, P: Positions>(&self, positions: P, consume: Consumer<'_, P>) {
        let (_phase, count) = (self.phase(), self.codes.count());
        let array_bytes = if self.array.is_some() { size_of::<O>() } else { 0 };
        if let Some(common) = four_common_codes(self.len, count, &|range| self.codes_in(range)) {
            let new = |len| FlatBuilder::new(count, len, common);
            self.stream_by::<_, O, _, _>(
                positions,
                new,
                FlatBuilder::extend,
                FlatBuilder::finish,
                consume,
            );
        } else if self.plan.has_room_for_bytes(count, array_bytes) {
            let new = |len| CountedBytes::new(count, len);
            self.stream_by::<_, O, _, _>(
                positions,
                new,
                CountedBytes::extend,
                CountedBytes::finish,
                consume,
            );
        } else {
            type Trees = BlockTreesBuilder<Lines>;
            let new = |len| Trees::new(count, len);
            self.stream_by::<_, O, _, _>(positions, new, Trees::extend, Trees::finish, consume);
        }
    }

    /// `new` starts a BWT of some length, `extend` adds a block to it, and `finish` makes the layout from that.
    fn stream_by<B: Scan, O: Offset, P: Positions, U: Send>(
        &self,
        positions: P,
        new: impl Fn(usize) -> U,
        extend: fn(&mut U, &[u16]),
        finish: fn(U) -> B,
        consume: Consumer<'_, P>,
    ) {
        let absorb = |last: Interleaving<B, O, P>| {
            let builder = new(last.len());
            last.into_rest(builder, extend, finish)
        };
        self.merge(Rest::empty(finish(new(0)), positions), absorb).stream(consume);
    }

    fn runs_with<O: Offset>(&self, distance: usize) -> (Runs, Vec<Sample>) {
        let (_phase, empty) = (self.phase(), RunsBuilder::new(self.codes.count()).finish());
        let rest = Rest::empty(empty, SampledPositions::<O>::new(distance, 0));
        let whole = self.merge::<_, O, _>(rest, Interleaving::into_runs).into_runs();
        let mut samples = Vec::new();
        whole.positions.for_each_within(0..self.len, |sample| samples.push(sample));
        (whole.bwt, samples)
    }

    fn phase(&self) -> Phase {
        Phase::estimated("Sorting", self.len as u64, NANOSECONDS / self.plan.threads as u64)
    }

    /// Takes in all parts of the text, and gives the interleaving of the first with the rest. `absorb` carries out the others.
    fn merge<B: Scan, O: Offset, P: Positions>(
        &self,
        mut rest: Rest<B, P>,
        absorb: impl Fn(Interleaving<B, O, P>) -> Rest<B, P>,
    ) -> Interleaving<B, O, P> {
        let (mut source, started) = (locked(&self.source), Instant::now());
        // The start of the rest, and its first codes.
        let (mut end, mut following) = (self.len, Vec::new());
        loop {
            let held = source.size_in_bytes() + rest.size_in_bytes();
            let least = rest.bwt.scan_cost() / PASSES_PER_SORT;
            let mut parts: Vec<Part> = Vec::new();
            for most in self.plan.next_parts(end, held) {
                let part = source.take(end, [least, most], &self.codes, &following);
                (end, following) = (part.start, part.first_codes());
                let is_presorted = part.presorted.is_some();
                parts.push(part);
                // A part that is sorted already gains nothing from waiting for others.
                if is_presorted || end == 0 {
                    break;
                }
            }
            parallel::for_each(&mut parts, |part| part.sort(&self.plan.sorter, self.len));

            for mut part in parts {
                let ranks = ranks::of::<B, O>(&part, &rest.bwt, rest.first_row);
                part.sort_by_ranks(&ranks, rest.first_row, &self.plan.sorter);
                let rank_codes = RankCodes::new(&rest.bwt, self.codes.count());
                let interleaving = Interleaving { rest, part, ranks, rank_codes };
                if interleaving.part.start == 0 {
                    return interleaving;
                }
                let is_long = interleaving.part.len >= MIN_RETURNED_LEN;
                rest = absorb(interleaving);
                if is_long {
                    return_freed();
                }
            }
            Phase::expect(started.elapsed().mul_f64(self.len as f64 / (self.len - end) as f64));
        }
    }
}

impl Merge for Merger<'_> {
    fn len(&self) -> usize {
        self.len
    }

    fn is_narrow(&self) -> bool {
        self.plan.is_narrow
    }

    fn codes_in(&self, range: Range<usize>) -> Vec<u16> {
        locked(&self.source).codes_in(range, &self.codes)
    }

    fn stream(&self, distance: usize, consume: &mut dyn FnMut(&[u16], &[Sample])) {
        match self.is_narrow() {
            true => self.stream_with::<u32>(distance, consume),
            false => self.stream_with::<u64>(distance, consume),
        }
    }

    fn runs(&self, distance: usize) -> Option<(Runs, Vec<Sample>)> {
        self.array.is_none().then(|| match self.is_narrow() {
            true => self.runs_with::<u32>(distance),
            false => self.runs_with::<u64>(distance),
        })
    }
}

impl std::fmt::Debug for Merger<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Merger").field("len", &self.len).finish_non_exhaustive()
    }
}

fn locked<T>(value: &Mutex<T>) -> MutexGuard<'_, T> {
    value.lock().unwrap_or_else(PoisonError::into_inner)
}
