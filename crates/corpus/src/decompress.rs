//! Compressed streams, known by their first bytes.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::input::Input;

/// The content of `input`, which may or may not be compressed.
pub(crate) fn decompress(input: Input) -> io::Result<Input> {
    let buffered = |input: Input| BufReader::with_capacity(1 << 16, input.into_stream());
    match input.head.as_slice() {
        [0x1f, 0x8b, ..] => named("gzip", flate2::bufread::MultiGzDecoder::new(buffered(input))),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            named("zstd", Zstd { source: buffered(input), frame: FrameDecoder::new() })
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            named("xz", lzma_rust2::XzReader::new(buffered(input), true))
        }
        // A text may well start with `BZh`, so look for the mark of a block or of the end too.
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
            if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") =>
        {
            named("bzip2", bzip2::bufread::MultiBzDecoder::new(buffered(input)))
        }
        _ => Ok(input),
    }
}

fn named(name: &'static str, decoder: impl Read + Send + 'static) -> io::Result<Input> {
    Input::new(Named { name, decoder })
}

/// Says in its errors which compression failed.
struct Named<R> {
    name: &'static str,
    decoder: R,
}

impl<R: Read> Read for Named<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|cause| {
            if cause.raw_os_error().is_some() {
                return cause;
            }
            let problem = format!("the {} data is damaged or cut short ({cause})", self.name);
            io::Error::new(ErrorKind::InvalidData, problem)
        })
    }
}

/// Any number of zstd frames, each checked against its checksum.
struct Zstd<R> {
    source: R,
    frame: FrameDecoder,
}

impl<R: BufRead> Zstd<R> {
    fn begin_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.source) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let skipped =
                    io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink())?;
                if skipped == u64::from(length) {
                    Ok(())
                } else {
                    Err(ErrorKind::UnexpectedEof.into())
                }
            }
            other => other.map_err(io::Error::other),
        }
    }
}

impl<R: BufRead> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if !self.frame.is_finished() {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.source, one_block).map_err(io::Error::other)?;
                continue;
            }
            let stored = self.frame.get_checksum_from_data();
            if stored.is_some() && stored != self.frame.get_calculated_checksum() {
                return Err(io::Error::other("wrong checksum"));
            } else if self.source.fill_buf()?.is_empty() {
                return Ok(0);
            }
            self.begin_frame()?;
        }
        self.frame.read(buffer)
    }
}
