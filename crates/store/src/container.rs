//! Opening and verifying a container.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::internal::{Array, Source};
use crate::layout::{self, ALIGNMENT, Entry, FORMAT_VERSION, Header, MAGIC, checksum};
use crate::{Error, Persist};

/// Sections up to this size are checksummed when they are loaded. That takes microseconds.
const CHECKED_ON_LOAD: usize = 64 << 10;

/// An open container file whose header and table are sound. Cloning takes O(1) time.
#[derive(Debug, Clone)]
pub struct Container {
    path: Arc<Path>,
    bytes: Array<u8>,
    header: Header,
    table: Array<Entry>,
}

impl Container {
    /// Maps the file at `path`, and reads its header and table.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        // Opening a pipe would wait for a writer.
        if !path.metadata().map_err(Error::io("open", path))?.is_file() {
            return Err(Error::Foreign { path: path.to_owned() });
        }
        let file = File::open(path).map_err(Error::io("open", path))?;
        Self::parse(path, Array::map(&file).map_err(Error::io("map", path))?)
    }

    /// Opens a copy of a container held in memory, in time linear in its size.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        #[derive(Clone, Copy, Pod, Zeroable)]
        #[repr(C, align(64))]
        struct Aligned([u8; ALIGNMENT]);

        let mut copy = vec![Aligned::zeroed(); bytes.len().div_ceil(ALIGNMENT)];
        bytemuck::cast_slice_mut(&mut copy)[..bytes.len()].copy_from_slice(bytes);
        let copy = Array::from(copy).view(0..bytes.len()).expect("the copy holds all the bytes");
        Self::parse(Path::new("the container in memory"), copy)
    }

    /// Puts together the structure that the container holds. Copies nothing large.
    pub fn load<T: Persist>(&self) -> Result<T, Error> {
        T::load(&Source::new(self.clone()))
    }

    /// Whether there is a section called `name`, in time linear in their number.
    pub fn has(&self, name: &str) -> bool {
        self.entry(name).is_some()
    }

    /// Checks every byte of the file, in time linear in its size.
    pub fn verify(&self) -> Result<(), Error> {
        let mut end = layout::table_bytes(self.table.len()).end;
        for entry in self.table.iter() {
            if self.bytes[end..entry.bytes().start].iter().any(|&byte| byte != 0) {
                return Err(self.damaged_section(entry.name(), "follows padding that is not zero"));
            }
            self.check(entry)?;
            end = entry.bytes().end;
        }
        Ok(())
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
    pub(crate) fn fingerprint(&self) -> u64 {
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

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn entry(&self, name: &str) -> Option<&Entry> {
        self.table.iter().find(|entry| entry.name() == name.as_bytes())
    }

    pub(crate) fn section<T: Pod>(&self, name: &str) -> Result<Array<T>, Error> {
        let damaged = |how: &str| self.damaged_section(name.as_bytes(), how);
        let entry = self.entry(name).ok_or_else(|| damaged("is missing"))?;
        if entry.bytes().len() <= CHECKED_ON_LOAD {
            self.check(entry)?;
        }
        self.bytes.view(entry.bytes()).ok_or_else(|| damaged("has the wrong length"))
    }

    pub(crate) fn damaged_section(&self, name: &[u8], how: &str) -> Error {
        Error::damaged(&self.path, format!("section `{}` {how}", name.escape_ascii()))
    }

    fn check(&self, entry: &Entry) -> Result<(), Error> {
        if checksum(&self.bytes[entry.bytes()]) == entry.checksum {
            Ok(())
        } else {
            Err(self.damaged_section(entry.name(), "fails its checksum"))
        }
    }

    fn parse(path: &Path, bytes: Array<u8>) -> Result<Self, Error> {
        let header = read_header(path, &bytes)?;
        let table_bytes = layout::table_bytes(header.section_count as usize);
        let table: Array<Entry> = bytes
            .view(table_bytes.clone())
            .filter(|table| checksum(bytemuck::cast_slice(table)) == header.table_checksum)
            .ok_or_else(|| Error::damaged(path, "the table of sections fails its checksum"))?;

        // Sections follow each other to the end of the file, so every entry is in bounds.
        let end = table.iter().try_fold(table_bytes.end, |end, entry| {
            let follows = Some(entry.bytes().start) == end.checked_next_multiple_of(ALIGNMENT);
            follows.then_some(entry.bytes().end)
        });
        if end != Some(bytes.len()) {
            return Err(Error::damaged(path, "the table of sections does not fit the file"));
        }
        Ok(Self { path: path.into(), bytes, header, table })
    }
}

fn read_header(path: &Path, bytes: &[u8]) -> Result<Header, Error> {
    if !bytes.starts_with(&MAGIC[..bytes.len().min(MAGIC.len())]) {
        return Err(Error::Foreign { path: path.to_owned() });
    }
    let Some(header) = bytes.get(..size_of::<Header>()) else {
        return Err(Error::damaged(path, "it is cut short inside its header"));
    };
    let header: Header = bytemuck::pod_read_unaligned(header);
    if header.checksum != header.expected_checksum() || header.version == 0 {
        return Err(Error::damaged(path, "its header fails its checksum"));
    }
    if header.version > FORMAT_VERSION {
        let what = format!("format version {}", header.version);
        return Err(Error::TooNew { path: path.to_owned(), what });
    }
    let (found, written) = (bytes.len() as u64, header.file_len);
    if found != written {
        let how = if found < written { "is cut short" } else { "has grown" };
        return Err(Error::damaged(path, format!("it {how}, to {found} of {written} bytes")));
    }
    Ok(header)
}
