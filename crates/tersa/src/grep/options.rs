//! ripgrep's flags, as options.

use crate::ReadOptions;

/// What a [`Grep`](super::Grep) prints.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Report {
    /// The lines that match.
    #[default]
    Lines,
    /// The same as JSON Lines, with a summary at the end: `--json`.
    Json,
    /// The number of those lines in each file that has any: `-c`.
    LineCounts,
    /// The number of matches in each such file: `--count-matches`.
    MatchCounts,
    /// The path of each such file: `-l`.
    FilesWithMatches,
    /// The path of each other file: `--files-without-match`.
    FilesWithoutMatch,
}

/// Whether a pattern matches in other cases.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Case {
    /// It does not: `-s`.
    #[default]
    Sensitive,
    /// It does: `-i`.
    Ignored,
    /// It does unless a pattern has a capital letter: `-S`.
    Smart,
}

/// The options of a [`Grep`](super::Grep). Each means what the flag of ripgrep does that it names. All are off by default,
/// except for `check` and `with_path`.
///
/// ```
/// let mut options = tersa::grep::GrepOptions::default();
/// (options.word, options.line_number) = (true, true);
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct GrepOptions {
    /// `-F`: the patterns are literal.
    pub fixed_strings: bool,
    /// `-s`, `-i` or `-S`.
    pub case: Case,
    /// `-w`: a match has no word character beside it.
    pub word: bool,
    /// `-x`: a match is a whole line.
    pub whole_line: bool,
    /// `-U`: a match may span lines.
    pub multiline: bool,
    /// `-v`: the lines that do not match count.
    pub invert: bool,
    /// `-m`: at most so many lines of a file count.
    pub max_count: Option<u64>,
    /// `-a`: binary files are searched as text.
    pub text: bool,

    /// `-g`, `--hidden` and `--no-ignore`, as [`ReadOptions::glob`] and its neighbours set them. Its other options do not count.
    pub files: ReadOptions,
    /// `-t` and `-T` in order: the name of a type of file, and whether that is wanted.
    pub types: Vec<(String, bool)>,
    /// Whether the file that standard output goes to is left out.
    pub skip_stdout: bool,
    /// Whether each file is compared with what the index remembers of it. Without that, the files that are new or changed
    /// since the last [sync](crate::Builder::sync) may be missed.
    pub check: bool,

    /// What is printed.
    pub report: Report,
    /// `-q`: nothing is printed, and the search ends at the first result.
    pub quiet: bool,
    /// `-B`: so many lines before each match.
    pub before: usize,
    /// `-A`: so many lines after each match.
    pub after: usize,
    /// `-H`, and else `-I`.
    pub with_path: bool,
    /// `-n`.
    pub line_number: bool,
    /// `--column`.
    pub column: bool,
    /// `-o`: only the parts that match.
    pub only_matching: bool,
    /// A line is printed once for each of its matches, as with `--vimgrep`.
    pub per_match: bool,
    /// `--heading`: a path stands once, above its lines.
    pub heading: bool,
    /// `-0`: a NUL follows each path.
    pub null: bool,
    /// `--color always`.
    pub color: bool,
    /// Whether the output goes to a terminal. Control characters are then written as `\xNN`, which ripgrep does not do.
    pub is_terminal: bool,
}

impl Default for GrepOptions {
    fn default() -> Self {
        Self {
            fixed_strings: false,
            case: Case::default(),
            word: false,
            whole_line: false,
            multiline: false,
            invert: false,
            max_count: None,
            text: false,
            files: ReadOptions::new(),
            types: Vec::new(),
            skip_stdout: false,
            check: true,
            report: Report::default(),
            quiet: false,
            before: 0,
            after: 0,
            with_path: true,
            line_number: false,
            column: false,
            only_matching: false,
            per_match: false,
            heading: false,
            null: false,
            color: false,
            is_terminal: false,
        }
    }
}
