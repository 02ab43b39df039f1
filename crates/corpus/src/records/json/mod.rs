//! JSON records: one on each line, or the items of an array, or values in any layout.

mod syntax;
mod value;

use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::fields::{Fields, Miss};
use super::{Reader, Record};
use crate::limits::grow;
use crate::stream::{Input, Lines};
use crate::{Error, ReadOptions, Summary};
pub(crate) use syntax::{Fault, Scanner};
pub(crate) use value::Json;

/// The record in `bytes`, or what is wrong with that `subject`.
fn parse(bytes: &[u8], subject: &str, fields: &mut Fields, place: u64) -> Result<Record, String> {
    fields.record(value_in(bytes, subject)?, place).map_err(Miss::into_problem)
}

/// Likewise for the one value in `bytes`.
pub(crate) fn value_in<'a>(bytes: &'a [u8], subject: &str) -> Result<Json<'a>, String> {
    if Encoding::utf8_valid_up_to(bytes) < bytes.len() {
        return Err(format!("{subject} is not UTF-8, and no other encoding was named"));
    }
    let mut scanner = Scanner::new(bytes);
    let value = scanner.value().map_err(|fault| fault.describe(subject))?;
    if scanner.peek().is_some() {
        return Err(scanner.expected("nothing more").describe(subject));
    }
    Ok(Json(value))
}

pub(super) struct JsonLines {
    lines: Lines,
    fields: Fields,
}

impl JsonLines {
    pub(super) fn new(lines: Lines, options: &ReadOptions) -> Self {
        Self { lines, fields: Fields::new(options) }
    }
}

impl Reader for JsonLines {
    fn lines(&mut self) -> Option<&mut Lines> {
        Some(&mut self.lines)
    }

    fn next(&mut self, summary: &mut Summary) -> Result<Option<Record>, Error> {
        let Self { lines, fields } = self;
        if !lines.advance()? {
            fields.report(lines.path(), summary);
            return Ok(None);
        }
        let record = parse(lines.trimmed(), "the line", fields, lines.number());
        record.map(Some).map_err(|problem| lines.broken(problem))
    }
}

/// Values one after another, of which an array stands for its items. It holds one record at a time.
pub(crate) struct JsonValues {
    path: PathBuf,
    source: Input,
    fields: Fields,
    limit: u64,
    is_in_array: bool,
    /// The line that the source stands in, and the first line and the number of the last record. All count from 1.
    line: u64,
    first_line: u64,
    number: u64,
    record: Vec<u8>,
}

impl JsonValues {
    pub(crate) fn new(path: &Path, source: Input, options: &ReadOptions) -> Self {
        let (path, fields, limit) = (path.to_owned(), Fields::new(options), options.max_len);
        Self {
            path,
            source,
            fields,
            limit,
            is_in_array: false,
            line: 1,
            first_line: 1,
            number: 0,
            record: Vec::new(),
        }
    }

    /// Moves to the next record, and hands each byte before it to `pass`. Returns false at the end.
    pub(crate) fn advance(&mut self, pass: &mut dyn FnMut(u8)) -> Result<bool, Error> {
        let has_record = self.find_record(pass).map_err(|cause| self.unreadable(cause))?;
        if has_record {
            (self.first_line, self.number) = (self.line, self.number + 1);
            self.read_record().map_err(|cause| self.unreadable(cause))?;
        }
        Ok(has_record)
    }

    /// The bytes of the current record.
    pub(crate) fn record(&self) -> &[u8] {
        &self.record
    }

    fn find_record(&mut self, pass: &mut dyn FnMut(u8)) -> io::Result<bool> {
        while let Some(&byte) = self.source.fill_buf()?.first() {
            match byte {
                b'[' if !self.is_in_array => self.is_in_array = true,
                b']' if self.is_in_array => self.is_in_array = false,
                b'\n' => self.line += 1,
                b',' | b' ' | b'\t' | b'\r' => {}
                _ => return Ok(true),
            }
            pass(byte);
            self.source.consume(1);
        }
        Ok(false)
    }

    /// Reads the record that starts here, as far as its brackets and quotes say. It is checked afterwards.
    fn read_record(&mut self) -> io::Result<()> {
        let mut framer = Framer::default();
        self.record.clear();
        loop {
            let bytes = self.source.fill_buf()?;
            let end = if bytes.is_empty() { Some(0) } else { framer.find_end(bytes) };
            let len = end.unwrap_or(bytes.len());
            grow(&mut self.record, len, self.limit)?;
            self.record.extend_from_slice(&bytes[..len]);
            self.source.consume(len);
            if end.is_some() {
                self.line += memchr::memchr_iter(b'\n', &self.record).count() as u64;
                return Ok(());
            }
        }
    }

    fn unreadable(&self, cause: io::Error) -> Error {
        Error::io_at(&self.path, Some(self.line), cause)
    }
}

impl Reader for JsonValues {
    fn next(&mut self, summary: &mut Summary) -> Result<Option<Record>, Error> {
        if !self.advance(&mut drop)? {
            if std::mem::take(&mut self.is_in_array) {
                return Err(Error::record(
                    &self.path,
                    self.line,
                    "the JSON array is cut short before its `]`",
                ));
            }
            self.fields.report(&self.path, summary);
            return Ok(None);
        }
        let (first_line, subject) = (self.first_line, "the record");
        parse(&self.record, subject, &mut self.fields, self.number).map(Some).map_err(|problem| {
            // A record that is cut short and its array are one fault.
            self.is_in_array &= !self.source.peek(1).is_empty();
            let end = if self.line > first_line {
                format!(", which ends in line {}", self.line)
            } else {
                String::new()
            };
            Error::record(
                &self.path,
                first_line,
                format!("in record {}{end}, {problem}", self.number),
            )
        })
    }
}

/// Finds the end of a value that comes in pieces.
#[derive(Debug, Default)]
struct Framer {
    depth: usize,
    is_begun: bool,
    is_in_string: bool,
    is_escaped: bool,
}

impl Framer {
    /// The length of the value's last piece, if `bytes` start with that.
    fn find_end(&mut self, bytes: &[u8]) -> Option<usize> {
        let mut at = 0;
        loop {
            if self.is_in_string && !self.is_escaped {
                at += memchr::memchr2(b'"', b'\\', &bytes[at..])?;
            }
            let byte = *bytes.get(at)?;
            let is_bare = self.is_begun && self.depth == 0 && !self.is_in_string;
            if is_bare && (byte.is_ascii_whitespace() || b",]{[\"".contains(&byte)) {
                return Some(at);
            }
            (at, self.is_begun) = (at + 1, true);
            match byte {
                _ if self.is_escaped => self.is_escaped = false,
                b'\\' => self.is_escaped = self.is_in_string,
                b'"' => self.is_in_string = !self.is_in_string,
                b'{' | b'[' => self.depth += 1,
                b'}' | b']' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            if self.depth == 0 && !self.is_in_string && b"\"}]".contains(&byte) {
                return Some(at);
            }
        }
    }
}
