//! What counts as an occurrence of a pattern: its cases, its strands and its errors.

use anyhow::{Result, anyhow, ensure};
use tersa::search::Error as Refusal;
use tersa::{Index, InexactOptions, Matches, Molecule, RegexMatches, SearchOptions};

use crate::escape::escaped;
use crate::terminal::Terminal;

/// So many bytes of a pattern name it in a message.
const SHOWN_LEN: usize = 60;

#[derive(Debug, Default, clap::Args)]
#[command(next_help_heading = "Matching")]
#[command(group = clap::ArgGroup::new("errors").args(["mismatches", "edits"]))]
pub(crate) struct MatchingArguments {
    /// Also match the reverse complement of each pattern
    #[arg(long)]
    pub(crate) both_strands: bool,

    /// Find every place that differs in at most K symbols
    #[arg(long, value_name = "K")]
    mismatches: Option<u32>,

    /// Allow insertions and deletions too, K errors in all, and find each site once
    #[arg(long, value_name = "K")]
    edits: Option<u32>,

    /// Keep only the hits at a pattern's least distance
    #[arg(long, requires = "errors")]
    best: bool,

    /// Allow no error in the last N symbols of a pattern, such as a PAM or a primer's 3' end
    #[arg(long, value_name = "N", requires = "errors")]
    fixed_end: Option<usize>,

    /// Let IUPAC codes stand for their bases, and U for T; in proteins, X, B, Z and J for their amino acids
    #[arg(long)]
    iupac: bool,

    /// Refuse a pattern that takes more than N search steps, such as 1e11 [default: 1e9, some ten seconds]
    #[arg(long, value_name = "N", value_parser = crate::parsers::count)]
    max_steps: Option<u64>,

    /// Warn of a pattern that is refused, such as a read too short for K errors, and go on
    #[arg(long, requires = "errors")]
    skip_hopeless: bool,
}

impl MatchingArguments {
    pub(crate) fn allows_errors(&self) -> bool {
        self.mismatches.or(self.edits).is_some()
    }

    /// Whether a pattern matches nothing but itself.
    pub(crate) fn skips_hopeless(&self) -> bool {
        self.skip_hopeless
    }

    pub(crate) fn is_literal(&self) -> bool {
        !(self.allows_errors() || self.iupac || self.both_strands)
    }

    pub(crate) fn resolve(
        &self,
        ignore_case: bool,
        is_regex: bool,
        index: &Index,
        terminal: Terminal,
    ) -> Result<Matching> {
        ensure!(
            !is_regex || !(self.allows_errors() || self.iupac),
            "--regex does not go with --mismatches, --edits or --iupac; write a choice of letters as a class, such as [AG]"
        );
        if self.both_strands {
            check_strands(index.molecule(), terminal)?;
        }
        let Self { both_strands, mismatches, edits, best, iupac, max_steps, skip_hopeless, .. } =
            *self;
        let matching = tersa::internal::Matching {
            ignore_case,
            both_strands,
            regex: is_regex,
            mismatches,
            edits,
            best,
            fixed_end: self.fixed_end.unwrap_or(0),
            iupac,
            max_steps,
            skip_hopeless,
        };
        Ok(Matching {
            exact: matching.exact(),
            inexact: matching.inexact(),
            ignore_case,
            is_regex,
            has_codes: self.iupac,
            is_plain: self.is_literal() && !ignore_case && !is_regex,
            is_best: self.best,
            terminal,
        })
    }
}

/// Refuses to search the other strand of proteins.
pub(crate) fn check_strands(molecule: Option<Molecule>, terminal: Terminal) -> Result<()> {
    ensure!(
        molecule != Some(Molecule::Protein),
        "the sequences are proteins, which have no strands; search them as they are"
    );
    if molecule == Some(Molecule::Mixed) {
        terminal.warn("some sequences are proteins, in which a hit on the reverse strand means nothing; --glob leaves files out");
    }
    Ok(())
}

/// The search that the arguments ask for.
#[derive(Debug, Clone)]
pub(crate) struct Matching {
    exact: SearchOptions,
    inexact: Option<InexactOptions>,
    pub(crate) ignore_case: bool,
    pub(crate) is_regex: bool,
    pub(crate) has_codes: bool,
    /// Whether a pattern matches only its own bytes.
    pub(crate) is_plain: bool,
    is_best: bool,
    terminal: Terminal,
}

impl Matching {
    /// The matches of all `patterns` at once.
    pub(crate) fn search<'a>(
        &self,
        index: &'a Index,
        patterns: &[impl AsRef<[u8]> + Sync],
    ) -> Result<Matches<'a>> {
        match &self.inexact {
            None => Ok(index.search_with(patterns, &self.exact)),
            Some(options) => {
                let label = |number: usize| patterns[number].as_ref();
                let matches = index
                    .search_inexact(patterns, options)
                    .map_err(|error| self.explained(error, &label))?;
                self.warn_of_refusals(&matches, &label);
                Ok(matches)
            }
        }
    }

    /// Likewise for regular expressions.
    pub(crate) fn search_regex<'a>(
        &self,
        index: &'a Index,
        patterns: &[impl AsRef<[u8]>],
    ) -> Result<RegexMatches<'a>> {
        Ok(index.search_regex(patterns, &self.exact)?)
    }

    /// Whether `pattern` was searched for, and does not occur.
    pub(crate) fn is_absent(&self, index: &Index, pattern: &[u8]) -> bool {
        let matches = match &self.inexact {
            None => Ok(index.search_with(&[pattern], &self.exact)),
            Some(options) => {
                index.search_inexact(&[pattern], &options.clone().limit(1).skip_hopeless(false))
            }
        };
        matches.is_ok_and(|matches| matches.counts() == [0])
    }

    /// Calls `answer` on consecutive parts of `patterns`: with the number of the first, and their matches. A refusal
    /// names its pattern by its `label`.
    pub(crate) fn for_each_part<'l>(
        &self,
        index: &Index,
        patterns: &[&[u8]],
        label: &dyn Fn(usize) -> &'l [u8],
        limit: u64,
        mut answer: impl FnMut(std::ops::Range<usize>, Matches<'_>) -> Result<()>,
    ) -> Result<()> {
        let Some(options) = &self.inexact else {
            return answer(
                0..patterns.len(),
                index.search_with(patterns, &self.exact).limit(limit),
            );
        };
        for part in index.search_inexact_in_batches(patterns, &options.clone().limit(limit)) {
            let (numbers, matches) = part.map_err(|error| self.explained(error, label))?;
            self.warn_of_refusals(&matches, &|number| label(numbers.start + number));
            answer(numbers, matches)?;
        }
        Ok(())
    }

    fn warn_of_refusals<'l>(&self, matches: &Matches<'_>, label: &dyn Fn(usize) -> &'l [u8]) {
        for refusal in matches.refusals() {
            self.terminal
                .warn(format_args!("skipped `{}`: {refusal}", shortened(label(refusal.pattern()))));
        }
    }

    /// `error`, with its pattern and its cure if it is a refusal.
    fn explained<'l>(
        &self,
        error: tersa::Error,
        label: &dyn Fn(usize) -> &'l [u8],
    ) -> anyhow::Error {
        let tersa::Error::Search(refusal) = &error else { return error.into() };
        let cure = match refusal {
            Refusal::TooManyErrors { .. } => {
                "allow fewer errors, or pass over such patterns with --skip-hopeless"
            }
            Refusal::TooManyHits { .. } => {
                "allow fewer errors, take some hits with `locate --limit`, raise --max-steps and --memory, or pass over such patterns with --skip-hopeless"
            }
            _ if self.is_best => {
                "no index narrows down so many errors, so allow fewer or raise --max-steps; --skip-hopeless passes over a few such patterns"
            }
            _ => {
                "no index narrows down so many errors, so allow fewer, try --best, or raise --max-steps"
            }
        };
        anyhow!("`{}`: {refusal}; {cure}", shortened(label(refusal.pattern())))
    }
}

/// The start of a pattern or its name, for a message.
pub(crate) fn shortened(label: &[u8]) -> String {
    escaped(&label[..label.len().min(SHOWN_LEN)]) + if label.len() > SHOWN_LEN { "…" } else { "" }
}
