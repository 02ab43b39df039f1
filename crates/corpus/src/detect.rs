//! Telling a file's format.

use std::path::Path;

use crate::Format;
use crate::records::jsonl;

/// The record format that the extension names. That of a compression is passed over, as in `reads.fq.gz`.
pub(crate) fn by_extension(path: &Path) -> Option<Format> {
    match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "gz" | "bgz" | "zst" | "xz" | "bz2" => by_extension(Path::new(path.file_stem()?)),
        "fa" | "fasta" | "fna" | "faa" | "ffn" | "frn" | "fas" | "mfa" => Some(Format::Fasta),
        "fq" | "fastq" => Some(Format::Fastq),
        "jsonl" | "ndjson" => Some(Format::Jsonl),
        _ => None,
    }
}

/// The record format that the lines at the `head` of an input clearly have. JSON Lines count only if
/// they have `field`.
pub(crate) fn by_content(head: &[u8], is_whole: bool, field: Option<&str>) -> Option<Format> {
    let lines = head.split(|&byte| byte == b'\n' || byte == b'\r').map(<[u8]>::trim_ascii);
    let lines: Vec<&[u8]> = lines.filter(|line| !line.is_empty()).take(64).collect();
    if is_fasta(&lines) {
        Some(Format::Fasta)
    } else if is_fastq(&lines, is_whole) {
        Some(Format::Fastq)
    } else {
        jsonl::parse(lines.first()?, field?).is_ok().then_some(Format::Jsonl)
    }
}

fn is_fasta(lines: &[&[u8]]) -> bool {
    let lines = lines.iter().filter(|line| !line.starts_with(b";"));
    let mut sequences = lines.clone().filter(|line| !line.starts_with(b">")).peekable();
    lines.clone().next().is_some_and(|line| line.starts_with(b">"))
        && sequences.peek().is_some()
        && sequences.all(|line| is_sequence(line))
}

fn is_fastq(lines: &[&[u8]], is_whole: bool) -> bool {
    let [header, rest @ ..] = lines else { return false };
    let after_sequence = rest.iter().find(|line| !is_sequence(line));
    // A long read may fill the whole head.
    let has_plus =
        after_sequence.map_or(!is_whole && rest.len() == 1, |line| line.starts_with(b"+"));
    header.starts_with(b"@") && has_plus && rest.first().is_some_and(|line| is_sequence(line))
}

fn is_sequence(line: &[u8]) -> bool {
    line.iter().all(|byte| byte.is_ascii_alphabetic() || b"*-".contains(byte))
}
