//! The stored levels, and which ones they are.

use tersa_bits::PackedInts;
use tersa_store::{Persist, Sections, Source};

use super::kept::Kept;
use crate::psi::{Psi, Successors};

/// The row of one position in this many strides of the last level is stored.
const STRIDES_PER_INVERSE_SAMPLE: usize = 4;

/// Everything but the alphabet.
#[derive(Debug, Clone)]
pub(super) struct Levels {
    pub(super) epsilon: f64,
    /// The successors of level 0. It has them for all rows, and so replaces the text.
    pub(super) psi: Psi,
    /// The stored levels but the last.
    pub(super) upper: Vec<Upper>,
    /// The suffix array of the last level: each position divided by its stride.
    pub(super) last: PackedInts,
    pub(super) last_depth: u32,
    /// The rows in level 0 of evenly spaced positions.
    pub(super) inverse: PackedInts,
}

/// A level that is looked up by way of the next stored one.
#[derive(Debug, Clone)]
pub(super) struct Upper {
    /// It keeps the suffixes that start at multiples of 2^`depth`.
    pub(super) depth: u32,
    /// The next stored level is this much deeper.
    pub(super) jump: u32,
    pub(super) kept: Kept,
    /// The successor of each row that is not kept, unless this is level 0. After a jump of one level
    /// every successor is kept, so it is stored as its row in the next level.
    pub(super) successors: Option<Successors>,
}

/// The depths of the levels that are stored for a text of `len` positions: from 0 to ⌈lg lg n⌉ in
/// 1/ε jumps that are as even as can be, the longer ones first.
pub(super) fn depths(len: usize, epsilon: f64) -> Vec<u32> {
    let ceiling_of_log = |number: usize| number.next_power_of_two().ilog2();
    let last = ceiling_of_log(ceiling_of_log(len) as usize).max(1);
    // The allowance lets 0.33 stand for a third.
    let jumps = ((1.0 / epsilon - 0.05).ceil() as u32).clamp(1, last);
    (0..=jumps).map(|jump| (jump * last).div_ceil(jumps)).collect()
}

pub(super) fn inverse_distance(last_depth: u32) -> usize {
    STRIDES_PER_INVERSE_SAMPLE << last_depth
}

/// The name of a level's part.
pub(super) fn name(depth: u32) -> String {
    format!("level-{depth}")
}

impl Persist for Levels {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        let depths = self.upper.iter().map(|level| level.depth).chain([self.last_depth]);
        let stored = depths.map(|depth| 1 << depth).sum();
        sections.numbers("levels", &[self.epsilon.to_bits() as usize, stored]);
        sections.part("level-0/psi", &self.psi);
        for Upper { depth, kept, successors, .. } in &self.upper {
            sections.part(&format!("{}/kept", name(*depth)), kept);
            if let Some(successors) = successors {
                sections.part(&format!("{}/successors", name(*depth)), successors);
            }
        }
        sections.part(&name(self.last_depth), &self.last);
        sections.part("inverse-samples", &self.inverse);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [epsilon, stored] = source.numbers("levels")?;
        source.require((2..1 << 8).contains(&stored) && stored % 2 == 1, "levels")?;
        let depths: Vec<u32> = (0..8).filter(|depth| stored >> depth & 1 == 1).collect();
        let upper = depths.windows(2).map(|pair| {
            let (depth, name) = (pair[0], name(pair[0]));
            let successors = (depth > 0).then(|| source.part(&format!("{name}/successors")));
            let kept = source.part(&format!("{name}/kept"))?;
            Ok(Upper { depth, jump: pair[1] - depth, kept, successors: successors.transpose()? })
        });
        let last_depth = stored.ilog2();
        let levels = Self {
            epsilon: f64::from_bits(epsilon as u64),
            psi: source.part("level-0/psi")?,
            upper: upper.collect::<Result<_, tersa_store::Error>>()?,
            last: source.part(&name(last_depth))?,
            last_depth,
            inverse: source.part("inverse-samples")?,
        };
        let (len, inverse) = (levels.psi.len(), &levels.inverse);
        let fits = inverse.len() == len.div_ceil(inverse_distance(last_depth));
        source.require(fits && (len == 0 || inverse.width() > 0), "inverse-samples")?;
        Ok(levels)
    }
}
