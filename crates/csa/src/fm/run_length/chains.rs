//! From the position of one row to those of the rows after it, without a walk.
//!
//! Each step searches for the cluster at or before the position, and then reads that cluster's values. The chains take turns, so
//! that these reads overlap.

use tersa_bits::dispatch;
use tersa_bits::internal::{Chains, Kernel, interleave};

use super::samples::{Cluster, Clusters};

/// Rising rows of a batch, at the indexes from `index` to before `end`. It stands at `row`, which is the first of them or an earlier one.
#[derive(Clone, Copy)]
pub(super) struct Chain {
    pub(super) row: usize,
    /// The position of that row, once it has been looked up.
    pub(super) position: usize,
    index: usize,
    pub(super) end: usize,
}

impl Chain {
    /// A chain for the one row at `index`.
    pub(super) fn new(index: usize, row: usize, position: usize) -> Self {
        Self { row, position, index, end: index + 1 }
    }
}

/// Takes `chains` on, and replaces each of `rows` that they reach by its position. Returns those that have stopped within a cluster.
pub(super) fn follow(clusters: &Clusters, chains: &[Chain], rows: &mut [usize]) -> Vec<Chain> {
    dispatch!(|kernel| {
        let mut steps = Steps { clusters, kernel, waiting: chains, rows, stopped: Vec::new() };
        interleave(&mut steps);
        steps.stopped
    })
}

struct Steps<'a, K> {
    clusters: &'a Clusters,
    kernel: K,
    waiting: &'a [Chain],
    rows: &'a mut [usize],
    stopped: Vec<Chain>,
}

impl<K> Steps<'_, K> {
    /// Stores the position if the chain stands at a row that is wanted. Returns whether any is left.
    #[inline(always)]
    fn visit(&mut self, chain: &mut Chain) -> bool {
        if self.rows[chain.index] == chain.row {
            self.rows[chain.index] = chain.position;
            chain.index += 1;
        }
        chain.index < chain.end
    }
}

impl<K: Kernel> Chains for Steps<'_, K> {
    /// A chain, and the cluster that its search has found.
    type Lane = (Chain, Option<Cluster>);

    #[inline(always)]
    fn start(&mut self) -> Option<Self::Lane> {
        loop {
            let mut chain = *self.waiting.split_off_first()?;
            if self.visit(&mut chain) {
                return Some((chain, None));
            }
        }
    }

    #[inline(always)]
    fn prepare(&self, (chain, _): &Self::Lane) {
        self.clusters.firsts.prefetch_rest_of_search(chain.position as u64);
    }

    #[inline(always)]
    fn advance(&mut self, (chain, cluster): &mut Self::Lane) -> bool {
        *cluster = self.clusters.find(self.kernel, chain.position);
        true
    }

    #[inline(always)]
    fn resume(&mut self, (chain, cluster): &mut Self::Lane) -> bool {
        chain.row += 1;
        let Some(next) = self.clusters.next(*cluster, chain.position) else {
            self.stopped.push(*chain);
            return false;
        };
        chain.position = next;
        self.clusters.firsts.prefetch_search(next as u64);
        self.visit(chain)
    }
}
