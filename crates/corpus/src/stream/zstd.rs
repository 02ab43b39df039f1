//! Any number of zstd frames, by the C library if this build has it, and else by ruzstd.

use std::io::{self, BufRead, ErrorKind, Read};

use super::Input;
use super::decompress::Window;

/// The longest header of a frame.
const HEADER_LEN: usize = 18;

pub(super) struct Zstd {
    source: Input,
    decoder: Decoder,
    /// The window of the current frame. There is none between frames.
    window: Option<Window>,
}

impl Zstd {
    pub(super) fn new(source: Input) -> Self {
        Self { source, decoder: Decoder::default(), window: None }
    }

    /// Begins the next frame, or passes over one that holds no data.
    fn begin_frame(&mut self) -> io::Result<()> {
        match *self.source.peek(HEADER_LEN) {
            [0x50..=0x5f, 0x2a, 0x4d, 0x18, a, b, c, d, ..] => {
                let len = 8 + u64::from(u32::from_le_bytes([a, b, c, d]));
                if io::copy(&mut self.source.by_ref().take(len), &mut io::sink())? < len {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            _ => {
                let len =
                    window_len(self.source.peek(HEADER_LEN)).ok_or(ErrorKind::UnexpectedEof)?;
                self.window = Some(Window::new(len, &self.source));
                self.decoder.begin(&mut self.source)?;
            }
        }
        Ok(())
    }
}

impl Read for Zstd {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !buffer.is_empty() {
            match &mut self.window {
                Some(window) => match self.decoder.read(&mut self.source, window, buffer)? {
                    0 => self.window = None,
                    len => return Ok(len),
                },
                None if self.source.fill_buf()?.is_empty() => break,
                None => self.begin_frame()?,
            }
        }
        Ok(0)
    }
}

/// The size of the window that the `header` of a frame declares (RFC 8878, section 3.1.1.1).
fn window_len(header: &[u8]) -> Option<u64> {
    let [_, _, _, _, descriptor, rest @ ..] = header else { return None };
    if descriptor & 0x20 == 0 {
        let (exponent, eighths) = (rest.first()? >> 3, u64::from(rest[0] & 7));
        return Some((8 + eighths) << (7 + exponent));
    }
    // The window of a single segment is its content, whose size follows the number of a dictionary.
    let start = [0, 1, 2, 4][usize::from(descriptor & 3)];
    let size = rest.get(start..start + (1 << (descriptor >> 6)))?;
    Some(size.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
}

#[cfg(feature = "zstd")]
use in_c::Decoder;
#[cfg(not(feature = "zstd"))]
use in_rust::Decoder;

#[cfg(feature = "zstd")]
mod in_c {
    use ::zstd::stream::raw::{self, DParameter, Operation};

    use super::*;

    #[derive(Default)]
    pub(super) struct Decoder {
        /// It is made for the first frame, and serves all.
        context: Option<raw::Decoder<'static>>,
        is_finished: bool,
    }

    impl Decoder {
        pub(super) fn begin(&mut self, _: &mut Input) -> io::Result<()> {
            if self.context.is_none() {
                let mut context = raw::Decoder::new()?;
                // The `Window` keeps the limit, by what is really used.
                context.set_parameter(DParameter::WindowLogMax(31))?;
                self.context = Some(context);
            }
            self.is_finished = false;
            Ok(())
        }

        /// The next bytes of the frame, and none at its end.
        pub(super) fn read(
            &mut self,
            source: &mut Input,
            window: &mut Window,
            buffer: &mut [u8],
        ) -> io::Result<usize> {
            while let (Some(context), false) = (&mut self.context, self.is_finished) {
                let status = context.run_on_buffers(source.fill_buf()?, buffer)?;
                source.consume(status.bytes_read);
                self.is_finished = status.remaining == 0;
                if status.bytes_written > 0 {
                    return window.fill(status.bytes_written).map(|()| status.bytes_written);
                } else if status.bytes_read == 0 && !self.is_finished {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            Ok(0)
        }
    }
}

#[cfg(not(feature = "zstd"))]
mod in_rust {
    use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

    use super::*;

    /// The most output of one block.
    const BLOCK_LEN: usize = 128 << 10;
    /// An empty last block, and room for a checksum.
    const END_OF_FRAME: &[u8] = &[1, 0, 0, 0, 0, 0, 0];

    #[derive(Default)]
    pub(super) struct Decoder {
        frame: FrameDecoder,
        is_cut: bool,
    }

    impl Decoder {
        pub(super) fn begin(&mut self, source: &mut Input) -> io::Result<()> {
            // A decoder that is used again refuses large windows, and a new one does not.
            self.frame = FrameDecoder::new();
            self.frame.init(source).map_err(|_| io::Error::other("a frame has no valid header"))
        }

        /// The next bytes of the frame, and none at its end.
        pub(super) fn read(
            &mut self,
            source: &mut Input,
            window: &mut Window,
            buffer: &mut [u8],
        ) -> io::Result<usize> {
            while self.frame.can_collect() == 0 && !self.frame.is_finished() {
                // ruzstd's ring buffer doubles as it grows.
                window.fill(2 * BLOCK_LEN)?;
                self.is_cut = !has_whole_block(source);
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                // ruzstd gives out its window only when the frame ends, so a cut frame is given an end.
                let decoded = match self.is_cut {
                    true => self.frame.decode_blocks(END_OF_FRAME, one_block),
                    false => self.frame.decode_blocks(&mut *source, one_block),
                };
                decoded.map_err(|_| io::Error::other("a block cannot be decoded"))?;
            }
            if self.frame.can_collect() > 0 {
                return self.frame.read(buffer);
            }
            let stored = self.frame.get_checksum_from_data();
            if self.is_cut {
                source.take_failure()?;
                Err(ErrorKind::UnexpectedEof.into())
            } else if stored.is_some() && stored != self.frame.get_calculated_checksum() {
                Err(io::Error::other("wrong checksum"))
            } else {
                Ok(0)
            }
        }
    }

    fn has_whole_block(source: &mut Input) -> bool {
        let &[a, b, c] = source.peek(3) else { return false };
        let header = u32::from_le_bytes([a, b, c, 0]) as usize;
        let is_one_repeated_byte = header >> 1 & 3 == 1;
        let len = 3 + if is_one_repeated_byte { 1 } else { header >> 3 };
        source.peek(len).len() == len
    }
}
