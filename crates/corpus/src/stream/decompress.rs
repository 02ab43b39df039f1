//! Compressed streams, known by their first bytes.

use std::io::{self, BufRead, ErrorKind, Read};
use std::sync::Arc;

use flate2::bufread::GzDecoder;

use super::zstd::Zstd;
use super::{Gauge, Input};
use crate::error::damage;
use crate::limits::TooLarge;

/// A download is sometimes compressed a second time on its way. More layers than this stay compressed.
pub(crate) const MAX_LAYERS: usize = 3;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Compression {
    pub(crate) fn of(input: &mut Input) -> Option<Self> {
        match input.peek(10) {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // A text may well start with `BZh`, so look for the mark of a block or of the end too.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest == b"1AY&SY" || rest == b"\x17rE8P\x90" =>
            {
                Some(Self::Bzip2)
            }
            _ => None,
        }
    }
}

pub(crate) fn is_compressed(input: &mut Input) -> bool {
    Compression::of(input).is_some()
}

/// The content of `input`, which may or may not be compressed.
pub(crate) fn decompress(mut input: Input) -> Input {
    match Compression::of(&mut input) {
        None => input,
        Some(Compression::Gzip) => input.through(|input| Named("gzip", Gzip::new(input))),
        Some(Compression::Zstd) => input.through(|input| Named("zstd", Zstd::new(input))),
        Some(Compression::Xz) => input.through(|input| Named("xz", Xz::new(input))),
        Some(Compression::Bzip2) => {
            input.through(|input| Named("bzip2", bzip2::bufread::MultiBzDecoder::new(input)))
        }
    }
}

/// Like [`decompress`], through several layers.
pub(crate) fn decompress_fully(mut input: Input) -> Input {
    for _ in 0..MAX_LAYERS {
        input = decompress(input);
    }
    input
}

/// Says in its errors which compression failed.
struct Named<R>(&'static str, R);

impl<R: Read> Read for Named<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.read(buffer).map_err(|cause| {
            if cause.raw_os_error().is_some() || cause.kind() == ErrorKind::FileTooLarge {
                return cause;
            }
            damage(format!("the {} data is damaged or cut short ({cause})", self.0))
        })
    }
}

/// The earlier output that a decompressor keeps. Its memory is touched only as output fills it, so a
/// short text may have any window.
pub(super) struct Window {
    len: u64,
    output_len: u64,
    gauge: Arc<Gauge>,
}

impl Window {
    pub(super) fn new(len: u64, input: &Input) -> Self {
        Self { len, output_len: 0, gauge: Arc::clone(input.gauge()) }
    }

    /// Accounts for `len` more bytes of output.
    pub(super) fn fill(&mut self, len: usize) -> io::Result<()> {
        let what = "the window of its compression";
        self.output_len += len as u64;
        let reserved = self.gauge.reserve(self.len.min(self.output_len), what);
        reserved
            .map_err(|_| TooLarge { what, needed: self.len, limit: self.gauge.max_buffer() }.into())
    }
}

/// Any number of gzip members, perhaps with zeros after them, as on a tape.
struct Gzip {
    /// There is none after the last.
    member: Option<GzDecoder<Input>>,
    /// Whether the member is a block of BGZF, and whether it has given no bytes so far.
    is_bgzf: bool,
    is_empty: bool,
}

impl Gzip {
    fn new(mut input: Input) -> Self {
        let is_bgzf = matches!(input.peek(14), [_, _, _, flags, .., b'B', b'C'] if flags & 4 != 0);
        Self { member: Some(GzDecoder::new(input)), is_bgzf, is_empty: true }
    }
}

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut member) = self.member.take() {
            let len = member.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                (self.member, self.is_empty) = (Some(member), false);
                return Ok(len);
            }
            let mut input = member.into_inner();
            while input.fill_buf()?.first() == Some(&0) {
                input.consume(1);
            }
            if !input.fill_buf()?.is_empty() {
                *self = Self::new(input);
            } else if self.is_bgzf && !self.is_empty {
                // BGZF ends with an empty block, since a cut between two blocks shows in no other way.
                input.gauge().note_missing_end_mark();
            }
        }
        Ok(0)
    }
}

struct Xz {
    decoder: lzma_rust2::XzReader<Input>,
    window: Window,
}

impl Xz {
    fn new(mut input: Input) -> Self {
        // The header of the first block follows that of the stream, and ends with the LZMA2 filter: its
        // number, the length of its properties, and the size of its dictionary as a tiny float.
        let head = input.peek(12 + 1024);
        let block_header =
            head.get(12).and_then(|&words| head.get(12..12 + 4 * usize::from(words)));
        let filter =
            block_header.and_then(|header| header.windows(3).rfind(|at| at[..2] == [0x21, 1]));
        let len =
            filter.map_or(0, |filter| (2 | u64::from(filter[2] & 1)) << (filter[2] % 64 / 2 + 11));
        Self { window: Window::new(len, &input), decoder: lzma_rust2::XzReader::new(input, true) }
    }
}

impl Read for Xz {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.decoder.read(buffer)?;
        self.window.fill(len)?;
        Ok(len)
    }
}
