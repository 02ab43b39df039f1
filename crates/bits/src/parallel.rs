//! Coarse tasks on the threads of rayon's current pool.
//!
//! Each closure that is passed to rayon compiles to several thousand lines of scheduling code, and
//! generic code has a copy for each of its types. These functions hand rayon a `dyn` closure, so that
//! code exists once. In return each task costs a lock and an indirect call, so a task should be at
//! least some microseconds of work.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::monitor::{Entered, Monitor, checkpoint};
use crate::pool::{in_pool, thread_count};

/// Calls `job` on each of `tasks`, on all threads.
///
/// ```
/// let mut numbers = vec![1; 1_000_000];
/// tersa_bits::parallel::for_each(numbers.chunks_mut(1 << 16), |chunk| chunk.fill(7));
/// assert_eq!(numbers[999_999], 7);
/// ```
pub fn for_each<T: Send>(tasks: impl IntoIterator<Item = T>, job: impl Fn(T) + Sync) {
    let mut slots = Vec::new();
    for task in tasks {
        slots.push(Slot::new(Some(task)));
    }
    run(slots.len(), &|number| job(slots[number].take()));
}

/// The result of `job` for each of `tasks`, in order, computed on all threads.
pub fn map<T: Send, R: Send>(
    tasks: impl IntoIterator<Item = T>,
    job: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let (mut slots, mut results) = (Vec::new(), Vec::new());
    for task in tasks {
        slots.push(Slot::new(Some(task)));
        results.push(Slot::new(None));
    }
    run(slots.len(), &|number| {
        results[number].replace(Some(job(slots[number].take())));
    });
    let mut taken = Vec::with_capacity(results.len());
    for result in &results {
        taken.push(result.take());
    }
    taken
}

/// The results of two jobs, which run side by side if a thread is free.
pub fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut first, mut second) = (Some(first), Some(second));
    let mut results = (None, None);
    run_both(&mut || results.0 = first.take().map(|job| job()), &mut || {
        results.1 = second.take().map(|job| job());
    });
    results.0.zip(results.1).expect("both jobs have run")
}

#[inline(never)]
fn run(count: usize, job: &(dyn Fn(usize) + Sync)) {
    // rayon would hand even a single task to another thread, and a pool of one thread would make all callers take turns.
    if count == 1 || thread_count() == 1 {
        for number in 0..count {
            checkpoint();
            job(number);
        }
        return;
    }
    let monitor = Monitor::current();
    let task = |number: usize| run_under(monitor.as_ref(), &mut || job(number));
    in_pool(|| (0..count).into_par_iter().with_max_len(1).for_each(task));
}

#[inline(never)]
fn run_both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    let monitor = Monitor::current();
    in_pool(|| {
        rayon::join(|| run_under(monitor.as_ref(), first), || run_under(monitor.as_ref(), second))
    });
}

/// Runs a task of the job that `monitor` watches. Those of a cancelled job are left out, and nobody sees
/// that, since their caller passes a checkpoint first.
fn run_under(monitor: Option<&Monitor>, task: &mut dyn FnMut()) {
    if !monitor.is_some_and(Monitor::is_stopping) {
        let _entered = Entered::new(monitor.cloned());
        task();
    }
}

/// A value on its way from one thread to another.
struct Slot<T>(Mutex<Option<T>>);

impl<T> Slot<T> {
    fn new(value: Option<T>) -> Self {
        Self(Mutex::new(value))
    }

    fn replace(&self, value: Option<T>) -> Option<T> {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), value)
    }

    fn take(&self) -> T {
        self.replace(None).expect("a slot is filled before it is taken, once")
    }
}
