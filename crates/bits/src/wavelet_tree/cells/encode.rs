//! Choosing the code of each cell, and writing it.

use super::decode::CHUNK_BITS;
use super::{CELL_LEN, Code, HEADER_BYTES, PLAIN_BYTES};
use crate::arch::{Kernel, Portable};

/// A code must save this much, since plain digits are faster to read.
const MIN_SAVED_BYTES: usize = 4;
/// A query scans the runs of a cell, so their number is bounded.
const MAX_RUNS: usize = 64;
const MAX_RUN_LEN: usize = 64;

/// A bit for each digit of a cell.
type Bits = [u64; CELL_LEN / 64];

/// The headers and the bodies for `digits`. The position after the last digit has a cell too.
pub(super) fn block(digits: &[u8]) -> Vec<u8> {
    let (whole, rest) = digits.as_chunks::<CELL_LEN>();
    let mut last = [rest.last().copied().unwrap_or(0); CELL_LEN];
    last[..rest.len()].copy_from_slice(rest);

    let (mut bytes, mut counts) = (vec![0; (whole.len() + 2) * HEADER_BYTES], 0);
    for (number, cell) in whole.iter().chain([&last]).map(Some).chain([None]).enumerate() {
        let header: u64 = counts | bytes.len() as u64;
        bytes[number * HEADER_BYTES..][..HEADER_BYTES].copy_from_slice(&header.to_le_bytes());
        counts += cell.map_or(0, |cell| write(cell, &mut bytes));
    }
    debug_assert!(bytes.len() <= u16::MAX.into());
    bytes
}

/// Appends the body of `cell`, and returns its counts.
fn write(cell: &[u8; CELL_LEN], bytes: &mut Vec<u8>) -> u64 {
    let plain: Vec<u8> = packed(cell, 2).collect();
    let counts =
        plain.as_chunks().0.iter().map(|half| Portable.count_digits(half, CHUNK_BITS, false)).sum();
    if cell.iter().any(|&digit| digit != cell[0]) {
        match shortest(cell, commonest(counts)) {
            Some(code) => write_coded(code, cell, bytes),
            None => bytes.extend(plain),
        }
    }
    counts
}

fn commonest(counts: u64) -> u8 {
    let [ones, twos, threes] = [16, 32, 48].map(|shift| (counts >> shift) as u16);
    let counts = [CELL_LEN as u16 - ones - twos - threes, ones, twos, threes];
    (0..4).max_by_key(|&digit| counts[usize::from(digit)]).unwrap_or(0)
}

/// The code in which `cell` is shortest, or `None` if it saves too little over plain digits.
fn shortest(cell: &[u8; CELL_LEN], usual: u8) -> Option<Code> {
    let unusual = bits(|at| cell[at] != usual);
    let changes = bits(|at| cell[at] != cell[at.saturating_sub(1)]);
    let flags_and_digits =
        |flagged: usize, shift: u32| (CELL_LEN >> shift) / 8 + (flagged << shift).div_ceil(4);

    let sparse = (0..=3).map(|shift| {
        let size = flags_and_digits(groups_with_any(unusual, shift), shift);
        (size, Code::Sparse { usual: usual.into(), shift })
    });
    let groups = (1..=4).map(|shift| {
        let flagged = groups_with_any(changes.map(|word| word & !group_starts(shift)), shift);
        let singles = (CELL_LEN >> shift) - flagged;
        (flags_and_digits(flagged, shift) + singles.div_ceil(4), Code::Groups { shift })
    });
    let few_runs = groups_with_any(changes, 0) < MAX_RUNS;
    let all = sparse.chain(groups).chain(few_runs.then(|| (runs(cell).count(), Code::Runs)));
    let (size, code) = all.min_by_key(|&(size, _)| size)?;
    (1 + size + MIN_SAVED_BYTES <= PLAIN_BYTES).then_some(code)
}

fn write_coded(code: Code, cell: &[u8; CELL_LEN], bytes: &mut Vec<u8>) {
    bytes.push(code.to_byte());
    let (usual, shift) = match code {
        Code::Sparse { usual, shift } => (Some(usual as u8), shift),
        Code::Groups { shift } => (None, shift),
        Code::Runs => return bytes.extend(runs(cell)),
    };
    let (mut flags, mut singles, mut flagged) = (Vec::new(), Vec::new(), Vec::new());
    for group in cell.chunks(1 << shift) {
        let is_flagged = group.iter().any(|&digit| digit != usual.unwrap_or(group[0]));
        flags.push(u8::from(is_flagged));
        if is_flagged {
            flagged.extend_from_slice(group);
        } else if usual.is_none() {
            singles.push(group[0]);
        }
    }
    bytes.extend(packed(&flags, 1).chain(packed(&singles, 2)).chain(packed(&flagged, 2)));
}

fn runs(cell: &[u8]) -> impl Iterator<Item = u8> {
    let runs = cell.chunk_by(u8::eq).flat_map(|run| run.chunks(MAX_RUN_LEN));
    runs.map(|run| (run.len() as u8 - 1) << 2 | run[0])
}

/// Packs `values` of `width` bits each into bytes, from the lowest bits up.
fn packed(values: &[u8], width: usize) -> impl Iterator<Item = u8> {
    values
        .chunks(8 / width)
        .map(move |values| values.iter().rfold(0, |byte, value| byte << width | value))
}

fn bits(is_set: impl Fn(usize) -> bool) -> Bits {
    std::array::from_fn(|word| {
        (0..64).fold(0, |bits, bit| bits | u64::from(is_set(64 * word + bit)) << bit)
    })
}

/// Cuts `bits` into groups of 2^`shift`, and counts the groups that hold a one.
fn groups_with_any(bits: Bits, shift: u32) -> usize {
    let gathered = bits.map(|word| (0..shift).fold(word, |word, step| word | word >> (1 << step)));
    gathered.iter().map(|word| (word & group_starts(shift)).count_ones() as usize).sum()
}

/// A one at the first bit of each group of 2^`shift`.
fn group_starts(shift: u32) -> u64 {
    u64::MAX / ((1 << (1 << shift)) - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_cell_gets_the_code_that_suits_it() {
        let mut random = fastrand::Rng::with_seed(1);
        let noise: [u8; CELL_LEN] = std::array::from_fn(|_| random.u8(..4));
        let code = |digit: &dyn Fn(usize) -> u8| shortest(&std::array::from_fn(digit), 2);
        assert_eq!(code(&|at| noise[at]), None);
        assert_eq!(code(&|at| noise[at / 50]), Some(Code::Runs));
        assert_eq!(code(&|at| noise[at / 4]), Some(Code::Groups { shift: 2 }));
        let sparse = code(&|at| if at % 5 == 0 { noise[at] } else { 2 });
        assert!(matches!(sparse, Some(Code::Sparse { usual: 2, .. })));
    }
}
