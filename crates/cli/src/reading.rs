//! The options that say how files become documents, and the report on them.

use std::path::Path;

use anyhow::Result;
use tersa::corpus::{Skipped, Summary, Warning};
use tersa::{Builder, Format, ReadOptions};

use crate::parsers::one_of;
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
        let mut options = ReadOptions::new()
            .format(self.format)
            .hidden(self.hidden)
            .no_ignore(self.no_ignore)
            .skip_bad(self.skip_bad);
        if let Some(field) = &self.field {
            options = options.field(field);
        }
        if let Some(encoding) = &self.encoding {
            options = options.encoding(encoding);
        }
        for glob in &self.glob {
            options = options.glob(glob);
        }
        options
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

fn advice(warning: &Warning) -> &'static str {
    match warning {
        Warning::NotUtf8 { .. } => "; if they are text, name their code page with --encoding",
        Warning::GuessedFormat { .. } | Warning::RecordsAsText { .. } => "; --format chooses",
        _ => "",
    }
}
