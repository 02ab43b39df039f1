//! A difference cover modulo 256: any difference is that of two of its members.
//!
//! The positions that are members modulo 256 are the *sample*. So for any two positions there is one
//! distance below 256 at which both are in the sample.

pub(super) const PERIOD: usize = 256;

/// The marks of a Wichmann ruler, which measures every length up to 138.
const MEMBERS: [usize; 20] =
    [0, 1, 2, 3, 7, 14, 21, 28, 43, 58, 73, 88, 103, 111, 119, 127, 135, 136, 137, 138];

/// A one for each member.
pub(super) const MASK: [u64; PERIOD / 64] = {
    let (mut mask, mut index) = ([0; PERIOD / 64], 0);
    while index < MEMBERS.len() {
        mask[MEMBERS[index] / 64] |= 1 << (MEMBERS[index] % 64);
        index += 1;
    }
    mask
};

/// The number of members below each number.
static BELOW: [u8; PERIOD] = {
    let (mut below, mut number) = ([0; PERIOD], 1);
    while number < PERIOD {
        below[number] =
            below[number - 1] + (MASK[(number - 1) / 64] >> ((number - 1) % 64) & 1) as u8;
        number += 1;
    }
    below
};

/// For each difference d, a member m such that m + d is a member too, modulo the period.
static ANCHORS: [u8; PERIOD] = {
    let (mut anchors, mut pair) = ([0; PERIOD], 0);
    while pair < MEMBERS.len() * MEMBERS.len() {
        let (one, other) = (MEMBERS[pair / MEMBERS.len()], MEMBERS[pair % MEMBERS.len()]);
        anchors[other.wrapping_sub(one) % PERIOD] = one as u8;
        pair += 1;
    }
    anchors
};

/// The number of sample positions before `position`.
#[inline(always)]
pub(super) fn slot(position: usize) -> usize {
    position / PERIOD * MEMBERS.len() + usize::from(BELOW[position % PERIOD])
}

/// The sample position that has `slot` others before it.
pub(super) fn position(slot: usize) -> usize {
    slot / MEMBERS.len() * PERIOD + MEMBERS[slot % MEMBERS.len()]
}

/// A distance below the period that takes both positions into the sample.
#[inline(always)]
pub(super) fn distance(one: usize, other: usize) -> usize {
    usize::from(ANCHORS[other.wrapping_sub(one) % PERIOD]).wrapping_sub(one) % PERIOD
}

#[test]
fn any_two_positions_reach_the_sample_together() {
    for (one, other) in (0..PERIOD).flat_map(|one| (0..2 * PERIOD).map(move |other| (one, other))) {
        for reached in [one, other].map(|start| start + distance(one, other)) {
            assert_eq!(position(slot(reached)), reached);
        }
    }
}
