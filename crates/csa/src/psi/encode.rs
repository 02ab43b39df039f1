//! Choosing the code of each block of successors, and writing it.

use tersa_bits::{BitWriter, PackedInts, parallel, width_of};
use tersa_sa_construct::internal::Letter;

use super::block::{BLOCK_LEN, CLASSES_LEN_BITS, Code, Grading, MAX_HIGH};
use super::successors::{Coding, Successors};
use crate::TASK_LEN;

/// The ways to code jumps that are tried.
const GRADINGS: [Grading; 6] = [
    Grading { base: 0, step: 1 },
    Grading { base: 1, step: 1 },
    Grading { base: 2, step: 1 },
    Grading { base: 1, step: 2 },
    Grading { base: 3, step: 2 },
    Grading { base: 5, step: 2 },
];

/// [`Successors`] that come in pieces.
#[derive(Debug)]
pub(super) struct SuccessorsBuilder {
    rows: usize,
    coding: Coding,
    firsts: Vec<u64>,
    places: Vec<u64>,
    words: BitWriter,
}

impl SuccessorsBuilder {
    pub(super) fn new(rows: usize, coding: Coding) -> Self {
        Self { rows, coding, firsts: Vec::new(), places: Vec::new(), words: BitWriter::default() }
    }

    /// Only the last piece may end inside a block.
    pub(super) fn extend<O: Letter>(&mut self, successors: &[O]) {
        for batch in successors.chunks(32 * TASK_LEN) {
            let tasks = batch.chunks(TASK_LEN);
            for (bits, places) in parallel::map(tasks, |task| encode(task, self.rows, self.coding))
            {
                let offset = (self.words.position() as u64) << Code::BITS;
                self.places.extend(places.iter().map(|place| place + offset));
                self.words.append(&bits);
            }
        }
        self.firsts.extend(successors.chunks(BLOCK_LEN).map(|block| block[0].index() as u64));
    }

    pub(super) fn finish(self) -> Successors {
        Successors {
            rows: self.rows,
            firsts: PackedInts::with_width(self.firsts, width_of(self.rows as u64)),
            places: PackedInts::new(&self.places),
            words: self.words.finish().into(),
        }
    }
}

/// The blocks of `successors`, and the place of each.
fn encode<O: Letter>(successors: &[O], rows: usize, coding: Coding) -> (BitWriter, Vec<u64>) {
    let (mut bits, mut places) = (BitWriter::default(), Vec::new());
    for block in successors.chunks(BLOCK_LEN) {
        let mut slack = [0; BLOCK_LEN];
        for (index, pair) in block.windows(2).enumerate() {
            let (last, next) = (pair[0].index(), pair[1].index());
            slack[index + 1] =
                slack[index] + (if next > last { next } else { next + rows }) - last - 1;
        }
        let last = slack[block.len() - 1];
        slack[block.len()..].fill(last);
        let start = bits.position();
        let code = encode_block(&slack, coding == Coding::Smallest, &mut bits);
        places.push((start << Code::BITS | code.to_number()) as u64);
    }
    (bits, places)
}

/// Appends the block with this `slack`, in Elias–Fano unless jumps are allowed and clearly smaller.
fn encode_block(slack: &[usize; BLOCK_LEN], allows_jumps: bool, out: &mut BitWriter) -> Code {
    let last = slack[BLOCK_LEN - 1];
    if last == 0 {
        return Code::Run;
    }
    let low_width = (0..).find(|width| last >> width <= MAX_HIGH).unwrap_or(0);
    let size = BLOCK_LEN * (low_width as usize + 1) + (last >> low_width);
    if allows_jumps && let Some(code) = encode_jumps(slack, size - size / 16, out) {
        return code;
    }
    for &slack in slack {
        out.put(slack as u64, low_width);
    }
    let mut high = 0;
    for slack in slack {
        out.put_unary((slack >> low_width) - high);
        high = slack >> low_width;
    }
    Code::EliasFano { low_width }
}

/// Appends the block as jumps, if that takes fewer than `limit` bits.
fn encode_jumps(slack: &[usize; BLOCK_LEN], limit: usize, out: &mut BitWriter) -> Option<Code> {
    let (mut places, mut jumps, mut count) = (0u128, [0; BLOCK_LEN], 0);
    for index in 1..BLOCK_LEN {
        jumps[count] = slack[index] - slack[index - 1];
        places |= u128::from(jumps[count] > 0) << index;
        count += usize::from(jumps[count] > 0);
    }
    let jumps = &jumps[..count];
    let sizes = GRADINGS.into_iter().map(|grading| (grading, grading.size(jumps)));
    let (grading, [classes_len, rest]) = sizes.min_by_key(|(_, [one, other])| one + other)?;
    let size = BLOCK_LEN + CLASSES_LEN_BITS as usize + classes_len + rest;
    if size >= limit || classes_len >> CLASSES_LEN_BITS > 0 {
        return None;
    }
    out.put(places as u64, 64);
    out.put((places >> 64) as u64, 64);
    out.put(classes_len as u64, CLASSES_LEN_BITS);
    for &jump in jumps {
        out.put_unary(grading.class(jump) as usize);
    }
    for &jump in jumps {
        let class = grading.class(jump);
        out.put((jump - grading.smallest(class)) as u64, grading.width(class));
    }
    Some(Code::Jumps(grading))
}
