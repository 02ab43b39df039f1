//! A scheme and the lengths of its parts, chosen for one length of pattern and laid out as a table of steps.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::model::Model;
use super::pattern::Fixed;
use super::scheme::{MAX_ERRORS, Scheme};
use super::{Tolerance, planner};
use crate::frontier::Side;

/// Plans for longer patterns are large, and quickly made in comparison with their searches.
pub(super) const MAX_CACHED_LEN: usize = 1 << 9;

/// All that a plan depends on, apart from the index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub(super) len: usize,
    pub(super) fixed: Fixed,
    pub(super) tolerance: Tolerance,
    /// Whether it must be plain backtracking, which takes every string to the end of the pattern.
    pub(super) backtracks: bool,
}

/// What a search does with one symbol of the pattern. The table has one more after each search, at which all
/// strings leave the index.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    /// The offset of the symbol, and of the leftmost one before this step.
    pub(super) offset: u32,
    pub(super) leftmost: u32,
    /// The offset after the symbol in the pattern, or on the right in the reversed pattern.
    pub(super) end_on_side: u32,
    /// A string with at most so many rows leaves the index in place of this step.
    pub(super) leaves_at: u64,
    pub(super) search: u8,
    pub(super) part: u8,
    pub(super) side: Side,
    /// Whether the step before was on the other side.
    pub(super) turns: bool,
    /// Whether this or a later step is on the right, and so needs the rows in the reversed text.
    pub(super) needs_reverse: bool,
    /// Whether the whole pattern has been matched before this step.
    pub(super) is_whole: bool,
    /// The errors that a string must have after this step, and the most to which an error here may bring it.
    pub(super) lower: u8,
    pub(super) upper: u8,
    /// The most errors to which a deletion before this step may bring it.
    pub(super) deletion_upper: u8,
    /// For each number of errors, how many steps from this one on can be taken as one run if this allows no error.
    pub(super) run_lens: [u8; MAX_ERRORS as usize + 1],
}

impl Step {
    /// A string with so many errors can have no other at this step.
    pub(super) fn bound(&self) -> u8 {
        self.upper.max(self.deletion_upper)
    }
}

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) scheme: Scheme,
    /// Where each part starts, and where the last ends.
    pub(super) cuts: Vec<usize>,
    pub(super) steps: Vec<Step>,
    /// The first steps of each search, which allow no error and are taken as one exact search.
    pub(super) seeds: Vec<Range<usize>>,
    pub(super) cost: f64,
}

/// The plans that a searcher has made.
#[derive(Debug, Default)]
pub(crate) struct Plans(Mutex<HashMap<Shape, Arc<Plan>>>);

impl Plans {
    /// The cheapest plan for `shape`, unless it has more errors than a scheme can count.
    pub(super) fn get(&self, model: &Model, shape: Shape) -> Option<Arc<Plan>> {
        if shape.tolerance.errors > MAX_ERRORS || u32::try_from(shape.len).is_err() {
            return None;
        }
        let plans = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(plan) = plans().get(&shape) {
            return Some(Arc::clone(plan));
        }
        let plan = Arc::new(planner::cheapest(model, shape));
        if shape.len <= MAX_CACHED_LEN {
            plans().insert(shape, Arc::clone(&plan));
        }
        Some(plan)
    }
}
