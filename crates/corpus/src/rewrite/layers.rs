//! Compressing and encoding an output as its input was. No format records its level of compression, so each gets its
//! usual one.

use std::io::{self, BufWriter, Write};

use encoding_rs::{EncoderResult, UTF_8, UTF_16BE, UTF_16LE};

use crate::stream::{Charset, Compression, Input, decompress};

/// xz takes some 100 MiB at its usual level, and a tenth of that at its lean one.
const XZ_LEVEL: u32 = 6;
const XZ_BYTES: u64 = 100 << 20;
const LEAN_XZ_LEVEL: u32 = 1;
const BUFFER_LEN: usize = 1 << 16;

/// A writer that has to be ended.
trait Layer: Write + Send {
    /// Writes its last bytes, and ends the layers below it.
    fn end(self: Box<Self>) -> io::Result<()>;
}

/// A stack of such writers.
pub(super) struct Layers<'a>(Box<dyn Layer + 'a>);

impl<'a> Layers<'a> {
    /// The content of `input` below at most `depth` compressions, and a writer that puts those back.
    pub(super) fn of_compression(
        mut input: Input,
        depth: usize,
        output: &'a mut (dyn Write + Send),
    ) -> io::Result<(Input, Self)> {
        let mut layers = Self(Box::new(output));
        for _ in 0..depth {
            let top: Box<dyn Layer> = match Compression::of(&mut input) {
                None => break,
                Some(Compression::Gzip) => {
                    Box::new(flate2::write::GzEncoder::new(layers, flate2::Compression::default()))
                }
                Some(Compression::Bzip2) => {
                    Box::new(bzip2::write::BzEncoder::new(layers, bzip2::Compression::best()))
                }
                Some(Compression::Zstd) => Box::new(zstd_encoder(layers)?),
                Some(Compression::Xz) => {
                    let level = if input.gauge().max_buffer() < XZ_BYTES {
                        LEAN_XZ_LEVEL
                    } else {
                        XZ_LEVEL
                    };
                    Box::new(lzma_rust2::XzWriter::new(
                        layers,
                        lzma_rust2::XzOptions::with_preset(level),
                    )?)
                }
            };
            layers = Self(Box::new(BufWriter::with_capacity(BUFFER_LEN, Self(top))));
            input = decompress(input);
        }
        Ok((input, layers))
    }

    /// From now on it takes UTF-8, and writes that in the charset of the text that starts with `head`, after its mark.
    pub(super) fn encode_like(
        &mut self,
        head: &[u8],
        named: Option<&'static encoding_rs::Encoding>,
    ) -> io::Result<()> {
        let Some((charset, mark_len)) = Charset::of(head, named) else { return Ok(()) };
        self.write_all(&head[..mark_len])?;
        let encoder = match charset {
            Charset::Web(encoding) if encoding == UTF_8 => return Ok(()),
            Charset::Web(encoding) if encoding == UTF_16LE => Encoder::Utf16(u16::to_le_bytes),
            Charset::Web(encoding) if encoding == UTF_16BE => Encoder::Utf16(u16::to_be_bytes),
            Charset::Web(encoding) => Encoder::Legacy(encoding.new_encoder()),
            Charset::Utf32 { is_big_endian: true } => Encoder::Utf32(u32::to_be_bytes),
            Charset::Utf32 { is_big_endian: false } => Encoder::Utf32(u32::to_le_bytes),
        };
        let below = std::mem::replace(self, Self(Box::new(io::sink())));
        self.0 = Box::new(Encoded { below, encoder, waiting: Vec::new() });
        Ok(())
    }

    pub(super) fn finish(self) -> io::Result<()> {
        self.0.end()
    }
}

impl Write for Layers<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    /// A flush would only make the compression worse.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Layer for &mut (dyn Write + Send) {
    fn end(self: Box<Self>) -> io::Result<()> {
        Ok(())
    }
}

impl Layer for io::Sink {
    fn end(self: Box<Self>) -> io::Result<()> {
        Ok(())
    }
}

impl Layer for BufWriter<Layers<'_>> {
    fn end(self: Box<Self>) -> io::Result<()> {
        self.into_inner()?.finish()
    }
}

macro_rules! layers_that_finish {
    ($($encoder:ty),*) => {$(
        impl Layer for $encoder {
            fn end(self: Box<Self>) -> io::Result<()> {
                self.finish()?.finish()
            }
        }
    )*};
}
layers_that_finish!(
    flate2::write::GzEncoder<Layers<'_>>,
    bzip2::write::BzEncoder<Layers<'_>>,
    lzma_rust2::XzWriter<Layers<'_>>
);
#[cfg(feature = "zstd")]
layers_that_finish!(zstd::Encoder<'static, Layers<'_>>);

#[cfg(feature = "zstd")]
fn zstd_encoder(below: Layers<'_>) -> io::Result<impl Layer> {
    let mut encoder = zstd::Encoder::new(below, zstd::DEFAULT_COMPRESSION_LEVEL)?;
    encoder.include_checksum(true)?;
    Ok(encoder)
}

/// The encoder in Rust takes a whole input, so each buffer becomes a frame.
#[cfg(not(feature = "zstd"))]
fn zstd_encoder(below: Layers<'_>) -> io::Result<impl Layer> {
    struct Frames<'a>(Layers<'a>);

    impl Write for Frames<'_> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let level = ruzstd::encoding::CompressionLevel::Fastest;
            self.0.write_all(&ruzstd::encoding::compress_to_vec(bytes, level)).map(|()| bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    impl Layer for Frames<'_> {
        /// Even an empty stream has a frame.
        fn end(mut self: Box<Self>) -> io::Result<()> {
            self.write(&[]).and_then(|_| self.0.finish())
        }
    }

    Ok(Frames(below))
}

enum Encoder {
    Utf16(fn(u16) -> [u8; 2]),
    Utf32(fn(u32) -> [u8; 4]),
    Legacy(encoding_rs::Encoder),
}

/// From UTF-8 to another charset.
struct Encoded<'a> {
    below: Layers<'a>,
    encoder: Encoder,
    /// The start of a character that the last write left unfinished.
    waiting: Vec<u8>,
}

impl Encoded<'_> {
    fn encode_waiting(&mut self, is_last: bool) -> io::Result<()> {
        let text = self.waiting.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let mut bytes = Vec::with_capacity(8 * text.len() + 16);
        let is_mapped = match &mut self.encoder {
            Encoder::Utf16(spell) => {
                bytes.extend(text.encode_utf16().flat_map(*spell));
                true
            }
            Encoder::Utf32(spell) => {
                bytes.extend(text.chars().map(u32::from).flat_map(*spell));
                true
            }
            Encoder::Legacy(encoder) => {
                encoder.encode_from_utf8_to_vec_without_replacement(text, &mut bytes, is_last).0
                    == EncoderResult::InputEmpty
            }
        };
        self.waiting.drain(..text.len());
        if !is_mapped || self.waiting.len() >= if is_last { 1 } else { char::MAX_LEN_UTF8 } {
            return Err(io::Error::other(
                "a character cannot be written in its encoding again; convert the input to UTF-8",
            ));
        }
        self.below.write_all(&bytes)
    }
}

impl Write for Encoded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = bytes.len().min(BUFFER_LEN);
        self.waiting.extend_from_slice(&bytes[..len]);
        self.encode_waiting(false).map(|()| len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Layer for Encoded<'_> {
    fn end(mut self: Box<Self>) -> io::Result<()> {
        self.encode_waiting(true)?;
        self.below.finish()
    }
}
