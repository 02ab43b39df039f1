//! Deciding how each file is read. No other module does.
//!
//! The rule is that data is read as what it is, or the user is told the cause and the cure.
//!
//! 1. A format that the user has chosen holds for every file.
//! 2. The files of a source tree are text ([`neighbours`]). Beside data, its side files are left out.
//! 3. Any other file goes by its [`content`], and if that says nothing by its extension ([`names`]).

mod content;
mod foreign;
pub(crate) mod names;
pub(crate) mod neighbours;
mod patterns;
mod sequences;

use std::path::Path;

use crate::records::delimited::likely_names;
use crate::records::fields::listed;
use crate::stream::{HEAD_LEN, Input, preview};
use crate::{Error, Format, ReadOptions, Warning};
use content::{Content, Reach};
use neighbours::Place;
pub(crate) use patterns::{sequences_in, without_spaces};

/// How to read a file, and what to tell the user about that.
#[derive(Debug)]
pub(crate) struct Decision {
    pub(crate) format: Format,
    pub(crate) warning: Option<Warning>,
}

impl Decision {
    fn plain(format: Format) -> Self {
        Self { format, warning: None }
    }

    fn text_with(warning: Warning) -> Self {
        Self { format: Format::Text, warning: Some(warning) }
    }
}

/// Decides on the file at `path`, which stands in `place`. It looks at the decompressed `input` and
/// consumes none of it.
pub(crate) fn decide(
    path: &Path,
    input: &mut Input,
    place: Place,
    options: &ReadOptions,
) -> Result<Decision, Error> {
    match place {
        _ if options.format != Format::Auto => Ok(Decision::plain(options.format)),
        Place::Alone => alone(path, input, None, options),
        Place::AmongShards(format) => alone(path, input, Some(format), options),
        Place::InTree { has_code } => {
            let warning = in_tree(path, input, has_code, options);
            Ok(Decision { format: Format::Text, warning })
        }
    }
}

/// `shards` is the format of the neighbours that have this file's extension.
fn alone(
    path: &Path,
    input: &mut Input,
    shards: Option<Format>,
    options: &ReadOptions,
) -> Result<Decision, Error> {
    let extension = names::format(path);
    let owned = || path.to_owned();
    // Whether the user or the name insists on records, so that it is an error if there are none.
    let insists = options.names_fields() || shards.is_some() || extension == Some(Format::Jsonl);
    let guessed = |format: Format, is_evident: bool| Decision {
        format,
        warning: (!is_evident).then(|| Warning::GuessedFormat { path: owned(), format }),
    };
    Ok(match content::of(path, input, Reach::FirstRecord, options) {
        Content::Records(format) => {
            let is_evident =
                !matches!(format, Format::Fasta | Format::Fastq | Format::Jsonl | Format::Json)
                    || extension == Some(format)
                    || (format.has_fields() && (insists || extension == Some(Format::Json)));
            guessed(format, is_evident)
        }
        Content::Doubtful(format) => {
            guessed(format, format == Format::Fasta && extension == Some(format))
        }
        Content::Fieldless { format, is_lone, .. }
            if insists || (options.strict_json && (format == Format::Jsonl || !is_lone)) =>
        {
            Decision::plain(format)
        }
        Content::Fieldless { problem, .. } => {
            Decision::text_with(Warning::FieldsAsText { path: owned(), problem })
        }
        Content::Foreign(found) if found.is_opaque => {
            return Err(Error::Unsupported { path: owned(), what: found.what, cure: found.cure });
        }
        Content::Foreign(found) if !extension.is_some_and(Format::has_sequences) => {
            Decision::text_with(found.warning(path))
        }
        Content::Utf16(encoding) if extension.is_none() => {
            Decision::text_with(Warning::UnmarkedUtf16 { path: owned(), encoding })
        }
        Content::Foreign(_) | Content::Utf16(_) | Content::Unknown => match extension.or(shards) {
            Some(format @ (Format::Csv | Format::Tsv | Format::Json)) if !insists => Decision {
                format: Format::Text,
                warning: fields_as_text(path, input, format, options),
            },
            format => Decision::plain(format.unwrap_or(Format::Text)),
        },
    })
}

/// The warning for a file of a tree that is not plain text. Beside code, tables, settings and archives are
/// to be expected.
fn in_tree(
    path: &Path,
    input: &mut Input,
    has_code: bool,
    options: &ReadOptions,
) -> Option<Warning> {
    if names::is_code(path) {
        return None;
    }
    let path_buf = || path.to_owned();
    let extension = names::format(path);
    let reach = if extension == Some(Format::Json) { Reach::FirstRecord } else { Reach::Head };
    // JSON beside code is data if it is compressed, or is to be compared, or hides letters in escapes.
    let matters = options.strict_json
        || names::is_compressed(path)
        || memchr::memmem::find(input.peek(HEAD_LEN), b"\\u").is_some();
    match (content::of(path, input, reach, options), extension) {
        (Content::Fieldless { problem, is_lone: false, .. }, _) if matters => {
            Some(Warning::FieldsAsText { path: path_buf(), problem })
        }
        (Content::Records(_) | Content::Doubtful(_), _) => {
            Some(Warning::RecordsAsText { path: path_buf() })
        }
        (_, Some(format)) if names::is_always_records(format) => {
            Some(Warning::RecordsAsText { path: path_buf() })
        }
        _ if has_code => None,
        (Content::Fieldless { problem, .. }, _) => {
            Some(Warning::FieldsAsText { path: path_buf(), problem })
        }
        (Content::Foreign(found), _) => Some(found.warning(path)),
        (Content::Utf16(encoding), _) => {
            Some(Warning::UnmarkedUtf16 { path: path_buf(), encoding })
        }
        (Content::Unknown, format) => fields_as_text(path, input, format?, options),
    }
}

/// The warning for a file that is named as CSV, TSV or JSON and is read as text, unless it is empty.
fn fields_as_text(
    path: &Path,
    input: &mut Input,
    format: Format,
    options: &ReadOptions,
) -> Option<Warning> {
    let head = preview(input.peek(HEAD_LEN), options.checked_encoding().ok()?);
    let first_line = content::lines(&head).next()?;
    let problem = match format {
        Format::Json => "it holds no JSON records".to_owned(),
        _ => format!("no field was chosen among {}", listed(likely_names(first_line))),
    };
    Some(Warning::FieldsAsText { path: path.to_owned(), problem })
}
