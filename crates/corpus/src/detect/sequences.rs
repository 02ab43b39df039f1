//! Knowing the formats of sequences by their first lines.

use super::content::Content;
use super::foreign;
use crate::Format;

/// So many lines may stand above sequences that are still pointed out.
const MAX_TITLE_LEN: usize = 3;

/// What the first `lines` of a file hold, if it is sequences.
pub(super) fn content(lines: &[&[u8]], is_whole: bool) -> Option<Content> {
    if is_sam(lines.first()?) {
        Some(Content::Records(Format::Sam))
    } else if is_genbank(lines[0]) {
        Some(Content::Records(Format::Genbank))
    } else if let Some(found) = fasta(lines) {
        Some(found)
    } else if is_fastq(lines, is_whole) {
        Some(Content::Records(Format::Fastq))
    } else {
        is_other_layout(lines).then_some(Content::Foreign(&foreign::OTHER_SEQUENCES))
    }
}

/// Whether these are sequences in PIR or PHYLIP, or FASTA below a title.
fn is_other_layout(lines: &[&[u8]]) -> bool {
    let is_pir = matches!(lines[0], [b'>', b'A'..=b'Z', _, b';', ..]);
    let numbers: Vec<&[u8]> =
        lines[0].split(|&byte| byte == b' ').filter(|word| !word.is_empty()).collect();
    let is_phylip = numbers.len() == 2
        && numbers.concat().iter().all(u8::is_ascii_digit)
        && lines.get(1).and_then(|line| line.get(10..)).is_some_and(are_bases);
    let mut below_title =
        (1..lines.len().min(MAX_TITLE_LEN + 1)).filter_map(|first| fasta(&lines[first..]));
    is_pir || is_phylip || below_title.any(|found| matches!(found, Content::Records(_)))
}

fn is_sam(first_line: &[u8]) -> bool {
    let columns: Vec<&[u8]> = first_line.splitn(11, |&byte| byte == b'\t').collect();
    let is_number = |column: &[u8]| !column.is_empty() && column.iter().all(u8::is_ascii_digit);
    match columns[..] {
        [b"@HD" | b"@SQ" | b"@RG" | b"@PG", [_, _, b':', ..], ..] | [b"@CO", _, ..] => true,
        // A long read may fill the head before its qualities come.
        [_, flags, _, position, quality, cigar, _, _, _, bases, ..] => {
            [flags, position, quality].into_iter().all(is_number)
                && cigar.last().is_some_and(|last| b"*MIDNSHP=X".contains(last))
                && is_bare_sequence(bases)
        }
        _ => false,
    }
}

fn is_genbank(first_line: &[u8]) -> bool {
    let has = |words: &[u8]| memchr::memmem::find(first_line, words).is_some();
    (first_line.starts_with(b"LOCUS ") && (has(b" bp") || has(b" aa")))
        || has(b"   Genetic Sequence Data Bank")
}

/// Prose that starts with a quotation also has a `>`. So the letters have to look like residues, and lines of
/// one word each are only a sign.
fn fasta(lines: &[&[u8]]) -> Option<Content> {
    let mut lines: Vec<&[u8]> =
        lines.iter().copied().filter(|line| !line.starts_with(b";")).collect();
    let has_comments = lines.iter().any(|line| line.starts_with(b"#"));
    lines.retain(|line| !matches!(*line, [b'#', ..] | b"ORIGIN" | b"//"));
    let starts_with_header =
        lines.first().is_some_and(|line| line.starts_with(b">") && !line.starts_with(b">>"));
    let is_like_quotation = lines.first()?.starts_with(b"> ");
    lines.retain(|line| !line.starts_with(b">"));
    if !starts_with_header || lines.is_empty() {
        None
    } else if are_residues(&lines, is_like_quotation) {
        Some(Content::Records(Format::Fasta))
    } else {
        let is_bare = !has_comments && lines.iter().all(|line| is_bare_sequence(line));
        is_bare.then_some(Content::Doubtful(Format::Fasta))
    }
}

fn is_fastq(lines: &[&[u8]], is_whole: bool) -> bool {
    let comments = lines.iter().take_while(|line| line.starts_with(b"#")).count();
    let [header, rest @ ..] = &lines[comments..] else { return false };
    let sequence_lines =
        rest.iter().take_while(|line| is_bare_sequence(line) || are_bases(line)).count();
    // A long read may fill the whole head.
    let has_plus = rest
        .get(sequence_lines)
        .map_or(!is_whole && rest.len() == 1, |line| line.starts_with(b"+"));
    header.starts_with(b"@") && sequence_lines > 0 && has_plus
}

pub(super) fn is_bare_sequence(line: &[u8]) -> bool {
    line.iter().all(|byte| byte.is_ascii_alphabetic() || b"*-".contains(byte))
}

/// Whether nearly all letters of `text` are bases, and the rest is gaps, spaces and numbers.
pub(super) fn are_bases(text: &[u8]) -> bool {
    let letters = text.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let bases = text.iter().filter(|byte| b"ACGTUNacgtun".contains(byte)).count();
    bases > 0 && 4 * bases >= 3 * letters && text.iter().copied().all(is_in_sequences)
}

/// Whether `lines` are bases, or runs of amino acids that are longer than words.
fn are_residues(lines: &[&[u8]], is_like_quotation: bool) -> bool {
    let text = lines.join(&b' ');
    let words = text.split(|byte| !byte.is_ascii_alphabetic()).filter(|word| !word.is_empty());
    let lens: Vec<usize> = words.map(<[u8]>::len).collect();
    let is_upper = !text.iter().any(u8::is_ascii_lowercase);
    let is_in_tens =
        lens.first() == Some(&10) && lens.iter().all(|&len| len <= 10) && lens.len() > 1;
    let least_mean = if is_in_tens || (is_upper && !is_like_quotation) { 3 } else { 20 };
    let is_protein = !lens.is_empty() && lens.iter().sum::<usize>() >= least_mean * lens.len();
    are_bases(&text) || (is_protein && text.iter().copied().all(is_in_sequences))
}

fn is_in_sequences(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b" \t*-.?".contains(&byte)
}
