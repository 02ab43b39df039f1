//! The options that say how files become documents, and the report on them.

use std::io::ErrorKind;
use std::path::Path;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use tersa::corpus::{self, Skipped, Summary, Warning};
use tersa::{Builder, Format, ReadOptions};

use crate::terminal::Terminal;

#[derive(Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Reading files that are not an index")]
pub(crate) struct Reading {
    /// How files are cut into documents. text: a file is a document; raw: the same, with no
    /// decompressing or decoding; lines: a line is a document
    #[arg(long, default_value_t, value_parser = one_of(Format::ALL, Format::name))]
    format: Format,

    /// The field of a JSON line that holds the document, such as meta.body [default: text]
    #[arg(long, value_name = "NAME")]
    field: Option<String>,

    /// Decode text from a legacy code page, such as latin1 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// Also read hidden files and folders
    #[arg(long)]
    hidden: bool,

    /// Also read what .gitignore, .ignore and .rgignore files exclude
    #[arg(long)]
    no_ignore: bool,

    /// Read only the files in a folder that match G, or with a leading ! do not; may be repeated
    #[arg(short, long, value_name = "G")]
    glob: Vec<String>,

    /// Count broken records and unreadable files, and go on
    #[arg(long)]
    skip_bad: bool,
}

impl Reading {
    /// Reads `paths` into `builder` and finishes it, with progress and warnings.
    pub(crate) fn read<T>(
        &self,
        paths: &[impl AsRef<Path>],
        mut builder: Builder,
        terminal: Terminal,
        finish: fn(Builder) -> Result<T, tersa::Error>,
    ) -> Result<(T, Summary)> {
        let spinner = terminal.watch(&mut builder, "Listing files");
        let summary = builder.add_files(paths, &self.options())?;
        let built = finish(builder)?;
        drop(spinner);
        warn(&summary, terminal);
        Ok((built, summary))
    }

    pub(crate) fn options(&self) -> ReadOptions {
        let options = ReadOptions::new()
            .format(self.format)
            .hidden(self.hidden)
            .no_ignore(self.no_ignore)
            .skip_bad(self.skip_bad);
        let options = self.field.iter().fold(options, ReadOptions::field);
        let options = self.encoding.iter().fold(options, ReadOptions::encoding);
        self.glob.iter().fold(options, ReadOptions::glob)
    }
}

/// Says what was perhaps not read as the user meant.
pub(crate) fn warn(summary: &Summary, terminal: Terminal) {
    for warning in summary.warnings() {
        terminal.warn(format_args!("{warning}{}", advice(warning)));
    }
    if summary.files().next().is_none() {
        terminal.warn("there are no files to read; see --hidden, --no-ignore and --glob");
    }
}

/// Says what `--skip-bad` passed over, for a command that prints no summary.
pub(crate) fn warn_of_losses(summary: &Summary, terminal: Terminal) {
    for (reason, count) in summary.skipped() {
        if matches!(reason, Skipped::Broken | Skipped::Unreadable) {
            terminal.warn(format_args!("skipped {reason}: {count}"));
        }
    }
}

/// Parses one of `values` by its name, and lists the names in the help.
pub(crate) fn one_of<T: Copy + Send + Sync>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().copied().map(name)).try_map(move |chosen| {
        values.iter().copied().find(|&value| name(value) == chosen).ok_or("no such value")
    })
}

/// The options that get past `error`, as the end of its message.
pub(crate) fn cure(error: &anyhow::Error) -> &'static str {
    let input = match error.downcast_ref() {
        Some(tersa::Error::Input(input)) => Some(input),
        Some(tersa::Error::Memory { .. }) => {
            return "; --memory sets that, and by default it is most of what the system and ulimit leave free";
        }
        Some(tersa::Error::Store(tersa::store::Error::Io { cause, .. })) => {
            return match cause.kind() {
                ErrorKind::NotFound | ErrorKind::NotADirectory => "; check the path",
                ErrorKind::PermissionDenied => "; change its permissions, or choose another path",
                ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "; make room on that disk",
                _ => "",
            };
        }
        _ => error.downcast_ref::<corpus::Error>(),
    };
    match input {
        Some(corpus::Error::Record { .. }) => {
            "; mend it, pass over such records with --skip-bad, or choose a --format or --encoding"
        }
        Some(corpus::Error::TooLong { .. }) => "; allow more with --memory, or cut it into parts",
        Some(corpus::Error::Io { cause, .. }) => match cause.kind() {
            ErrorKind::NotFound => "; check the path",
            ErrorKind::PermissionDenied => {
                "; change its permissions, or in a folder pass over it with --skip-bad"
            }
            _ => "; get a whole copy of it, or take it as it is with --format raw",
        },
        _ => "",
    }
}

fn advice(warning: &Warning) -> &'static str {
    match warning {
        Warning::NotUtf8 { .. } => "; if they are text, name their code page with --encoding",
        Warning::GuessedFormat { .. } | Warning::RecordsAsText { .. } => "; --format chooses",
        _ => "",
    }
}
