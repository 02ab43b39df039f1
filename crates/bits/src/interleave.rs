//! Hiding the latency of memory behind other queries.
//!
//! A query is a chain of reads, each of which needs the one before. A read from main memory takes
//! some twenty times as long as one that was prefetched. So many chains take turns: each does one
//! read, prefetches its next, and waits while the others have their turn.

/// How many chains are under way at once. With more, their lines push each other out of the cache.
const LANES: usize = 32;

/// A supply of independent chains of reads. A chain is a series of walks, and a walk a series of
/// reads: a backward search, say, has a walk down a wavelet tree for each symbol.
///
/// Mark the methods `#[inline(always)]`, so that they gain the instructions of the kernel.
pub trait Chains {
    /// The state of one chain.
    type Lane: Copy;

    /// Starts the first walk of another chain, if there is one.
    fn start(&mut self) -> Option<Self::Lane>;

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
    let mut lanes = [first; LANES];
    // The lanes that are in a walk, and those whose walk has just ended.
    let mut walking: [u8; LANES] = std::array::from_fn(|lane| lane as u8);
    let mut ended = [0u8; LANES];
    let mut walking_len = 1;
    while walking_len < LANES {
        let Some(lane) = chains.start() else { break };
        lanes[walking_len] = lane;
        walking_len += 1;
    }

    while walking_len > 0 {
        // Where a walk ends is a coin toss, so the lanes are sorted into the lists without a branch.
        let (mut kept, mut ended_len) = (0, 0);
        for turn in 0..walking_len {
            let lane = walking[turn % LANES];
            let is_over = chains.advance(&mut lanes[usize::from(lane) % LANES]);
            walking[kept % LANES] = lane;
            ended[ended_len % LANES] = lane;
            kept += usize::from(!is_over);
            ended_len += usize::from(is_over);
        }
        for &index in &ended[..ended_len] {
            let lane = &mut lanes[usize::from(index) % LANES];
            if !chains.resume(lane) {
                let Some(next) = chains.start() else { continue };
                *lane = next;
            }
            walking[kept % LANES] = index;
            kept += 1;
        }
        walking_len = kept;
    }
}
