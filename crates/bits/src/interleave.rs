//! Hiding the latency of memory behind other queries.
//!
//! A query is a chain of reads, each of which needs the one before. A read from main memory takes
//! some twenty times as long as one that was prefetched. So many chains take turns: each does one
//! read, prefetches its next, and waits while the others have their turn. A chain that is under way
//! occupies a *lane*:
//!
//! ```text
//! start a chain in each lane
//! while any lane is busy, for each busy lane:
//!     advance: do the read that was prefetched, and prefetch the next
//!     if that ends a walk, resume: take its result and begin the chain's next walk
//!     if the chain has no next walk, start another chain in this lane
//! ```

use crate::bit_stream::low_ones;

/// How many chains are under way at once. A set of lanes is one word, with a bit for each.
const LANES: usize = 64;
/// A lane is prepared this many turns before its own. Prefetches that come all at once are dropped.
const PREPARED_TURNS: usize = 8;

/// A supply of independent chains of reads. A chain is a series of walks, and a walk a series of
/// reads: a backward search, say, has a walk down a wavelet tree for each symbol.
///
/// Mark the methods `#[inline(always)]`, so that they gain the instructions of the kernel.
pub trait Chains {
    /// The state of one chain.
    type Lane: Copy;

    /// Whether a walk that has ended is resumed in the same turn, and not after the other lanes have
    /// advanced. Set it if the processor can predict where walks end, and `resume` reads nothing that
    /// the last advance has only just prefetched.
    const RESUMES_AT_ONCE: bool = false;

    /// Starts the first walk of another chain, if there is one.
    fn start(&mut self) -> Option<Self::Lane>;

    /// Prefetches a second time, a few turns before the lane's advance. A layout needs this if the
    /// first prefetch only brings a header, which tells where the data is.
    #[inline(always)]
    fn prepare(&self, _: &Self::Lane) {}

    /// Does the read that was prefetched, and prefetches the next. Returns whether the walk is
    /// over. This should not branch on what it reads.
    fn advance(&mut self, lane: &mut Self::Lane) -> bool;

    /// Takes the result of a walk and starts the next. Returns false if the chain is over.
    fn resume(&mut self, lane: &mut Self::Lane) -> bool;
}

/// Runs all chains to their ends.
#[inline(always)]
pub fn interleave<C: Chains>(chains: &mut C) {
    let Some(first) = chains.start() else { return };
    let (mut lanes, mut len) = ([first; LANES], 1);
    while len < LANES {
        let Some(lane) = chains.start() else { break };
        lanes[len] = lane;
        len += 1;
    }
    if C::RESUMES_AT_ONCE {
        walk_by_walk(chains, &mut lanes, len)
    } else {
        read_by_read(chains, &mut lanes, len)
    }
}

/// Resumes each walk as soon as it ends. The busy lanes are the first `len`. The indexes are taken
/// modulo `LANES` only to spare the bounds checks.
#[inline(always)]
fn walk_by_walk<C: Chains>(chains: &mut C, lanes: &mut [C::Lane; LANES], mut len: usize) {
    while len > 0 {
        for turn in (0..len).rev() {
            chains.prepare(&lanes[turn.wrapping_sub(PREPARED_TURNS) % LANES]);
            let lane = &mut lanes[turn % LANES];
            if chains.advance(lane) && !chains.resume(lane) {
                match chains.start() {
                    Some(next) => *lane = next,
                    None => {
                        len -= 1;
                        lanes[turn % LANES] = lanes[len % LANES];
                    }
                }
            }
        }
    }
}

/// Advances all busy lanes, and then resumes those whose walk has ended. The processor cannot predict where a walk ends, so
/// that is noted in a set, and nothing branches on it.
#[inline(always)]
fn read_by_read<C: Chains>(chains: &mut C, lanes: &mut [C::Lane; LANES], len: usize) {
    let mut busy = low_ones(len as u32);
    while busy != 0 {
        for lane in &lanes[..PREPARED_TURNS] {
            chains.prepare(lane);
        }
        let mut ended = 0;
        for lane in members(busy) {
            chains.prepare(&lanes[(lane + PREPARED_TURNS) % LANES]);
            ended |= u64::from(chains.advance(&mut lanes[lane])) << lane;
        }
        for lane in members(ended) {
            if !chains.resume(&mut lanes[lane]) {
                match chains.start() {
                    Some(next) => lanes[lane] = next,
                    None => busy &= !(1 << lane),
                }
            }
        }
    }
}

/// The lanes in `set`, in order.
#[inline(always)]
pub(crate) fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let lane = (set != 0).then_some(set.trailing_zeros() as usize % LANES)?;
            set &= set - 1;
            Some(lane)
        },
    )
}
