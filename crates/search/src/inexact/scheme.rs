//! Search schemes (Kucherov, Salikhov and Tsur, "Approximate string matching using a bidirectional index", 2016).
//!
//! The pattern is cut into parts. A *search* matches the parts in some order, and bounds the errors so far after
//! each. A *scheme* is a set of searches that together cover every way to spread the errors over the parts. The
//! point is that each search begins with few errors, while its range is wide and branching is dear. For two errors:
//!
//! ```text
//! order   at least   at most
//! 0 1 2   0 1 1      0 2 2
//! 1 0 2   0 0 0      0 1 2
//! 2 1 0   0 0 2      0 1 2
//! ```

/// The errors in each part are counted in four bits of one word.
pub(super) const MAX_ERRORS: u32 = 15;

/// The order, the lower bounds and the upper bounds of each search of the best known schemes for one to four errors
/// and equal parts (Renders and others, "Automated design of efficient search schemes for lossless approximate pattern
/// matching", 2024).
const BIDIRECTIONAL: [&[[&str; 3]]; 4] = [
    &[["01", "00", "01"], ["10", "01", "01"]],
    &[["012", "011", "022"], ["102", "000", "012"], ["210", "002", "012"]],
    &[
        ["0123", "0000", "0133"],
        ["1023", "0111", "0133"],
        ["2310", "0002", "0133"],
        ["3210", "0113", "0133"],
    ],
    &[
        ["01234", "00222", "02244"],
        ["12034", "00000", "01244"],
        ["21034", "01111", "01244"],
        ["34210", "00003", "01444"],
        ["43210", "01114", "01444"],
    ],
];

/// How many errors each part has.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct ErrorsByPart(u64);

impl ErrorsByPart {
    #[inline(always)]
    pub(super) fn plus(self, part: u8, errors: u8) -> Self {
        Self(self.0 + (u64::from(errors) << (4 * (part % 16))))
    }

    fn errors_in(self, part: u8) -> u8 {
        (self.0 >> (4 * (part % 16))) as u8 & 15
    }
}

/// One part in its turn, with the bounds on all errors up to its end.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stage {
    pub(super) part: u8,
    pub(super) lower: u8,
    pub(super) upper: u8,
}

/// The stages of each search.
#[derive(Debug, Clone)]
pub(super) struct Scheme(pub(super) Vec<Vec<Stage>>);

impl Scheme {
    /// Plain backtracking: one part, with all errors allowed from the start.
    pub(super) fn backtracking(errors: u8) -> Self {
        Self(vec![vec![Stage { part: 0, lower: 0, upper: errors }]])
    }

    /// The suffix filter of Kärkkäinen and Na (2007), which needs no reversed text. Of K + 1 parts, take the first
    /// part i such that the parts up to it have at most i errors. Then they have exactly i, part i has none, and
    /// each further part to its left adds at most one to the bound. The parts to its right come last.
    pub(super) fn suffix_filter(errors: u8) -> Self {
        let search = |first: u8| {
            let leftward = (0..=first).rev().map(move |part| Stage {
                part,
                lower: if part == 0 { first } else { 0 },
                upper: first - part,
            });
            let rightward =
                (first + 1..=errors).map(move |part| Stage { part, lower: first, upper: errors });
            leftward.chain(rightward).collect()
        };
        Self((0..=errors).map(search).collect())
    }

    /// The best known scheme for so many errors, if there is one. It needs the reversed text.
    pub(super) fn bidirectional(errors: u8) -> Option<Self> {
        let search = |digits: &[&str; 3]| {
            let [order, lower, upper] = digits.map(str::as_bytes);
            let stage = |turn: usize| Stage {
                part: order[turn] - b'0',
                lower: lower[turn] - b'0',
                upper: upper[turn] - b'0',
            };
            (0..order.len()).map(stage).collect()
        };
        Some(Self(
            BIDIRECTIONAL.get(usize::from(errors).checked_sub(1)?)?.iter().map(search).collect(),
        ))
    }

    pub(super) fn part_count(&self) -> usize {
        self.0[0].len()
    }

    /// The first search that covers `distribution`. Several may find a match, and only this one reports it.
    pub(super) fn owner(&self, distribution: ErrorsByPart) -> Option<usize> {
        self.0.iter().position(|stages| {
            let mut errors = 0;
            stages.iter().all(|stage| {
                errors += distribution.errors_in(stage.part);
                (stage.lower..=stage.upper).contains(&errors)
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether `scheme` covers every way to add up to `errors` to `distribution`, from `part` on.
    fn covers(scheme: &Scheme, distribution: ErrorsByPart, part: u8, errors: u8) -> bool {
        if usize::from(part) == scheme.part_count() {
            return scheme.owner(distribution).is_some();
        }
        (0..=errors)
            .all(|here| covers(scheme, distribution.plus(part, here), part + 1, errors - here))
    }

    #[test]
    fn every_scheme_covers_every_distribution_of_errors() {
        for errors in 0..=9 {
            let general = [Scheme::backtracking(errors), Scheme::suffix_filter(errors)];
            for scheme in general.into_iter().chain(Scheme::bidirectional(errors)) {
                assert!(covers(&scheme, ErrorsByPart::default(), 0, errors), "{scheme:?}");
                assert!(!covers(&scheme, ErrorsByPart::default(), 0, errors + 1), "{scheme:?}");
            }
        }
    }

    #[test]
    fn every_search_matches_one_stretch_with_rising_bounds() {
        let schemes =
            (1..=4).filter_map(Scheme::bidirectional).chain((0..=15).map(Scheme::suffix_filter));
        for stages in schemes.flat_map(|scheme| scheme.0) {
            assert!(stages[0].upper == 0 && stages.is_sorted_by_key(|stage| stage.upper));
            for len in 1..=stages.len() {
                let parts = || stages[..len].iter().map(|stage| usize::from(stage.part));
                assert_eq!(parts().max().unwrap() + 1 - parts().min().unwrap(), len);
            }
        }
    }
}
