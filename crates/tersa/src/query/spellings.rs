//! Search without regard to case.
//!
//! The search branches at each character that has other cases, and a branch ends as soon as it has no
//! rows. So its work follows the spellings that the text has, and not the 2^n that there are.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use tersa_csa::{AnyCsa, Csa, Row, Rows};

/// The ways to write each character of a pattern, under Unicode's simple case folding. A byte that is not
/// UTF-8 has only itself.
#[derive(Debug)]
pub(crate) struct Spellings(Vec<Vec<Vec<u8>>>);

impl Spellings {
    pub(crate) fn of(pattern: &[u8]) -> Self {
        let mut characters = Vec::new();
        for chunk in pattern.utf8_chunks() {
            characters.extend(chunk.valid().chars().map(cases));
            characters.extend(chunk.invalid().iter().map(|&byte| vec![vec![byte]]));
        }
        Self(characters)
    }

    /// The rows and the length of each spelling that occurs.
    pub(crate) fn search(&self, csa: &AnyCsa) -> Vec<(Rows, u64)> {
        let mut branches = vec![(Rows::new(Row(0), Row(csa.len())), 0)];
        for cases in self.0.iter().rev() {
            let mut longer = Vec::new();
            for case in cases {
                let mut steps: Vec<(u8, Rows)> =
                    branches.iter().map(|&(rows, _)| (0, rows)).collect();
                for &byte in case.iter().rev() {
                    for (symbol, _) in &mut steps {
                        *symbol = byte;
                    }
                    csa.prepend_many(&mut steps);
                }
                for ((_, rows), (_, len)) in steps.into_iter().zip(&branches) {
                    if !rows.is_empty() {
                        longer.push((rows, len + case.len() as u64));
                    }
                }
            }
            // Only in a damaged index can branches outnumber the rows.
            longer.truncate(csa.len() as usize);
            branches = longer;
        }
        branches
    }
}

fn cases(character: char) -> Vec<Vec<u8>> {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
    class.case_fold_simple();
    class
        .iter()
        .flat_map(|range| range.start()..=range.end())
        .map(|case| case.to_string().into_bytes())
        .collect()
}
