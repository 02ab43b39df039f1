//! Keywords as the library's options. `tersa._options` lists and explains them.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tersa::cluster::internal::Matching;
use tersa::{Algorithm, Format, Kind, Molecule, Options, ReadOptions, Tokenizer};

use crate::errors::{Class, Result, warn};
use crate::keywords::{Keywords, convert, expanded};

/// What a job may take.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Resources {
    pub(crate) memory: Option<u64>,
    pub(crate) threads: Option<usize>,
}

impl Resources {
    pub(crate) fn take(keywords: &mut Keywords<'_>) -> Result<Self> {
        let resources =
            Self { memory: keywords.size("memory")?, threads: keywords.number("threads")? };
        if resources.threads == Some(0) {
            return Err(Class::Argument.saying("threads must be at least 1"));
        }
        Ok(resources)
    }

    /// The default options of an index, within its memory.
    pub(crate) fn options(self) -> Options {
        match self.memory {
            Some(bytes) => Options::new().memory(bytes),
            None => Options::new(),
        }
    }

    /// Likewise those of a job that keeps temporary files, with its own keywords.
    pub(crate) fn disk_options(self, keywords: &mut Keywords<'_>) -> Result<tersa::dedup::Options> {
        let options = tersa::dedup::Options::new().memory(self.options().allowed_memory());
        Ok(match keywords.path("temp_dir")? {
            Some(folder) => options.temp_dir(folder),
            None => options,
        })
    }
}

/// How files become documents.
#[derive(Debug, Clone)]
pub(crate) struct Reading {
    pub(crate) options: ReadOptions,
    pub(crate) fields: Vec<String>,
    /// Whether it names a field, be it that of the ids.
    pub(crate) names_fields: bool,
}

impl Reading {
    pub(crate) fn take(keywords: &mut Keywords<'_>) -> Result<Self> {
        let format: Format = keywords.choice("format", Format::ALL)?;
        let (fields, id_field) = (keywords.texts("field")?, keywords.text("id_field")?);
        let names_fields = !fields.is_empty() || id_field.is_some();
        let mut options = files(keywords)?
            .format(format)
            .fields(&fields)
            .qualify(keywords.switch("qualify")?)
            .follow(keywords.switch("follow")?)
            .skip_bad(keywords.switch("skip_bad")?);
        if let Some(field) = id_field {
            options = options.id_field(field);
        }
        if let Some(folder) = keywords.path("relative_to")? {
            options = options.relative_to(folder);
        }
        if let Some(encoding) = keywords.text("encoding")? {
            options = options.encoding(encoding);
        }
        match (keywords.number("separator")?, format) {
            (None, _) => {}
            (Some(id), Format::TokensU32) | (Some(id @ ..=0xffff), Format::TokensU16) => options = options.separator(id),
            _ => return Err(Class::Argument.saying(
                "separator= cuts raw token ids; choose format=\"tokens-u32\", or \"tokens-u16\" if all are below 65536",
            )),
        }
        Ok(Self { options, fields, names_fields })
    }
}

/// The options that choose among the files of a folder.
pub(crate) fn files(keywords: &mut Keywords<'_>) -> Result<ReadOptions> {
    let mut options = ReadOptions::new()
        .hidden(keywords.switch("hidden")?)
        .no_ignore(keywords.switch("no_ignore")?);
    for glob in keywords.texts("glob")? {
        options = options.glob(glob);
    }
    Ok(options)
}

/// The options of a new index, and whether that holds tokens. A `format` of raw ids implies that it does.
pub(crate) fn building(
    keywords: &mut Keywords<'_>,
    resources: Resources,
    format: Format,
) -> Result<(Options, bool)> {
    let mut has_tokens = keywords.switch("tokens")? || format.has_tokens();
    let mut options = resources
        .options()
        .tokens(has_tokens)
        .kind(keywords.choice("kind", Kind::ALL)?)
        .algorithm(keywords.choice("algorithm", Algorithm::ALL)?)
        .with_docs(keywords.switch("with_docs")?)
        .with_tree(keywords.switch("with_tree")?)
        .with_text(keywords.switch("with_text")?)
        .with_reverse(keywords.switch("with_reverse")?);
    if let Some(sample) = keywords.number("sample")? {
        options = options.sample(sample);
    }
    if let Some(epsilon) = keywords.take("epsilon", "a number")? {
        options = options.epsilon(epsilon);
    }
    if let Some(len) = keywords.size("segment_length")? {
        options = options.segment_len(len);
    }
    if let Some(value) = keywords.value("tokenizer")? {
        (options, has_tokens) = (options.tokenizer(tokenizer(&value)?), true);
    }
    Ok((options, has_tokens))
}

/// The tokenizer at a path, or that of an object of the packages `tokenizers` or `transformers`.
fn tokenizer(value: &Bound<'_, PyAny>) -> Result<Tokenizer> {
    // A tokenizer's file does not record this.
    for switch in ["split_special_tokens", "encode_special_tokens"] {
        if value.getattr_opt(switch)?.is_some_and(|is_on| is_on.is_truthy().unwrap_or(false)) {
            return Err(Class::Argument.saying(format!(
                "a tokenizer with {switch} cannot be stored; turn that off, or give its ids with tokens=True"
            )));
        }
    }
    let value = value.getattr_opt("backend_tokenizer")?.unwrap_or_else(|| value.clone());
    if value.hasattr("to_str")? {
        return Ok(Tokenizer::from_json(value.call_method0("to_str")?.extract::<String>()?)?);
    }
    if let Ok(json) = value.cast::<PyBytes>() {
        return Ok(Tokenizer::from_json(json.as_bytes())?);
    }
    let path: PathBuf = convert(
        "tokenizer",
        &value,
        "the path of a tokenizer.json, or a fast tokenizer, which has such a file",
    )?;
    let path = expanded(value.py(), path)?;
    // The library's own error does not tell a missing file from a broken one.
    if !path.exists() {
        return Err(Class::NotFound
            .saying(format!("there is no tokenizer at {}; no model is fetched by its name, so give its tokenizer.json or its tokenizer object", path.display())));
    }
    Ok(Tokenizer::open(path)?)
}

/// The options that every search in bytes has.
pub(crate) fn exact_matching(keywords: &mut Keywords<'_>) -> Result<Matching> {
    let (ignore_case, both_strands) =
        (keywords.switch("ignore_case")?, keywords.switch("both_strands")?);
    Ok(Matching { ignore_case, both_strands, ..Matching::default() })
}

/// All options of a search in bytes.
pub(crate) fn matching(keywords: &mut Keywords<'_>) -> Result<Matching> {
    let matching = Matching {
        regex: keywords.switch("regex")?,
        mismatches: keywords.number("mismatches")?,
        edits: keywords.number("edits")?,
        best: keywords.switch("best")?,
        fixed_end: keywords.number("fixed_end")?.unwrap_or(0),
        iupac: keywords.switch("iupac")?,
        max_steps: keywords.take::<f64>("max_steps", "a number")?.map(|steps| steps as u64),
        skip_hopeless: keywords.switch("skip_hopeless")?,
        ..exact_matching(keywords)?
    };
    let allows_errors = matching.mismatches.or(matching.edits).is_some();
    let problem = if matching.mismatches.and(matching.edits).is_some() {
        "mismatches= does not go with edits=, which counts mismatches too"
    } else if matching.regex && (allows_errors || matching.iupac) {
        "regex=True does not go with mismatches=, edits= or iupac=; write a choice of letters as a class, such as [AG]"
    } else if matching.max_steps == Some(0) {
        "max_steps= must be at least 1"
    } else if !allows_errors && (matching.best || matching.fixed_end > 0 || matching.skip_hopeless)
    {
        "best=, fixed_end= and skip_hopeless= need mismatches= or edits="
    } else {
        return Ok(matching);
    };
    Err(Class::Argument.saying(problem))
}

/// Refuses to search the other strand of proteins.
pub(crate) fn check_strands(py: Python<'_>, molecule: Option<Molecule>) -> Result<()> {
    match molecule {
        Some(Molecule::Protein) => {
            Err(Class::Argument.saying("proteins have no strands; leave both_strands= out"))
        }
        Some(Molecule::Mixed) => Ok(warn(
            py,
            "some sequences are proteins, in which a hit on the reverse strand means nothing",
        )?),
        _ => Ok(()),
    }
}
