//! What a user can do about an error, in the terms of the command.

use std::io::ErrorKind;

use tersa::corpus;

/// The options that get past `error`, as the end of its message.
pub(crate) fn cure(error: &anyhow::Error) -> &'static str {
    let input = match error.downcast_ref() {
        Some(tersa::Error::Input(input)) => Some(input),
        Some(tersa::Error::Memory { .. }) => {
            return "; --memory sets that, and by default it is most of what the system and ulimit leave free";
        }
        Some(tersa::Error::UnknownInputs) => {
            return "; that is `tersa build INPUT... -o INDEX`, or for a tree `rm -r .tersa && tersa sync`";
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
            "; mend it, pass over such records with --skip-bad, or choose a --field, --format or --encoding"
        }
        Some(corpus::Error::NoField { .. }) => "; choose among them with --field and --id-field",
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
