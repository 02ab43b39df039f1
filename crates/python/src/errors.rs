//! The library's errors as the exceptions of `tersa._errors`.

use std::collections::TryReserveError;
use std::io::{self, ErrorKind};

use pyo3::prelude::*;
use tersa::{Error, Format, corpus, dedup, search, store};

/// A failure on its way to Python. It can be made without the GIL.
#[derive(Debug)]
pub(crate) enum Failure {
    Library(Box<Error>),
    Own(Class, String),
    Python(PyErr),
}

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

/// An exception of the package. Its name there is the variant's and `Error`.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Class {
    Access,
    Argument,
    ArgumentType,
    Cluster,
    Document,
    File,
    Format,
    Input,
    Locked,
    MemoryLimit,
    NotFound,
    Occupied,
    Range,
    SearchLimit,
}

impl Class {
    pub(crate) fn saying(self, message: impl Into<String>) -> Failure {
        Failure::Own(self, message.into())
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        let (class, message) = match failure {
            Failure::Python(error) => return error,
            Failure::Own(class, message) => (class, message),
            Failure::Library(error) => (class_of(&error), message_of(*error)),
        };
        Python::attach(|py| {
            let make =
                || py.import("tersa._errors")?.call_method1(format!("{class:?}Error"), (message,));
            make().map_or_else(|error| error, PyErr::from_value)
        })
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<TryReserveError> for Failure {
    fn from(_: TryReserveError) -> Self {
        Class::MemoryLimit.saying("there is no memory for so much; ask for less at a time")
    }
}

macro_rules! from_library {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::Library(Box::new(error.into()))
            }
        }
    )*};
}

from_library!(Error, corpus::Error, dedup::Error, tersa::bits::Cancelled);

/// Warns of something in the input, as from the user's own line.
pub(crate) fn warn(py: Python<'_>, message: &str) -> PyResult<()> {
    py.import("tersa._errors")?.call_method1("warn", (message,)).map(drop)
}

fn class_of(error: &Error) -> Class {
    match error {
        Error::Store(store::Error::Io { cause, .. } | store::Error::CannotLock { cause, .. })
        | Error::Dedup(
            dedup::Error::Temporary { cause, .. } | dedup::Error::Output { cause, .. },
        )
        | Error::Unreadable { cause, .. }
        | Error::Output(cause) => class_of_io(cause),
        Error::Store(store::Error::Occupied { .. }) => Class::Occupied,
        Error::Store(store::Error::Locked { .. }) => Class::Locked,
        Error::Store(_)
        | Error::Inconsistent
        | Error::NotAnIndex { .. }
        | Error::UnknownOption { .. } => Class::Format,
        Error::Input(error) | Error::Dedup(dedup::Error::Input(error)) => class_of_input(error),
        Error::Dedup(
            dedup::Error::Format { .. }
            | dedup::Error::NoText { .. }
            | dedup::Error::Changed { .. },
        ) => Class::Input,
        Error::Memory { .. } | Error::Dedup(dedup::Error::Memory { .. }) => Class::MemoryLimit,
        Error::MissingInputs { .. } => Class::NotFound,
        Error::NoDocument(_) | Error::Region { .. } => Class::Document,
        Error::OutOfRange { .. } => Class::Range,
        Error::Search(_) => Class::SearchLimit,
        Error::Cluster { .. } => Class::Cluster,
        _ => Class::Argument,
    }
}

fn class_of_input(error: &corpus::Error) -> Class {
    use corpus::Error::{Glob, Io, TooLarge, TooLong, UnknownEncoding, UnknownFormat};
    match error {
        // The system has no part in an error of a decoder.
        Io { cause, .. } if cause.raw_os_error().is_some() => class_of_io(cause),
        TooLong { .. } | TooLarge { .. } => Class::MemoryLimit,
        Glob(_) | UnknownFormat(_) | UnknownEncoding(_) => Class::Argument,
        _ => Class::Input,
    }
}

fn class_of_io(cause: &io::Error) -> Class {
    match cause.kind() {
        ErrorKind::NotFound => Class::NotFound,
        ErrorKind::PermissionDenied => Class::Access,
        ErrorKind::OutOfMemory => Class::MemoryLimit,
        _ => Class::File,
    }
}

/// The message of `error` with its causes and its cure.
fn message_of(error: Error) -> String {
    let cure = match &error {
        Error::HoldsTokens => "",
        Error::HoldsBytes => "; build one with tokenizer=, or with tokens=True from ids",
        Error::NoTokenizer => "; give ids, or build it with tokenizer=",
        Error::UnknownInputs => "; tersa.build does that",
        Error::Search(refusal) => return explain(refusal),
        _ => {
            let error = anyhow::Error::from(error);
            return format!("{error:#}{}", respelled(tersa_cli::internal::cure(&error)));
        }
    };
    format!("{error}{cure}")
}

fn explain(refusal: &search::Error) -> String {
    let cure = match refusal {
        search::Error::TooManyErrors { .. } => {
            "allow fewer errors, or pass over such patterns with skip_hopeless=True"
        }
        search::Error::TooManyHits { .. } => {
            "allow fewer errors, locate some hits with limit=, or raise max_steps="
        }
        _ => "allow fewer errors, try best=True, or raise max_steps=",
    };
    format!("pattern {}: {refusal}; {cure}", refusal.pattern())
}

/// The command's `advice` with its flags as keywords: `--skip-bad` as `skip_bad=True`, and `--format raw` as `format="raw"`.
pub(crate) fn respelled(advice: &str) -> String {
    const SWITCHES: [&str; 5] = ["follow", "hidden", "no_ignore", "qualify", "skip_bad"];
    let word_len = |text: &str| {
        text.find(|letter: char| !letter.is_alphanumeric() && letter != '-').unwrap_or(text.len())
    };
    let mut pieces = advice.split("--");
    let mut respelled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (flag, rest) = piece.split_at(word_len(piece));
        let (keyword, after) = (flag.replace('-', "_"), rest.trim_start());
        let (value, after) = after.split_at(word_len(after));
        respelled += &if SWITCHES.contains(&keyword.as_str()) {
            format!("{keyword}=True{rest}")
        } else if keyword == "format" && value.parse::<Format>().is_ok() {
            format!("format=\"{value}\"{after}")
        } else {
            format!("{keyword}={rest}")
        };
    }
    respelled
}
