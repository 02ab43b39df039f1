//! Why a pattern may have found nothing. None of this changes a row or the exit status.

use std::ffi::OsString;
use std::path::Path;

use tersa::corpus::internal::Globs;
use tersa::{Index, Molecule};

use crate::matching::{Matching, shortened};
use crate::terminal::Terminal;

/// So many of the first patterns are looked at.
const SAMPLE_LEN: usize = 100;
/// What is common in regular expressions, and seldom sought in itself.
const REGEX_SIGNS: [&str; 15] =
    [".*", ".+", ".?", "\\d", "\\w", "\\s", "\\b", "\\.", "\\(", "(?", "[^", "]+", "]*", "]{", "|"];

/// Warns of an argument that names a file, since other programs take paths where we take more patterns.
pub(crate) fn about_paths(arguments: &[OsString], has_pattern_files: bool, terminal: Terminal) {
    let later = arguments.iter().skip(usize::from(!has_pattern_files));
    let Some(path) = later.map(Path::new).find(|path| path.exists()) else { return };
    let cure = match path.is_file() && has_pattern_files {
        true => "put -f before each file of patterns",
        false => "only the first path is searched, and -f reads patterns from a file",
    };
    terminal.warn(format_args!(
        "`{}` names a file or folder, but is taken as a pattern; {cure}",
        path.display()
    ));
}

/// Gives a hint for the first of `patterns` that does not occur and looks as if it was meant otherwise.
pub(crate) fn about_absent(
    patterns: &[&[u8]],
    index: &Index,
    matching: &Matching,
    terminal: Terminal,
) {
    let molecule = index.molecule().filter(|_| !matching.has_codes);
    for (number, &pattern) in patterns.iter().take(SAMPLE_LEN).enumerate() {
        let is_file =
            || number == 0 && str::from_utf8(pattern).is_ok_and(|path| Path::new(path).is_file());
        let hint = if let Some(hint) = molecule.and_then(|molecule| about_codes(pattern, molecule))
        {
            hint
        } else if matching.has_codes && !index.folds_patterns() {
            "--iupac takes its letters for the codes of bases or amino acids"
        } else if looks_like_regex(pattern) {
            "patterns are literal, and --regex takes regular expressions"
        } else if is_file() {
            "it names a file, and -f reads patterns from one"
        } else if is_unfolded(pattern, index) {
            "the index mixes sequences and text, so lower case needs -i to match sequences"
        } else {
            continue;
        };
        if matching.is_absent(index, pattern) {
            return terminal.hint(format_args!("`{}` does not occur; {hint}", shortened(pattern)));
        }
    }
}

/// Gives a hint if one of the regular `expressions` ends in `$`, and a tenth of the lines or more end in a carriage return.
pub(crate) fn about_line_ends(expressions: &[&[u8]], index: &Index, terminal: Terminal) {
    let stops_short = |expression: &&&[u8]| {
        let text = String::from_utf8_lossy(expression);
        let allows_return =
            [r"\r", r"\s*$", r"\s+$", ".*$", ".+$", "(?R"].iter().any(|part| text.contains(part));
        text.ends_with('$') && !text.ends_with(r"\$") && !allows_return
    };
    if let Some(expression) = expressions.iter().find(stops_short)
        && index.count("\r\n") > index.count("\n") / 10
    {
        terminal.hint(format_args!(
            "many lines end in a carriage return, before which the $ of `{}` does not match; \\r?$ does",
            shortened(expression)
        ));
    }
}

/// Gives a hint if `globs` leave none of the documents.
pub(crate) fn about_globs(index: &Index, globs: &[String], terminal: Terminal) {
    if let (Ok(globs), Some(first)) = (Globs::new(globs), index.documents().next())
        && !index.documents().any(|document| globs.admit(&document.name()))
    {
        terminal.hint(format_args!(
            "--glob leaves no document; they have names such as `{}`",
            shortened(&first.name())
        ));
    }
}

/// Warns of the first of `reads` that is mostly N, if that matches the gaps of a genome. Returns whether there was one.
pub(crate) fn about_gaps<'r>(
    mut reads: impl Iterator<Item = (&'r [u8], &'r [u8])>,
    index: &Index,
    terminal: Terminal,
) -> bool {
    const GAP: [u8; 12] = [b'N'; 12];
    let is_mostly_n =
        |read: &[u8]| memchr::memchr_iter(b'N', read).count() > GAP.len().max(read.len() / 2);
    let Some((name, _)) = reads.find(|(_, read)| is_mostly_n(read)) else { return false };
    if index.folds_patterns() && index.count(GAP) > 0 {
        terminal.warn(format_args!("`{}` is mostly N, which matches all through the gaps of the genome; filter such reads out", shortened(name)));
    }
    true
}

fn about_codes(pattern: &[u8], molecule: Molecule) -> Option<&'static str> {
    let has_any =
        |letters: &[u8]| pattern.iter().any(|byte| letters.contains(&byte.to_ascii_uppercase()));
    let is_bases =
        pattern.iter().all(|byte| b"ACGTUNRYKMSWBDHV".contains(&byte.to_ascii_uppercase()));
    // An N in a read is a base that was not called, while in a primer or a guide it is meant as any.
    let has_codes = has_any(b"RYKMSWBDHV") || (has_any(b"N") && pattern.len() < 36);
    match molecule {
        Molecule::Protein => has_any(b"XBZJ")
            .then_some("X, B, Z and J match only themselves, unless --iupac is given"),
        _ if !is_bases => None,
        _ if has_codes => Some("its IUPAC codes match only themselves, unless --iupac is given"),
        Molecule::Dna if has_any(b"U") => {
            Some("the index is DNA, and U matches T only with --iupac")
        }
        Molecule::Rna if has_any(b"T") => {
            Some("the index is RNA, and T matches U only with --iupac")
        }
        _ => None,
    }
}

fn looks_like_regex(pattern: &[u8]) -> bool {
    let text = String::from_utf8_lossy(pattern).replace("||", "");
    let is_range = |part: &[u8]| matches!(part, [b'[', low, b'-', high] if low.is_ascii_alphanumeric() && low < high);
    let has_class_of_bases =
        text.contains('[') && text.bytes().all(|byte| b"ACGTU[]".contains(&byte));
    REGEX_SIGNS.iter().any(|sign| text.contains(sign))
        || (text.len() > 1 && (text.starts_with('^') || text.ends_with('$')))
        || text.as_bytes().windows(4).any(is_range)
        || has_class_of_bases
}

/// Whether `pattern` is in lower case, and would match a sequence of an index that does not fold patterns.
fn is_unfolded(pattern: &[u8], index: &Index) -> bool {
    let is_in_sequence = |found: tersa::Occurrence| {
        index.document(found.document()).is_some_and(|one| one.is_sequence())
    };
    !index.folds_patterns()
        && pattern.len() > 3
        && pattern.iter().all(|byte| b"acgtun".contains(byte))
        && index.locate(pattern.to_ascii_uppercase()).take(8).any(is_in_sequence)
}
