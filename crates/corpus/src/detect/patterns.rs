//! Finding the sequences in a line of a list of primers, guides or peptides.

use super::sequences::{are_bases, is_bare_sequence};

/// The headings of a column of peptides. Those of bases are known by having none.
const HEADINGS: [&str; 3] = ["sequence", "seq", "peptide"];
/// A cell of so many bases is a sequence, even beside a longer one.
const MIN_PRIMER_LEN: usize = 10;

/// The name in `line` if it has one, and its sequences without their spaces. A heading or a comment has none.
///
/// ```text
/// GAT TAC A                     GATTACA
/// fwd<TAB>EGFR<TAB>GATTACA      GATTACA, named fwd; also with commas, semicolons or spaces, or the name last
/// p1,GATTACAGGC,TTAACCGTAC      both primers, named p1
/// ```
pub(crate) fn sequences_in(
    line: &[u8],
    is_first: bool,
    are_peptides: bool,
) -> (Option<&[u8]>, Vec<Vec<u8>>) {
    let line = line.trim_ascii();
    if line.starts_with(b"#") {
        return (None, Vec::new());
    }
    let cells = cells(line, are_peptides);
    if cells.len() < 2 {
        return (None, vec![without_spaces(cells.first().unwrap_or(&line))]);
    }
    let joined: Vec<Vec<u8>> = cells.iter().map(|cell| without_spaces(cell)).collect();
    // Of equally long cells this takes the last, since the name usually comes first.
    let longest = |is_sequence: &dyn Fn(&[u8]) -> bool| {
        (0..cells.len())
            .filter(|&column| is_sequence(&joined[column]))
            .max_by_key(|&column| joined[column].len())
    };
    let of_bases =
        longest(&is_mostly_bases).or_else(|| longest(&is_iupac)).filter(|_| !are_peptides);
    let is_heading =
        |cell: &&[u8]| HEADINGS.iter().any(|heading| cell.eq_ignore_ascii_case(heading.as_bytes()));
    if is_first && of_bases.is_none_or(|column| joined[column].len() < 4) {
        let has_digits = line.iter().any(u8::is_ascii_digit);
        if cells.iter().any(is_heading) || (!are_peptides && !has_digits && of_bases.is_none()) {
            return (None, Vec::new());
        }
    }
    let is_upper = |cell: &[u8]| is_bare_sequence(cell) && !cell.iter().any(u8::is_ascii_lowercase);
    let Some(best) = of_bases.or_else(|| longest(&is_upper)).or_else(|| longest(&is_bare_sequence))
    else {
        return (None, vec![line.to_vec()]);
    };
    let is_taken = |column: usize| {
        column == best
            || (!are_peptides
                && joined[column].len() >= MIN_PRIMER_LEN
                && is_iupac(&joined[column]))
    };
    let (taken, others): (Vec<usize>, Vec<usize>) =
        (0..cells.len()).partition(|&column| is_taken(column));
    let name = others.first().map(|&column| cells[column]);
    (name, taken.into_iter().map(|column| joined[column].clone()).collect())
}

/// The cells that are not empty, without quotes. Spaces divide only what is not one sequence in groups.
fn cells(line: &[u8], are_peptides: bool) -> Vec<&[u8]> {
    let words = || line.split(|&byte| byte == b' ').filter(|word| !word.is_empty());
    let first = words().next().unwrap_or_default();
    let is_one_sequence = if are_peptides {
        words().all(|word| is_bare_sequence(word) && word.len() <= first.len())
    } else {
        is_mostly_bases(first) && words().all(is_iupac)
    };
    let delimiter = b"\t,;".iter().copied().find(|delimiter| line.contains(delimiter));
    let Some(delimiter) = delimiter.or((!is_one_sequence).then_some(b' ')) else {
        return vec![line];
    };
    let unquoted = line.split(|&byte| byte == delimiter).map(|cell| match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner,
        cell => cell,
    });
    unquoted.filter(|cell| !cell.is_empty()).collect()
}

pub(crate) fn without_spaces(sequence: &[u8]) -> Vec<u8> {
    sequence.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
}

fn is_iupac(word: &[u8]) -> bool {
    !word.is_empty()
        && word.iter().all(|byte| b"ACGTUNRYKMSWBDHV".contains(&byte.to_ascii_uppercase()))
}

fn is_mostly_bases(word: &[u8]) -> bool {
    is_iupac(word) && are_bases(word)
}
