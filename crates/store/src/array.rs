//! An immutable slice that keeps its memory alive, whether that is a vector or a mapped file.
#![allow(unsafe_code)]

use std::any::Any;
use std::fmt;
use std::ops::{Deref, Range};
use std::ptr::NonNull;
use std::sync::Arc;

use bytemuck::Pod;

/// An immutable, shared array of plain data, on the heap or in a mapped file.
///
/// It reads as a slice at no extra cost. Cloning takes O(1) time and shares the memory.
///
/// ```
/// let squares: tersa_store::Array<u32> = (0..5).map(|number| number * number).collect();
/// assert_eq!(squares[3..], [9, 16]);
/// ```
#[derive(Clone)]
pub struct Array<T> {
    /// Points into memory that `owner` holds at a fixed address and never changes.
    items: NonNull<[T]>,
    owner: Arc<dyn Any + Send + Sync>,
}

// SAFETY: an `Array` is a `&[T]` together with an owner that is `Send + Sync`.
unsafe impl<T: Sync> Send for Array<T> {}
// SAFETY: as for `Send`; nothing is reachable mutably.
unsafe impl<T: Sync> Sync for Array<T> {}

impl<T> std::panic::UnwindSafe for Array<T> {}
impl<T> std::panic::RefUnwindSafe for Array<T> {}

impl Array<u8> {
    /// The bytes that `find` borrows from `owner`.
    ///
    /// `find` must work for a borrow of any length, so its result is valid, and cannot change, for
    /// as long as the owner is only shared. The array holds an `Arc` of the owner, so until it is
    /// dropped nobody can move the owner, drop it, or borrow it mutably.
    pub(crate) fn inside<O: Send + Sync + 'static>(
        owner: Arc<O>,
        find: impl for<'a> FnOnce(&'a O) -> &'a [u8],
    ) -> Self {
        Self { items: NonNull::from(find(&owner)), owner }
    }
}

impl<T: Pod + Send + Sync> Array<T> {
    /// The items as a vector. It takes O(1) time if the array was made from a vector and has no
    /// clones, and else it copies them.
    pub fn into_vec(self) -> Vec<T> {
        let is_whole = |items: &Vec<T>| std::ptr::eq(items.as_slice(), &*self);
        if !self.owner.downcast_ref().is_some_and(is_whole) {
            return self.to_vec();
        }
        Arc::unwrap_or_clone(self.owner.downcast().expect("the owner is a vector"))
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

impl<T: Pod + Send + Sync> Default for Array<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T: PartialEq> PartialEq for Array<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Eq> Eq for Array<T> {}

impl<T> AsRef<[T]> for Array<T> {
    #[inline(always)]
    fn as_ref(&self) -> &[T] {
        self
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
