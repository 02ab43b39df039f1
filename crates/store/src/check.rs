//! Checking the bytes of a container: its header, its table, and its sections.

use std::path::Path;

use xxhash_rust::xxh3::Xxh3;

use crate::layout::{self, ALIGNMENT, Entry, Header, MAGIC, VERSION_WITH_FEATURES, checksum};
use crate::{Error, Feature};

/// A long section is checked in pieces of this length.
const PIECE_LEN: usize = 16 << 20;

/// The header of the container in `bytes`, if it is sound, known to us, and has their length.
pub(crate) fn read_header(path: &Path, bytes: &[u8]) -> Result<Header, Error> {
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
    if let Some(what) = unknown_in(&header) {
        return Err(Error::TooNew { path: path.to_owned(), what });
    }
    let (found, written) = (bytes.len() as u64, header.file_len);
    if found != written {
        let how = if found < written { "is cut short" } else { "has grown" };
        return Err(Error::damaged(path, format!("it {how}, to {found} of {written} bytes")));
    }
    Ok(header)
}

/// The first thing in `header` that only a later Tersa can have written.
fn unknown_in(header: &Header) -> Option<String> {
    let has_features = header.features != [0; 3];
    // We write the second version only for the sake of features.
    if header.version > VERSION_WITH_FEATURES
        || (header.version == VERSION_WITH_FEATURES && !has_features)
    {
        return Some(format!("format version {}", header.version));
    }
    let mut unknown = header.features;
    unknown[0] &= !Feature::KNOWN;
    let word = unknown.iter().position(|&bits| bits != 0)?;
    Some(format!("feature number {}", 64 * word as u32 + unknown[word].trailing_zeros()))
}

/// The table of sections, if it is sound and all its sections lie within `bytes`.
pub(crate) fn read_table<'a>(
    path: &Path,
    bytes: &'a [u8],
    header: &Header,
) -> Result<&'a [Entry], Error> {
    let table_bytes = layout::table_bytes(header.section_count as usize);
    let table: &[Entry] = bytes
        .get(table_bytes.clone())
        .filter(|table| checksum(table) == header.table_checksum)
        .and_then(|table| bytemuck::try_cast_slice(table).ok())
        .ok_or_else(|| Error::damaged(path, "the table of sections fails its checksum"))?;

    // If the sections follow each other to the end of the file, every one is in bounds.
    let (mut end, mut are_adjacent) = (table_bytes.end, true);
    for entry in table {
        are_adjacent &= Some(entry.bytes().start) == end.checked_next_multiple_of(ALIGNMENT);
        end = entry.bytes().end;
    }
    if !are_adjacent || end != bytes.len() {
        return Err(Error::damaged(path, "the table of sections does not fit the file"));
    }
    Ok(table)
}

/// Checks all sections of a `table` that [`read_table`] has accepted, and the padding between them.
pub(crate) fn verify_sections(
    path: &Path,
    bytes: &[u8],
    table: &[Entry],
    progress: &mut dyn FnMut(u64),
) -> Result<(), Error> {
    let mut end = layout::table_bytes(table.len()).end;
    for entry in table {
        if bytes[end..entry.bytes().start].iter().any(|&byte| byte != 0) {
            return Err(damaged_section(path, entry.name(), "follows padding that is not zero"));
        }
        let mut hasher = Xxh3::new();
        for piece in bytes[entry.bytes()].chunks(PIECE_LEN) {
            hasher.update(piece);
            progress(piece.len() as u64);
        }
        compare(path, entry, hasher.digest())?;
        end = entry.bytes().end;
    }
    Ok(())
}

pub(crate) fn check_section(path: &Path, bytes: &[u8], entry: &Entry) -> Result<(), Error> {
    compare(path, entry, checksum(&bytes[entry.bytes()]))
}

fn compare(path: &Path, entry: &Entry, checksum: u64) -> Result<(), Error> {
    if checksum == entry.checksum {
        Ok(())
    } else {
        Err(damaged_section(path, entry.name(), "fails its checksum"))
    }
}

pub(crate) fn damaged_section(path: &Path, name: &[u8], how: &str) -> Error {
    Error::damaged(path, format!("section `{}` {how}", name.escape_ascii()))
}
