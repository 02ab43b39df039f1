//! The two widths of a position, and writing them from many threads.
#![allow(unsafe_code)]

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use tersa_bits::memory::{LOOKAHEAD, huge_zeroed, prefetch_far};
use tersa_bits::parallel;

use crate::symbol::Letter;

/// The items in one task of a parallel loop.
pub(crate) const TASK_LEN: usize = 1 << 16;

/// Whether positions in a text of `len` symbols take 32 bits. libsais needs the sign bit.
pub(crate) fn is_narrow(len: usize) -> bool {
    len < i32::MAX as usize
}

/// The indexes below `len`, cut into tasks.
pub(crate) fn tasks(len: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    (0..len).step_by(TASK_LEN).map(move |start| start..len.min(start + TASK_LEN))
}

/// Replaces each count by the sum of `first` and the counts before it.
pub(crate) fn counts_to_starts(counts: &mut [usize], first: usize) {
    let mut start = first;
    for count in counts {
        start += std::mem::replace(count, start);
    }
}

/// No other crate can name this trait, so none can add an [`Offset`].
pub trait Sealed {}

impl Sealed for u32 {}
impl Sealed for u64 {}

/// A position, row or length in memory: `u32` or `u64`.
pub trait Offset: Letter + Sealed {
    /// The atomic integer of the same size.
    type Atomic: Sync;

    /// Stores without ordering.
    fn store(self, place: &Self::Atomic);

    /// Loads without ordering.
    fn load(place: &Self::Atomic) -> Self;
}

impl Offset for u32 {
    type Atomic = AtomicU32;

    #[inline(always)]
    fn store(self, place: &AtomicU32) {
        place.store(self, Relaxed);
    }

    #[inline(always)]
    fn load(place: &AtomicU32) -> Self {
        place.load(Relaxed)
    }
}

impl Offset for u64 {
    type Atomic = AtomicU64;

    #[inline(always)]
    fn store(self, place: &AtomicU64) {
        place.store(self, Relaxed);
    }

    #[inline(always)]
    fn load(place: &AtomicU64) -> Self {
        place.load(Relaxed)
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

    /// Writes `value` at `index`, unless that is out of bounds, as in a damaged file.
    #[inline(always)]
    pub fn set(&self, index: usize, value: usize) {
        if let Some(place) = self.0.get(index) {
            O::from_index(value).store(place);
        }
    }

    /// The value at `index`, unless that is out of bounds.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<usize> {
        self.0.get(index).map(|place| O::load(place).index())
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
    parallel::for_each(tasks(len), |task| {
        for index in task {
            shared.prefetch(place((index + LOOKAHEAD).min(len - 1)));
            shared.set(place(index), value(index));
        }
    });
    items
}

/// An array of `value(i)` for each `i` below `len`, on huge pages, filled on all threads.
pub(crate) fn tabulate<L: Letter>(len: usize, value: impl Fn(usize) -> usize + Sync) -> Vec<L> {
    let mut items = huge_zeroed(len);
    parallel::for_each(items.chunks_mut(TASK_LEN).enumerate(), |(task, items)| {
        for (index, item) in (task * TASK_LEN..).zip(items) {
            *item = L::from_index(value(index));
        }
    });
    items
}
