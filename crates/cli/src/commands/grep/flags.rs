//! ripgrep's flags, and its defaults.

use std::io::{IsTerminal, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::ArgAction;
use tersa::ReadOptions;
use tersa::grep::{Case, GrepOptions, Report};

use crate::terminal::{self, Terminal};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Matching")]
pub(super) struct MatchFlags {
    /// A pattern, which may start with a hyphen; may be repeated
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<String>,

    /// Read patterns from FILE, a line each; - is standard input
    #[arg(short = 'f', long = "file", value_name = "FILE")]
    pub(super) pattern_files: Vec<PathBuf>,

    /// Take the patterns as literal
    #[arg(short = 'F', long)]
    fixed_strings: bool,

    /// Match in any case
    #[arg(short, long, overrides_with_all = ["smart_case", "case_sensitive"])]
    ignore_case: bool,

    /// Match in any case, unless a pattern has a capital letter
    #[arg(short = 'S', long, overrides_with = "case_sensitive")]
    smart_case: bool,

    /// Match only in the case that is given, which is the default
    #[arg(short = 's', long)]
    case_sensitive: bool,

    /// Match only whole words
    #[arg(short, long, overrides_with = "line_regexp")]
    word_regexp: bool,

    /// Match only whole lines
    #[arg(short = 'x', long)]
    line_regexp: bool,

    /// Take the lines that do not match
    #[arg(short = 'v', long)]
    invert_match: bool,

    /// Let a match span lines
    #[arg(short = 'U', long)]
    multiline: bool,

    /// Take at most N lines of each file
    #[arg(short, long, value_name = "N")]
    max_count: Option<u64>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Files")]
pub(super) struct Files {
    /// Search only the files that match G, or with a leading ! do not; may be repeated
    #[arg(short, long, value_name = "G")]
    glob: Vec<String>,

    /// Search only the files of this type, such as c, py or rust; may be repeated
    #[arg(short = 't', long = "type", value_name = "TYPE")]
    types: Vec<String>,

    /// Leave out the files of this type; may be repeated
    #[arg(short = 'T', long, value_name = "TYPE")]
    type_not: Vec<String>,

    /// Search binary files as text
    #[arg(short = 'a', long)]
    text: bool,

    /// Also search hidden files and folders
    #[arg(short = '.', long)]
    hidden: bool,

    /// Also search what .gitignore, .ignore and .rgignore files exclude
    #[arg(long)]
    no_ignore: bool,

    /// Once for --no-ignore, and twice for --hidden too
    #[arg(short, long, action = ArgAction::Count)]
    unrestricted: u8,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Printing")]
pub(super) struct Printing {
    /// Print line numbers, as on a terminal
    #[arg(short = 'n', long, overrides_with = "no_line_number")]
    line_number: bool,

    /// Print no line numbers
    #[arg(short = 'N', long)]
    no_line_number: bool,

    /// Print paths, even of a single file
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    with_filename: bool,

    /// Print no paths
    #[arg(short = 'I', long)]
    no_filename: bool,

    /// Print only the paths of the files that match
    #[arg(short = 'l', long, overrides_with_all = ["files_without_match", "count", "count_matches", "json"])]
    files_with_matches: bool,

    /// Print only the paths of the files that do not
    #[arg(long, overrides_with_all = ["count", "count_matches", "json"])]
    files_without_match: bool,

    /// Print the number of lines that match in each file
    #[arg(short, long, overrides_with_all = ["count_matches", "json"])]
    count: bool,

    /// Print the number of matches in each file
    #[arg(long, overrides_with = "json")]
    count_matches: bool,

    /// Print only the parts that match
    #[arg(short, long)]
    only_matching: bool,

    /// Also print N lines after each
    #[arg(short = 'A', long, value_name = "N")]
    after_context: Option<u32>,

    /// Also print N lines before each
    #[arg(short = 'B', long, value_name = "N")]
    before_context: Option<u32>,

    /// Also print N lines around each
    #[arg(short = 'C', long, value_name = "N", default_value_t = 0)]
    context: u32,

    /// Follow each path with a NUL
    #[arg(short = '0', long)]
    null: bool,

    /// Print the column of each line's first match
    #[arg(long)]
    column: bool,

    /// Print path:line:column:text for each match
    #[arg(long)]
    vimgrep: bool,

    /// Print each path once, above its lines, as on a terminal
    #[arg(long, overrides_with = "no_heading")]
    heading: bool,

    /// Print the path in each line
    #[arg(long)]
    no_heading: bool,

    // These two stand in for the options of all commands, and have ripgrep's meaning.
    /// Print ripgrep's JSON Lines
    #[arg(long, global = true)]
    json: bool,

    /// Print nothing, and stop at the first match
    #[arg(short, long, global = true)]
    quiet: bool,

    /// When to use colour
    #[arg(long, value_name = "WHEN", value_parser = ["never", "auto", "always", "ansi"])]
    color: Option<String>,

    /// The order of the files, which is always by path
    #[arg(long, value_name = "ORDER", value_parser = ["path", "none"])]
    sort: Option<String>,
}

pub(super) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

impl MatchFlags {
    /// The patterns, and the `arguments` that are left as paths.
    pub(super) fn patterns(
        &self,
        mut arguments: Vec<PathBuf>,
        terminal: Terminal,
    ) -> Result<(Vec<String>, Vec<PathBuf>)> {
        let mut patterns = self.patterns.clone();
        for path in &self.pattern_files {
            let read = if is_stdin(path) {
                grep_cli::patterns_from_stdin()
            } else {
                grep_cli::patterns_from_path(path)
            };
            let mut read =
                read.context("cannot read the patterns, which must be lines of UTF-8")?;
            if let Some(first) = read.first_mut().filter(|first| first.starts_with('\u{feff}')) {
                first.remove(0);
            }
            if read.iter().any(String::is_empty) {
                terminal.warn(format_args!(
                    "{} has an empty line, which matches every line; delete it",
                    path.display()
                ));
            } else if read.iter().any(|pattern| pattern.contains('\r')) {
                terminal.warn(format_args!(
                    "{} has carriage returns within a line; end its lines with newlines",
                    path.display()
                ));
            }
            patterns.append(&mut read);
        }
        if patterns.is_empty() && self.pattern_files.is_empty() {
            ensure!(!arguments.is_empty(), "give a PATTERN, or a file of them with -f");
            patterns.push(grep_cli::pattern_from_os(arguments.remove(0).as_os_str())?.to_owned());
        }
        Ok((patterns, arguments))
    }

    pub(super) fn set(&self, options: &mut GrepOptions) {
        options.case = match (self.ignore_case, self.smart_case) {
            (true, _) => Case::Ignored,
            (_, true) => Case::Smart,
            _ => Case::Sensitive,
        };
        (options.fixed_strings, options.word, options.whole_line) =
            (self.fixed_strings, self.word_regexp, self.line_regexp);
        (options.invert, options.multiline, options.max_count) =
            (self.invert_match, self.multiline, self.max_count);
    }
}

impl Files {
    pub(super) fn set(&self, options: &mut GrepOptions) -> Result<()> {
        ensure!(self.unrestricted <= 2, "there is no -uuu; -uu -a searches binary files too");
        let files = ReadOptions::new()
            .no_ignore(self.no_ignore || self.unrestricted > 0)
            .hidden(self.hidden || self.unrestricted > 1);
        options.files = self.glob.iter().fold(files, ReadOptions::glob);
        options.types.extend(self.types.iter().map(|name| (name.clone(), true)));
        options.types.extend(self.type_not.iter().map(|name| (name.clone(), false)));
        options.text = self.text;
        Ok(())
    }
}

impl Printing {
    /// Sets what was asked for, and ripgrep's defaults for these `paths` and this standard output.
    pub(super) fn set(&self, options: &mut GrepOptions, paths: &[PathBuf]) {
        let reports = [
            (self.json, Report::Json),
            (self.files_with_matches, Report::FilesWithMatches),
            (self.files_without_match, Report::FilesWithoutMatch),
            (self.count, Report::LineCounts),
            (self.count_matches, Report::MatchCounts),
        ];
        options.report = reports
            .iter()
            .rfind(|(is_asked, _)| *is_asked)
            .map_or(Report::Lines, |&(_, report)| report);
        let is_terminal = stdout().is_terminal();
        let is_one_file = matches!(paths, [only] if !only.is_dir());
        let is_only_stdin = matches!(paths, [only] if is_stdin(only));

        options.column = self.column || self.vimgrep;
        let has_numbers =
            self.line_number || self.json || options.column || (is_terminal && !is_only_stdin);
        options.line_number = has_numbers && !self.no_line_number;
        options.with_path =
            (self.with_filename || self.vimgrep || !is_one_file) && !self.no_filename;
        options.heading = (self.heading || is_terminal) && !self.no_heading && !self.vimgrep;
        [options.before, options.after] = [self.before_context, self.after_context]
            .map(|own| own.unwrap_or(self.context) as usize);
        (options.only_matching, options.per_match, options.null) =
            (self.only_matching, self.vimgrep, self.null);
        (options.quiet, options.is_terminal) = (self.quiet, is_terminal);
        options.color = match self.color.as_deref() {
            Some("always" | "ansi") => true,
            Some("never") => false,
            _ => is_terminal && !self.vimgrep && terminal::allows_colour(),
        };
    }
}
