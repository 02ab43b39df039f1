//! CSV and TSV: a header, and rows whose cells may be quoted.
//!
//! csv-core cuts a row into cells, but takes any quoting without complaint, so that one stray quote would
//! silently swallow the rows after it. The quotes of a row are therefore checked first. A row that fails
//! is an error in CSV. In TSV it shows that the file has no quoting, as many have not.

mod header;

use std::collections::VecDeque;

use csv_core::ReadFieldResult;

use super::fields::Fields;
use super::{Reader, Record};
use crate::stream::Lines;
use crate::{Error, Format, ReadOptions, Summary, Warning};
use header::read_header;
pub(crate) use header::{DELIMITERS, Header, likely_names};

type Cells = Vec<Vec<u8>>;

pub(super) struct Rows {
    lines: Lines,
    /// An empty file has none.
    header: Option<Header>,
    splitter: csv_core::Reader,
    /// Whether quotes have turned out to be ordinary characters.
    is_literal: bool,
    /// Numbered lines that were taken for one row, and have to be read again as several.
    again: VecDeque<(u64, Vec<u8>)>,
}

impl Rows {
    pub(super) fn new(
        mut lines: Lines,
        format: Format,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let delimiters = if format == Format::Tsv { b"\t,;|" } else { &DELIMITERS };
        let header = read_header(&mut lines, delimiters, &Fields::new(options))?;
        let splitter = splitter(header.as_ref().map_or(b',', |header| header.delimiter));
        Ok(Self { lines, header, splitter, is_literal: false, again: VecDeque::new() })
    }

    /// The next row and its first line.
    fn next_row(
        &mut self,
        delimiter: u8,
        width: usize,
        summary: &mut Summary,
    ) -> Result<Option<(u64, Cells)>, Error> {
        let literally = |line: &[u8]| split_literally(line, delimiter);
        let is_again = !self.again.is_empty();
        let (first_line, mut row) = match self.again.pop_front() {
            Some(line) => line,
            None if self.lines.advance()? => (self.lines.number(), self.lines.line().to_vec()),
            None => return Ok(None),
        };
        if self.is_literal || !row.contains(&b'"') {
            return Ok(Some((first_line, literally(&row))));
        }

        // A line that is read again stands alone, so that no line is read more than twice.
        let mut quotes = Quotes::AtCellStart.after(&row, delimiter);
        while quotes == Quotes::Open && !is_again {
            row.extend(self.lines.end());
            if !self.lines.advance_to_any()? {
                break;
            }
            self.lines.make_room(&mut row)?;
            row.extend(self.lines.line());
            quotes = quotes.after(self.lines.line(), delimiter);
        }
        if !matches!(quotes, Quotes::Open | Quotes::Stray) {
            let cells = split(&mut self.splitter, &row);
            if delimiter != b'\t' || cells.len() == width {
                let has_many_lines = self.lines.number() > first_line;
                if delimiter == b'\t' && has_many_lines && are_rows(&row, width) {
                    let path = self.lines.path().to_owned();
                    summary.warn(Warning::QuotedRows { path, line: first_line });
                }
                return Ok(Some((first_line, cells)));
            }
        }

        // The quotes are wrong. In TSV they were ordinary characters, and in CSV this line is broken.
        if !is_again {
            self.again = (first_line..).zip(lines_of(&row)).collect();
        }
        if delimiter == b'\t' {
            self.is_literal = true;
            return self.next_row(delimiter, width, summary);
        } else if !is_again {
            self.again.pop_front();
            // The line with the stray quote may start a sound row of several lines.
            if quotes == Quotes::Stray && self.again.pop_back().is_some() {
                self.lines.put_back();
            }
        }
        Err(Error::record(
            self.lines.path(),
            first_line,
            "a quoted cell does not end with its quote",
        ))
    }
}

impl Reader for Rows {
    fn next(&mut self, summary: &mut Summary) -> Result<Option<Record>, Error> {
        let Some((delimiter, width)) =
            self.header.as_ref().map(|header| (header.delimiter, header.names.len()))
        else {
            return Ok(None);
        };
        while let (Some((place, cells)), Some(header)) =
            (self.next_row(delimiter, width, summary)?, &self.header)
        {
            let is_blank =
                |cells: &[Vec<u8>]| cells.iter().all(|cell| cell.trim_ascii().is_empty());
            // Spreadsheets leave rows of empty cells, and `cat` repeats the header.
            if is_blank(&cells) || (width > 1 && cells == header.names) {
                continue;
            }
            let texts: Option<Vec<&[u8]>> = header
                .text_columns
                .iter()
                .map(|&column| cells.get(column).map(Vec::as_slice))
                .collect();
            // Empty cells at the end of a row may be left out, but a short last line without its end was cut.
            let is_cut =
                cells.len() < width && self.again.is_empty() && self.lines.end().is_empty();
            let Some(texts) = texts.filter(|_| !is_cut && cells.get(width..).is_none_or(is_blank))
            else {
                let problem =
                    format!("the row has {} cells, and the header has {width}", cells.len());
                return Err(Error::record(self.lines.path(), place, problem));
            };
            let id =
                header.id_column.and_then(|column| cells.get(column)).map(|id| id.trim_ascii());
            let id = id.filter(|id| !id.is_empty()).map(<[u8]>::to_vec);
            return Ok(Some(Record {
                id,
                place,
                content: texts.join(&b'\n'),
                ..Record::default()
            }));
        }
        Ok(None)
    }
}

/// The cells of `line`, if quotes are ordinary characters.
fn split_literally(line: &[u8], delimiter: u8) -> Cells {
    line.split(|&byte| byte == delimiter).map(<[u8]>::to_vec).collect()
}

/// Whether each line of `text` would be a whole row of TSV without quoting.
fn are_rows(text: &[u8], width: usize) -> bool {
    width > 1 && lines_of(text).all(|line| split_literally(&line, b'\t').len() == width)
}

/// Where a row stands with its quotes, by RFC 4180. A quote within an unquoted cell is ordinary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Quotes {
    AtCellStart,
    Unquoted,
    Open,
    /// After a quote that closes its cell, unless another follows.
    Closed,
    /// More than spaces has followed a closing quote.
    Stray,
}

impl Quotes {
    fn after(mut self, line: &[u8], delimiter: u8) -> Self {
        for &byte in line {
            self = match (self, byte) {
                (Self::Open, b'"') => Self::Closed,
                (Self::Open, _) | (Self::AtCellStart | Self::Closed, b'"') => Self::Open,
                _ if byte == delimiter => Self::AtCellStart,
                (Self::Closed, b' ') if delimiter != b'\t' => Self::Closed,
                (Self::Closed, _) => return Self::Stray,
                _ => Self::Unquoted,
            };
        }
        self
    }
}

fn splitter(delimiter: u8) -> csv_core::Reader {
    csv_core::ReaderBuilder::new().delimiter(delimiter).build()
}

/// The cells of one whole row, without their quotes.
fn split(splitter: &mut csv_core::Reader, mut row: &[u8]) -> Cells {
    splitter.reset();
    let (mut cells, mut cell, mut len) = (Vec::new(), vec![0; row.len() + 1], 0);
    loop {
        let (result, read, written) = splitter.read_field(row, &mut cell[len..]);
        (row, len) = (&row[read..], len + written);
        match result {
            ReadFieldResult::InputEmpty => {}
            ReadFieldResult::Field { .. } => cells.push(cell[..std::mem::take(&mut len)].to_vec()),
            ReadFieldResult::OutputFull | ReadFieldResult::End => return cells,
        }
    }
}

/// The lines of `row`, which end with LF, CRLF or CR.
fn lines_of(row: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let lines =
        row.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    lines.flat_map(|line| line.split(|&byte| byte == b'\r')).map(<[u8]>::to_vec)
}
