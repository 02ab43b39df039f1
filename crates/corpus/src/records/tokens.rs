//! Files of raw, little-endian token ids.
//!
//! Nothing in such a file says what it is, so its first bytes are checked for the usual slips: text, a header, or
//! ids of another width.

use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::{Reader, Record};
use crate::error::damage;
use crate::limits::grow;
use crate::portion::Bookmark;
use crate::stream::Input;
use crate::{Error, ReadOptions, Summary, Warning};

/// So many bytes are looked at, and with fewer than the least there is no verdict.
const SAMPLE_LEN: usize = 1 << 12;
const MIN_SAMPLE_LEN: usize = 64;
/// No vocabulary has so many tokens that the upper half of a 32-bit id reaches this.
const MAX_UPPER_HALF: u32 = 32;
const NUMPY_MAGIC: &[u8] = b"\x93NUMPY";
/// The shards of llm.c and its descendants start with one of these numbers, in a header of this length.
const SHARD_MAGICS: [(u32, usize); 2] = [(20_240_520, 2), (20_240_801, 4)];
const SHARD_HEADER_LEN: usize = 1024;

/// The ids of `width` bytes in `bytes`.
pub(crate) fn ids(bytes: &[u8], width: usize) -> impl Iterator<Item = u32> {
    bytes
        .chunks_exact(width)
        .map(|id| id.iter().rev().fold(0, |sum, &byte| sum << 8 | u32::from(byte)))
}

pub(super) struct TokenIds {
    path: PathBuf,
    input: Input,
    width: usize,
    separator: Option<u32>,
    limit: u64,
    looks_wider: bool,
    has_met_separator: bool,
    /// The number of documents so far.
    number: u64,
}

impl TokenIds {
    pub(super) fn new(
        path: &Path,
        mut input: Input,
        width: usize,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let unsupported = |what, cure| Error::Unsupported { path: path.to_owned(), what, cure };
        let head = input.peek(SAMPLE_LEN);
        let is_text = head.len() >= MIN_SAMPLE_LEN
            && head.iter().all(|&byte| byte >= b' ' || byte.is_ascii_whitespace())
            && Encoding::utf8_valid_up_to(head) + char::MAX_LEN_UTF8 > head.len();
        if is_text || head.starts_with(b"MMIDIDX\0") {
            return Err(unsupported(
                "text or a table of offsets in place of token ids",
                "leave it out, or give text to a tokenizer",
            ));
        }
        let Some(header_len) = header_len(head, width) else {
            let cure =
                "choose the format of its width, or save it with `.astype('<u4').tofile(path)`";
            return Err(unsupported("an array of another type than these token ids", cure));
        };
        io::copy(&mut input.by_ref().take(header_len as u64), &mut io::sink())
            .map_err(Error::io(path))?;

        // Read at half their width, every second id is an upper half.
        let sample: Vec<u32> = ids(input.peek(SAMPLE_LEN), width).collect();
        let upper_half_bound = if width == 2 { MAX_UPPER_HALF } else { 1 };
        let is_small = |&id: &u32| id < upper_half_bound;
        let looks_wider = sample.len() * width >= MIN_SAMPLE_LEN
            && sample.iter().skip(1).step_by(2).all(is_small)
            && !sample.iter().all(is_small);
        let (path, separator, limit) = (path.to_owned(), options.separator, options.max_len);
        Ok(Self {
            path,
            input,
            width,
            separator,
            limit,
            looks_wider,
            has_met_separator: false,
            number: 0,
        })
    }

    /// The ids up to the next separator. Several in a row, as padding has them, make no empty documents.
    fn read_document(&mut self) -> io::Result<Vec<u8>> {
        let (mut content, width) = (Vec::new(), self.width);
        while self.input.peek(width).len() == width {
            let bytes = self.input.fill_buf()?;
            let end = self
                .separator
                .and_then(|separator| ids(bytes, width).position(|id| id == separator));
            let len = end.unwrap_or(bytes.len() / width) * width;
            grow(&mut content, len, self.limit)?;
            content.extend_from_slice(&bytes[..len]);
            self.input.consume(len + end.map_or(0, |_| width));
            self.has_met_separator |= end.is_some();
            if end.is_some() && !content.is_empty() {
                return Ok(content);
            }
        }
        self.input.take_failure()?;
        if !self.input.fill_buf()?.is_empty() {
            return Err(damage(format!(
                "it ends within an id of {width} bytes, so it is cut short or has ids of another width"
            )));
        }
        Ok(content)
    }
}

impl Reader for TokenIds {
    fn bookmark(&mut self) -> Option<Bookmark> {
        Some(Bookmark { offset: self.input.offset(), number: self.number })
    }

    fn resume(&mut self, bookmark: Bookmark) -> Result<(), Error> {
        self.number = bookmark.number;
        self.input.skip_to(bookmark.offset).map_err(Error::io(&self.path))
    }

    fn next(&mut self, summary: &mut Summary) -> Result<Option<Record>, Error> {
        if std::mem::take(&mut self.looks_wider) {
            summary
                .warn(Warning::WiderIds { path: self.path.clone(), bits: 16 * self.width as u32 });
        }
        let content = self
            .read_document()
            .map_err(|cause| Error::io_at(&self.path, Some(self.number + 1), cause))?;
        if content.is_empty() {
            if let Some(separator) =
                self.separator.filter(|_| self.number > 0 && !self.has_met_separator)
            {
                summary.warn(Warning::NoSeparator { path: self.path.clone(), separator });
            }
            return Ok(None);
        }
        self.number += 1;
        Ok(Some(Record {
            place: self.number,
            is_whole_file: self.separator.is_none(),
            content,
            ..Record::default()
        }))
    }
}

/// The length of the header that `head` starts with, unless that tells of something else than ids of this `width`.
fn header_len(head: &[u8], width: usize) -> Option<usize> {
    if let Some(&(_, its_width)) =
        SHARD_MAGICS.iter().find(|(magic, _)| head.starts_with(&magic.to_le_bytes()))
    {
        return (its_width == width).then_some(SHARD_HEADER_LEN);
    }
    let Some([version, _, rest @ ..]) = head.strip_prefix(NUMPY_MAGIC) else { return Some(0) };
    // The length of a description follows the version, and then that description as a Python dictionary.
    let len_width = if *version == 1 { 2 } else { 4 };
    let len = ids(rest, len_width).next()? as usize;
    let description = String::from_utf8_lossy(rest[len_width..].get(..len)?);
    let has_type =
        ['u', 'i'].iter().any(|sign| description.contains(&format!("'descr': '<{sign}{width}'")));
    (has_type && description.contains("'fortran_order': False"))
        .then_some(NUMPY_MAGIC.len() + 2 + len_width + len)
}
