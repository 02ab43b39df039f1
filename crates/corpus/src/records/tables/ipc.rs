//! Arrow files and streams, a batch at a time.
//!
//! A stream is a schema and then batches, each a *message* with a body. A file has such messages too, and a
//! footer with the schema and their places. The messages are read here and not by the library's readers, so
//! that a batch that is too large is refused before its memory is taken.

use std::collections::HashMap;
use std::io::{self, BufRead, ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;
use std::vec;

use arrow_array::{ArrayRef, RecordBatch};
use arrow_buffer::Buffer;
use arrow_ipc::reader::{read_dictionary, read_record_batch};
use arrow_ipc::{CompressionType, Message};
use arrow_schema::{Schema, SchemaRef};

use parquet::file::reader::{ChunkReader, Length};

use super::columns::{leaf_count, wanted_leaves};
use super::source::Source;
use super::{Batches, damaged, needs_zstd};
use crate::records::fields::Fields;
use crate::stream::{Gauge, Input};
use crate::{Error, Format};

const MAGIC: &[u8] = b"ARROW1";
/// Stands before the length of each message, except in streams from before Arrow 0.15.
const CONTINUATION: u32 = u32::MAX;
/// No schema or list of buffers is longer than this.
const MAX_MESSAGE_LEN: u32 = 1 << 26;

pub(crate) struct Messages {
    /// It stands at the next message.
    source: Box<dyn BufRead + Send>,
    /// A file, and the places of its messages that are left.
    file: Option<(Source, vec::IntoIter<u64>)>,
    gauge: Arc<Gauge>,
    pub(crate) schema: SchemaRef,
    /// That of the last batch.
    pub(crate) compression: Option<CompressionType>,
    /// The numbers of the wanted columns.
    columns: Vec<usize>,
    dictionaries: HashMap<i64, ArrayRef>,
    dictionary_bytes: u64,
}

impl Messages {
    pub(crate) fn open(path: &Path, mut input: Input, fields: &Fields) -> Result<Self, Error> {
        let (gauge, unreadable) =
            (Arc::clone(input.gauge()), |cause| Error::io(path)(in_words(cause)));
        let (schema, source, file): (_, Box<dyn BufRead + Send>, _) =
            if input.peek(MAGIC.len()) == MAGIC {
                let file = Source::new(path, input).map_err(unreadable)?;
                let (schema, places) = read_footer(&file).map_err(unreadable)?;
                (schema, Box::new(io::empty()), Some((file, places.into_iter())))
            } else {
                (read_schema(&mut input).map_err(unreadable)?, Box::new(input), None)
            };
        let is_wanted = wanted_leaves(path, &schema, fields)?;
        let (mut columns, mut first_leaf) = (Vec::new(), 0);
        for (number, column) in schema.fields().iter().enumerate() {
            let end = first_leaf + leaf_count(column.data_type());
            if is_wanted[first_leaf..end].contains(&true) {
                columns.push(number);
            }
            first_leaf = end;
        }
        let (schema, dictionaries) = (Arc::new(schema), HashMap::new());
        Ok(Self {
            source,
            file,
            gauge,
            schema,
            compression: None,
            columns,
            dictionaries,
            dictionary_bytes: 0,
        })
    }

    pub(crate) fn with_all_columns(self) -> Self {
        Self { columns: (0..self.schema.fields().len()).collect(), ..self }
    }

    /// Whether it has a footer, as a stream has not.
    pub(crate) fn is_file(&self) -> bool {
        self.file.is_some()
    }

    fn read_batch(&mut self) -> io::Result<Option<RecordBatch>> {
        loop {
            let Some(bytes) = self.next_message()? else { return Ok(None) };
            let message = parse(&bytes)?;
            if let Some(batch) = message.header_as_record_batch() {
                let (body, _) = self.read_body(message, batch)?;
                self.compression = batch.compression().map(|compression| compression.codec());
                let (schema, columns) = (Arc::clone(&self.schema), Some(&self.columns[..]));
                let batch = read_record_batch(
                    &body,
                    batch,
                    schema,
                    &self.dictionaries,
                    columns,
                    &message.version(),
                );
                return batch.map(Some).map_err(broken);
            }
            let dictionary = message.header_as_dictionary_batch();
            let Some((dictionary, values)) =
                dictionary.and_then(|found| Some((found, found.data()?)))
            else {
                return Err(broken("a message is no batch"));
            };
            let (body, len) = self.read_body(message, values)?;
            let is_replacement =
                !dictionary.isDelta() && self.dictionaries.contains_key(&dictionary.id());
            self.dictionary_bytes += if is_replacement { 0 } else { len };
            read_dictionary(
                &body,
                dictionary,
                &self.schema,
                &mut self.dictionaries,
                &message.version(),
            )
            .map_err(broken)?;
        }
    }

    /// The bytes of the next message without its body, unless all have been read.
    fn next_message(&mut self) -> io::Result<Option<Vec<u8>>> {
        if let Some((file, places)) = &mut self.file {
            let Some(place) = places.next() else { return Ok(None) };
            if let Source::File(..) = file {
                self.gauge.set_position(place);
            }
            self.source = file.get_read(place).map_err(broken)?;
            return read_message(&mut self.source).map(Some);
        }
        // A writer of a stream may just stop, but so does a cut between two batches.
        if self.source.fill_buf()?.is_empty() {
            self.gauge.note_missing_end_mark();
            return Ok(None);
        }
        let bytes = read_message(&mut self.source)?;
        if bytes.is_empty() && !self.source.fill_buf()?.is_empty() {
            return Err(broken("more data follows its end; name each stream as a file of its own"));
        }
        Ok((!bytes.is_empty()).then_some(bytes))
    }

    /// The body of `message`, and the memory that it takes when its buffers are decompressed.
    fn read_body(
        &mut self,
        message: Message<'_>,
        batch: arrow_ipc::RecordBatch<'_>,
    ) -> io::Result<(Buffer, u64)> {
        let (gauge, held) = (Arc::clone(&self.gauge), self.dictionary_bytes);
        let reserve = |len: u64| gauge.reserve(held.saturating_add(len), "a batch of its rows");
        let mut len = u64::try_from(message.bodyLength()).map_err(broken)?;
        reserve(len)?;
        let body = read_exactly(&mut self.source, len)?;
        for buffer in batch.buffers().into_iter().flatten() {
            let [start, buffer_len] =
                [buffer.offset(), buffer.length()].map(|number| number as usize);
            let bytes = body.get(start..).and_then(|rest| rest.get(..buffer_len));
            let bytes = bytes.ok_or_else(|| broken("a buffer lies outside its batch"))?;
            // A compressed buffer starts with its true length, or with −1 if it was left as it is.
            if let (Some(compression), Some(&prefix)) = (batch.compression(), bytes.first_chunk()) {
                if compression.codec() == CompressionType::ZSTD && !cfg!(feature = "zstd") {
                    return Err(needs_zstd());
                }
                len = len.saturating_add(i64::from_le_bytes(prefix).max(0) as u64);
            }
        }
        reserve(len)?;
        Ok((Buffer::from_vec(body), len))
    }
}

impl Batches for Messages {
    fn next(&mut self) -> io::Result<Option<RecordBatch>> {
        self.read_batch().map_err(in_words)
    }
}

/// The schema of a file, and the places of its dictionaries and then of its batches. The footer is followed by
/// its length and the magic number.
fn read_footer(file: &Source) -> io::Result<(Schema, Vec<u64>)> {
    let before = |end: u64, len: usize| {
        let start = end.checked_sub(len as u64).ok_or(ErrorKind::UnexpectedEof)?;
        file.get_bytes(start, len).map_err(broken)
    };
    let tail = before(file.len(), 4 + MAGIC.len())?;
    let len =
        tail.first_chunk().filter(|_| tail.ends_with(MAGIC)).ok_or(ErrorKind::UnexpectedEof)?;
    let bytes = before(
        file.len() - tail.len() as u64,
        u32::from_le_bytes(*len).min(MAX_MESSAGE_LEN) as usize,
    )?;
    let footer =
        arrow_ipc::root_as_footer(&bytes).map_err(|_| broken("its footer cannot be decoded"))?;
    let schema = footer.schema().ok_or_else(|| broken("its footer has no schema"))?;
    let blocks = footer.dictionaries().into_iter().chain(footer.recordBatches()).flatten();
    Ok((convert(schema)?, blocks.map(|block| block.offset() as u64).collect()))
}

fn convert(schema: arrow_ipc::Schema<'_>) -> io::Result<Schema> {
    if !schema.endianness().equals_to_target_endianness() {
        return Err(broken("its numbers are big-endian"));
    }
    arrow_ipc::convert::try_fb_to_schema(schema).map_err(|cause| {
        let problem = format!("a column has a type that cannot be read ({cause}); write it without that, or as Parquet");
        io::Error::new(ErrorKind::Unsupported, problem)
    })
}

fn read_schema(source: &mut Input) -> io::Result<Schema> {
    let bytes = read_message(source)?;
    convert(parse(&bytes)?.header_as_schema().ok_or_else(|| broken("it starts with no schema"))?)
}

/// The bytes of the next message without its body. They are empty for the mark of the end.
fn read_message(source: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut number = || {
        let mut bytes = [0; 4];
        source.read_exact(&mut bytes).map(|()| u32::from_le_bytes(bytes))
    };
    let first = number()?;
    let len = if first == CONTINUATION { number()? } else { first };
    if len > MAX_MESSAGE_LEN {
        return Err(broken("a message has no valid length"));
    }
    read_exactly(source, len.into())
}

/// The memory grows with what is really there, whatever length is claimed.
fn read_exactly(source: &mut dyn Read, len: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if (source.take(len).read_to_end(&mut bytes)? as u64) < len {
        return Err(ErrorKind::UnexpectedEof.into());
    }
    Ok(bytes)
}

fn parse(bytes: &[u8]) -> io::Result<Message<'_>> {
    arrow_ipc::root_as_message(bytes).map_err(|_| broken("a message cannot be decoded"))
}

fn broken(cause: impl std::fmt::Display) -> io::Error {
    damaged(Format::Arrow, cause)
}

fn in_words(cause: io::Error) -> io::Error {
    if cause.kind() == ErrorKind::UnexpectedEof { broken("it ends too early") } else { cause }
}
