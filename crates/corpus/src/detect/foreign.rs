//! Formats that we recognize and do not read.

use std::path::Path;

use super::names;
use crate::Warning;

#[derive(Debug)]
pub(super) struct Foreign {
    pub(super) what: &'static str,
    pub(super) cure: &'static str,
    /// Whether its bytes show nothing of its content. The others hold their text as it is, or some of it.
    pub(super) is_opaque: bool,
}

impl Foreign {
    const fn opaque(what: &'static str, cure: &'static str) -> Self {
        Self { what, cure, is_opaque: true }
    }

    const fn searchable(what: &'static str, cure: &'static str) -> Self {
        Self { what, cure, is_opaque: false }
    }

    pub(super) fn warning(&self, path: &Path) -> Warning {
        Warning::ForeignFormat { path: path.to_owned(), what: self.what, cure: self.cure }
    }
}

const TO_FASTA: &str = "convert it to FASTA";
const TO_PARQUET: &str = "convert it to Parquet or JSON Lines";

/// Each format, after the offset and the bytes that it is known by.
#[rustfmt::skip]
static SIGNATURES: &[(usize, &[&[u8]], Foreign)] = &[
    (0, &[b"\x43\x27\x41\x1a", b"\x1a\x41\x27\x43"], Foreign::opaque("a 2bit file", "convert it to FASTA with `twoBitToFa`")),
    (0, &[b"CRAM\x01", b"CRAM\x02", b"CRAM\x03", b"CRAM\x04"], Foreign::opaque("a CRAM file", "convert it with `samtools fastq`")),
    (0, &[b"NCBI.sra"], Foreign::opaque("an SRA archive", "convert it with `fasterq-dump`")),
    (0, &[b"PK\x03\x04", b"PK\x05\x06"], Foreign::opaque("a zip archive", "unpack it with `unzip`")),
    (0, &[b"7z\xbc\xaf\x27\x1c"], Foreign::opaque("a 7z archive", "unpack it with `7z x`")),
    (0, &[b"Rar!\x1a\x07"], Foreign::opaque("a RAR archive", "unpack it with `unrar x`")),
    (0, &[b"\x04\x22\x4d\x18", b"\x02\x21\x4c\x18"], Foreign::opaque("an lz4 file", "decompress it with `lz4 -d`")),
    (0, &[b"LZIP\x01"], Foreign::opaque("an lzip file", "decompress it with `lzip -d`")),
    (0, &[b"\x89LZO\0"], Foreign::opaque("an lzop file", "decompress it with `lzop -d`")),
    (0, &[b"\x1f\x9d\x90"], Foreign::opaque("a file of `compress`", "decompress it with `gzip -d`")),
    (0, &[b"\xff\x06\0\0sNaPpY"], Foreign::opaque("a Snappy stream", "decompress it")),
    (0, &[b"PARE\x15", b"PARE\x00"], Foreign::opaque("an encrypted Parquet file", "write it again without encryption")),
    (257, &[b"ustar\0", b"ustar  \0"], Foreign::searchable("a tar archive", "unpack it with `tar -xf`")),
    (0, &[b"WARC/0.", b"WARC/1."], Foreign::searchable("a WARC file", "extract its pages to JSON Lines, as with warcio")),
    (0, &[b"%PDF-"], Foreign::searchable("a PDF file", "extract its text, as with `pdftotext`")),
    (0, &[b"ORC\0", b"ORC\n", b"ORC\x11"], Foreign::searchable("an ORC file", TO_PARQUET)),
    (0, &[b"Obj\x01"], Foreign::searchable("an Avro file", TO_PARQUET)),
    (0, &[b"FEA1\0"], Foreign::searchable("a file of Feather version 1", TO_PARQUET)),
    (0, &[b"\x89HDF\r\n"], Foreign::searchable("an HDF5 file", TO_PARQUET)),
    (0, &[b"SQLite format 3\0"], Foreign::searchable("an SQLite database", TO_PARQUET)),
    (0, &[b"ID   "], Foreign::searchable("an EMBL or UniProt flat file", TO_FASTA)),
    (0, &[b"# STOCKHOLM 1."], Foreign::searchable("a Stockholm alignment", TO_FASTA)),
    (0, &[b"#NEXUS"], Foreign::searchable("a NEXUS file", TO_FASTA)),
    (0, &[b"CLUSTAL X", b"CLUSTAL W", b"CLUSTAL O"], Foreign::searchable("a Clustal alignment", TO_FASTA)),
];

pub(super) static OTHER_SEQUENCES: Foreign = Foreign::searchable(
    "a file of sequences in an unknown layout",
    "convert it to FASTA, with nothing above its first header",
);
static LFS_POINTER: Foreign =
    Foreign::opaque("a Git LFS pointer", "fetch its data with `git lfs pull`");
/// These have no signature.
static BROTLI: Foreign = Foreign::opaque("a Brotli file", "decompress it with `brotli -d`");
static LZMA: Foreign = Foreign::opaque("an lzma file", "decompress it with `xz -d`");

/// The format of the file at `path` that starts with `head`, if it is one of these.
pub(super) fn of(path: &Path, head: &[u8]) -> Option<&'static Foreign> {
    for (offset, signatures, foreign) in SIGNATURES {
        let rest = head.get(*offset..).unwrap_or_default();
        if signatures.iter().any(|signature| rest.starts_with(signature)) {
            return Some(foreign);
        }
    }
    if head.starts_with(b"version https://git-lfs.github.com/spec/") {
        return Some(&LFS_POINTER);
    }
    let is_binary = || str::from_utf8(head).is_err_and(|error| error.error_len().is_some());
    match names::extension(path).as_str() {
        "br" if is_binary() => Some(&BROTLI),
        "lzma" if is_binary() => Some(&LZMA),
        _ => None,
    }
}
