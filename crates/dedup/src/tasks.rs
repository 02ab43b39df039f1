//! Running the tasks of a stage on this machine.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use tersa_bits::parallel;

use crate::layout::Layout;

impl Layout {
    /// The outcome of each of `count` tasks in order. After one that `fails`, no further one is begun.
    pub(crate) fn run<T: Send>(
        &self,
        count: usize,
        task: impl Fn(usize) -> T + Sync,
        fails: fn(&T) -> bool,
    ) -> Vec<T> {
        let next = AtomicUsize::new(0);
        let work = |_| {
            let mut outcomes = Vec::new();
            loop {
                let number = next.fetch_add(1, Relaxed);
                if number >= count {
                    return outcomes;
                }
                let outcome = task(number);
                if fails(&outcome) {
                    next.store(count, Relaxed);
                }
                outcomes.push((number, outcome));
            }
        };
        let mut outcomes: Vec<_> =
            parallel::map(0..self.workers.min(count), work).into_iter().flatten().collect();
        outcomes.sort_by_key(|&(number, _)| number);
        outcomes.into_iter().map(|(_, outcome)| outcome).collect()
    }
}
