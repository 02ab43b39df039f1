//! An immutable slice that keeps its memory alive, be that a vector or a mapped file.
//!
//! This is the crate's only `unsafe` code.
#![allow(unsafe_code)]

use std::fs::File;
use std::ops::{Deref, Range};
use std::ptr::NonNull;
use std::sync::Arc;
use std::{fmt, io};

use bytemuck::Pod;

/// An immutable, shared array of plain data, on the heap or in a mapped file.
///
/// It reads as a slice at no extra cost. Cloning takes O(1) time and shares the memory.
#[derive(Clone)]
pub struct Array<T> {
    /// Points into memory that `owner` holds at a fixed address and never changes.
    items: NonNull<[T]>,
    owner: Arc<dyn Send + Sync>,
}

// SAFETY: an `Array` is a `&[T]` together with an owner that is `Send + Sync`.
unsafe impl<T: Sync> Send for Array<T> {}
// SAFETY: as for `Send`; nothing is reachable mutably.
unsafe impl<T: Sync> Sync for Array<T> {}

impl<T> std::panic::UnwindSafe for Array<T> {}
impl<T> std::panic::RefUnwindSafe for Array<T> {}

impl Array<u8> {
    /// Maps the whole of `file`.
    pub(crate) fn map(file: &File) -> io::Result<Self> {
        // SAFETY: the bytes must not change while they are mapped. Our writers never change a file:
        // they write a new one and unlink the old one, which leaves its mappings whole.
        let map = Arc::new(unsafe { memmap2::Mmap::map(file) }?);
        // Queries read at random, so huge pages spare most misses of the TLB. It is only a hint.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self { items: NonNull::from(&map[..]), owner: map })
    }
}

impl<T: Pod> Array<T> {
    /// Views a range of this array's bytes as items of another type, if it is in bounds, aligned,
    /// and a whole number of them.
    pub(crate) fn view<U: Pod>(&self, bytes: Range<usize>) -> Option<Array<U>> {
        let bytes = bytemuck::cast_slice::<T, u8>(self).get(bytes)?;
        let items: &[U] = bytemuck::try_cast_slice(bytes).ok()?;
        Some(Array { items: NonNull::from(items), owner: Arc::clone(&self.owner) })
    }
}

impl<T: Pod + Send + Sync> From<Vec<T>> for Array<T> {
    fn from(items: Vec<T>) -> Self {
        let owner = Arc::new(items);
        Self { items: NonNull::from(owner.as_slice()), owner }
    }
}

impl<T: Pod + Send + Sync> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `items` came from a valid slice of memory that `owner` keeps alive and unchanged.
        unsafe { self.items.as_ref() }
    }
}

impl<T> fmt::Debug for Array<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}; {}]", std::any::type_name::<T>(), self.len())
    }
}
