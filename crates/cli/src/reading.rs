//! The options that say how files become documents, and the report on them.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use tersa::corpus::{Summary, Warning};
use tersa::{AnyIndex, Builder, Format, Options, ReadOptions, Tokenizer};

use crate::context::Context;
use crate::parsers::one_of;
use crate::progress::Meter;
use crate::terminal::Terminal;

#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Reading files that are not an index")]
pub(crate) struct Reading {
    /// How files are cut into documents. auto: by their content, and then their extension; text: a file is
    /// a document; raw: the same, with no decompressing or decoding; lines: a line is a document; tokens-u16 and
    /// tokens-u32: raw, little-endian token ids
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

    /// Index the token ids that this tokenizer.json gives. The index keeps a copy
    #[arg(long, value_name = "FILE")]
    tokenizer: Option<PathBuf>,

    /// Cut a file of token ids into documents at this id, such as 50256
    #[arg(long, value_name = "ID")]
    separator: Option<u32>,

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
        self.check_separator()?;
        let meter = Meter::of(builder, terminal);
        let summary = meter.show("Listing files", || builder.add_files(paths, &self.options()))?;
        if has_fields && !self.fields.is_empty() && summary.is_err() {
            terminal.hint(
                "--field applies to both inputs; to give each its own, build the index first",
            );
        }
        if self.format.has_tokens()
            && self.separator.is_none()
            && matches!(summary, Err(tersa::Error::Memory { .. }))
        {
            terminal.hint("a file of ids is one document, unless --separator cuts it");
        }
        let summary = summary?;
        self.approve(&summary, has_fields, terminal)?;
        Ok((summary, meter))
    }

    /// Refuses a reading that cannot be what the user meant, and warns of one that may not be.
    pub(crate) fn approve(
        &self,
        summary: &Summary,
        has_fields: bool,
        terminal: Terminal,
    ) -> Result<()> {
        check_links(summary)?;
        self.check_fields(has_fields || self::has_fields(summary), terminal)?;
        crate::summary::warn(summary, terminal);
        if self.tokenizer.is_some()
            && summary.warnings().iter().any(|warning| matches!(warning, Warning::NotUtf8 { .. }))
        {
            terminal.warn("the tokenizer takes such bytes for U+FFFD; raw token ids need --format tokens-u16 or tokens-u32");
        }
        Ok(())
    }

    /// The options of a new index of what is read.
    pub(crate) fn index_options(&self, context: &Context) -> Result<Options> {
        Ok(match &self.tokenizer {
            Some(path) => context.options().tokenizer(Tokenizer::open(path)?),
            None => context.options().tokens(self.format.has_tokens()),
        })
    }

    /// Refuses a tokenizer that is not that of `index`.
    pub(crate) fn check_tokenizer(&self, index: &AnyIndex) -> Result<()> {
        let Some(path) = &self.tokenizer else { return Ok(()) };
        ensure!(
            index.tokenizer() == Some(&Tokenizer::open(path)?),
            "the index was not built with {}; leave --tokenizer out, or give it to `tersa build`",
            path.display()
        );
        Ok(())
    }

    pub(crate) fn check_separator(&self) -> Result<()> {
        match (self.separator, self.format) {
            (None, _) | (_, Format::TokensU32) | (Some(..=0xffff), Format::TokensU16) => Ok(()),
            (Some(id), Format::TokensU16) => {
                bail!("the separator {id} is beyond 16 bits; choose --format tokens-u32")
            }
            _ => bail!("--separator cuts raw token ids; choose --format tokens-u16 or tokens-u32"),
        }
    }

    /// Refuses the options for tokens in a `command` that compares bytes.
    pub(crate) fn refuse_tokens(&self, command: &str) -> Result<()> {
        let has_tokens =
            self.tokenizer.is_some() || self.separator.is_some() || self.format.has_tokens();
        ensure!(
            !has_tokens,
            "{command} compares bytes and not tokens; give it the text, without the options for tokens"
        );
        Ok(())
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
        if let Some(id) = self.separator {
            options = options.separator(id);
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

    pub(crate) fn skips_bad(&self) -> bool {
        self.skip_bad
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
            bail!("there are no files to read, and {links}{}", links.advice())
        }
        _ => Ok(()),
    }
}
