//! The options that say how files become documents, and the report on them.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use tersa::corpus::{Skipped, Summary, Warning};
use tersa::{Builder, Format, ReadOptions};

use crate::parsers::one_of;
use crate::progress::Meter;
use crate::terminal::Terminal;

#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Reading files that are not an index")]
pub(crate) struct Reading {
    /// How files are cut into documents. auto: by their content, and then their extension; text: a file is
    /// a document; raw: the same, with no decompressing or decoding; lines: a line is a document
    #[arg(long, default_value_t, value_parser = one_of(Format::ALL, Format::name))]
    format: Format,

    /// The field or column that holds the document, such as meta.body, messages.0.content or
    /// messages.content. If repeated, the strings are joined by newlines [default: text]
    #[arg(long = "field", value_name = "PATH")]
    fields: Vec<String>,

    /// The field or column that names a record [default: id, if it is there]
    #[arg(long, value_name = "NAME")]
    id_field: Option<String>,

    /// Name records path:name, so that equal names in different files differ
    #[arg(long)]
    qualify: bool,

    /// Decode text from a legacy code page, such as latin1 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// Also read hidden files and folders
    #[arg(long)]
    hidden: bool,

    /// Also read what .gitignore, .ignore and .rgignore files exclude
    #[arg(long)]
    no_ignore: bool,

    /// Follow the symbolic links inside folders
    #[arg(long)]
    follow: bool,

    /// Read only the files in a folder that match G, or with a leading ! do not; may be repeated
    #[arg(short, long, value_name = "G")]
    glob: Vec<String>,

    /// Count broken records, cut files of records and unreadable files, and go on
    #[arg(long)]
    skip_bad: bool,

    /// The folder from which paths are taken, unless it is the working folder.
    #[arg(skip)]
    folder: Option<PathBuf>,
}

impl Reading {
    /// Reads `paths` into `builder`, with progress and warnings, and gives the meter for the rest of its work.
    /// If another input of the command `has_fields`, these need none.
    pub(crate) fn read(
        &self,
        paths: &[impl AsRef<Path>],
        builder: &mut Builder,
        has_fields: bool,
        terminal: Terminal,
    ) -> Result<(Summary, Meter)> {
        let meter = Meter::of(builder, terminal);
        let summary = meter.show("Listing files", || builder.add_files(paths, &self.options()))?;
        if has_fields && !self.fields.is_empty() && summary.is_err() {
            terminal.hint(
                "--field applies to both inputs; to give each its own, build the index first",
            );
        }
        let summary = summary?;
        check_links(&summary)?;
        self.check_fields(has_fields || self::has_fields(&summary), terminal)?;
        warn(&summary, terminal);
        Ok((summary, meter))
    }

    pub(crate) fn in_folder(self, folder: &Path) -> Self {
        Self { folder: (folder != Path::new(".")).then(|| folder.to_owned()), ..self }
    }

    pub(crate) fn take_globs(&mut self) -> Vec<String> {
        std::mem::take(&mut self.glob)
    }

    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = self
            .field_options()
            .format(self.format)
            .hidden(self.hidden)
            .no_ignore(self.no_ignore)
            .follow(self.follow)
            .skip_bad(self.skip_bad);
        if let Some(encoding) = &self.encoding {
            options = options.encoding(encoding);
        }
        if let Some(folder) = &self.folder {
            options = options.relative_to(folder);
        }
        for glob in &self.glob {
            options = options.glob(glob);
        }
        options
    }

    /// The options that hold for files of patterns too.
    pub(crate) fn field_options(&self) -> ReadOptions {
        let options = ReadOptions::new().fields(&self.fields).qualify(self.qualify);
        match &self.id_field {
            Some(field) => options.id_field(field),
            None => options,
        }
    }

    /// Whether there are no options but those.
    pub(crate) fn is_only_fields(&self) -> bool {
        let (fields, id_field) = (self.fields.clone(), self.id_field.clone());
        *self == Self { fields, id_field, qualify: self.qualify, ..Self::default() }
    }

    /// Whether there is no option but perhaps `--skip-bad`.
    pub(crate) fn is_at_most_skip_bad(&self) -> bool {
        *self == Self { skip_bad: self.skip_bad, ..Self::default() }
    }

    /// Refuses to go on if fields were named and no input `has_fields`.
    pub(crate) fn check_fields(&self, has_fields: bool, terminal: Terminal) -> Result<()> {
        let flag = if self.fields.is_empty() { "--id-field" } else { "--field" };
        if has_fields || (self.fields.is_empty() && self.id_field.is_none()) {
            return Ok(());
        } else if matches!(self.format, Format::Text | Format::Raw) {
            terminal.warn(format_args!("{flag} has no effect with --format {}", self.format));
            return Ok(());
        }
        bail!(
            "{flag} is given, but no input has fields, as JSON, Parquet, Arrow, CSV and TSV have; leave it out, \
             or choose a --format"
        )
    }
}

pub(crate) fn has_fields(summary: &Summary) -> bool {
    summary.files().any(|(format, _)| format.has_fields())
}

/// Refuses a folder that has only links, as the caches of data sets have.
pub(crate) fn check_links(summary: &Summary) -> Result<()> {
    let is_link = |warning: &&Warning| matches!(warning, Warning::Links { .. });
    match summary.warnings().iter().find(is_link) {
        Some(links) if summary.files().next().is_none() => {
            bail!("there are no files to read, and {links}{}", advice(links))
        }
        _ => Ok(()),
    }
}

/// Says what was perhaps not read as the user meant.
pub(crate) fn warn(summary: &Summary, terminal: Terminal) {
    warn_of_files(summary, terminal);
    if summary.files().next().is_none() {
        terminal.warn("there are no files to read; see --hidden, --no-ignore and --glob");
    } else if summary.documents() == 0 {
        terminal.warn("the input holds no records");
    }
}

/// The same, for a reading that may have had nothing to read.
pub(crate) fn warn_of_files(summary: &Summary, terminal: Terminal) {
    for warning in summary.warnings() {
        terminal.warn(format_args!("{warning}{}", advice(warning)));
    }
}

/// Says which records were passed over, for a command that prints no summary.
pub(crate) fn warn_of_losses(summary: &Summary, terminal: Terminal) {
    for (reason, count) in summary.skipped() {
        if matches!(reason, Skipped::Broken | Skipped::Unreadable | Skipped::Cut | Skipped::Empty) {
            terminal.warn(format_args!("skipped {reason}: {count}"));
        }
    }
}

fn advice(warning: &Warning) -> &'static str {
    match warning {
        Warning::NotUtf8 { .. } => "; if they are text, name their code page with --encoding",
        Warning::UnmarkedUtf16 { .. } => "; name that with --encoding",
        Warning::GuessedFormat { .. } => "; --format chooses",
        Warning::RecordsAsText { .. } => {
            "; for its records, name the file, or choose a --glob, --field or --format"
        }
        Warning::FieldsAsText { .. } => "; choose a --field, or --format text",
        Warning::BlankFields { .. } => "; choose another --field",
        Warning::SideFiles { .. } => "; --format text reads every file",
        Warning::IgnoredRecords { .. } => "; --no-ignore reads them",
        Warning::QuotedRows { .. } => "; if the file has no quoting, read it with --format lines",
        Warning::Links { are_broken: false, .. } => "; --follow reads them",
        Warning::NoEndMark { .. } | Warning::CutCharacter { .. } => "; compare it with its source",
        _ => "",
    }
}
