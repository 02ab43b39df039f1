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
pub mod testing;
mod transaction;

use std::path::Path;

pub use array::Array;
pub use container::Container;
pub use error::Error;
pub use folder::Folder;
pub use layout::FORMAT_VERSION;
#[doc(hidden)]
pub use parked::Parked;
pub use sections::Sections;
pub use source::Source;
pub use transaction::Transaction;

/// A structure that can be written to a container and mapped from it.
pub trait Persist: Sized {
    /// Names the arrays of the structure. Borrows them; copies nothing large.
    fn save<'a>(&'a self, sections: &mut Sections<'a>);

    /// Puts the structure together from the arrays that [`save`](Self::save) named.
    ///
    /// The arrays may hold anything. The result may then give wrong answers, but must not panic or
    /// hang.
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
