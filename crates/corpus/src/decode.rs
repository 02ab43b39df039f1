//! Other encodings into UTF-8. No byte of a document is replaced by U+FFFD.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use crate::input::Input;

/// The stream in the encoding that its byte-order mark names, or else in `encoding`, as UTF-8.
/// With neither, its bytes are kept.
pub(crate) fn decode(input: Input, encoding: Option<&'static Encoding>) -> io::Result<Input> {
    let (encoding, mark_len) = match (Encoding::for_bom(&input.head), encoding) {
        (Some(marked), _) => marked,
        (None, Some(encoding)) => (encoding, 0),
        (None, None) => return Ok(input),
    };
    let mut source = BufReader::new(input.into_stream());
    source.read_exact(&mut [0; 3][..mark_len])?;
    if encoding == UTF_8 {
        return Input::new(source);
    }
    let decoder = Some(encoding.new_decoder_without_bom_handling());
    Input::new(Decoded { source, decoder, pending: Cursor::default() })
}

/// Like [`decode`], for a whole file. A binary file may start like a mark by chance, so bytes that are
/// not valid in the encoding of their mark are kept as they are.
pub(crate) fn decode_text(
    bytes: Vec<u8>,
    encoding: Option<&'static Encoding>,
) -> io::Result<Vec<u8>> {
    let decoded = |encoding: &'static Encoding, bytes: &[u8]| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        Some(text.into_owned().into_bytes())
    };
    match (Encoding::for_bom(&bytes), encoding) {
        (Some((marked, len)), _) => Ok(decoded(marked, &bytes[len..]).unwrap_or(bytes)),
        (None, Some(encoding)) => decoded(encoding, &bytes).ok_or_else(|| malformed(encoding)),
        (None, None) => Ok(bytes),
    }
}

/// A rough decoding of the first bytes, to tell the format by.
pub(crate) fn preview<'a>(head: &'a [u8], encoding: Option<&'static Encoding>) -> Cow<'a, str> {
    encoding.unwrap_or(UTF_8).decode(head).0
}

fn malformed(encoding: &'static Encoding) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, format!("it is not valid {}", encoding.name()))
}

struct Decoded<R> {
    source: R,
    /// It must not be used after the end.
    decoder: Option<Decoder>,
    pending: Cursor<Vec<u8>>,
}

impl<R: BufRead> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let (Some(decoder), []) = (&mut self.decoder, self.pending.fill_buf()?) {
            let bytes = self.source.fill_buf()?;
            let (is_last, mut text) = (bytes.is_empty(), vec![0; 3 * bytes.len() + 16]);
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(bytes, &mut text, is_last);
            if let DecoderResult::Malformed(..) = result {
                return Err(malformed(decoder.encoding()));
            } else if is_last {
                self.decoder = None;
            }
            self.source.consume(read);
            text.truncate(written);
            self.pending = Cursor::new(text);
        }
        self.pending.read(buffer)
    }
}
