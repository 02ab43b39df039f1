//! Results on standard output, as tab-separated rows or JSON Lines.

use std::io::{self, Write};

use anyhow::{Context, Result};
use serde_json::ser::Formatter;

use crate::escape::{escape, hex_digits};

const BUFFER_LEN: usize = 1 << 16;
const FAILURE: &str = "cannot write to standard output";

/// The value in one column.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Cell<'a> {
    Number(u64),
    /// A probability or a fraction. A row has six significant digits of it.
    Share(f64),
    /// Token ids, with spaces between them.
    Ids(&'a [u32]),
    /// An empty column, which is null in JSON.
    Missing,
    /// Any bytes.
    Text(&'a [u8]),
    /// Any number of items. Each takes a column, with colons between its own cells.
    List(&'a [&'a [(&'a str, Cell<'a>)]]),
}

#[derive(Debug)]
pub(crate) struct Output {
    is_json: bool,
    buffer: Vec<u8>,
}

impl Output {
    pub(crate) fn new(is_json: bool) -> Self {
        Self { is_json, buffer: Vec::new() }
    }

    pub(crate) fn is_json(&self) -> bool {
        self.is_json
    }

    /// Prints one result. The names of the columns show in JSON only.
    #[inline]
    pub(crate) fn row(&mut self, cells: &[(&str, Cell<'_>)]) -> Result<()> {
        if self.is_json {
            put_object(cells, &mut self.buffer)?;
        } else {
            put_row(cells, b'\t', &mut self.buffer);
        }
        self.buffer.push(b'\n');
        if self.buffer.len() >= BUFFER_LEN { self.flush() } else { Ok(()) }
    }

    /// Prints `bytes` as they are.
    pub(crate) fn raw(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).context(FAILURE)
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        Write::flush(self).context(FAILURE)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.len() >= BUFFER_LEN {
            Write::flush(self)?;
            return io::stdout().write_all(bytes).map(|()| bytes.len());
        }
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() >= BUFFER_LEN {
            Write::flush(self)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(&self.buffer).and_then(|()| stdout.flush());
        self.buffer.clear();
        written
    }
}

/// Appends one result as a line of JSON.
pub(crate) fn put_json_row(cells: &[(&str, Cell<'_>)], out: &mut Vec<u8>) {
    put_object(cells, out).expect("a vector takes all that is written");
    out.push(b'\n');
}

fn put_row(cells: &[(&str, Cell<'_>)], divider: u8, out: &mut Vec<u8>) {
    for (column, &(_, cell)) in cells.iter().enumerate() {
        if column > 0 && !matches!(cell, Cell::List(_)) {
            out.push(divider);
        }
        match cell {
            Cell::Number(number) => out.extend(itoa::Buffer::new().format(number).as_bytes()),
            Cell::Share(share) => {
                out.extend(format!("{share:.5e}").parse().unwrap_or(share).to_string().bytes())
            }
            Cell::Ids(ids) => put_ids(ids, b' ', out),
            Cell::Missing => {}
            Cell::Text(bytes) => escape(bytes, out),
            Cell::List(items) => {
                for item in items {
                    out.push(divider);
                    put_row(item, b':', out);
                }
            }
        }
    }
}

fn put_ids(ids: &[u32], divider: u8, out: &mut Vec<u8>) {
    for (number, &id) in ids.iter().enumerate() {
        out.extend((number > 0).then_some(divider));
        out.extend(itoa::Buffer::new().format(id).as_bytes());
    }
}

/// A JSON string cannot hold invalid UTF-8, so such bytes are also given in the field `NAME_hex`.
fn put_object(cells: &[(&str, Cell<'_>)], out: &mut Vec<u8>) -> io::Result<()> {
    for (column, &(name, cell)) in cells.iter().enumerate() {
        write!(out, "{}\"{name}\":", if column == 0 { '{' } else { ',' })?;
        match cell {
            Cell::Number(number) => write!(out, "{number}")?,
            Cell::Share(share) => serde_json::to_writer(&mut *out, &share)?,
            Cell::Ids(ids) => {
                out.push(b'[');
                put_ids(ids, b',', out);
                out.push(b']');
            }
            Cell::Missing => out.extend(b"null"),
            Cell::List(items) => {
                out.push(b'[');
                for (number, item) in items.iter().enumerate() {
                    out.extend((number > 0).then_some(b','));
                    put_object(item, out)?;
                }
                out.push(b']');
            }
            Cell::Text(bytes) => {
                put_string(&String::from_utf8_lossy(bytes), out)?;
                if str::from_utf8(bytes).is_err() {
                    write!(out, ",\"{name}_hex\":\"")?;
                    out.extend(bytes.iter().copied().flat_map(hex_digits).chain([b'"']));
                }
            }
        }
    }
    out.write_all(b"}")
}

fn put_string(text: &str, out: &mut Vec<u8>) -> io::Result<()> {
    let mut serializer = serde_json::Serializer::with_formatter(out, WithoutControls);
    Ok(serde::Serialize::serialize(text, &mut serializer)?)
}

/// Also escapes the control characters that JSON allows but a terminal obeys.
struct WithoutControls;

impl Formatter for WithoutControls {
    fn write_string_fragment<W>(&mut self, out: &mut W, mut text: &str) -> io::Result<()>
    where
        W: Write + ?Sized,
    {
        while let Some((at, control)) = text.char_indices().find(|(_, found)| found.is_control()) {
            write!(out, "{}\\u{:04x}", &text[..at], u32::from(control))?;
            text = &text[at + control.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }
}
