//! Any bytes as text that cannot break a row or steer a terminal, and back.

use tersa::corpus::internal::all_bytes;

/// Appends `bytes`, with `\t`, `\n`, `\\` and `\xNN` for tabs, newlines, backslashes, other control
/// characters and invalid UTF-8.
pub(crate) fn escape(bytes: &[u8], out: &mut Vec<u8>) {
    if all_bytes(bytes, |byte| (byte.wrapping_sub(b' ') <= b'~' - b' ') & (byte != b'\\')) {
        return out.extend_from_slice(bytes);
    }
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\\' => out.extend(br"\\"),
                other => put_character(other, out),
            }
        }
        put_hex(chunk.invalid(), out);
    }
}

/// Appends a line of text for a terminal, with control characters other than tabs, and invalid UTF-8, as
/// `\xNN`.
pub(crate) fn harmless(bytes: &[u8], out: &mut Vec<u8>) {
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character == '\t' { out.push(b'\t') } else { put_character(character, out) }
        }
        put_hex(chunk.invalid(), out);
    }
}

/// `message` on one line and without control characters. Backslashes stay as they are.
pub(crate) fn printable(message: &str) -> String {
    let mut out = Vec::new();
    for character in message.chars() {
        put_character(character, &mut out);
    }
    String::from_utf8_lossy(&out).into_owned()
}

/// The result of [`escape`] as a string.
pub(crate) fn escaped(bytes: &[u8]) -> String {
    let mut out = Vec::new();
    escape(bytes, &mut out);
    String::from_utf8_lossy(&out).into_owned()
}

/// The bytes that [`escape`] turns into `text`, if there are any.
pub(crate) fn unescape(mut text: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some(&byte) = text.split_off_first() {
        if byte != b'\\' {
            bytes.push(byte);
            continue;
        }
        bytes.push(match text.split_off_first()? {
            b't' => b'\t',
            b'n' => b'\n',
            b'\\' => b'\\',
            b'x' => hex_byte(text.split_off(..2)?)?,
            _ => return None,
        });
    }
    Some(bytes)
}

/// The bytes that pairs of hexadecimal digits stand for. Spaces between the pairs are allowed.
pub(crate) fn from_hex(text: &[u8]) -> Option<Vec<u8>> {
    text.split(u8::is_ascii_whitespace).flat_map(|word| word.chunks(2)).map(hex_byte).collect()
}

fn hex_byte(digits: &[u8]) -> Option<u8> {
    let &[high, low] = digits else { return None };
    Some((char::from(high).to_digit(16)? * 16 + char::from(low).to_digit(16)?) as u8)
}

fn put_character(character: char, out: &mut Vec<u8>) {
    let mut buffer = [0; 4];
    let bytes = character.encode_utf8(&mut buffer).as_bytes();
    match character {
        '\t' => out.extend(br"\t"),
        '\n' => out.extend(br"\n"),
        _ if character.is_control() => put_hex(bytes, out),
        _ => out.extend(bytes),
    }
}

fn put_hex(bytes: &[u8], out: &mut Vec<u8>) {
    for &byte in bytes {
        out.extend(br"\x");
        out.extend(hex_digits(byte));
    }
}

pub(crate) fn hex_digits(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)])
}
