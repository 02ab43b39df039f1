//! Collecting a structure's arrays, and writing them as a container.

use std::borrow::Cow;
use std::io::{self, Write};

use bytemuck::{Pod, Zeroable};

use crate::Persist;
use crate::layout::{self, ALIGNMENT, Entry, FORMAT_VERSION, Header, MAGIC, checksum};

/// Linux caches a file in pages as large as the writes that made it. Aligned writes of this size
/// give a fresh index huge pages.
const WRITE_LEN: usize = 2 << 20;

/// The named arrays of a structure, borrowed for writing or measuring.
///
/// The arrays of a part are named `part/array`. Adding one takes O(1) time.
#[derive(Debug, Default)]
pub struct Sections<'a> {
    pub(crate) list: Vec<(String, Cow<'a, [u8]>)>,
    prefix: String,
}

impl<'a> Sections<'a> {
    /// The sections of `value`.
    pub fn of(value: &'a impl Persist) -> Self {
        let mut sections = Self::default();
        value.save(&mut sections);
        sections
    }

    /// Adds an array.
    pub fn array<T: Pod>(&mut self, name: &str, items: &'a [T]) {
        self.push(name, Cow::Borrowed(bytemuck::cast_slice(items)));
    }

    /// Adds a few numbers, such as lengths and options.
    pub fn numbers(&mut self, name: &str, numbers: &[usize]) {
        self.push(name, Cow::Owned(bytemuck::cast_slice(numbers).to_vec()));
    }

    /// Adds the sections of a part of the structure.
    pub fn part(&mut self, name: &str, part: &'a impl Persist) {
        let outer = self.prefix.len();
        self.prefix.extend([name, "/"]);
        part.save(self);
        self.prefix.truncate(outer);
    }

    /// The full name and the bytes of each section, in the order they were added.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.list.iter().map(|(name, bytes)| (name.as_str(), bytes.as_ref()))
    }

    /// Writes the sections as a container, in time linear in their size. Fails if a full name is
    /// longer than 72 bytes.
    pub fn write_to(&self, output: impl Write) -> io::Result<()> {
        let (header, table) = self.plan()?;
        let mut pieces: Vec<&[u8]> =
            vec![bytemuck::bytes_of(&header), bytemuck::cast_slice(&table)];
        let mut end = layout::table_bytes(table.len()).end;
        for (entry, (_, bytes)) in table.iter().zip(self.iter()) {
            pieces.extend([&[0; ALIGNMENT][..entry.bytes().start - end], bytes]);
            end = entry.bytes().end;
        }
        write_pieces(&pieces, output)
    }

    fn push(&mut self, name: &str, bytes: Cow<'a, [u8]>) {
        self.list.push((format!("{}{name}", self.prefix), bytes));
    }

    fn plan(&self) -> io::Result<(Header, Vec<Entry>)> {
        let mut end = layout::table_bytes(self.list.len()).end;
        let mut table = Vec::new();
        for (name, bytes) in self.iter() {
            let mut entry = Entry::zeroed();
            let Some(field) = entry.name.get_mut(..name.len()) else {
                return Err(io::Error::other(format!("the section name `{name}` is too long")));
            };
            field.copy_from_slice(name.as_bytes());
            entry.offset = end.next_multiple_of(ALIGNMENT) as u64;
            entry.len = bytes.len() as u64;
            entry.checksum = checksum(bytes);
            end = entry.bytes().end;
            table.push(entry);
        }
        let mut header = Header {
            magic: MAGIC,
            version: FORMAT_VERSION,
            section_count: table.len() as u32,
            file_len: end as u64,
            table_checksum: checksum(bytemuck::cast_slice(&table)),
            ..Header::zeroed()
        };
        header.checksum = header.expected_checksum();
        Ok((header, table))
    }
}

/// Writes `pieces` end to end.
pub(crate) fn write_pieces(pieces: &[&[u8]], mut output: impl Write) -> io::Result<()> {
    let mut buffer =
        Vec::with_capacity(WRITE_LEN.min(pieces.iter().map(|piece| piece.len()).sum()));
    for mut piece in pieces.iter().copied() {
        while let Some((head, tail)) = piece.split_at_checked(WRITE_LEN - buffer.len()) {
            buffer.extend_from_slice(head);
            output.write_all(&buffer)?;
            buffer.clear();
            piece = tail;
        }
        buffer.extend_from_slice(piece);
    }
    output.write_all(&buffer)
}
