//! A JSON value as its own bytes. No tree is built, so a record takes no memory beyond them.

use std::borrow::Cow;
use std::ops::Range;

use super::syntax::Scanner;
use crate::records::fields::{Kind, Value};

/// The bytes that [`Scanner::value`] gave.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Json<'a>(pub(crate) &'a [u8]);

impl<'a> Json<'a> {
    /// A scanner that stands after the opening bracket.
    fn inside(self) -> Scanner<'a> {
        Scanner { bytes: self.0, at: 1 }
    }

    fn between_quotes(self) -> &'a [u8] {
        &self.0[1..self.0.len() - 1]
    }

    /// Where these `stretches` of a string's content stand in its bytes. They rise, and lie between characters.
    pub(crate) fn as_written(self, stretches: &[Range<usize>]) -> Vec<Range<usize>> {
        let (mut rest, mut offset) = (self.between_quotes(), 0);
        let mut written = |wanted: usize| {
            while offset < wanted && !rest.is_empty() {
                let plain = rest.len().min(wanted - offset);
                let (len, written_len) = match memchr::memchr(b'\\', &rest[..plain]) {
                    Some(0) => {
                        let (character, written_len) = escape(rest);
                        (character.len_utf8(), written_len)
                    }
                    found => (found.unwrap_or(plain), found.unwrap_or(plain)),
                };
                (rest, offset) = (&rest[written_len..], offset + len);
            }
            self.0.len() - 1 - rest.len()
        };
        stretches.iter().map(|stretch| written(stretch.start)..written(stretch.end)).collect()
    }
}

impl Value for Json<'_> {
    fn kind(self) -> Kind {
        match self.0[0] {
            b'"' => Kind::String,
            b'{' => Kind::Object,
            b'[' => Kind::List,
            b't' | b'f' => Kind::Boolean,
            // pandas writes NaN for a missing value.
            b'n' | b'N' => Kind::Null,
            _ => Kind::Number,
        }
    }

    fn identity(self) -> (usize, usize) {
        (self.0.as_ptr().addr(), self.0.len())
    }

    fn write(self, text: &mut Vec<u8>) {
        if self.kind() == Kind::String {
            unescape(self.between_quotes(), text);
        } else {
            text.extend_from_slice(self.0);
        }
    }

    fn for_each_item(self, visit: &mut dyn FnMut(Self)) {
        let mut scanner = self.inside();
        while let Ok(item) = scanner.value() {
            visit(Self(item));
            scanner.eat(b',');
        }
    }

    fn for_each_member(self, visit: &mut dyn FnMut(Cow<'_, [u8]>, Self)) {
        let mut scanner = self.inside();
        while let Ok(key) = scanner.value()
            && scanner.eat(b':')
            && let Ok(value) = scanner.value()
        {
            let mut key = Cow::Borrowed(Self(key).between_quotes());
            if key.contains(&b'\\') {
                let mut unescaped = Vec::new();
                unescape(&key, &mut unescaped);
                key = Cow::Owned(unescaped);
            }
            visit(key, Self(value));
            scanner.eat(b',');
        }
    }
}

/// Appends the content of a checked string.
fn unescape(mut rest: &[u8], text: &mut Vec<u8>) {
    text.reserve(rest.len() + 1);
    while let Some(at) = memchr::memchr(b'\\', rest) {
        text.extend_from_slice(&rest[..at]);
        let (character, len) = escape(&rest[at..]);
        match u8::try_from(character) {
            Ok(byte) if byte.is_ascii() => text.push(byte),
            _ => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
        rest = &rest[at + len..];
    }
    text.extend_from_slice(rest);
}

/// The character of the escape that `bytes` start with, and the length of that. A lone surrogate becomes U+FFFD.
#[inline]
fn escape(bytes: &[u8]) -> (char, usize) {
    let Some(unit) = code_unit(bytes) else {
        let byte = match bytes[1] {
            b'b' => 0x08,
            b'f' => 0x0c,
            b'n' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            itself => itself,
        };
        return (byte.into(), 2);
    };
    let units = [Some(unit), code_unit(&bytes[6..])].into_iter().flatten();
    let character = char::decode_utf16(units).next().and_then(Result::ok);
    let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
    (character, 6 * character.len_utf16())
}

/// The number in the `\uXXXX` that `bytes` start with, if they do.
fn code_unit(bytes: &[u8]) -> Option<u16> {
    let mut unit = 0;
    for &digit in bytes.strip_prefix(b"\\u")?.get(..4)? {
        unit = 16 * unit + char::from(digit).to_digit(16)? as u16;
    }
    Some(unit)
}
