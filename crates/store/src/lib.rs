#![doc = include_str!("../README.md")]

#[cfg(not(all(target_endian = "little", target_pointer_width = "64")))]
compile_error!("Tersa maps its files as they are, which needs a 64-bit little-endian target");

mod array;
mod container;
mod disk;
mod error;
mod folder;
mod layout;
mod manifest;
mod parked;
mod sections;
mod source;
#[cfg(feature = "testing")]
#[doc(hidden)]
pub mod testing;
mod transaction;

use std::path::Path;

pub use error::Error;
use internal::{Container, Sections, Source};
pub use layout::FORMAT_VERSION;

/// What Tersa's other crates keep their structures in. Like all hidden items, it may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::array::Array;
    pub use crate::container::Container;
    pub use crate::folder::Folder;
    pub use crate::parked::Parked;
    pub use crate::sections::Sections;
    pub use crate::source::Source;
    pub use crate::transaction::Transaction;
}

/// A structure that can be [saved](save) and [opened](open). Only Tersa's crates implement it.
pub trait Persist: Sized {
    /// Names the arrays of the structure. Borrows them; copies nothing large.
    #[doc(hidden)]
    fn save<'a>(&'a self, sections: &mut Sections<'a>);

    /// Puts the structure together from the arrays that [`save`](Self::save) named.
    ///
    /// The arrays may hold anything. The result may then give wrong answers, but must not panic or
    /// hang.
    #[doc(hidden)]
    fn load(source: &Source) -> Result<Self, Error>;

    /// The bytes that the structure's arrays take. Costs O(1) per array.
    fn size_in_bytes(&self) -> u64 {
        Sections::of(self).iter().map(|(_, bytes)| bytes.len() as u64).sum()
    }
}

/// Writes `value` to a container at `path`, replacing any file there atomically. Takes time linear
/// in its size.
pub fn save(value: &impl Persist, path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    let folder = folder::parent(path);
    let write = || {
        let file =
            tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
        Sections::of(value).write_to(file.as_file())?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        disk::sync_folder(folder)
    };
    write().map_err(Error::io("write", path))
}

/// Maps the structure that [`save`] wrote to `path`. Reads the small sections only.
pub fn open<T: Persist>(path: impl AsRef<Path>) -> Result<T, Error> {
    Container::open(path)?.load()
}

/// Checks every byte of the file that [`save`] wrote to `path`, in time linear in its size.
pub fn verify(path: impl AsRef<Path>) -> Result<(), Error> {
    Container::open(path)?.verify()
}
