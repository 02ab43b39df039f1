//! Regions as samtools writes them.

use std::ops::Range;

use crate::{DocumentId, Error, Index};

/// A part of a document. Every method takes O(1) time.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Region {
    document: DocumentId,
    range: Range<u64>,
    is_cut: bool,
}

impl Region {
    /// The document.
    pub fn document(&self) -> DocumentId {
        self.document
    }

    /// Its offsets, 0-based and half-open. They lie within the document.
    pub fn range(&self) -> Range<u64> {
        self.range.clone()
    }

    /// Whether it was written to reach past the end of the document.
    pub fn is_cut(&self) -> bool {
        self.is_cut
    }
}

impl Index {
    /// The region that is written as `NAME`, `NAME:FROM` or `NAME:FROM-TO`, which count from 1 and include both ends.
    /// Numbers may have commas, or end in k, M or G. A name that has a colon may be put in braces. A binary search in each segment.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add_sequence("chr1", "GATTACA")?;
    /// let index = builder.finish()?;
    /// let region = index.region("chr1:2-4")?;
    /// assert_eq!(index.extract(region.document(), region.range())?, b"ATT");
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn region(&self, region: impl AsRef<[u8]>) -> Result<Region, Error> {
        let region = region.as_ref();
        let refuse =
            |problem: &str| Error::Region { region: region.to_vec(), problem: problem.to_owned() };
        let is_name = |name: &[u8]| self.documents_named(name).next().is_some();
        let (name, span) = match memchr::memrchr(b':', region) {
            _ if is_name(region) || region.ends_with(b"}") => (region, &b""[..]),
            Some(colon) => (&region[..colon], &region[colon + 1..]),
            None => (region, &b""[..]),
        };
        let name = match name {
            [b'{', inner @ .., b'}'] if !is_name(name) => inner,
            _ => name,
        };

        let mut named = self.documents_named(name);
        let Some(document) = named.next() else {
            let example = self
                .documents()
                .next()
                .map(|first| format!("; its names are such as `{}`", first.name().escape_ascii()));
            return Err(refuse(&format!(
                "names no document of the index{}",
                example.unwrap_or_default()
            )));
        };
        if named.next().is_some() {
            return Err(refuse("names several documents; build the index with names that differ"));
        }
        let (from, to) = parse_span(span)
            .ok_or_else(|| refuse("is no region; write NAME:FROM-TO, counting from 1"))?;
        if to.is_some_and(|to| to < from) {
            return Err(refuse("ends before it starts"));
        }
        let len = document.len();
        let is_cut = to.unwrap_or(from) > len && !span.is_empty();
        Ok(Region {
            document: document.id(),
            range: len.min(from - 1)..len.min(to.unwrap_or(len)),
            is_cut,
        })
    }
}

/// The first position, which is at least 1, and the last if it is given.
fn parse_span(span: &[u8]) -> Option<(u64, Option<u64>)> {
    let span = str::from_utf8(span).ok()?.replace(',', "");
    let (from, to) = span.split_once('-').unwrap_or((&span, ""));
    let from = if from.is_empty() { 1 } else { parse_number(from).filter(|&from| from > 0)? };
    Some((from, if to.is_empty() { None } else { Some(parse_number(to)?) }))
}

/// A whole number, or any number of thousands, millions or billions, such as `1.5M`.
fn parse_number(text: &str) -> Option<u64> {
    for (letters, unit) in [(['k', 'K'], 1e3), (['m', 'M'], 1e6), (['g', 'G'], 1e9)] {
        if let Some(number) = text.strip_suffix(letters) {
            return number
                .parse::<f64>()
                .ok()
                .filter(|number| *number >= 0.0)
                .map(|number| (number * unit).round() as u64);
        }
    }
    text.parse().ok()
}
