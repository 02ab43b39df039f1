//! The bytes of a Parquet or Arrow file, which is read from its end.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use bytes::Bytes;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};

use crate::stream::Input;

/// What comes through a pipe or a decompressor is held whole.
pub(crate) enum Source {
    File(File, u64),
    Memory(Bytes),
}

impl Source {
    pub(super) fn new(path: &Path, mut input: Input) -> io::Result<Self> {
        if input.is_file() {
            let file = File::open(path)?;
            let len = file.metadata()?.len();
            return Ok(Self::File(file, len));
        }
        let (gauge, mut bytes) = (Arc::clone(input.gauge()), Vec::new());
        input.by_ref().take(gauge.max_buffer().saturating_add(1)).read_to_end(&mut bytes)?;
        gauge.reserve(bytes.len() as u64, "the whole of a table that is piped or compressed")?;
        Ok(Self::Memory(bytes.into()))
    }
}

impl Length for Source {
    fn len(&self) -> u64 {
        match self {
            Self::File(_, len) => *len,
            Self::Memory(bytes) => bytes.len() as u64,
        }
    }
}

impl ChunkReader for Source {
    type T = Box<dyn BufRead + Send>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        Ok(match self {
            Self::File(file, _) => Box::new(file.get_read(start)?),
            Self::Memory(bytes) => Box::new(BufReader::new(bytes.get_read(start)?)),
        })
    }

    fn get_bytes(&self, start: u64, len: usize) -> Result<Bytes, ParquetError> {
        match self {
            _ if start.saturating_add(len as u64) > self.len() => {
                Err(ParquetError::EOF("a part lies outside the file".to_owned()))
            }
            Self::File(file, _) => file.get_bytes(start, len),
            Self::Memory(bytes) => bytes.get_bytes(start, len),
        }
    }
}
