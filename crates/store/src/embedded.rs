//! Structures as fields of users' own epserde types.
//!
//! epserde maps a field by lending a slice of its file. Our structures have no lifetime, so they
//! cannot hold that slice themselves. A structure is therefore written as an ordinary container,
//! and mapped in two stages: epserde lends the container's bytes, and [`open_embedded`] loads the
//! structure from them with the `MemCase` as the owner of its arrays.
//!
//! The field is two values in epserde's file: the container's length in bytes, and the container as
//! a slice of 64-byte blocks, the last of which is padded with zeros.
#![allow(unsafe_code)]

use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::Arc;
use std::{fmt, io};

use epserde::deser::helpers::{deser_eps_slice_zero, deser_full_vec_zero};
use epserde::deser::{self, DeserInner, DeserType, MemCase, ReadWithPos, SliceWithPos};
use epserde::ser::{self, SerInner, WriteWithNames};
use epserde::traits::{AlignHash, CopyType, Deep, TypeHash};

use crate::container::{self, Container};
use crate::layout::{ALIGNMENT, Block};
use crate::{Array, Error, Persist, Sections};

/// Any structure of Tersa as a field of a type that derives `Epserde`. It dereferences to the
/// structure.
///
/// epserde maps a field only if the field's type is a parameter of your type. The field then comes
/// back as an [`EmbeddedRef`], which [`open_embedded`] turns into the structure without a copy. A
/// field of a fixed type, and any field after `load_full`, comes back as a checked copy.
///
/// Writing takes time linear in the size of the structure, and copies nothing in memory. The derive
/// macro needs epserde among your own dependencies, in the version that this crate re-exports.
///
/// ```
/// use std::sync::Arc;
///
/// use epserde::prelude::*;
/// use tersa_bits::EliasFano;
/// use tersa_store::{Embedded, open_embedded};
///
/// #[derive(Epserde)]
/// struct Log<T> {
///     year: u32,
///     times: T,
/// }
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("log");
/// let log = Log { year: 2026, times: Embedded(EliasFano::new(&[5, 60, 700])?) };
/// // SAFETY: the type has no padding to leak, and nothing changes the file while it is mapped.
/// let mapped = unsafe {
///     log.store(&path)?;
///     Arc::new(<Log<Embedded<EliasFano>>>::mmap(&path, Flags::empty())?)
/// };
/// let times: EliasFano = open_embedded(&mapped, |log| &log.times)?;
/// drop(mapped); // The structure keeps the mapping alive.
/// assert_eq!(times.rank(100), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Embedded<T>(pub T);

/// The bytes of an [`Embedded`] structure, where epserde has mapped them.
pub struct EmbeddedRef<'a, T> {
    bytes: &'a [u8],
    structure: PhantomData<fn() -> T>,
}

/// Opens the structure in the `field` of a value that epserde has mapped. The structure keeps
/// `case` alive.
///
/// Like [`open`](crate::open), it copies nothing large and checks the small sections only.
/// [`Embedded`] has an example.
pub fn open_embedded<S, T>(
    case: &Arc<MemCase<S>>,
    field: impl for<'a> FnOnce(&'a DeserType<'a, S>) -> &'a EmbeddedRef<'a, T>,
) -> Result<T, Error>
where
    S: DeserInner + 'static,
    MemCase<S>: Send + Sync,
    T: Persist + 'static,
{
    let bytes = Array::inside(Arc::clone(case), |case| field(case.uncase()).bytes);
    Container::in_memory(bytes)?.load()
}

impl<T: Persist> EmbeddedRef<'_, T> {
    /// A checked copy of the structure, in time linear in its size. It serves where there is no
    /// `MemCase`, as after `deserialize_eps`.
    pub fn copy(&self) -> Result<T, Error> {
        crate::from_bytes(self.bytes)
    }

    /// Checks every byte of the structure, in time linear in its size. epserde has no checksums of
    /// its own.
    pub fn verify(&self) -> Result<(), Error> {
        container::verify_in_memory(self.bytes)
    }
}

impl<T> fmt::Debug for EmbeddedRef<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EmbeddedRef").field("len", &self.bytes.len()).finish()
    }
}

impl<T> From<T> for Embedded<T> {
    fn from(structure: T) -> Self {
        Self(structure)
    }
}

impl<T> Deref for Embedded<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

// SAFETY: a deep-copy type promises nothing about its memory.
unsafe impl<T> CopyType for Embedded<T> {
    type Copy = Deep;
}

/// The hash names no Rust type, so that files still open after a type has moved. The container
/// itself tells whether it holds a `T`.
impl<T> TypeHash for Embedded<T> {
    fn type_hash(hasher: &mut impl Hasher) {
        "tersa container".hash(hasher);
    }
}

impl<T> AlignHash for Embedded<T> {
    fn align_hash(hasher: &mut impl Hasher, _: &mut usize) {
        ALIGNMENT.hash(hasher);
    }
}

impl<T: Persist> SerInner for Embedded<T> {
    type SerType = Self;
    const IS_ZERO_COPY: bool = false;

    unsafe fn _ser_inner(&self, backend: &mut impl WriteWithNames) -> ser::Result<()> {
        let sections = Sections::of(&self.0);
        let plan = sections.plan();
        let block_count = plan.len().div_ceil(ALIGNMENT);
        // SAFETY: integers have no uninitialized padding that could be written.
        unsafe {
            backend.write("bytes", &plan.len())?;
            backend.write("len", &block_count)?;
        }
        backend.align::<Block>()?;
        for piece in &plan.pieces {
            backend.write_all(piece)?;
        }
        backend.write_all(&[0; ALIGNMENT][..block_count * ALIGNMENT - plan.len()])
    }
}

impl<T: Persist + 'static> DeserInner for Embedded<T> {
    type DeserType<'a> = EmbeddedRef<'a, T>;

    epserde::check_covariance!();

    unsafe fn _deser_full_inner(backend: &mut impl ReadWithPos) -> deser::Result<Self> {
        // SAFETY: any bytes are a valid integer, and valid blocks.
        let (len, blocks) =
            unsafe { (usize::_deser_full_inner(backend)?, deser_full_vec_zero::<Block>(backend)?) };
        let bytes = Array::from(blocks).view(0..len).ok_or(deser::Error::ReadError)?;
        let load = || {
            let container = Container::in_memory(bytes)?;
            container.verify()?;
            container.load()
        };
        let invalid = |error: Error| io::Error::new(io::ErrorKind::InvalidData, error);
        load().map(Self).map_err(|error| deser::Error::IoError(invalid(error)))
    }

    unsafe fn _deser_eps_inner<'a>(
        backend: &mut SliceWithPos<'a>,
    ) -> deser::Result<EmbeddedRef<'a, T>> {
        // SAFETY: any bytes are a valid integer, and valid blocks. epserde checks the slice's
        // bounds and alignment.
        let (len, blocks) = unsafe {
            (usize::_deser_full_inner(backend)?, deser_eps_slice_zero::<Block>(backend)?)
        };
        let bytes = bytemuck::cast_slice(blocks).get(..len).ok_or(deser::Error::ReadError)?;
        Ok(EmbeddedRef { bytes, structure: PhantomData })
    }
}
