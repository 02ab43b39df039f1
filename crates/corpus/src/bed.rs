//! The intervals in a BED file.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use crate::stream::{Input, Lines, decode, decompress_fully, label};
use crate::{Error, ReadOptions};

/// A line of BED12 with thousands of blocks stays far below this.
const MAX_LINE_LEN: u64 = 1 << 24;

/// One line of a BED file. Every method takes O(1) time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Interval {
    document: Vec<u8>,
    range: Range<u64>,
    strand: Option<char>,
    line: u64,
}

impl Interval {
    /// The name of the sequence.
    pub fn document(&self) -> &[u8] {
        &self.document
    }

    /// Its offsets, 0-based and half-open. It does not end before it starts.
    pub fn range(&self) -> Range<u64> {
        self.range.clone()
    }

    /// The sixth column, if there is one: `+`, `-` or `.`.
    pub fn strand(&self) -> Option<char> {
        self.strand
    }

    /// The number of its line, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }
}

/// An iterator over the intervals in a BED file, which may be compressed. It streams, passes over comments and the
/// lines for genome browsers, and ends after its first error.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("sites.bed");
/// std::fs::write(&path, "track name=sites\nchr1\t10\t33\tguide\t0\t-\n")?;
/// let site = tersa_corpus::Intervals::open(&path)?.next().unwrap()?;
/// assert_eq!((site.document(), site.range(), site.strand()), (&b"chr1"[..], 10..33, Some('-')));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Intervals(Option<Lines>);

impl Intervals {
    /// Opens the file at `path`, or standard input if that is `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, label) = (path.as_ref(), label(path.as_ref()));
        let input = Input::open(path, ReadOptions::new().max_buffer).map_err(Error::io(label))?;
        Ok(Self(Some(Lines::new(label, decode(decompress_fully(input), None), MAX_LINE_LEN))))
    }

    fn read(&mut self) -> Result<Option<Interval>, Error> {
        let Some(lines) = &mut self.0 else { return Ok(None) };
        while lines.advance()? {
            let line = lines.trimmed();
            let first_word = line.split(u8::is_ascii_whitespace).next().unwrap_or_default();
            match parse(line, lines.number()) {
                _ if line.starts_with(b"#") => {}
                Ok(interval) => return Ok(Some(interval)),
                Err(_) if first_word == b"track" || first_word == b"browser" => {}
                Err(problem) => return Err(lines.broken(problem)),
            }
        }
        Ok(None)
    }
}

fn parse(line: &[u8], number: u64) -> Result<Interval, &'static str> {
    // A name may have spaces if tabs divide the columns.
    let columns: Vec<&[u8]> = match line.contains(&b'\t') {
        true => line.split(|&byte| byte == b'\t').map(<[u8]>::trim_ascii).collect(),
        false => line.split(|&byte| byte == b' ').filter(|column| !column.is_empty()).collect(),
    };
    let offset = |column: usize| str::from_utf8(columns.get(column)?).ok()?.parse::<u64>().ok();
    let (Some(start), Some(end)) = (offset(1), offset(2)) else {
        return Err(
            "a line of BED needs a name, a start and an end, with tabs between them, and a heading needs a `#`",
        );
    };
    if end < start {
        return Err("the interval ends before it starts");
    }
    let strand = match columns.get(5) {
        None | Some([]) => None,
        Some(&&[sign @ (b'+' | b'-' | b'.')]) => Some(char::from(sign)),
        Some(_) => return Err("the sixth column of BED is the strand: `+`, `-` or `.`"),
    };
    Ok(Interval { document: columns[0].to_vec(), range: start..end, strand, line: number })
}

impl Iterator for Intervals {
    type Item = Result<Interval, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().inspect_err(|_| self.0 = None).transpose()
    }
}

impl fmt::Debug for Intervals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Intervals").finish_non_exhaustive()
    }
}
