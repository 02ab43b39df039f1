//! Choosing the code of each cell, and writing it.

use std::cmp::Reverse;

use super::decode::{CHUNK_BITS, other_digits};
use super::headers::HEADER_BYTES;
use super::{CELL_LEN, Code, PLAIN_BYTES};
use crate::arch::{Kernel, Portable};

/// A code must save this much, since plain digits are faster to read.
const MIN_SAVED_BYTES: usize = 3;
/// A query scans the runs or the gaps of a cell, so their number is bounded.
const MAX_RUNS: usize = 64;
const MAX_RUN_LEN: usize = 64;

/// A bit for each digit of a cell.
type Bits = [u64; CELL_LEN / 64];

/// The headers and the bodies for `digits`. The position after the last digit has a pair of cells too.
pub(super) fn block(digits: &[u8]) -> Vec<u8> {
    let (whole, rest) = digits.as_chunks::<{ 2 * CELL_LEN }>();
    let mut last = [rest.last().copied().unwrap_or(0); 2 * CELL_LEN];
    last[..rest.len()].copy_from_slice(rest);

    let (mut bytes, mut counts) = (vec![0; (whole.len() + 2) * HEADER_BYTES], 0);
    for (number, pair) in whole.iter().chain([&last]).map(Some).chain([None]).enumerate() {
        let header: u64 = counts | bytes.len() as u64;
        bytes[number * HEADER_BYTES..][..8].copy_from_slice(&header.to_le_bytes());
        let Some(pair) = pair else { break };
        if pair.iter().all(|&digit| digit == pair[0]) {
            counts += (pair.len() as u64) << (16 * pair[0]) & !0xffff;
            continue;
        }
        let start = bytes.len();
        counts += write(&std::array::from_fn(|at| pair[at]), &mut bytes);
        bytes[number * HEADER_BYTES + 8] = (bytes.len() - start) as u8;
        counts += write(&std::array::from_fn(|at| pair[pair.len() - 1 - at]), &mut bytes);
    }
    debug_assert!(bytes.len() <= u16::MAX.into());
    bytes
}

/// Appends the body of `cell`, and returns its counts.
fn write(cell: &[u8; CELL_LEN], bytes: &mut Vec<u8>) -> u64 {
    let plain: Vec<u8> = packed(cell, 2).collect();
    let counts =
        plain.as_chunks().0.iter().map(|half| Portable.count_digits(half, CHUNK_BITS)).sum();
    match shortest(cell, by_frequency(counts)) {
        Some(code) => write_coded(code, cell, bytes),
        None => bytes.extend(plain),
    }
    counts
}

/// The digits of a cell with these `counts`, each with its own count, the most frequent first.
fn by_frequency(counts: u64) -> [(u8, usize); 4] {
    let [ones, twos, threes] = [16, 32, 48].map(|shift| usize::from((counts >> shift) as u16));
    let mut digits = [(0, CELL_LEN - ones - twos - threes), (1, ones), (2, twos), (3, threes)];
    digits.sort_by_key(|&(_, count)| Reverse(count));
    digits
}

/// The code in which `cell` is shortest, or `None` if it saves too little over plain digits.
fn shortest(cell: &[u8; CELL_LEN], digits: [(u8, usize); 4]) -> Option<Code> {
    let [(usual, usual_count), (second, second_count), ..] = digits;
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
    let as_runs = few_runs.then(|| (runs(cell).count(), Code::Runs));
    let unusual_count = CELL_LEN - usual_count;
    let as_gaps = (unusual_count < MAX_RUNS)
        .then(|| (gaps(cell, usual).len(), Code::Gaps { usual: usual.into() }));
    let planes_size =
        CELL_LEN / 8 + unusual_count.div_ceil(8) + (unusual_count - second_count).div_ceil(8);
    let planes = (planes_size, Code::Planes { usual: usual.into(), second: second.into() });

    let all = sparse.chain(groups).chain(as_runs).chain(as_gaps).chain([planes]);
    let (size, code) = all.min_by_key(|&(size, _)| size)?;
    (1 + size + MIN_SAVED_BYTES <= PLAIN_BYTES).then_some(code)
}

fn write_coded(code: Code, cell: &[u8; CELL_LEN], bytes: &mut Vec<u8>) {
    bytes.push(code.to_byte());
    let (usual, shift) = match code {
        Code::Sparse { usual, shift } => (Some(usual as u8), shift),
        Code::Groups { shift } => (None, shift),
        Code::Runs => return bytes.extend(runs(cell)),
        Code::Gaps { usual } => return bytes.extend(gaps(cell, usual as u8)),
        Code::Planes { usual, second } => return write_planes(cell, [usual, second], bytes),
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

fn write_planes(cell: &[u8], [usual, second]: [u32; 2], bytes: &mut Vec<u8>) {
    let mut digits = cell.to_vec();
    for unflagged in [usual, second, other_digits([usual, second])[0]] {
        let flags =
            Vec::from_iter(digits.iter().map(|&digit| u8::from(u32::from(digit) != unflagged)));
        bytes.extend(packed(&flags, 1));
        digits.retain(|&digit| u32::from(digit) != unflagged);
    }
}

fn gaps(cell: &[u8], usual: u8) -> Vec<u8> {
    let end = cell.iter().rposition(|&digit| digit != usual).map_or(0, |last| last + 1);
    let (mut bytes, mut gap) = (Vec::new(), 0);
    for &digit in &cell[..end] {
        if digit == usual && gap < MAX_RUN_LEN as u8 - 1 {
            gap += 1;
        } else {
            bytes.push(gap << 2 | digit);
            gap = 0;
        }
    }
    bytes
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
        let code = |digit: &dyn Fn(usize) -> u8| {
            let mut bytes = Vec::new();
            write(&std::array::from_fn(digit), &mut bytes);
            (bytes.len() < PLAIN_BYTES).then(|| Code::of_byte(bytes[0]))
        };
        assert_eq!(code(&|at| noise[at]), None);
        assert_eq!(code(&|at| noise[at / 50]), Some(Code::Runs));
        assert_eq!(code(&|at| noise[at / 4]), Some(Code::Groups { shift: 2 }));
        assert_eq!(
            code(&|at| if at % 20 == 0 { noise[at] } else { 2 }),
            Some(Code::Gaps { usual: 2 })
        );
        let skewed = code(&|at| if at % 3 == 0 { noise[at].min(1) } else { 2 });
        assert!(matches!(skewed, Some(Code::Planes { usual: 2, .. })));
        let clustered = code(&|at| if at % 64 < 16 { noise[at] } else { 2 });
        assert!(matches!(clustered, Some(Code::Sparse { usual: 2, .. })));
    }
}
