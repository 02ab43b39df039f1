//! The two widths of a position, and writing them from many threads.
#![allow(unsafe_code)]

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use rayon::prelude::*;
use tersa_bits::internal::{huge_zeroed, prefetch_far};

use crate::symbol::Letter;

/// How many items ahead a loop of random accesses prefetches.
pub const LOOKAHEAD: usize = 64;
/// The items in one task of a parallel loop.
pub(crate) const TASK_LEN: usize = 1 << 16;

/// Whether positions in a text of `len` symbols take 32 bits. libsais needs the sign bit.
pub(crate) fn is_narrow(len: usize) -> bool {
    len < i32::MAX as usize
}

/// A position, row or length in memory: `u32` or `u64`.
pub trait Offset: Letter {
    /// The atomic integer of the same size.
    type Atomic: Sync;

    /// Stores without ordering.
    fn store(self, place: &Self::Atomic);
}

impl Offset for u32 {
    type Atomic = AtomicU32;

    #[inline(always)]
    fn store(self, place: &AtomicU32) {
        place.store(self, Relaxed);
    }
}

impl Offset for u64 {
    type Atomic = AtomicU64;

    #[inline(always)]
    fn store(self, place: &AtomicU64) {
        place.store(self, Relaxed);
    }
}

/// A slice that many threads may write to.
#[derive(Debug)]
pub struct Shared<'a, O: Offset>(&'a [O::Atomic]);

impl<'a, O: Offset> Shared<'a, O> {
    /// Shares `items`.
    pub fn new(items: &'a mut [O]) -> Self {
        const { assert!(size_of::<O>() == size_of::<O::Atomic>()) };
        const { assert!(align_of::<O>() == align_of::<O::Atomic>()) };
        // SAFETY: only `u32` and `u64` are offsets, and their atomics have the same layout. The
        // exclusive borrow rules out any access that is not atomic.
        Self(unsafe { std::slice::from_raw_parts(items.as_mut_ptr().cast(), items.len()) })
    }

    /// Writes `value` at `index`.
    #[inline(always)]
    pub fn set(&self, index: usize, value: usize) {
        O::from_index(value).store(&self.0[index]);
    }

    /// Starts to fetch the place at `index`.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        prefetch_far(self.0, index);
    }
}

/// An array with `value(i)` at `place(i)` for each `i` below `len`, filled on all threads.
pub(crate) fn scatter<O: Offset>(
    len: usize,
    place: impl Fn(usize) -> usize + Sync,
    value: impl Fn(usize) -> usize + Sync,
) -> Vec<O> {
    let mut items = huge_zeroed(len);
    let shared = Shared::new(&mut items);
    (0..len.div_ceil(TASK_LEN)).into_par_iter().for_each(|task| {
        for index in task * TASK_LEN..len.min((task + 1) * TASK_LEN) {
            shared.prefetch(place((index + LOOKAHEAD).min(len - 1)));
            shared.set(place(index), value(index));
        }
    });
    items
}

/// An array of `value(i)` for each `i` below `len`, on huge pages, filled on all threads.
pub(crate) fn tabulate<L: Letter>(len: usize, value: impl Fn(usize) -> usize + Sync) -> Vec<L> {
    let mut items = huge_zeroed(len);
    items.par_chunks_mut(TASK_LEN).enumerate().for_each(|(task, items)| {
        for (index, item) in (task * TASK_LEN..).zip(items) {
            *item = L::from_index(value(index));
        }
    });
    items
}
