//! Messages on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use indicatif::HumanCount;

use crate::escape::printable;

const RED: u8 = 31;
const YELLOW: u8 = 33;
const CYAN: u8 = 36;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Terminal {
    is_quiet: bool,
    is_interactive: bool,
}

impl Terminal {
    pub(crate) fn new(is_quiet: bool) -> Self {
        Self { is_quiet, is_interactive: !is_quiet && io::stderr().is_terminal() }
    }

    pub(crate) fn is_interactive(self) -> bool {
        self.is_interactive
    }

    pub(crate) fn allows_colour(self) -> bool {
        !self.is_quiet && allows_colour()
    }

    pub(crate) fn error(self, message: impl Display) {
        self.labelled("error", RED, message);
    }

    /// Prints an error whose further lines point at its place.
    pub(crate) fn error_in_lines(self, message: impl Display) {
        let message = message.to_string();
        let mut lines = message.lines();
        self.error(lines.next().unwrap_or_default());
        lines.for_each(|line| say("", line));
    }

    pub(crate) fn warn(self, message: impl Display) {
        self.labelled("warning", YELLOW, message);
    }

    /// Says why there may be no result.
    pub(crate) fn hint(self, message: impl Display) {
        if !self.is_quiet {
            self.labelled("hint", CYAN, message);
        }
    }

    /// Prints a line of a summary.
    pub(crate) fn note(self, message: impl Display) {
        if !self.is_quiet {
            say("", message);
        }
    }

    fn labelled(self, label: &str, colour: u8, message: impl Display) {
        if self.is_interactive && self.allows_colour() {
            say(&format!("\x1b[1;{colour}m{label}:\x1b[0m "), message);
        } else {
            say(&format!("{label}: "), message);
        }
    }
}

/// Whether the environment leaves colour on.
pub(crate) fn allows_colour() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Such as `1 file` or `1,200 files`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}

/// If standard error is closed, there is nowhere to say so.
fn say(prefix: &str, message: impl Display) {
    let line = format!("{prefix}{}\n", printable(&message.to_string()));
    let _ = io::stderr().write_all(line.as_bytes());
}
