//! An encoder of LZ4's block format that looks for the longest match.
//!
//! The usual encoder takes the first match that it finds. A text is stored once and read often, and fewer, longer matches
//! are both smaller and faster to decode. So this one keeps a chain of the earlier places of every four bytes, and puts a
//! match off while the next position has a longer one.
//!
//! A block is a list of *sequences*: a token with two lengths, some literal bytes, and the distance of a match.

use tersa_sa_construct::common_prefix_len;

const MIN_MATCH_LEN: usize = 4;
/// The format wants so many literals at the end, and no match that starts later than so far before the end.
const LAST_LITERALS: usize = 5;
const LAST_MATCH_MARGIN: usize = 12;
/// A length of at least this goes on in bytes after the token.
const LONG_LEN: usize = 15;

const HASH_BITS: u32 = 13;
/// So many earlier places are tried for each position.
const MAX_TRIES: usize = 8;

/// Compresses a `block` of less than 64 KiB, in linear time.
pub(super) fn compress(block: &[u8]) -> Vec<u8> {
    let chains = Chains::new(block);
    let mut out = Vec::with_capacity(block.len() / 2);
    let (mut literals_start, mut position) = (0, 0);
    while position + LAST_MATCH_MARGIN <= block.len() {
        let Some(mut best) = chains.longest_at(position, MIN_MATCH_LEN - 1) else {
            position += 1;
            continue;
        };
        while position + 1 + LAST_MATCH_MARGIN <= block.len()
            && let Some(longer) = chains.longest_at(position + 1, best.len)
        {
            (best, position) = (longer, position + 1);
        }
        put_sequence(&block[literals_start..position], Some(best), &mut out);
        position += best.len;
        literals_start = position;
    }
    put_sequence(&block[literals_start..], None, &mut out);
    out
}

#[derive(Debug, Clone, Copy)]
struct Match {
    distance: u16,
    len: usize,
}

/// For each position, the previous one whose four bytes have the same hash. Positions count from 1 here, so 0 is none.
struct Chains<'a> {
    block: &'a [u8],
    previous: Vec<u16>,
}

impl<'a> Chains<'a> {
    fn new(block: &'a [u8]) -> Self {
        let (mut latest, mut previous) = ([0; 1 << HASH_BITS], vec![0; block.len()]);
        for (position, (&bytes, link)) in
            block.array_windows::<MIN_MATCH_LEN>().zip(&mut previous).enumerate()
        {
            let hash = u32::from_le_bytes(bytes).wrapping_mul(0x9e37_79b1) >> (32 - HASH_BITS);
            *link = std::mem::replace(&mut latest[hash as usize], position as u16 + 1);
        }
        Self { block, previous }
    }

    /// The longest match at `position` that is found, if it is longer than `to_beat`.
    #[inline(always)]
    fn longest_at(&self, position: usize, mut to_beat: usize) -> Option<Match> {
        let wanted = &self.block[position..self.block.len() - LAST_LITERALS];
        let (mut best, mut place) = (None, position);
        for _ in 0..MAX_TRIES {
            let (Some(earlier), Some(next)) =
                (self.previous[place].checked_sub(1), wanted.get(to_beat))
            else {
                break;
            };
            place = earlier.into();
            // Most places fail at the one byte that would make their match the longer.
            if self.block[place + to_beat] == *next {
                let len = common_prefix_len(&self.block[place..], wanted);
                if len > to_beat {
                    (best, to_beat) =
                        (Some(Match { distance: (position - place) as u16, len }), len);
                }
            }
        }
        best
    }
}

/// Only the last sequence of a block has no match.
fn put_sequence(literals: &[u8], found: Option<Match>, out: &mut Vec<u8>) {
    let match_len = found.map_or(0, |found| found.len - MIN_MATCH_LEN);
    out.push((literals.len().min(LONG_LEN) << 4 | match_len.min(LONG_LEN)) as u8);
    put_rest_of_len(literals.len(), out);
    out.extend_from_slice(literals);
    if let Some(found) = found {
        out.extend(found.distance.to_le_bytes());
        put_rest_of_len(match_len, out);
    }
}

fn put_rest_of_len(len: usize, out: &mut Vec<u8>) {
    if let Some(rest) = len.checked_sub(LONG_LEN) {
        out.resize(out.len() + rest / 255, 255);
        out.push((rest % 255) as u8);
    }
}

#[test]
fn another_decoder_reads_it_and_it_is_smaller_than_the_first_match_gives() {
    let code = include_bytes!("lz4.rs");
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..1 << 14).map(|_| random.u8(..)).collect();
    for text in [&code[..], &noise, &[7; 1 << 14], &b"ab".repeat(1 << 13)] {
        for len in (0..600).chain([text.len()]) {
            assert_eq!(lz4_flex::decompress(&compress(&text[..len]), len).unwrap(), text[..len]);
        }
    }
    assert!(compress(code).len() < lz4_flex::compress(code).len() / 20 * 19);
}
