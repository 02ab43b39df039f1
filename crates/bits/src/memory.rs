//! Hints about memory to the processor and the operating system, for loops that read large arrays
//! at random. Where a platform has no such hint, they do nothing.
#![allow(unsafe_code)]

use bytemuck::Pod;
use tersa_store::Array;

/// How many items ahead a loop of random accesses should [`prefetch_far`].
pub const LOOKAHEAD: usize = 64;

/// Starts to fetch the cache line of `items[index]`. An index out of bounds is harmless. O(1).
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    prefetch_address(items.as_ptr().wrapping_add(index));
}

/// Like [`prefetch`], but only as far as the second-level cache, which keeps many more requests in
/// flight. It is for loops that do little else than wait for memory.
#[inline(always)]
pub fn prefetch_far<T>(items: &[T], index: usize) {
    fetch::<true>(items.as_ptr().wrapping_add(index).cast());
}

#[inline(always)]
pub(crate) fn prefetch_address<T>(address: *const T) {
    fetch::<false>(address.cast());
}

#[inline(always)]
fn fetch<const FAR: bool>(address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults and has no visible effect, whatever the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        if FAR {
            _mm_prefetch::<_MM_HINT_T1>(address)
        } else {
            _mm_prefetch::<_MM_HINT_T0>(address)
        }
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: as above.
    unsafe {
        use std::arch::asm;
        if FAR {
            asm!("prfm pldl2keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
        } else {
            asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
        }
    }
    let _ = address;
}

/// `len` zeros, on huge pages where the system grants them. Random access to a large array is about
/// twice as fast there. A page takes neither time nor memory until it is touched.
pub fn huge_zeroed<T: Pod>(len: usize) -> Vec<T> {
    let mut items = bytemuck::zeroed_vec(len);
    advise(&mut items, Advice::HugePages);
    items
}

/// An empty vector with room for `capacity` items, on huge pages likewise.
pub fn huge_with_capacity<T: Pod>(capacity: usize) -> Vec<T> {
    let mut items = Vec::with_capacity(capacity);
    advise(items.spare_capacity_mut(), Advice::HugePages);
    items
}

/// Gives the memory under `items` back to the system, as far as it is whole pages. The items are
/// left with arbitrary values. One system call.
pub fn release<T: Pod>(items: &mut [T]) {
    advise(items, Advice::NotNeeded);
}

/// [Releases](release) the first `len` of `items`, which have no clones.
pub(crate) fn release_start<T: Pod + Send + Sync>(items: &mut Array<T>, len: usize) {
    let mut owned = std::mem::take(items).into_vec();
    release(&mut owned[..len]);
    *items = owned.into();
}

/// Gives the memory that has been freed back to the system. The GNU allocator would keep blocks of up to 32 MiB, which a job of
/// several stages could not use again in other sizes. It takes about a millisecond.
pub fn return_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes the allocator's locks, and touches only memory that is not in use.
    unsafe {
        libc::malloc_trim(0);
    }
}

enum Advice {
    HugePages,
    NotNeeded,
}

/// The advice `NotNeeded` is only given for `Pod` items.
#[cfg(target_os = "linux")]
fn advise<T>(items: &mut [T], advice: Advice) {
    // No system has small pages above 64 KiB.
    let (advice, page): (_, usize) = match advice {
        Advice::HugePages => (libc::MADV_HUGEPAGE, 2 << 20),
        Advice::NotNeeded => (libc::MADV_DONTNEED, 64 << 10),
    };
    let (start, bytes) = (items.as_mut_ptr().cast::<u8>(), size_of_val(items));
    let skipped = start.align_offset(page).min(bytes);
    let len = (bytes - skipped) / page * page;
    if len > 0 {
        // SAFETY: the range lies inside a slice that we borrow exclusively. At worst the call
        // changes its bytes, and any bytes are valid `Pod` items. If it fails, nothing changes.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast(), len, advice) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise<T>(_: &mut [T], _: Advice) {}
