//! Finding the header of a table, and the wanted fields in it.

use super::{Cells, split, splitter};
use crate::Error;
use crate::records::fields::{Fields, no_field};
use crate::stream::Lines;

pub(crate) const DELIMITERS: [u8; 4] = *b",\t;|";
/// The header may come after a title and notes, but within this many lines.
const MAX_HEADER_LINE: usize = 50;

/// Where the wanted fields stand in a row.
#[derive(Debug)]
pub(crate) struct Header {
    pub(crate) delimiter: u8,
    pub(super) names: Cells,
    pub(super) text_columns: Vec<usize>,
    pub(super) id_column: Option<usize>,
}

impl Header {
    /// The header in `line`, if under one of the `delimiters` it has all `fields`.
    pub(crate) fn find(line: &[u8], delimiters: &[u8], fields: &Fields) -> Option<Self> {
        delimiters.iter().find_map(|&delimiter| {
            let names = split(&mut splitter(delimiter), line);
            let text_columns =
                fields.paths.iter().map(|path| column(&names, path)).collect::<Option<_>>()?;
            let id_column = column(&names, &fields.id);
            (id_column.is_some() || !fields.requires_id).then_some(Self {
                delimiter,
                names,
                text_columns,
                id_column,
            })
        })
    }
}

/// The cells of `line` under the delimiter that gives the most.
pub(crate) fn likely_names(line: &[u8]) -> Vec<String> {
    let splits = DELIMITERS.map(|delimiter| split(&mut splitter(delimiter), line));
    let names = splits.into_iter().max_by_key(Vec::len).unwrap_or_default();
    names.iter().map(|name| String::from_utf8_lossy(name.trim_ascii()).into_owned()).collect()
}

/// The column called `name`, or else the one that is so called in another case.
fn column(names: &Cells, name: &str) -> Option<usize> {
    let bare = || names.iter().map(|cell| cell.strip_prefix(b"#").unwrap_or(cell).trim_ascii());
    (names.iter().position(|cell| cell == name.as_bytes()))
        .or_else(|| bare().position(|cell| cell.eq_ignore_ascii_case(name.as_bytes())))
}

/// Moves to the header: the first line that has all `fields` and is wider than every line above it. A line that is
/// no wider is a row that happens to hold those words. An empty file has no header.
pub(super) fn read_header(
    lines: &mut Lines,
    delimiters: &[u8],
    fields: &Fields,
) -> Result<Option<Header>, Error> {
    let mut first_row: Vec<String> = Vec::new();
    let mut widest = 0;
    for _ in 0..MAX_HEADER_LINE {
        if !lines.advance()? {
            break;
        }
        let mut names = likely_names(lines.line());
        names.retain(|name| !name.is_empty());
        if let Some(header) =
            Header::find(lines.line(), delimiters, fields).filter(|_| names.len() > widest)
        {
            return Ok(Some(header));
        } else if lines.trimmed().starts_with(b"#") || lines.trimmed().starts_with(b"sep=") {
            continue;
        }
        widest = widest.max(names.len());
        if first_row.len() < 2 && names.len() > first_row.len() {
            first_row = names;
        }
    }
    if first_row.is_empty() {
        return Ok(None);
    }
    let mut wanted = fields.paths.iter().chain(fields.requires_id.then_some(&fields.id));
    let missing = wanted.find(|path| !first_row.contains(path)).unwrap_or(&fields.paths[0]);
    Err(Error::NoField { path: lines.path().to_owned(), problem: no_field(missing, first_row) })
}
