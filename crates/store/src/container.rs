//! An open container, and the sections that structures are loaded from.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::check::{check_section, damaged_section, read_header, read_table, verify_sections};
use crate::layout::{self, ALIGNMENT, Block, Entry, Header};
use crate::manifest::MANIFEST;
use crate::paging::Mapping;
use crate::{Array, Error, Persist, Source};

/// Sections up to this size are checksummed when they are loaded. That takes microseconds.
const CHECKED_ON_LOAD: usize = 64 << 10;

/// What messages call a container that has no path.
const IN_MEMORY: &str = "the structure in these bytes";

/// An open container whose header and table are sound. Cloning takes O(1) time.
#[derive(Debug, Clone)]
pub struct Container {
    path: Arc<Path>,
    bytes: Array<u8>,
    header: Header,
    table: Array<Entry>,
    /// The file that it is mapped from, or lies within.
    mapping: Option<Arc<Mapping>>,
}

impl Container {
    /// Maps the file at `path`, and reads its header and table.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::map(path.as_ref())
    }

    /// Opens a copy of a container held in memory, in time linear in its size.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let mut copy = vec![Block::zeroed(); bytes.len().div_ceil(ALIGNMENT)];
        bytemuck::cast_slice_mut(&mut copy)[..bytes.len()].copy_from_slice(bytes);
        let copy = Array::from(copy).view(0..bytes.len()).expect("the copy holds all the bytes");
        Self::parse(Path::new(IN_MEMORY), copy)
    }

    /// Like [`open`](Self::open) for a small file, which is copied and not mapped. Windows could neither
    /// replace nor rename it otherwise.
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let mapped = Self::map(path)?;
        Ok(Self::from_bytes(mapped.bytes())?.renamed(path))
    }

    /// Opens a container held in memory, which is copied only if it is not aligned.
    pub(crate) fn in_memory(bytes: Array<u8>) -> Result<Self, Error> {
        if bytes.as_ptr().addr().is_multiple_of(ALIGNMENT) {
            Self::parse(Path::new(IN_MEMORY), bytes)
        } else {
            Self::from_bytes(&bytes)
        }
    }

    /// Opens the container that is this one's section called `name`.
    pub fn nested(&self, name: &str) -> Result<Self, Error> {
        match Self::parse(&self.path, self.section(name)?) {
            Err(Error::Foreign { .. }) => {
                Err(self.damaged_section(name.as_bytes(), "is no container"))
            }
            parsed => Ok(Self { mapping: self.mapping.clone(), ..parsed? }),
        }
    }

    /// Puts together the structure that the container holds. Copies nothing large.
    pub fn load<T: Persist>(&self) -> Result<T, Error> {
        T::load(&Source::new(self.clone())).map_err(|error| match error {
            // Sections that contradict each other though every checksum holds were written so.
            Error::Damaged { path, what } if self.verify().is_ok() => {
                Error::WrongStructure { path, what }
            }
            other => other,
        })
    }

    /// Like [`load`](Self::load), for a file of an index. The index says which structure belongs
    /// there, so another structure means that the index is damaged.
    pub fn load_expected<T: Persist>(&self) -> Result<T, Error> {
        T::load(&Source::new(self.clone())).map_err(|error| match error {
            Error::WrongStructure { path, what } => Error::Damaged { path, what },
            other => other,
        })
    }

    /// Whether there is a section called `name`, in time linear in their number.
    pub fn has(&self, name: &str) -> bool {
        self.entry(name).is_some()
    }

    /// Checks every byte of the file, in time linear in its size.
    pub fn verify(&self) -> Result<(), Error> {
        self.verify_with(&mut |_| {})
    }

    /// Like [`verify`](Self::verify), and tells `progress` the length of each piece that it has checked.
    pub fn verify_with(&self, progress: &mut dyn FnMut(u64)) -> Result<(), Error> {
        self.expect_reads(u64::MAX);
        verify_sections(&self.path, &self.bytes, &self.table, progress)
    }

    /// Says that queries are about to read so many places of the file, by which the system is told how to
    /// fetch it. O(1), except once.
    #[inline]
    pub fn expect_reads(&self, count: u64) {
        if let Some(mapping) = &self.mapping {
            mapping.expect_reads(count);
        }
    }

    /// Takes the pages that have been read out of the resident size of this process, in time linear in their number.
    pub fn release_pages(&self) {
        if let Some(mapping) = &self.mapping {
            mapping.release_pages();
        }
    }

    /// The version of the format that the file was written in. O(1).
    pub fn format_version(&self) -> u32 {
        self.header.version
    }

    /// The length of the file in bytes. O(1).
    pub fn file_len(&self) -> u64 {
        self.header.file_len
    }

    /// A hash that depends on every section's name and content.
    pub fn fingerprint(&self) -> u64 {
        self.header.checksum
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn renamed(self, path: &Path) -> Self {
        Self { path: path.into(), ..self }
    }

    /// Whether the file at its path has its header.
    pub(crate) fn is_still_at_its_path(&self) -> bool {
        let mut header = Header::zeroed();
        let read = File::open(&self.path)
            .and_then(|mut file| file.read_exact(bytemuck::bytes_of_mut(&mut header)));
        read.is_ok() && header.checksum == self.header.checksum
    }

    /// The whole file, to be read from end to end. O(1).
    pub fn bytes(&self) -> &[u8] {
        self.expect_reads(u64::MAX);
        &self.bytes
    }

    fn entry(&self, name: &str) -> Option<&Entry> {
        self.table.iter().find(|entry| entry.name() == name.as_bytes())
    }

    pub(crate) fn section<T: Pod>(&self, name: &str) -> Result<Array<T>, Error> {
        let bytes = self.section_bytes(name)?;
        let array = self.bytes.view(bytes);
        array.ok_or_else(|| self.damaged_section(name.as_bytes(), "has the wrong length"))
    }

    /// Where the section called `name` lies. A small one is checked.
    fn section_bytes(&self, name: &str) -> Result<Range<usize>, Error> {
        // The table has passed its checksum, so a section that it lacks was never written.
        let Some(entry) = self.entry(name) else {
            return Err(Error::wrong_structure(&self.path, format!("section `{name}` is missing")));
        };
        if entry.bytes().len() <= CHECKED_ON_LOAD {
            check_section(&self.path, &self.bytes, entry)?;
        }
        Ok(entry.bytes())
    }

    pub(crate) fn damaged_section(&self, name: &[u8], how: &str) -> Error {
        damaged_section(&self.path, name, how)
    }

    fn map(path: &Path) -> Result<Self, Error> {
        // Opening a pipe would wait for a writer.
        if !path.metadata().map_err(Error::io("open", path))?.is_file() {
            return Err(if path.join(MANIFEST).is_file() {
                Error::wrong_structure(path, "it is the folder of an `Index`")
            } else {
                Error::Foreign { path: path.to_owned() }
            });
        }
        let file = File::open(path).map_err(Error::io("open", path))?;
        let mapping = Arc::new(Mapping::new(&file, path).map_err(Error::io("map", path))?);
        let container = Self::parse(path, Array::inside(Arc::clone(&mapping), Mapping::bytes))?;
        Ok(Self { mapping: Some(mapping), ..container })
    }

    fn parse(path: &Path, bytes: Array<u8>) -> Result<Self, Error> {
        let header = read_header(path, &bytes)?;
        let table_len = read_table(path, &bytes, &header)?.len();
        let table = bytes.view(layout::table_bytes(table_len)).expect("the table was just read");
        Ok(Self { path: path.into(), bytes, header, table, mapping: None })
    }
}

/// Checks every byte of an aligned container that is only borrowed.
#[cfg(feature = "epserde")]
pub(crate) fn verify_in_memory(bytes: &[u8]) -> Result<(), Error> {
    let path = Path::new(IN_MEMORY);
    verify_sections(path, bytes, read_table(path, bytes, &read_header(path, bytes)?)?, &mut |_| {})
}
