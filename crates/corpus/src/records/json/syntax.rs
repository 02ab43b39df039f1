//! Checking JSON, as Python writes it too.
//!
//! Beyond RFC 8259 this takes `NaN`, `Infinity` and `-Infinity`, numbers of any size, lone surrogates, and
//! control characters in strings. serde_json refuses all of these, and rounds long ids to floats.

use crate::limits::MAX_JSON_DEPTH;

const WORDS: [&[u8]; 6] = [b"null", b"true", b"false", b"NaN", b"Infinity", b"-Infinity"];

/// What is wrong with some JSON, and at which offset.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Fault {
    /// It ends within a value.
    Cut,
    TooDeep,
    Expected(&'static str, usize),
}

impl Fault {
    /// The message for a `subject` such as "the line".
    pub(super) fn describe(self, subject: &str) -> String {
        match self {
            Self::Cut => format!("{subject} is not valid JSON: it is cut short"),
            Self::TooDeep => {
                format!("the JSON is nested deeper than the limit of {MAX_JSON_DEPTH} levels")
            }
            Self::Expected(what, at) => {
                format!("{subject} is not valid JSON: expected {what} at its byte {}", at + 1)
            }
        }
    }
}

/// A position in a text.
#[derive(Debug)]
pub(crate) struct Scanner<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) at: usize,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0 }
    }

    /// Passes over whitespace, and gives the next byte.
    pub(crate) fn peek(&mut self) -> Option<u8> {
        while self.bytes.get(self.at)?.is_ascii_whitespace() {
            self.at += 1;
        }
        Some(self.bytes[self.at])
    }

    /// Passes over whitespace, and over `byte` if that is next.
    pub(crate) fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    /// Checks the next value, passes over it, and gives its bytes.
    pub(crate) fn value(&mut self) -> Result<&'a [u8], Fault> {
        self.peek();
        let start = self.at;
        self.skip_value(MAX_JSON_DEPTH)?;
        Ok(&self.bytes[start..self.at])
    }

    pub(super) fn expected(&self, what: &'static str) -> Fault {
        if self.at < self.bytes.len() { Fault::Expected(what, self.at) } else { Fault::Cut }
    }

    fn skip_value(&mut self, levels_left: usize) -> Result<(), Fault> {
        let (close, expected) = match self.peek() {
            Some(b'"') => return self.skip_string(),
            Some(b'{') => (b'}', "`,` or `}`"),
            Some(b'[') => (b']', "`,` or `]`"),
            _ => return self.skip_scalar(),
        };
        let levels_left = levels_left.checked_sub(1).ok_or(Fault::TooDeep)?;
        self.at += 1;
        if self.eat(close) {
            return Ok(());
        }
        loop {
            if close == b'}' {
                self.skip_key()?;
            }
            self.skip_value(levels_left)?;
            if self.eat(close) {
                return Ok(());
            } else if !self.eat(b',') {
                return Err(self.expected(expected));
            }
        }
    }

    fn skip_key(&mut self) -> Result<(), Fault> {
        if self.peek() != Some(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        self.skip_string()?;
        if self.eat(b':') { Ok(()) } else { Err(self.expected("`:`")) }
    }

    fn skip_string(&mut self) -> Result<(), Fault> {
        self.at += 1;
        loop {
            self.at += memchr::memchr2(b'"', b'\\', &self.bytes[self.at..]).ok_or(Fault::Cut)?;
            self.at += match &self.bytes[self.at..] {
                [b'"', ..] => break,
                [_, b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                [_, b'u', digits @ ..] if digits.iter().take(4).all(u8::is_ascii_hexdigit) => {
                    digits.get(3).map(|_| 6).ok_or(Fault::Cut)?
                }
                [_] => return Err(Fault::Cut),
                _ => return Err(self.expected("an escape")),
            };
        }
        self.at += 1;
        Ok(())
    }

    fn skip_scalar(&mut self) -> Result<(), Fault> {
        let rest = &self.bytes[self.at..];
        if !rest.first().is_some_and(u8::is_ascii_digit) {
            if let Some(word) = WORDS.iter().find(|word| rest.starts_with(word)) {
                self.at += word.len();
                return Ok(());
            } else if WORDS.iter().any(|word| word.starts_with(rest)) {
                return Err(Fault::Cut);
            }
        }
        self.skip_one_of(b"-");
        if !self.skip_one_of(b"0") {
            self.skip_digits("a value")?;
        }
        if self.skip_one_of(b".") {
            self.skip_digits("a digit")?;
        }
        if self.skip_one_of(b"eE") {
            self.skip_one_of(b"+-");
            self.skip_digits("a digit")?;
        }
        Ok(())
    }

    fn skip_one_of(&mut self, bytes: &[u8]) -> bool {
        let is_next = self.bytes.get(self.at).is_some_and(|next| bytes.contains(next));
        self.at += usize::from(is_next);
        is_next
    }

    fn skip_digits(&mut self, what: &'static str) -> Result<(), Fault> {
        let len = self.bytes[self.at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += len;
        if len > 0 { Ok(()) } else { Err(self.expected(what)) }
    }
}
