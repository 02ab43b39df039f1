//! The prediction at every offset of a text.
//!
//! A lane keeps the longest context that occurs, and appends one symbol after another. When the longer context is
//! absent, it searches for the longest end of that. Texts are cut into lanes, whose steps interleave:
//!
//! ```text
//! run each lane over its own offsets, from an empty context
//! let each lane whose context is the true one go on, until the lane that it has entered has the true one too
//! ```
//!
//! A lane's context is the true one once it no longer reaches back to the lane's first offset.

use std::collections::HashMap;

use tersa_bits::internal::checkpoint;
use tersa_bits::parallel;
use tersa_csa::{Csa, Rows, Symbol};

use super::Ngrams;
use super::part::Oriented;
use super::suffixes::Suffix;

const LANE_LEN: usize = 128;
const LANES_PER_TASK: usize = 64;
/// The end of a context of this length is remembered, since a periodic text would ask for it again and again.
const MIN_REMEMBERED_LEN: usize = 32;
const MAX_REMEMBERED: usize = 1 << 16;

/// What the ∞-gram model says of one symbol of a text. Every method takes O(1) time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Prediction {
    context_len: usize,
    count: u64,
    total: u64,
}

impl Prediction {
    /// The length of its *context*: the longest end of the text before it that occurs.
    pub fn context_len(&self) -> usize {
        self.context_len
    }

    /// How often this symbol follows the context.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// How often any symbol does.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The count's share of the total. It is 0 if the context occurs only at the ends of documents.
    pub fn probability(&self) -> f64 {
        self.count as f64 / self.total.max(1) as f64
    }
}

struct Lane<'t, S: Symbol> {
    number: usize,
    text: &'t Oriented<'t, S>,
    first: usize,
    /// The longest end of the text from `first` to the next offset that occurs.
    context: Suffix,
    /// Those of the offsets from `first` on.
    predictions: Vec<Prediction>,
}

/// The longest ends of absent strings. Such a string is known by its last symbol, and the length and rows of the rest.
type Remembered = HashMap<(u32, usize, Vec<Rows>), Suffix>;

impl<S: Symbol> Lane<'_, S> {
    fn offset(&self) -> usize {
        self.first + self.predictions.len()
    }

    fn context_start(&self) -> usize {
        self.offset() - self.context.len
    }

    fn has_passed_its_own(&self) -> bool {
        self.offset() == self.text.len() || self.predictions.len() == LANE_LEN
    }

    fn has_handed_over(&self) -> bool {
        self.offset() == self.text.len()
            || self.context_start() > self.offset() / LANE_LEN * LANE_LEN
    }
}

impl<C: Csa> Ngrams<'_, C> {
    /// The prediction for each symbol of each of `texts`, on all threads. A symbol that follows its context takes two
    /// interleaved steps. Any other also takes the search for a [longest end](Self::longest_suffix), which is made only
    /// once where a periodic text repeats it.
    pub fn probabilities(&self, texts: &[impl AsRef<[C::Symbol]>]) -> Vec<Vec<Prediction>> {
        let texts: Vec<_> =
            texts.iter().map(|text| Oriented::new(text.as_ref(), self.is_reversed)).collect();
        let mut lanes = Vec::new();
        for (number, text) in texts.iter().enumerate() {
            for first in (0..text.len()).step_by(LANE_LEN) {
                lanes.push(Lane {
                    number,
                    text,
                    first,
                    context: self.empty_suffix(),
                    predictions: Vec::new(),
                });
            }
        }
        parallel::for_each(lanes.chunks_mut(LANES_PER_TASK), |lanes| {
            self.run(lanes.iter_mut().collect(), Lane::has_passed_its_own);
            let is_true =
                |lane: &&mut Lane<'_, _>| lane.first == 0 || lane.context_start() > lane.first;
            self.run(lanes.iter_mut().filter(is_true).collect(), Lane::has_handed_over);
        });

        let mut all: Vec<Vec<Prediction>> =
            texts.iter().map(|text| Vec::with_capacity(text.len())).collect();
        for lane in lanes {
            let known = all[lane.number].len() - lane.first;
            all[lane.number].extend(lane.predictions.into_iter().skip(known));
        }
        all
    }

    /// Moves each of `lanes` on until it `stops`.
    fn run<'t>(
        &self,
        mut lanes: Vec<&mut Lane<'t, C::Symbol>>,
        stops: fn(&Lane<'t, C::Symbol>) -> bool,
    ) {
        let mut remembered = Remembered::new();
        loop {
            lanes.retain(|lane| !stops(lane));
            if lanes.is_empty() {
                return;
            }
            checkpoint();
            let failed = self.predict(&mut lanes);
            self.shorten(failed, &mut remembered);
        }
    }

    /// Makes the next prediction of each lane, and appends the symbol to its context. Gives the lanes in which that is
    /// absent, with their contexts as they were.
    fn predict<'l, 't>(
        &self,
        lanes: &'l mut [&mut Lane<'t, C::Symbol>],
    ) -> Vec<&'l mut Lane<'t, C::Symbol>> {
        let mut longer: Vec<Vec<Rows>> = Vec::with_capacity(self.parts.len());
        for (number, part) in self.parts.iter().enumerate() {
            let step = |lane: &&mut Lane<'t, _>| {
                (
                    lane.text.slice(lane.context_start()..lane.offset() + 1),
                    lane.context.rows[number],
                )
            };
            longer.push(part.append_many(&Vec::from_iter(lanes.iter().map(step))));
        }
        let mut failed = Vec::new();
        for (turn, lane) in lanes.iter_mut().enumerate() {
            let rows = longer.iter().map(|in_part| in_part[turn]);
            let (count, mut total) =
                (self.count(rows.clone()), self.count(lane.context.rows.iter().copied()));
            if count < total {
                let context = lane.text.slice(lane.context_start()..lane.offset());
                for (part, &rows) in self.parts.iter().zip(&lane.context.rows) {
                    total = total.saturating_sub(part.count_ends(context, rows));
                }
            }
            lane.predictions.push(Prediction { context_len: lane.context.len, count, total });
            if count == 0 {
                failed.push(&mut **lane);
            } else {
                lane.context.len += 1;
                lane.context.rows.splice(.., rows);
            }
        }
        failed
    }

    /// Gives each of the `failed` lanes the longest context that occurs.
    fn shorten(&self, mut failed: Vec<&mut Lane<'_, C::Symbol>>, remembered: &mut Remembered) {
        let key = |lane: &Lane<'_, C::Symbol>| {
            let (symbol, Suffix { len, rows }) =
                (lane.text.slice(lane.offset() - 1..lane.offset())[0], &lane.context);
            (*len >= MIN_REMEMBERED_LEN).then(|| (symbol.into(), *len, rows.clone()))
        };
        failed.retain_mut(|lane| {
            let Some(known) = key(lane).and_then(|key| remembered.get(&key)) else { return true };
            lane.context = known.clone();
            false
        });
        if remembered.len() > MAX_REMEMBERED {
            remembered.clear();
        }
        let contexts: Vec<_> =
            failed.iter().map(|lane| (lane.text, lane.context_start()..lane.offset())).collect();
        for (lane, suffix) in failed.into_iter().zip(self.longest_suffixes(&contexts)) {
            if let Some(key) = key(lane) {
                remembered.insert(key, suffix.clone());
            }
            lane.context = suffix;
        }
    }
}
