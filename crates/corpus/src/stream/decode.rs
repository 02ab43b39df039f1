//! Other encodings into UTF-8. No byte of a document is replaced by U+FFFD.

use std::borrow::Cow;
use std::io::{self, BufRead, Cursor, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Gauge, HEAD_LEN, Input};
use crate::error::damage;

/// An encoding of the WHATWG's, or UTF-32, which they leave out.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Charset {
    Web(&'static Encoding),
    Utf32 { is_big_endian: bool },
}

impl Charset {
    /// The charset that the byte-order mark of `head` names, or else `encoding`, and the length of the mark.
    pub(crate) fn of(head: &[u8], encoding: Option<&'static Encoding>) -> Option<(Self, usize)> {
        match head {
            // This could also be UTF-16 that starts with a NUL, but then the next unit is no code point.
            [0xff, 0xfe, 0, 0] | [0xff, 0xfe, 0, 0, _, _, 0..=0x10, 0, ..] => {
                Some((Self::Utf32 { is_big_endian: false }, 4))
            }
            [0, 0, 0xfe, 0xff, ..] => Some((Self::Utf32 { is_big_endian: true }, 4)),
            _ => {
                let (encoding, mark_len) =
                    Encoding::for_bom(head).or(encoding.map(|named| (named, 0)))?;
                Some((Self::Web(encoding), mark_len))
            }
        }
    }

    fn malformed(self) -> io::Error {
        let name = match self {
            Self::Web(encoding) => encoding.name(),
            Self::Utf32 { .. } => "UTF-32",
        };
        damage(format!("it is not valid {name}"))
    }
}

/// The stream in the encoding that its byte-order mark names, or else in `encoding`, as UTF-8.
/// With neither, its bytes are kept.
pub(crate) fn decode(mut input: Input, encoding: Option<&'static Encoding>) -> Input {
    let Some((charset, mark_len)) = Charset::of(input.peek(8), encoding) else { return input };
    input.consume(mark_len);
    if matches!(charset, Charset::Web(encoding) if encoding == UTF_8) {
        return input;
    }
    let decoder = Some(Decoder::new(charset));
    input.through(|source| Decoded { source, decoder, pending: Cursor::default() })
}

/// Like [`decode`], for a whole file. A binary file may start like a mark by chance, so bytes that are
/// not valid in the encoding of their mark are kept as they are. Bytes that are kept give `None`.
pub(crate) fn decode_text(
    bytes: &[u8],
    encoding: Option<&'static Encoding>,
    gauge: &Gauge,
) -> io::Result<Option<Vec<u8>>> {
    let Some((charset, mark_len)) = Charset::of(bytes, encoding) else { return Ok(None) };
    let (mut decoder, mut text) = (Decoder::new(charset), Vec::new());
    let pushed =
        bytes[mark_len..].chunks(HEAD_LEN).try_for_each(|chunk| decoder.push(chunk, &mut text));
    match pushed.and_then(|()| decoder.finish(&mut text)) {
        Ok(Ending::Whole) => Ok(Some(text)),
        Ok(Ending::Cut) if text.is_empty() => Ok(None),
        Ok(Ending::Cut) => {
            gauge.note_cut_character();
            Ok(Some(text))
        }
        Err(_) if mark_len > 0 => Ok(None),
        Err(error) => Err(error),
    }
}

/// A rough decoding of the first bytes, to tell the format by. It ends where they are malformed.
pub(crate) fn preview<'a>(head: &'a [u8], encoding: Option<&'static Encoding>) -> Cow<'a, [u8]> {
    match Charset::of(head, encoding) {
        None => Cow::Borrowed(head),
        Some((Charset::Web(encoding), mark_len)) if encoding == UTF_8 => {
            Cow::Borrowed(&head[mark_len..])
        }
        Some((charset, mark_len)) => {
            let mut text = Vec::new();
            let _ = Decoder::new(charset).push(&head[mark_len..], &mut text);
            Cow::Owned(text)
        }
    }
}

/// Whether a text ends between two characters.
enum Ending {
    Whole,
    Cut,
}

/// Decodes a text that comes in pieces.
enum Decoder {
    Web(encoding_rs::Decoder),
    /// `unit` has the first bytes of a code point that the last piece left unfinished.
    Utf32 {
        is_big_endian: bool,
        unit: Vec<u8>,
    },
}

impl Decoder {
    fn new(charset: Charset) -> Self {
        match charset {
            Charset::Web(encoding) => Self::Web(encoding.new_decoder_without_bom_handling()),
            Charset::Utf32 { is_big_endian } => Self::Utf32 { is_big_endian, unit: Vec::new() },
        }
    }

    /// Appends `bytes` to `text`, as far as they are valid.
    fn push(&mut self, bytes: &[u8], text: &mut Vec<u8>) -> io::Result<()> {
        let (is_big_endian, unit) = match self {
            Self::Web(decoder) => return push_to(decoder, bytes, false, text),
            Self::Utf32 { is_big_endian, unit } => (*is_big_endian, unit),
        };
        for &byte in bytes {
            unit.push(byte);
            if let Ok(whole) = <[u8; 4]>::try_from(&unit[..]) {
                let number = if is_big_endian {
                    u32::from_be_bytes(whole)
                } else {
                    u32::from_le_bytes(whole)
                };
                let character = char::from_u32(number);
                let character =
                    character.ok_or_else(|| Charset::Utf32 { is_big_endian }.malformed())?;
                text.extend(character.encode_utf8(&mut [0; 4]).bytes());
                unit.clear();
            }
        }
        Ok(())
    }

    /// In a legacy code page a cut character is an error, since it more likely means the wrong code page.
    fn finish(self, text: &mut Vec<u8>) -> io::Result<Ending> {
        match self {
            Self::Utf32 { unit, .. } => {
                Ok(if unit.is_empty() { Ending::Whole } else { Ending::Cut })
            }
            Self::Web(mut decoder) => match push_to(&mut decoder, &[], true, text) {
                Err(_) if [UTF_16LE, UTF_16BE].contains(&decoder.encoding()) => Ok(Ending::Cut),
                outcome => outcome.map(|()| Ending::Whole),
            },
        }
    }
}

fn push_to(
    decoder: &mut encoding_rs::Decoder,
    bytes: &[u8],
    is_last: bool,
    text: &mut Vec<u8>,
) -> io::Result<()> {
    // No byte becomes more than three, and the decoder holds back only a few.
    let start = text.len();
    text.resize(start + 3 * bytes.len() + 16, 0);
    let (result, _, written) =
        decoder.decode_to_utf8_without_replacement(bytes, &mut text[start..], is_last);
    text.truncate(start + written);
    match result {
        DecoderResult::InputEmpty => Ok(()),
        _ => Err(Charset::Web(decoder.encoding()).malformed()),
    }
}

struct Decoded {
    source: Input,
    /// There is none after the end.
    decoder: Option<Decoder>,
    pending: Cursor<Vec<u8>>,
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.pending.fill_buf()?.is_empty()
            && let Some(mut decoder) = self.decoder.take()
        {
            let (bytes, mut text) = (self.source.fill_buf()?, Vec::new());
            let len = bytes.len();
            if len > 0 {
                decoder.push(bytes, &mut text)?;
                self.source.consume(len);
                self.decoder = Some(decoder);
            } else if let Ending::Cut = decoder.finish(&mut text)? {
                self.source.gauge().note_cut_character();
            }
            self.pending = Cursor::new(text);
        }
        self.pending.read(buffer)
    }
}
