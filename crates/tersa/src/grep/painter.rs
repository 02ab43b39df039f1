//! Where a printer writes: a buffer that takes colours, and keeps a file from steering a terminal.

use std::io::{self, Write};

use termcolor::{Ansi, ColorSpec, WriteColor};

use super::GrepOptions;

/// So many bytes are held before they go on.
const BUFFER_LEN: usize = 1 << 16;

pub(super) struct Painter<'a> {
    printed: Vec<u8>,
    /// Where the bytes go on to, unless all are kept.
    onward: Option<&'a mut (dyn Write + Send)>,
    /// Why that has failed. A printer's caller could not tell this from a failure to read.
    failure: Option<io::Error>,
    has_color: bool,
    is_terminal: bool,
}

impl<'a> Painter<'a> {
    pub(super) fn new(options: &GrepOptions, onward: Option<&'a mut (dyn Write + Send)>) -> Self {
        Self {
            printed: Vec::new(),
            onward,
            failure: None,
            has_color: options.color,
            is_terminal: options.is_terminal,
        }
    }

    /// The bytes that it holds.
    pub(super) fn printed(&mut self) -> &mut Vec<u8> {
        &mut self.printed
    }

    /// Hands on what it holds, and tells of any failure to do so.
    pub(super) fn finish(&mut self) -> io::Result<()> {
        let _ = self.hand_on();
        self.failure.take().map_or(Ok(()), Err)
    }

    fn hand_on(&mut self) -> io::Result<()> {
        let Some(onward) = &mut self.onward else { return Ok(()) };
        if self.failure.is_none() {
            self.failure = onward.write_all(&self.printed).and_then(|()| onward.flush()).err();
        }
        self.printed.clear();
        self.failure.as_ref().map_or(Ok(()), |failure| Err(failure.kind().into()))
    }

    /// Appends `bytes`, with `\xNN` for invalid UTF-8 and for the control characters that do more than end a field or a line.
    fn put_harmless(&mut self, bytes: &[u8]) {
        let mut put = |bytes: &[u8], is_harmless: bool| match is_harmless {
            true => self.printed.extend_from_slice(bytes),
            false => self
                .printed
                .extend(bytes.iter().flat_map(|byte| format!("\\x{byte:02x}").into_bytes())),
        };
        for chunk in bytes.utf8_chunks() {
            let text = chunk.valid();
            for (at, character) in text.char_indices() {
                let ends_line =
                    character == '\r' && matches!(text.as_bytes().get(at + 1), None | Some(b'\n'));
                let is_harmless =
                    !character.is_control() || matches!(character, '\0' | '\t' | '\n') || ends_line;
                put(&text.as_bytes()[at..at + character.len_utf8()], is_harmless);
            }
            put(chunk.invalid(), false);
        }
    }
}

impl Write for Painter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.is_terminal {
            self.put_harmless(bytes)
        } else {
            self.printed.extend_from_slice(bytes)
        }
        if self.onward.is_some()
            && (self.printed.len() >= BUFFER_LEN || self.is_terminal && bytes.ends_with(b"\n"))
        {
            self.hand_on()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl WriteColor for Painter<'_> {
    fn supports_color(&self) -> bool {
        self.has_color
    }

    fn set_color(&mut self, color: &ColorSpec) -> io::Result<()> {
        if self.has_color { Ansi::new(&mut self.printed).set_color(color) } else { Ok(()) }
    }

    fn reset(&mut self) -> io::Result<()> {
        if self.has_color { Ansi::new(&mut self.printed).reset() } else { Ok(()) }
    }
}
