//! Search with mismatches or edits, which misses nothing.
//!
//! Each pattern takes the cheapest of three ways, by a [model] of their costs:
//!
//! 1. A search [scheme] lets the index enumerate the strings near the pattern. It suits few errors.
//! 2. The pattern is cut into more [parts] than it may have errors, and these are sought exactly. It suits long
//!    patterns with many errors.
//! 3. The whole text is scanned.
//!
//! All three end in [windows](verify) of the text, which are compared with the pattern. A hit depends only on the
//! text around it, so every way gives the same hits. A way that proves too dear hands the pattern to the next.

mod candidates;
mod descent;
mod diagonals;
mod folding;
mod hamming;
mod model;
mod parts;
mod pattern;
mod plan;
mod planner;
mod query;
mod scheme;
mod sites;
mod verify;

use std::cell::Cell;
use std::sync::Arc;

use tersa_csa::Symbol;

use crate::{Error, Searcher};
use descent::{Job, descend};
use folding::Folding;
pub(crate) use model::Model;
pub use pattern::{Hit, Pattern, Place, Tolerance};
pub(crate) use plan::Plans;
use plan::{Plan, Shape};
use query::Query;
use verify::Verifier;

/// With more errors than this, parts that are longer than so many times the length of a chance match filter well
/// enough by themselves.
const FEW_ERRORS: u32 = 3;
const LONG_PART_RATIO: f64 = 3.0;

/// A way to find the hits of a pattern.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// A search scheme.
    Scheme,
    /// Exact searches for parts.
    Parts,
    /// A scan of the text.
    Scan,
}

impl<S: Symbol> Searcher<'_, S> {
    /// All hits of `patterns` within `tolerance`, in the order of the patterns. No place is in two hits of one
    /// pattern, and no hit crosses the end of a document.
    ///
    /// With few errors, a pattern takes about a step for each symbol and error, and a lookup for each candidate.
    /// The cost rises steeply once the pattern has less than log_σ n symbols for each error, up to that of a scan.
    ///
    /// ```
    /// use tersa_search::csa::{FmIndex, Options, Position};
    /// use tersa_search::{Pattern, Place, Searcher, Tolerance};
    ///
    /// let index = FmIndex::new("a colour chart", &Options::new())?;
    /// let hits = Searcher::new(&index).inexact(&[Pattern::new(b"color chart")], Tolerance::edits(2))?;
    /// assert_eq!(hits.len(), 1);
    /// assert_eq!((hits[0].place(), hits[0].string_len()), (Place::At(Position(2)), 12));
    /// assert_eq!(hits[0].distance(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn inexact(
        &self,
        patterns: &[Pattern<'_, S>],
        tolerance: Tolerance,
    ) -> Result<Vec<Hit>, Error> {
        self.inexact_up_to(patterns, tolerance, u64::MAX)
    }

    /// Like [`inexact`](Self::inexact), but it may leave a pattern once it has `limit` places of it.
    pub fn inexact_up_to(
        &self,
        patterns: &[Pattern<'_, S>],
        tolerance: Tolerance,
        limit: u64,
    ) -> Result<Vec<Hit>, Error> {
        let foldings: Vec<Option<Folding<S>>> =
            patterns.iter().map(|pattern| Folding::of(self, pattern)).collect();
        let mut queries = Vec::with_capacity(patterns.len());
        for (number, (pattern, folding)) in patterns.iter().zip(&foldings).enumerate() {
            let query = self.query(pattern, folding.as_ref(), tolerance, queries.last());
            let (len, errors) = (query.pattern.len(), tolerance.errors);
            if len <= errors as usize {
                return Err(Error::TooManyErrors { pattern: number, len, errors });
            }
            queries.push(query);
        }

        let mut verifier = Verifier::new(self, &queries, tolerance, limit);
        let (planned, mut others): (Vec<usize>, Vec<usize>) =
            (0..queries.len()).partition(|&number| queries[number].plan.is_some());
        let mut given_up = self.by_schemes(&planned, false, &mut verifier)?;
        // Without the reversed text, a scheme leaves each place of a frequent pattern to verification. Backtracking
        // keeps equal strings in one range.
        if !tolerance.has_indels && !given_up.is_empty() {
            given_up = self.by_schemes(&given_up, true, &mut verifier)?;
        }
        others.extend(given_up);
        for number in others {
            self.by_parts_or_scan(number, &mut verifier)?;
        }
        Ok(verifier.finish())
    }

    /// The steps that a pattern of `len` symbols with a `fixed_end` is expected to take, if the text does not repeat
    /// it much.
    #[doc(hidden)]
    pub fn expected_steps(&self, len: usize, fixed_end: usize, tolerance: Tolerance) -> u64 {
        if len <= tolerance.errors as usize {
            return 0;
        }
        let plan = self.plan(Shape {
            len,
            fixed: pattern::Fixed::End(fixed_end),
            tolerance,
            backtracks: false,
        });
        let cost = plan
            .map_or_else(|| parts::expected_cost(self.model(), len, tolerance), |plan| plan.cost);
        cost.min(self.model().scan(len, tolerance)) as u64
    }

    /// The plan for patterns of this `shape`, if a scheme is the way for them.
    fn plan(&self, shape: Shape) -> Option<Arc<Plan>> {
        let (model, Shape { len, tolerance, .. }) = (self.model(), shape);
        if let Some(method) = self.method {
            return self.plans.get(model, shape).filter(|_| method == Method::Scheme);
        }
        let part_len = len as f64 / (f64::from(tolerance.errors) + 1.0);
        if tolerance.errors > FEW_ERRORS && part_len > LONG_PART_RATIO * model.chance_len() {
            return None;
        }
        self.plans.get(model, shape).filter(|plan| plan.cost <= self.budget(len, tolerance))
    }

    /// The steps after which a way is given up.
    fn budget(&self, len: usize, tolerance: Tolerance) -> f64 {
        let scan =
            if self.method.is_some() { f64::INFINITY } else { self.model().scan(len, tolerance) };
        scan.min(self.max_steps as f64)
    }

    /// The plan by which `pattern` backtracks.
    fn backtracking(&self, pattern: &Pattern<'_, S>, tolerance: Tolerance) -> Option<Arc<Plan>> {
        self.plans.get(
            self.model(),
            Shape { len: pattern.len(), fixed: pattern.fixed, tolerance, backtracks: true },
        )
    }

    /// Searches for the queries with these `numbers`: by plain backtracking if it `backtracks`, and else by their own plans. Returns
    /// those that were given up.
    fn by_schemes(
        &self,
        numbers: &[usize],
        backtracks: bool,
        verifier: &mut Verifier<'_, S>,
    ) -> Result<Vec<usize>, Error> {
        let (queries, tolerance) = (verifier.queries, verifier.tolerance);
        let plan_of = |query: &Query<'_, S>| {
            if backtracks {
                self.backtracking(&query.pattern, tolerance)
            } else {
                query.plan.clone()
            }
        };
        let plans = Vec::from_iter(numbers.iter().map(|&number| plan_of(&queries[number])));
        let mut all_reversed = Vec::new();
        for &number in numbers.iter().filter(|_| self.reverse.is_some()) {
            let start = all_reversed.len();
            all_reversed.extend_from_slice(queries[number].pattern.symbols);
            all_reversed[start..].reverse();
        }
        let (mut jobs, mut later_reversed) = (Vec::with_capacity(numbers.len()), &all_reversed[..]);
        for (&number, plan) in numbers.iter().zip(&plans) {
            let Query { pattern, codes, .. } = queries[number];
            let plan = plan.as_ref().expect("it has had a plan");
            let reversed = later_reversed.split_off(..pattern.len()).unwrap_or_default();
            let visits_left =
                Cell::new((self.budget(pattern.len(), tolerance) / self.model().extensions) as i64);
            jobs.push(Job {
                number,
                pattern,
                sides: [pattern.symbols, reversed],
                codes,
                plan,
                steps: &plan.steps,
                visits_left,
            });
        }
        let outcome = descend(self, &jobs, tolerance.has_indels);
        if outcome.has_overflowed && numbers.len() > 1 {
            drop(outcome);
            let (first, second) = numbers.split_at(numbers.len() / 2);
            return Ok([
                self.by_schemes(first, backtracks, verifier)?,
                self.by_schemes(second, backtracks, verifier)?,
            ]
            .concat());
        }
        candidates::settle(self, &jobs, outcome, verifier)
    }

    fn by_parts_or_scan(&self, number: usize, verifier: &mut Verifier<'_, S>) -> Result<(), Error> {
        let (query, tolerance) = (&verifier.queries[number], verifier.tolerance);
        let len = query.pattern.len();
        let starts = match self.method {
            Some(Method::Scan) => None,
            _ => parts::likely_starts(self, query, tolerance, self.budget(len, tolerance)),
        };
        if let Some(starts) = starts {
            verifier.add_starts(number, starts.into_iter().map(|start| (start, None)));
            return verifier.flush();
        }
        let (needed, allowed) = (self.model().scan(len, tolerance) as u64, self.max_steps);
        if needed > allowed {
            return Err(Error::TooManySteps { pattern: number, needed, allowed });
        }
        verifier.add_span(number, 0..self.len());
        verifier.flush()
    }
}
