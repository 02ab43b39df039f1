//! Regular expressions, from the index alone.
//!
//! Every match of `[0-9a-f]{16}ULL` ends in `ULL`, but so does `NULL`. So the index is asked for more than a literal:
//!
//! 1. The expression is simplified to one over bytes ([`expression`]), whose *factors* are what a match must hold.
//! 2. An automaton reads each factor backward through the index ([`factors`]), which gives exact counts. The rows of the
//!    rarest are the *candidates*. If they are too many, the text is scanned in their place ([`plan`]).
//! 3. The text around the candidates is decoded, as far as a match can [`reach`], and the regex crate's engine searches it.
//!
//! Every substring that the expression matches lies in what is decoded. So the matches are those of a scan, though which
//! of two overlapping ones counts depends on all before it in the line.

mod dfa;
mod error;
mod expression;
mod factors;
mod finder;
mod matches;
mod plan;
mod reach;
mod syntax;

use std::sync::{Arc, Mutex, OnceLock};

use regex_automata::meta;
use regex_automata::nfa::thompson::WhichCaptures;
use regex_syntax::hir::Hir;

pub use error::RegexError;
use expression::Expression;
pub use factors::Factors;
pub use finder::Finder;
pub use matches::RegexMatches;
pub use plan::Prices;
pub(crate) use reach::Reach;

use crate::stretches::Margin;

/// The most bytes for an expression's automaton, and for the states of its lazy DFA on one thread.
const MAX_NFA_SIZE: usize = 100 << 20;
const MAX_CACHE_SIZE: usize = 32 << 20;

/// How the text of a [`Regex`] is read. Each method takes O(1) time.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct RegexOptions {
    ignore_case: bool,
    is_literal: bool,
}

impl RegexOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether it matches in any case, as if it began with `(?i)`.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { ignore_case, ..self }
    }

    /// Whether each of its bytes stands for itself. They then need not be UTF-8.
    pub fn literal(self, is_literal: bool) -> Self {
        Self { is_literal, ..self }
    }
}

/// A regular expression in the syntax of the [regex crate](https://docs.rs/regex/latest/regex/#syntax), for
/// [`Searcher::regex`](crate::Searcher::regex).
///
/// It matches as that crate's `bytes::Regex` does in each line of a document. So `^` and `$` are the ends of a line, no
/// match holds a newline, and matches do not overlap. Any number of threads may share it.
///
/// ```
/// use tersa_search::Regex;
///
/// assert!(Regex::new(r"(?i)\bfn \w+").is_ok());
/// assert_eq!(Regex::new("fn (main").unwrap_err().span(), Some(3..4));
/// ```
#[derive(Debug)]
pub struct Regex {
    hir: Arc<Hir>,
    engine: meta::Regex,
    /// The complement of each byte, if it matches on the reverse strand.
    complements: Option<Box<[u8; 256]>>,
    outline: OnceLock<(Factors, Reach)>,
    /// What the engine remembers between searches. Each [`Finder`] borrows one.
    caches: Mutex<Vec<meta::Cache>>,
}

impl Regex {
    /// Compiles `pattern`, in time linear in its size with counted repetitions written out.
    pub fn new(pattern: &str) -> Result<Self, RegexError> {
        Self::any_of(&[pattern], &RegexOptions::new())
    }

    /// Compiles an expression that matches any of `patterns`, and where several match the first, at the cost of
    /// [`new`](Self::new).
    pub fn any_of(
        patterns: &[impl AsRef<[u8]>],
        options: &RegexOptions,
    ) -> Result<Self, RegexError> {
        let mut branches = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            branches.push(syntax::parse(pattern.as_ref(), options)?);
        }
        let hir = Hir::alternation(branches);
        let config = meta::Config::new()
            .utf8_empty(false)
            .which_captures(WhichCaptures::Implicit)
            .nfa_size_limit(Some(MAX_NFA_SIZE))
            .hybrid_cache_capacity(MAX_CACHE_SIZE);
        let engine = meta::Builder::new().configure(config).build_from_hir(&hir);
        let engine = engine.map_err(|_| RegexError::too_large(MAX_NFA_SIZE))?;
        Ok(Self::of_parts(Arc::new(hir), engine, None))
    }

    /// The same expression on the other strand: it matches where this one does in the text that is read backward,
    /// with each byte replaced by its entry of `complements`. O(1).
    #[doc(hidden)]
    #[must_use]
    pub fn on_reverse_strand(&self, complements: &[u8; 256]) -> Self {
        Self::of_parts(Arc::clone(&self.hir), self.engine.clone(), Some(Box::new(*complements)))
    }

    /// What its matches must hold.
    #[doc(hidden)]
    pub fn factors(&self) -> &Factors {
        &self.outline().0
    }

    /// How much text around a candidate decides on its matches.
    #[doc(hidden)]
    pub fn margin(&self) -> Margin {
        Margin::of_reach(self.outline().1)
    }

    fn of_parts(hir: Arc<Hir>, engine: meta::Regex, complements: Option<Box<[u8; 256]>>) -> Self {
        Self { hir, engine, complements, outline: OnceLock::new(), caches: Mutex::default() }
    }

    fn outline(&self) -> &(Factors, Reach) {
        self.outline.get_or_init(|| {
            let mut expression = Expression::of(&self.hir);
            if let Some(complements) = &self.complements {
                expression.mirror(complements);
            }
            (Factors::of(&expression), Reach::of(&expression))
        })
    }
}
