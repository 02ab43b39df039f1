//! The code that a suffix starts with, from its rank.
//!
//! The rank of a suffix lies among the rows of its first code, or at their edge. The rank of the suffix before it is stored next to its
//! own. So an interleaving gets the rank and the code before each suffix from one cache line, and hardly ever reads the text.

use tersa_bits::internal::Scan;
use tersa_bits::width_of;

use super::ranks::step_all;

/// The table has at most 2^`GROUP_BITS` groups of ranks.
const GROUP_BITS: u32 = 13;
/// What stands for a group that reaches the edge between two codes.
const SEVERAL: u16 = u16::MAX;

pub(super) struct RankCodes {
    /// The code for each group of 2^`shift` ranks.
    groups: Vec<u16>,
    shift: u32,
}

impl RankCodes {
    /// The table for ranks in a `bwt` of so many codes.
    pub(super) fn new(bwt: &impl Scan, code_count: usize) -> Self {
        let len = bwt.symbol_count();
        let shift = width_of(len as u64).saturating_sub(GROUP_BITS);
        let (mut groups, mut end) = (vec![SEVERAL; len >> shift], len);
        for code in (0..code_count as u16).rev().take_while(|_| len > 0) {
            let mut start = [0];
            step_all(bwt, &[code], &mut start);
            if let Some(inside) = groups.get_mut((start[0] >> shift) + 1..end >> shift) {
                inside.fill(code);
            }
            end = start[0];
        }
        Self { groups, shift }
    }

    /// The first code of a suffix with this `rank`, if the rank tells it.
    #[inline(always)]
    pub(super) fn of(&self, rank: usize) -> Option<u16> {
        self.groups.get(rank >> self.shift).copied().filter(|&code| code != SEVERAL)
    }
}
