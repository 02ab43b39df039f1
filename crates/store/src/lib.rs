#![doc = include_str!("../README.md")]

#[cfg(not(all(target_endian = "little", target_pointer_width = "64")))]
compile_error!("Tersa maps its files as they are, which needs a 64-bit little-endian target");

mod access;
mod array;
mod check;
mod container;
mod disk;
#[cfg(feature = "epserde")]
mod embedded;
mod error;
mod feature;
mod folder;
mod layout;
mod lock;
mod manifest;
mod paging;
mod parked;
mod persist;
mod sections;
mod source;
#[cfg(feature = "testing")]
#[doc(hidden)]
pub mod testing;
mod transaction;

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

pub use array::Array;
use container::Container;
#[cfg(feature = "epserde")]
pub use embedded::{Embedded, EmbeddedRef, open_embedded};
#[cfg(feature = "epserde")]
pub use epserde;
pub use error::Error;
pub use feature::Feature;
pub use layout::FORMAT_VERSION;
pub use persist::Persist;
pub use sections::Sections;
pub use source::Source;

/// The folder of an index, for the crate `tersa`. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::container::Container;
    pub use crate::folder::Folder;
    pub use crate::transaction::Transaction;
}

/// Writes `value` to a container at `path`, replacing any file there atomically. Takes time linear
/// in its size.
///
/// ```
/// use tersa_bits::{PackedInts, store};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("numbers");
/// store::save(&PackedInts::new(&[3, 1, 4]), &path)?;
/// let numbers: PackedInts = store::open(&path)?;
/// assert_eq!(numbers.get(2), Some(4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn save(value: &impl Persist, path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    replace_file(&Sections::of(value), path).map_err(Error::io("write", path))
}

/// Maps the structure that [`save`] wrote to `path`. Reads the small sections only.
pub fn open<T: Persist>(path: impl AsRef<Path>) -> Result<T, Error> {
    // A single structure does not say what its queries will read.
    let container = Container::open(path)?;
    let value = container.load()?;
    container.expect_reads(u64::MAX);
    Ok(value)
}

/// Checks every byte of the file that [`save`] wrote to `path`, in time linear in its size.
pub fn verify(path: impl AsRef<Path>) -> Result<(), Error> {
    Container::open(path)?.verify()
}

/// Writes to `output` the bytes that [`save`] would put in a file. Takes time linear in their
/// number, and a buffer of at most 2 MiB.
pub fn write_to(value: &impl Persist, mut output: impl Write) -> io::Result<()> {
    Sections::of(value).plan().write_to(&mut output)
}

/// The bytes that [`save`] would put in a file, in time linear in their number.
pub fn to_bytes(value: &impl Persist) -> Vec<u8> {
    Sections::of(value).plan().pieces.concat()
}

/// The structure that `bytes` hold. It copies and checks all of them, in linear time.
pub fn from_bytes<T: Persist>(bytes: &[u8]) -> Result<T, Error> {
    let container = Container::from_bytes(bytes)?;
    container.verify()?;
    container.load()
}

/// The structure in the bytes of `owner`, which lives as long as the structure does.
///
/// If the bytes start at a multiple of 64, as those of a mapped file do, it costs as little as
/// [`open`] and checks as little. Other bytes are copied first.
///
/// ```
/// use tersa_bits::{PackedInts, store};
///
/// let bytes: Vec<u8> = store::to_bytes(&PackedInts::new(&[3, 1, 4]));
/// let numbers: PackedInts = store::from_owner(bytes)?;
/// assert_eq!(numbers.get(2), Some(4));
/// # Ok::<(), store::Error>(())
/// ```
pub fn from_owner<T: Persist>(owner: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<T, Error> {
    Container::in_memory(Array::inside(Arc::new(owner), |owner| owner.as_ref()))?.load()
}

fn replace_file(sections: &Sections<'_>, path: &Path) -> io::Result<()> {
    let folder = folder::parent(path);
    let access = access::Access::of([path.to_owned()]);
    let file = tempfile::Builder::new().make_in(folder, |path| access::create_new(path, access))?;
    sections.plan().write_to(&mut file.as_file())?;
    disk::sync(file.as_file())?;
    file.persist(path)?;
    disk::sync_folder(folder)
}
