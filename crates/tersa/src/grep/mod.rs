//! Searching files as ripgrep does, with an index to choose which of them to read. It needs the feature `grep`.
//!
//! ripgrep's own crates match and print, on the files as they are on disk. The index only rules files out, and it rules
//! out a file only if all this holds:
//!
//! - The file has the size and the times that the index remembers.
//! - Its document is the very bytes that ripgrep would search: nothing was decompressed, decoded or cut into records.
//! - That document holds no candidate for the patterns.
//!
//! So a stale index, or one of other files, makes a search slower and never wrong.

mod candidates;
mod files;
mod options;
mod painter;
mod printing;
mod worker;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use grep_regex::{RegexMatcher, RegexMatcherBuilder};
use ignore::types::{Types, TypesBuilder};
use tersa_search::internal::Factors;

use crate::{Error, Index};
use files::Chooser;
pub use options::{Case, GrepOptions, Report};
use printing::Printing;

/// The most bytes for the automaton of the patterns, and for its lazy DFA. They are ripgrep's.
const MAX_NFA_SIZE: usize = 100 << 20;
const MAX_CACHE_SIZE: usize = 1000 << 20;

/// Patterns that have been compiled, with their options.
///
/// ```
/// use tersa::grep::{Grep, GrepOptions};
/// use tersa::{Builder, Options, ReadOptions};
///
/// # let folder = tempfile::tempdir()?;
/// # let tree = folder.path();
/// std::fs::write(tree.join("a.c"), "lock();\n")?;
/// std::fs::write(tree.join("b.c"), "work();\n")?;
/// let mut builder = Builder::create(tree.join(".tersa"), &Options::new())?;
/// builder.add_files([tree], &ReadOptions::new())?;
/// let index = builder.finish()?;
///
/// // The index does not know this file, so it is read.
/// std::fs::write(tree.join("c.c"), "unlock();\n")?;
/// let (mut options, mut printed) = (GrepOptions::default(), Vec::new());
/// options.with_path = false;
/// let outcome = Grep::new(&[r"lock\("], &options)?.run(&[tree], Some(&index), &mut printed, &mut drop)?;
/// assert_eq!((&printed[..], outcome.files_read()), (&b"lock();\nunlock();\n"[..], 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Grep {
    options: GrepOptions,
    matcher: RegexMatcher,
    /// What a file must hold to be of interest. There are none if any file may be.
    factors: Option<Factors>,
    types: Types,
    can_match: bool,
}

/// How a search has ended. Every method takes O(1) time.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Outcome {
    is_found: bool,
    files_read: u64,
    has_files: bool,
}

impl Outcome {
    /// Whether anything was found, which for ripgrep is the exit status 0.
    pub fn is_found(&self) -> bool {
        self.is_found
    }

    /// The number of files that were read.
    pub fn files_read(&self) -> u64 {
        self.files_read
    }

    /// Whether the rules left any file to search, be it one that the index then ruled out.
    pub fn has_files(&self) -> bool {
        self.has_files
    }
}

impl Grep {
    /// Compiles `patterns`, any of which may match, in time linear in their size.
    pub fn new(patterns: &[impl AsRef<str>], options: &GrepOptions) -> Result<Self, Error> {
        let mut options = options.clone();
        options.report = match options.report {
            Report::MatchCounts if options.invert => Report::LineCounts,
            Report::LineCounts if options.only_matching => Report::MatchCounts,
            report => report,
        };
        let patterns: Vec<&str> = patterns.iter().map(AsRef::as_ref).collect();
        let matcher = matcher(&patterns, &options)?;
        let wants_others = options.invert || options.report == Report::FilesWithoutMatch;
        Ok(Self {
            factors: (!wants_others).then(|| candidates::factors(&patterns, &options)).flatten(),
            types: types(&options.types)?,
            can_match: options.max_count != Some(0) && (options.invert || !patterns.is_empty()),
            matcher,
            options,
        })
    }

    /// Searches the files and folders at `paths`, or else the working folder, and prints to `output` in sorted order. The
    /// path `-` is standard input. A file or folder that cannot be read goes to `on_error`, and the search goes on.
    ///
    /// With an `index` that [remembers its inputs](Index::inputs), it takes a lookup for each candidate and asks for each
    /// file's stamp, and reads the files that are left. Otherwise it reads all. Either way it uses all threads.
    pub fn run(
        &self,
        paths: &[impl AsRef<Path>],
        index: Option<&Index>,
        output: &mut (dyn Write + Send),
        on_error: &mut (dyn FnMut(Error) + Send),
    ) -> Result<Outcome, Error> {
        let paths: Vec<PathBuf> = paths.iter().map(|path| path.as_ref().to_owned()).collect();
        if !self.can_match {
            return Ok(Outcome { has_files: true, ..Outcome::default() });
        }
        let started = Instant::now();
        let chooser = Chooser::new(self, index)?;
        let haystacks = chooser.choose(&paths, on_error)?;
        let has_files = !haystacks.is_empty() || chooser.has_any(&paths)?;
        let mut printing = Printing::new(self, output, on_error);
        match &haystacks[..] {
            [only] => printing.stream(only)?,
            all => printing.search_in_waves(all)?,
        }
        Ok(Outcome { has_files, ..printing.finish(started)? })
    }
}

fn matcher(patterns: &[&str], options: &GrepOptions) -> Result<RegexMatcher, Error> {
    let mut builder = RegexMatcherBuilder::new();
    builder
        .multi_line(true)
        .fixed_strings(options.fixed_strings)
        .word(options.word)
        .whole_line(options.whole_line);
    builder.case_insensitive(options.case == Case::Ignored).case_smart(options.case == Case::Smart);
    builder
        .line_terminator((!options.multiline).then_some(b'\n'))
        .ban_byte((!options.text).then_some(0));
    builder.size_limit(MAX_NFA_SIZE).dfa_size_limit(MAX_CACHE_SIZE);
    builder.build_many(patterns).map_err(|error| {
        // That error shows the patterns joined and in brackets, so a mistake in one is looked for again.
        let mistake = patterns.iter().find_map(|pattern| tersa_search::Regex::new(pattern).err());
        match (error.kind(), mistake) {
            (grep_regex::ErrorKind::NotAllowed(_), _) => Error::Grep {
                problem: "a pattern holds a newline, which only matches with -U (--multiline)"
                    .to_owned(),
            },
            (grep_regex::ErrorKind::Banned(_), _) => Error::Grep {
                problem: "a pattern holds a NUL, which only matches with -a (--text)".to_owned(),
            },
            (_, Some(mistake)) if !options.fixed_strings => mistake.into(),
            _ => Error::Grep { problem: error.to_string() },
        }
    })
}

fn types(choices: &[(String, bool)]) -> Result<Types, Error> {
    if choices.is_empty() {
        return Ok(Types::empty());
    }
    let mut builder = TypesBuilder::new();
    builder.add_defaults();
    for (name, is_wanted) in choices {
        if *is_wanted {
            builder.select(name)
        } else {
            builder.negate(name)
        };
    }
    builder.build().map_err(|error| Error::Grep {
        problem: format!("{error}; the names are ripgrep's, such as c, py and rust"),
    })
}
