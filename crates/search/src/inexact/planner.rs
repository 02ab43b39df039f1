//! Choosing the scheme and the cuts that the model expects to cost least, and laying out their steps.

use std::ops::Range;

use super::model::Model;
use super::plan::{MAX_CACHED_LEN, Plan, Shape, Step};
use super::scheme::{MAX_ERRORS, Scheme, Stage};
use crate::frontier::Side;

/// Beyond so many symbols, nothing matches by chance.
const MODELLED_STEPS: usize = 96;
/// Parts are made unequal only up to so many errors, since trying them takes time that grows as K^4.
const MAX_TUNED_ERRORS: u8 = 6;
const MIN_TUNED_COST: f64 = 1000.0;
/// A real text has fewer distinct strings than a random one, and more occurrences of each. So against the branches,
/// the candidates weigh more than the model has it.
const CANDIDATE_WEIGHT: f64 = 2.5;
/// A string may be left to verification once it is this much longer than those that occur by chance. Until then it
/// would most likely end within a step or two.
const LEN_BEYOND_CHANCE: f64 = 4.0;
/// What going on in the index costs instead, for each symbol that is left, where a search allows no error, one, or more.
/// These are the best values for reads.
const STEPS_PER_SYMBOL: [f64; 3] = [0.6, 1.2, 1.2];
const STEPS_PER_SYMBOL_WITH_INDELS: [f64; 3] = [0.4, 1.5, 6.0];
const STEPS_BETWEEN_CHANCES_TO_LEAVE: u8 = 8;

/// The cheapest plan for `shape`.
pub(super) fn cheapest(model: &Model, shape: Shape) -> Plan {
    Planner { model, shape }.cheapest()
}

struct Planner<'a> {
    model: &'a Model,
    shape: Shape,
}

impl Planner<'_> {
    fn cheapest(&self) -> Plan {
        let (errors, free) = (self.shape.tolerance.errors as u8, self.free());
        let mut schemes = vec![Scheme::backtracking(errors)];
        if !self.shape.backtracks && errors > 0 && usize::from(errors) < free.len() {
            schemes.push(Scheme::suffix_filter(errors));
            schemes.extend(Scheme::bidirectional(errors).filter(|_| self.model.has_reverse));
        }
        let tuned = schemes.into_iter().map(|scheme| (self.cuts_for(&scheme), scheme));
        let ((cuts, cost), scheme) =
            tuned.min_by(|one, other| one.0.1.total_cmp(&other.0.1)).expect("there is a scheme");
        let mut plan = Plan { scheme, cuts, steps: Vec::new(), seeds: Vec::new(), cost };
        for search in 0..plan.scheme.0.len() {
            self.lay_out(&mut plan, search);
        }
        plan
    }

    fn free(&self) -> Range<usize> {
        self.shape.fixed.free(self.shape.len)
    }

    /// The cuts at which `scheme` costs least, and that cost. They start evenly spaced among the symbols that may
    /// have errors, and are moved by ever smaller distances while that helps.
    fn cuts_for(&self, scheme: &Scheme) -> (Vec<usize>, f64) {
        let (parts, free) = (scheme.part_count(), self.free());
        let mut cuts: Vec<usize> =
            (0..=parts).map(|part| free.start + part * free.len() / parts).collect();
        (cuts[0], cuts[parts]) = (0, self.shape.len);
        let mut cost = self.cost(scheme, &cuts);
        let is_tuned = parts <= usize::from(MAX_TUNED_ERRORS) + 1 && self.is_worth_tuning(cost);
        let mut distance = if is_tuned { (free.len() / parts).div_ceil(3) } else { 0 };
        while distance > 0 {
            let cost_before = cost;
            // Each move gives symbols from one part to another.
            for (giver, taker) in
                (0..parts).flat_map(|giver| (0..parts).map(move |taker| (giver, taker)))
            {
                if giver != taker && cuts[giver + 1] - cuts[giver] > distance {
                    let mut moved = cuts.clone();
                    for cut in &mut moved[giver.min(taker) + 1..=giver.max(taker)] {
                        *cut = if giver < taker { *cut - distance } else { *cut + distance };
                    }
                    let moved_cost = self.cost(scheme, &moved);
                    if moved_cost < 0.99 * cost {
                        (cuts, cost) = (moved, moved_cost);
                    }
                }
            }
            if cost == cost_before {
                distance /= 2;
            }
        }
        (cuts, cost)
    }

    /// Trying other cuts takes about as long as some thousand steps, once for all patterns of a length. Without the
    /// reversed text it always pays, since the first part is then the only filter of its search.
    fn is_worth_tuning(&self, cost: f64) -> bool {
        self.shape.len <= MAX_CACHED_LEN && (cost > MIN_TUNED_COST || !self.model.has_reverse)
    }

    /// The stages of a search that the index can take, each with its side.
    fn reachable<'s>(&self, stages: &'s [Stage]) -> impl Iterator<Item = (Stage, Side)> + use<'s> {
        let has_reverse = self.model.has_reverse;
        let with_side = |stage: &Stage| {
            (*stage, if stage.part > stages[0].part { Side::Right } else { Side::Left })
        };
        stages.iter().map(with_side).take_while(move |&(_, side)| has_reverse || side == Side::Left)
    }

    /// The steps of a search, without those of their fields that depend on the steps around them.
    fn steps(&self, stages: &[Stage], cuts: &[usize]) -> impl Iterator<Item = Step> {
        let (free, len, has_indels) =
            (self.free(), self.shape.len, self.shape.tolerance.has_indels);
        self.reachable(stages).flat_map(move |(stage, side)| {
            let (start, end) = (cuts[usize::from(stage.part)], cuts[usize::from(stage.part) + 1]);
            let free = free.clone();
            (0..end - start).map(move |taken| {
                let offset = if side == Side::Left { end - 1 - taken } else { start + taken };
                let gap = if side == Side::Left { offset + 1 } else { offset };
                let steps_left = (end - start - 1 - taken).min(u8::MAX.into()) as u8;
                Step {
                    offset: offset as u32,
                    leftmost: 0,
                    leaves_at: 0,
                    search: 0,
                    part: stage.part,
                    side,
                    turns: false,
                    needs_reverse: false,
                    is_whole: false,
                    run_lens: [1; _],
                    end_on_side: (if side == Side::Left { offset + 1 } else { len - offset })
                        as u32,
                    // A deletion between two parts is counted when the second is reached, which may be too late
                    // for the lower bound of the first.
                    lower: if has_indels { 0 } else { stage.lower.saturating_sub(steps_left) },
                    upper: if free.contains(&offset) { stage.upper } else { 0 },
                    deletion_upper: if has_indels && (free.start..=free.end).contains(&gap) {
                        stage.upper
                    } else {
                        0
                    },
                }
            })
        })
    }

    /// The expected steps of all searches: for the strings that occur by chance, and for their verification.
    fn cost(&self, scheme: &Scheme, cuts: &[usize]) -> f64 {
        let (model, Shape { len, tolerance, .. }) = (self.model, self.shape);
        let ways_to_err =
            if tolerance.has_indels { 2.0 * model.sigma - 1.0 } else { model.sigma - 1.0 };
        let check = CANDIDATE_WEIGHT * (model.lookup + model.candidate(len, tolerance));
        let mut cost = 0.0;
        for stages in &scheme.0 {
            // The strings with each number of errors, and how often one of them occurs.
            let (mut strings, mut occurrences) = ([0.0; MAX_ERRORS as usize + 1], model.len);
            strings[0] = 1.0;
            for step in self.steps(stages, cuts).take(MODELLED_STEPS) {
                let (forking, running) = strings.split_at(step.upper.into());
                let steps =
                    forking.iter().sum::<f64>() * model.extensions + running.iter().sum::<f64>();
                cost += steps * occurrences.min(1.0);
                for errors in (0..usize::from(step.upper)).rev() {
                    strings[errors + 1] += ways_to_err * strings[errors];
                }
                strings[..usize::from(step.lower)].fill(0.0);
                occurrences /= model.sigma;
            }
            let part_len = |part: u8| cuts[usize::from(part) + 1] - cuts[usize::from(part)];
            let matched: usize =
                self.reachable(stages).map(|(stage, _)| part_len(stage.part)).sum();
            if matched < len || tolerance.has_indels {
                cost +=
                    (strings.iter().sum::<f64>() * occurrences + model.by_repeats(matched)) * check;
            }
            // Each copy of the first part sets off a branch, which lives for some steps.
            cost += model.by_repeats(part_len(stages[0].part))
                * model.extensions
                * f64::from(tolerance.errors);
        }
        cost
    }

    /// Adds the steps of one search to `plan`.
    fn lay_out(&self, plan: &mut Plan, search: usize) {
        let (model, Shape { len, tolerance, .. }) = (self.model, self.shape);
        let mut steps: Vec<Step> = self.steps(&plan.scheme.0[search], &plan.cuts).collect();
        let (count, last) = (steps.len(), steps[steps.len() - 1]);
        steps.push(Step { is_whole: count == len, ..last });

        let last_on_right = steps[..count].iter().rposition(|step| step.side == Side::Right);
        let check = model.lookup + model.candidate(len, tolerance);
        // Going on serves all rows at once, and most strings end long before the pattern does.
        let steps_per_symbol =
            if tolerance.has_indels { STEPS_PER_SYMBOL_WITH_INDELS } else { STEPS_PER_SYMBOL };
        let (mut leftmost, mut side) = (steps[0].offset + 1, Side::Left);
        for (taken, step) in steps.iter_mut().enumerate() {
            let steps_per_symbol = steps_per_symbol[usize::from(step.bound()).min(2)];
            let worth_verifying = (steps_per_symbol * (len - taken) as f64 / check)
                .min(3.0 * steps_per_symbol) as u64;
            let is_beyond_chance = taken as f64 >= model.chance_len() + LEN_BEYOND_CHANCE;
            step.leaves_at = if taken == count {
                u64::MAX
            } else {
                u64::from(is_beyond_chance) * worth_verifying
            };
            (step.search, step.leftmost, step.turns) = (search as u8, leftmost, step.side != side);
            step.needs_reverse = last_on_right.is_some_and(|last| taken <= last);
            (leftmost, side) = (leftmost.min(step.offset), step.side);
        }
        for taken in (0..count - 1).rev() {
            let (next, step) = (steps[taken + 1], &mut steps[taken]);
            let longest = if next.leaves_at > 0 { STEPS_BETWEEN_CHANCES_TO_LEAVE } else { u8::MAX };
            if next.side == step.side {
                for errors in usize::from(next.bound().max(step.bound()))..step.run_lens.len() {
                    step.run_lens[errors] = next.run_lens[errors].saturating_add(1).min(longest);
                }
            }
        }
        let is_exact = |step: &&Step| {
            step.side == Side::Left && step.bound() == 0 && step.lower == 0 && step.leaves_at == 0
        };
        plan.seeds
            .push(plan.steps.len()..plan.steps.len() + steps.iter().take_while(is_exact).count());
        plan.steps.extend(steps);
    }
}
