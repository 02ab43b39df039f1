//! Writing files as people save them, and reading them back.

use std::fs;
use std::io::Write;
use std::path::Path;

use tersa_corpus::{Documents, Error, ReadOptions, Summary};

pub(crate) type Named = Vec<(String, Vec<u8>)>;

/// The documents at `path`, with their names made relative to `root`.
pub(crate) fn read_path(
    root: &Path,
    path: &Path,
    options: &ReadOptions,
) -> Result<(Named, Summary), Error> {
    let mut documents = Documents::open([path], options)?;
    let prefix = format!("{}/", root.display());
    let mut named = Vec::new();
    for document in documents.by_ref() {
        let (name, content) = document?.into_parts();
        named.push((String::from_utf8_lossy(&name).replace(&prefix, ""), content));
    }
    Ok((named, documents.summary().clone()))
}

pub(crate) fn read(
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<(Named, Summary), Error> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    read_path(folder.path(), &folder.path().join(name), options)
}

pub(crate) fn named(documents: &[(&str, &str)]) -> Named {
    documents.iter().map(|&(name, content)| (name.into(), content.into())).collect()
}

/// `bytes` in each compression, in two members.
pub(crate) fn compressed(bytes: &[u8]) -> [Vec<u8>; 4] {
    let members = |compress: &dyn Fn(&[u8]) -> Vec<u8>| {
        let (first, second) = bytes.split_at(bytes.len() / 2);
        [compress(first), compress(second)].concat()
    };
    macro_rules! with {
        ($encoder:expr) => {
            members(&|bytes| {
                let mut encoder = $encoder;
                encoder.write_all(bytes).unwrap();
                encoder.finish().unwrap()
            })
        };
    }
    let level = ruzstd::encoding::CompressionLevel::Fastest;
    [
        with!(flate2::write::GzEncoder::new(Vec::new(), Default::default())),
        with!(bzip2::write::BzEncoder::new(Vec::new(), Default::default())),
        with!(
            lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap()
        ),
        members(&|bytes| ruzstd::encoding::compress_to_vec(bytes, level)),
    ]
}

/// The ways to save `text` that keep its line ends.
pub(crate) fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let mut all = vec![text.into(), marked.clone().into()];
    all.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
    all.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
    all.push(marked.chars().flat_map(|one| u32::from(one).to_le_bytes()).collect());
    all.push(marked.chars().flat_map(|one| u32::from(one).to_be_bytes()).collect());
    all.extend(compressed(marked.as_bytes()));
    all
}

/// The ways to save a file of records.
pub(crate) fn savings(text: &str) -> Vec<Vec<u8>> {
    let ends = ["\n", "\r\n", "\r", "\n\n \n"].map(|end| text.replace('\n', end));
    ends.iter().map(String::as_str).chain([text.trim_end()]).flat_map(encodings).collect()
}

pub(crate) fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// The contents of the documents in a file, as text.
pub(crate) fn contents(name: &str, bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Vec<String> {
    let (documents, _) = read(name, bytes.as_ref(), options).unwrap();
    documents.into_iter().map(|(_, content)| String::from_utf8(content).unwrap()).collect()
}

pub(crate) fn refusal(name: &str, bytes: impl AsRef<[u8]>, options: &ReadOptions) -> String {
    read(name, bytes.as_ref(), options).map(drop).unwrap_err().to_string()
}
