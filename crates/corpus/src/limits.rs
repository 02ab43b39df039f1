//! The limits on what is read. They stand far above real use, and stop a wrong or hostile file early.

use std::io;

/// The bytes in the name of a record.
pub(crate) const MAX_NAME_LEN: usize = 1 << 16;
/// The levels of arrays and objects in a JSON record.
pub(crate) const MAX_JSON_DEPTH: usize = 127;
/// The bytes in a pattern, or in a line of its file.
pub(crate) const MAX_PATTERN_LEN: u64 = 1 << 30;

/// The cause inside an [`io::Error`] for something that is longer than allowed.
#[derive(Debug, Clone, Copy, thiserror::Error)]
#[error("it is longer than {limit} bytes")]
pub(crate) struct TooLong {
    /// The length, if it is known without reading on.
    pub(crate) len: Option<u64>,
    pub(crate) limit: u64,
}

impl From<TooLong> for io::Error {
    fn from(cause: TooLong) -> Self {
        Self::new(io::ErrorKind::FileTooLarge, cause)
    }
}

/// The cause inside an [`io::Error`] for a buffer that would be larger than allowed.
#[derive(Debug, Clone, Copy, thiserror::Error)]
#[error("{what} is larger than {limit} bytes")]
pub(crate) struct TooLarge {
    pub(crate) what: &'static str,
    pub(crate) needed: u64,
    pub(crate) limit: u64,
}

impl From<TooLarge> for io::Error {
    fn from(cause: TooLarge) -> Self {
        Self::new(io::ErrorKind::FileTooLarge, cause)
    }
}

/// Makes room for `more` bytes, unless they would take `bytes` past `limit`.
pub(crate) fn grow(bytes: &mut Vec<u8>, more: usize, limit: u64) -> io::Result<()> {
    if (bytes.len() + more) as u64 > limit {
        return Err(TooLong { len: None, limit }.into());
    }
    if bytes.capacity() - bytes.len() < more {
        // Doubling a large buffer would reserve more addresses than a limit on them may allow.
        bytes.try_reserve_exact(more + bytes.len().min(1 << 20).max(bytes.len() / 8))?;
    }
    Ok(())
}
