//! Writes a text as the same documents in three formats, for `cargo xtask bench`.
//!
//! `write-shards TEXT LEN FOLDER` cuts the text into documents of about LEN bytes, with spaces for its line
//! ends. It writes them to `shard.txt` a line each, and with zstd to `shard.jsonl.zst` and `shard.parquet`.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};
use arrow_array::{ArrayRef, RecordBatch, StringArray};
use parquet::arrow::ArrowWriter;
use parquet::basic::{Compression, ZstdLevel};
use parquet::file::properties::WriterProperties;

const ZSTD_LEVEL: i32 = 3;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [text, len, folder] = &arguments[..] else { bail!("usage: write-shards TEXT LEN FOLDER") };
    let text = String::from_utf8_lossy(&fs::read(text)?).replace(['\n', '\r'], " ");
    let (documents, folder) = (cut(&text, len.parse()?), Path::new(folder));
    let urls: Vec<String> =
        (0..documents.len()).map(|number| format!("https://example.org/{number}")).collect();

    fs::write(folder.join("shard.txt"), documents.join("\n"))?;

    let mut lines = zstd::Encoder::new(File::create(folder.join("shard.jsonl.zst"))?, ZSTD_LEVEL)?;
    for (text, url) in documents.iter().zip(&urls) {
        lines.write_all(
            format!("{}\n", serde_json::json!({ "text": text, "url": url })).as_bytes(),
        )?;
    }
    lines.finish()?;

    let columns: [(&str, ArrayRef); 2] = [
        ("text", Arc::new(StringArray::from(documents))),
        ("url", Arc::new(StringArray::from(urls))),
    ];
    let batch = RecordBatch::try_from_iter(columns)?;
    let compression = Compression::ZSTD(ZstdLevel::try_new(ZSTD_LEVEL)?);
    let properties = WriterProperties::builder().set_compression(compression).build();
    let mut table = ArrowWriter::try_new(
        File::create(folder.join("shard.parquet"))?,
        batch.schema(),
        Some(properties),
    )?;
    table.write(&batch)?;
    table.close()?;
    Ok(())
}

/// The pieces of `text` that are not blank, since a blank line is no document.
fn cut(mut text: &str, len: usize) -> Vec<&str> {
    let mut documents = Vec::new();
    while !text.is_empty() {
        let document;
        (document, text) = text.split_at(text.ceil_char_boundary(len.max(1)));
        documents.extend(Some(document).filter(|document| !document.trim_ascii().is_empty()));
    }
    documents
}
