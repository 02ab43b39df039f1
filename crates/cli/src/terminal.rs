//! Messages and progress on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};
use tersa::{Builder, Progress};

use crate::escape::printable;

const RED: u8 = 31;
const YELLOW: u8 = 33;
const TICK: Duration = Duration::from_millis(100);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Terminal {
    is_quiet: bool,
    is_interactive: bool,
}

impl Terminal {
    pub(crate) fn new(is_quiet: bool) -> Self {
        Self { is_quiet, is_interactive: !is_quiet && io::stderr().is_terminal() }
    }

    pub(crate) fn allows_colour(self) -> bool {
        !self.is_quiet && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
    }

    pub(crate) fn error(self, message: impl Display) {
        self.labelled("error", RED, message);
    }

    pub(crate) fn warn(self, message: impl Display) {
        self.labelled("warning", YELLOW, message);
    }

    /// Prints a line of a summary.
    pub(crate) fn note(self, message: impl Display) {
        if !self.is_quiet {
            say("", message);
        }
    }

    /// Shows `message` and the time until the result is dropped.
    pub(crate) fn spin(self, message: &'static str) -> Spinner {
        if !self.is_interactive {
            return Spinner(ProgressBar::hidden());
        }
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3}  {wide_msg}");
        let bar = ProgressBar::new_spinner()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
            .with_message(message);
        bar.enable_steady_tick(TICK);
        Spinner(bar)
    }

    /// Shows the progress of `builder` until the result is dropped, and `first` until there is any.
    pub(crate) fn watch(self, builder: &mut Builder, first: &'static str) -> Spinner {
        let spinner = self.spin(first);
        let (shown, mut next_bytes) = (spinner.0.clone(), 0);
        builder.on_progress(move |progress| match progress {
            Progress::Reading { documents, bytes, .. } if bytes >= next_bytes => {
                next_bytes = bytes + (1 << 20);
                let documents = counted(documents, "document");
                shown.set_message(format!("Reading: {documents}, {}", HumanBytes(bytes)));
            }
            Progress::Indexing { bytes, .. } => {
                shown.set_message(format!("Sorting and compressing {}", HumanBytes(bytes)));
            }
            Progress::Writing => shown.set_message("Writing"),
            _ => {}
        });
        spinner
    }

    fn labelled(self, label: &str, colour: u8, message: impl Display) {
        if self.is_interactive && self.allows_colour() {
            say(&format!("\x1b[1;{colour}m{label}:\x1b[0m "), message);
        } else {
            say(&format!("{label}: "), message);
        }
    }
}

/// A line of progress, which is cleared when this is dropped.
#[derive(Debug)]
#[must_use]
pub(crate) struct Spinner(ProgressBar);

impl Drop for Spinner {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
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
