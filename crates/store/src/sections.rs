//! Collecting the arrays of a structure, and laying them out as a container.

use std::borrow::Cow;
use std::io::{self, Write};

use bytemuck::{Pod, Zeroable};
use xxhash_rust::xxh3::Xxh3;

use crate::layout::{
    self, ALIGNMENT, Entry, FORMAT_VERSION, Header, MAGIC, VERSION_WITH_FEATURES, checksum,
};
use crate::{Feature, Persist};

/// Linux caches a file in pages as large as the writes that made it. Aligned writes of this size
/// give a fresh index huge pages.
const WRITE_LEN: usize = 2 << 20;

/// The named arrays of a structure, borrowed for writing, measuring or comparing.
///
/// The arrays of a part are named `part/array`. Adding an array takes O(1) time, and panics if its
/// full name is longer than 72 bytes. Two values are equal if they would be saved as the same bytes.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Sections<'a> {
    pub(crate) list: Vec<(String, Content<'a>)>,
    features: u64,
    prefix: String,
}

#[derive(Debug, Eq)]
pub(crate) enum Content<'a> {
    Bytes(Cow<'a, [u8]>),
    Container(Sections<'a>),
}

impl PartialEq for Content<'_> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Bytes(one), Self::Bytes(other)) => one == other,
            (Self::Container(one), Self::Container(other)) => one == other,
            // A nested container is plain bytes once it has been written.
            (Self::Bytes(bytes), Self::Container(sections))
            | (Self::Container(sections), Self::Bytes(bytes)) => {
                sections.plan().pieces.iter().flat_map(|piece| piece.iter()).eq(bytes.iter())
            }
        }
    }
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
        self.push(name, Content::Bytes(Cow::Borrowed(bytemuck::cast_slice(items))));
    }

    /// Adds a copy of a few numbers, such as lengths and options.
    pub fn numbers(&mut self, name: &str, numbers: &[usize]) {
        self.push(name, Content::Bytes(Cow::Owned(bytemuck::cast_slice(numbers).to_vec())));
    }

    /// Adds the sections of a part of the structure.
    pub fn part(&mut self, name: &str, part: &'a impl Persist) {
        let outer = self.prefix.len();
        self.prefix.extend([name, "/"]);
        part.save(self);
        self.prefix.truncate(outer);
    }

    /// Adds one section that holds `part` as a whole container, with its own table and checksums.
    pub fn nested(&mut self, name: &str, part: &'a impl Persist) {
        self.push(name, Content::Container(Self::of(part)));
    }

    /// Records that only a reader that knows `feature` can use the file.
    pub fn require(&mut self, feature: Feature) {
        self.features |= feature.bit();
    }

    /// The full name of each section and the bytes of its arrays, in the order they were added.
    pub fn sizes(&self) -> impl Iterator<Item = (&str, u64)> {
        self.list.iter().map(|(name, content)| (name.as_str(), content.size()))
    }

    /// The bytes of the array with this full `name`, if there is one. O(1) per section.
    #[doc(hidden)]
    pub fn bytes(&self, name: &str) -> Option<&[u8]> {
        match self.list.iter().find(|(own, _)| own == name)? {
            (_, Content::Bytes(bytes)) => Some(bytes),
            (_, Content::Container(_)) => None,
        }
    }

    /// Lays the sections out as a container. It reads all of them, for their checksums.
    pub(crate) fn plan(&self) -> Plan<'_> {
        let mut end = layout::table_bytes(self.list.len()).end;
        let mut table = Vec::new();
        let mut body: Vec<Cow<'_, [u8]>> = Vec::new();
        for (name, content) in &self.list {
            let section = match content {
                Content::Bytes(bytes) => Plan::of_bytes(bytes),
                Content::Container(sections) => sections.plan(),
            };
            let mut entry = Entry::zeroed();
            entry.name[..name.len()].copy_from_slice(name.as_bytes());
            entry.offset = end.next_multiple_of(ALIGNMENT) as u64;
            entry.len = section.len() as u64;
            entry.checksum = section.checksum();

            let padding = &[0; ALIGNMENT][..entry.bytes().start - end];
            body.push(Cow::Borrowed(padding));
            body.extend(section.pieces);
            end = entry.bytes().end;
            table.push(entry);
        }

        let table_bytes: &[u8] = bytemuck::cast_slice(&table);
        let mut header = Header {
            magic: MAGIC,
            version: if self.features == 0 { FORMAT_VERSION } else { VERSION_WITH_FEATURES },
            section_count: table.len() as u32,
            file_len: end as u64,
            table_checksum: checksum(table_bytes),
            features: [self.features, 0, 0],
            checksum: 0,
        };
        header.checksum = header.expected_checksum();
        let mut pieces = vec![Cow::Owned([bytemuck::bytes_of(&header), table_bytes].concat())];
        pieces.extend(body);
        Plan { pieces }
    }

    fn push(&mut self, name: &str, content: Content<'a>) {
        let name = format!("{}{name}", self.prefix);
        assert!(name.len() <= Entry::MAX_NAME_LEN, "the section name `{name}` is too long");
        self.list.push((name, content));
    }
}

impl Content<'_> {
    fn size(&self) -> u64 {
        match self {
            Self::Bytes(bytes) => bytes.len() as u64,
            Self::Container(sections) => sections.sizes().map(|(_, bytes)| bytes).sum(),
        }
    }
}

/// Bytes that are ready to be written, as pieces that follow each other.
#[derive(Debug)]
pub(crate) struct Plan<'a> {
    pub(crate) pieces: Vec<Cow<'a, [u8]>>,
}

impl<'a> Plan<'a> {
    pub(crate) fn of_bytes(bytes: &'a [u8]) -> Self {
        Self { pieces: vec![Cow::Borrowed(bytes)] }
    }

    pub(crate) fn len(&self) -> usize {
        self.pieces.iter().map(|piece| piece.len()).sum()
    }

    pub(crate) fn write_to(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut buffer = Vec::with_capacity(WRITE_LEN.min(self.len()));
        for piece in &self.pieces {
            let mut rest: &[u8] = piece;
            while let Some((head, tail)) = rest.split_at_checked(WRITE_LEN - buffer.len()) {
                buffer.extend_from_slice(head);
                output.write_all(&buffer)?;
                buffer.clear();
                rest = tail;
            }
            buffer.extend_from_slice(rest);
        }
        output.write_all(&buffer)?;
        output.flush()
    }

    fn checksum(&self) -> u64 {
        if let [whole] = &self.pieces[..] {
            return checksum(whole);
        }
        let mut hasher = Xxh3::new();
        for piece in &self.pieces {
            hasher.update(piece);
        }
        hasher.digest()
    }
}
