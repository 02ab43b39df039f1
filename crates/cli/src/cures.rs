//! What a user can do about an error, in the terms of the command.

use std::io::ErrorKind;

use tersa::{Index, corpus, dedup, store};

const MEMORY: &str =
    "; --memory sets that, and by default it is most of what the system and ulimit leave free";

/// The options that get past `error`, as the end of its message.
pub fn cure(error: &anyhow::Error) -> &'static str {
    let input = match error.downcast_ref() {
        Some(tersa::Error::Input(input)) => Some(input),
        Some(tersa::Error::Memory { .. }) => return MEMORY,
        Some(tersa::Error::Dedup(error)) => return for_dedup(error),
        Some(tersa::Error::HoldsTokens) => {
            return "; tokens serve count, locate, docs, extract, overlap and next, and are merged only with tokens";
        }
        Some(tersa::Error::HoldsBytes) => {
            return "; `tersa build` makes one with --tokenizer, or with --format tokens-u16 or tokens-u32";
        }
        Some(tersa::Error::NoTokenizer) => {
            return "; give a query as numbers with --ids, or raw ids with --format, or build it with --tokenizer";
        }
        Some(tersa::Error::UnknownInputs) => {
            return "; that is `tersa build INPUT... -o INDEX`, or for a tree `rm -r .tersa && tersa sync`";
        }
        Some(tersa::Error::Store(
            store::Error::Damaged { path, .. } | store::Error::Foreign { path, .. },
        )) if path.iter().any(|step| step == Index::FOLDER_NAME) => {
            return "; at the top of its tree, that is `rm -r .tersa && tersa sync`";
        }
        Some(tersa::Error::Store(store::Error::Io { cause, .. })) => {
            return match cause.kind() {
                ErrorKind::NotFound | ErrorKind::NotADirectory => "; check the path",
                ErrorKind::PermissionDenied => "; change its permissions, or choose another path",
                ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "; make room on that disk",
                _ => "",
            };
        }
        _ => error.downcast_ref::<corpus::Error>(),
    };
    error.downcast_ref().map_or_else(|| for_input(input), for_dedup)
}

fn for_dedup(error: &dedup::Error) -> &'static str {
    match error {
        dedup::Error::Input(corpus::Error::TooLarge { .. }) => {
            "; that is less than a quarter of --memory, so allow more, or write the file again in smaller parts"
        }
        dedup::Error::Input(input) => for_input(Some(input)),
        dedup::Error::Memory { .. } => MEMORY,
        dedup::Error::NoText { .. } => {
            "; choose the files with --glob or --field, or cut all as text with --format text"
        }
        dedup::Error::Share(_) => "; give --drop such as 0.5",
        dedup::Error::Temporary { .. } => {
            "; choose a folder with room for twice the text with --temp-dir"
        }
        dedup::Error::Output { cause, .. }
            if matches!(cause.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded) =>
        {
            "; make room on that disk, or move the temporary files to another with --temp-dir"
        }
        _ => "",
    }
}

fn for_input(input: Option<&corpus::Error>) -> &'static str {
    match input {
        Some(corpus::Error::Record { .. }) => {
            "; mend it, pass over such records with --skip-bad, or choose a --field, --format or --encoding"
        }
        Some(corpus::Error::NoField { .. }) => "; choose with --field and --id-field",
        Some(corpus::Error::Unsupported { .. }) => ", or take its bytes with --format raw",
        Some(corpus::Error::TooLarge { .. }) => {
            "; that is a quarter of --memory, so allow more, or write the file again in smaller parts"
        }
        Some(corpus::Error::TooLong { .. }) => "; allow more with --memory, or cut it into parts",
        Some(corpus::Error::Io { cause, line, .. }) => match cause.kind() {
            ErrorKind::NotFound => "; check the path",
            ErrorKind::PermissionDenied => {
                "; change its permissions, or in a folder pass over it with --skip-bad"
            }
            ErrorKind::Unsupported => "",
            ErrorKind::InvalidData if line.is_some() => {
                "; get a whole copy of it, or keep the records before that with --skip-bad"
            }
            _ => "; get a whole copy of it, or take it as it is with --format raw",
        },
        _ => "",
    }
}
