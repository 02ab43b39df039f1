//! From the bytes of a file to lines of UTF-8: buffering, decompressing and decoding.

mod ahead;
mod decode;
mod decompress;
mod gauge;
mod input;
mod lines;
mod zstd;

pub(crate) use ahead::read_ahead;
pub(crate) use decode::{Charset, decode, decode_text, preview};
pub(crate) use decompress::{Compression, MAX_LAYERS, decompress, decompress_fully, is_compressed};
pub(crate) use gauge::Gauge;
pub(crate) use input::{HEAD_LEN, Input, is_stdin, label};
pub(crate) use lines::Lines;
