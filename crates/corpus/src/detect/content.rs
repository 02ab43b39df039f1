//! What the first bytes of a file say about its format.

use std::path::Path;

use super::foreign::{self, Foreign};
use super::{names, sequences};
use crate::records::delimited::{DELIMITERS, Header};
use crate::records::fields::{Fields, Kind, Value};
use crate::records::json::{Fault, Json, Scanner};
use crate::stream::{HEAD_LEN, Input, label, preview};
use crate::{Format, ReadOptions};

/// So many lines or records are looked at.
const SAMPLE_LEN: usize = 64;

#[derive(Debug)]
pub(super) enum Content {
    Records(Format),
    /// It can be read as records, but ordinary text or settings can look the same.
    Doubtful(Format),
    /// JSON without the wanted fields. A lone object is more likely settings than data.
    Fieldless {
        format: Format,
        problem: String,
        is_lone: bool,
    },
    Foreign(&'static Foreign),
    /// UTF-16 without a byte-order mark, by the name of its encoding.
    Utf16(&'static str),
    Unknown,
}

/// How far to look.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Head,
    /// To the end of the first JSON record, if that is further.
    FirstRecord,
}

pub(super) fn of(path: &Path, input: &mut Input, reach: Reach, options: &ReadOptions) -> Content {
    let head = input.peek(HEAD_LEN);
    if let Some(format) = binary_format(head) {
        return Content::Records(format);
    } else if let Some(found) = foreign::of(path, head) {
        return Content::Foreign(found);
    }
    let (encoding, is_whole) =
        (options.checked_encoding().unwrap_or_default(), head.len() < HEAD_LEN);
    let text = preview(head, encoding);
    let sample: Vec<&[u8]> = lines(&text).take(SAMPLE_LEN).collect();
    if let Some(encoding) = unmarked_utf16(&text) {
        return Content::Utf16(encoding);
    } else if let Some(found) = sequences::content(&sample, is_whole) {
        return found;
    } else if !matches!(sample.first(), Some([b'{' | b'[', ..])) {
        return table_format(path, sample.first().copied(), options)
            .map_or(Content::Unknown, Content::Records);
    }

    // A record that takes more than half of the limit could not be held beside its document anyway.
    let max_len = if reach == Reach::Head { 0 } else { (options.max_len / 2) as usize };
    let mut len = HEAD_LEN;
    loop {
        let head = input.peek(len);
        match json(&preview(head, encoding), head.len() < len, path, options) {
            Some(content) => return content,
            None if len >= max_len => return Content::Unknown,
            None => len = max_len.min(2 * len),
        }
    }
}

/// The lines of `text` that are not blank, without the spaces around them.
pub(super) fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = text.split(|&byte| byte == b'\n' || byte == b'\r');
    lines.map(<[u8]>::trim_ascii).filter(|line| !line.is_empty())
}

fn binary_format(head: &[u8]) -> Option<Format> {
    match head {
        // A text may start with the name of a protein, but not with a page header or a footer after it.
        [b'P', b'A', b'R', b'1', next, ..]
            if next.is_ascii_control() && !next.is_ascii_whitespace() =>
        {
            Some(Format::Parquet)
        }
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, 0, ..] => Some(Format::Arrow),
        // An Arrow stream has no magic number: a mark, a length that is a multiple of 8, and a short offset.
        [0xff, 0xff, 0xff, 0xff, low, _, _, 0, 4..=64, 0, 0, 0, ..] if low % 8 == 0 => {
            Some(Format::Arrow)
        }
        [b'B', b'A', b'M', 1, ..] => Some(Format::Bam),
        _ => None,
    }
}

/// The encoding, if nearly all of `head` is ASCII with a zero byte beside each character.
fn unmarked_utf16(head: &[u8]) -> Option<&'static str> {
    let units = head[..head.len().min(1024)].as_chunks::<2>().0;
    let is_mostly_ascii = |read: fn([u8; 2]) -> u16| {
        let is_ascii = |unit: &&[u8; 2]| matches!(read(**unit), 9 | 10 | 13 | 32..=126);
        units.len() >= 2 && 10 * units.iter().filter(is_ascii).count() >= 8 * units.len()
    };
    let little = is_mostly_ascii(u16::from_le_bytes).then_some("utf-16le");
    little.or_else(|| is_mostly_ascii(u16::from_be_bytes).then_some("utf-16be"))
}

/// CSV and TSV are records only if the user has named fields, and then their header has them.
fn table_format(path: &Path, first_line: Option<&[u8]>, options: &ReadOptions) -> Option<Format> {
    if !options.names_fields() {
        return None;
    }
    let is_named_tsv = names::format(path) == Some(Format::Tsv);
    let header = Header::find(first_line?, &DELIMITERS, &Fields::new(options))?;
    let format = if header.delimiter == b'\t' || is_named_tsv { Format::Tsv } else { Format::Csv };
    // One word on the first line makes no table, except where there is no name to go by.
    (first_line?.contains(&header.delimiter) || path == label(Path::new("-"))).then_some(format)
}

/// What the JSON at the start of `text` holds, or `None` if `text` ends within the first record.
fn json(text: &[u8], is_whole: bool, path: &Path, options: &ReadOptions) -> Option<Content> {
    let (first_line, more_lines) = (lines(text).next()?, lines(text).nth(1).is_some());
    let is_one_line = |value: &[u8]| value.len() == first_line.len();
    // In JSON Lines an array is one record, such as a list of messages.
    let is_line_of_many = names::format(path) == Some(Format::Jsonl)
        && more_lines
        && Scanner::new(text).value().is_ok_and(is_one_line);
    let mut scanner = Scanner::new(text);
    let is_array = !is_line_of_many && scanner.eat(b'[');
    let first = match scanner.value() {
        Err(Fault::Cut) if !is_whole => return None,
        Ok(first) if matches!(Json(first).kind(), Kind::Object | Kind::List | Kind::String) => {
            first
        }
        // JSON Lines whose first line is broken.
        Err(_)
            if first_line.starts_with(b"{\"")
                && lines(text).nth(1).is_some_and(|line| line.starts_with(b"{\"")) =>
        {
            let problem = "its first line is not valid JSON".to_owned();
            return Some(Content::Fieldless { format: Format::Jsonl, problem, is_lone: false });
        }
        _ => return Some(Content::Unknown),
    };
    let is_jsonl = !is_array && is_one_line(first);

    // Only more of the same may follow. In JSON Lines the next line may be broken, as the reader will say.
    let mut records = vec![first];
    while records.len() < SAMPLE_LEN {
        let is_in_array = is_array && scanner.eat(b',');
        let has_ended = !is_in_array && (!is_array || scanner.eat(b']'));
        match scanner.peek() {
            Some(_) if is_in_array => {}
            Some(b'{') if has_ended && !is_array => {}
            Some(b'[' | b'{') if has_ended => break,
            Some(_) if !is_jsonl => return Some(Content::Unknown),
            _ => break,
        }
        let Ok(next) = scanner.value() else { break };
        records.push(next);
    }

    let format = if is_jsonl { Format::Jsonl } else { Format::Json };
    let is_lone = !is_array && records.len() == 1 && !(is_jsonl && more_lines);
    let mut fields = Fields::new(options);
    let Err(miss) = fields.record(Json(first), 1) else {
        return Some(if Json(first).kind() == Kind::String {
            Content::Doubtful(format)
        } else if is_lone && !is_jsonl && !options.names_fields() {
            Content::Fieldless { format, problem: "it is a single JSON object".to_owned(), is_lone }
        } else {
            Content::Records(format)
        });
    };
    if records[1..].iter().any(|&record| fields.record(Json(record), 1).is_ok()) {
        return Some(Content::Records(format));
    }
    Some(Content::Fieldless { format, problem: miss.into_problem(), is_lone })
}
