//! `tersa search`.

use std::io::{IsTerminal, stdout};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, ensure};
use tersa::{DocumentId, Index, Line, LineOptions};

use crate::context::{Context, Outcome};
use crate::escape::{escape, harmless};
use crate::matching::MatchingArguments;
use crate::output::Cell::{Number, Text};
use crate::output::put_json_row;
use crate::patterns::PatternArguments;
use crate::source::Source;

const NAME_COLOUR: &str = "35";
const NUMBER_COLOUR: &str = "32";
const MATCH_COLOUR: &str = "1;31";

#[derive(Debug, clap::Args)]
#[command(mut_arg("glob", |glob| glob.help_heading(None).help(
    "Search only the documents whose names match G, or with a leading ! do not; may be repeated"
)))]
#[command(after_help = "\
Prints document:line:text for each line that holds any of the patterns, from the index alone. For the
files of a tree as they are now, see `tersa grep`.

Examples:
  tersa search src.tersa -i 'fn main' -C 2
  tersa search src.tersa --regex '^use \\w+;' -g '*.rs'
  tersa search src needle")]
pub(crate) struct Search {
    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    patterns: PatternArguments,

    /// Also print N lines around each
    #[arg(short = 'C', long, value_name = "N", default_value_t = 0)]
    context: u64,

    /// Also print N lines before each
    #[arg(short = 'B', long, value_name = "N")]
    before_context: Option<u64>,

    /// Also print N lines after each
    #[arg(short = 'A', long, value_name = "N")]
    after_context: Option<u64>,

    /// Print the lines of binary documents too, which are those with a NUL byte
    #[arg(short = 'a', long)]
    text: bool,
}

impl Search {
    pub(super) fn run(mut self, context: &mut Context) -> Result<Outcome> {
        let globs = self.source.take_globs_for_names();
        let (patterns, index) = self
            .patterns
            .required()?
            .open(self.source, &MatchingArguments::default(), context)?
            .into_bytes()?;
        let matching = patterns.matching();
        let patterns = patterns.all(&index, context.terminal)?;
        ensure!(
            matching.is_regex || patterns.iter().all(|pattern| !pattern.contains(&b'\n')),
            "a pattern holds a newline, so no line holds it; use `tersa locate`"
        );
        let [before, after] =
            [self.before_context, self.after_context].map(|own| own.unwrap_or(self.context));
        let is_terminal = stdout().is_terminal();
        let style = Style {
            is_json: context.output.is_json(),
            is_terminal,
            has_colour: is_terminal && context.terminal.allows_colour(),
            has_context: before.max(after) > 0,
            shows_binary: self.text,
        };
        let options = LineOptions::new().regex(matching.is_regex).ignore_case(matching.ignore_case);
        let options = globs
            .iter()
            .fold(options.context(before, after).first_match_only(!is_terminal), LineOptions::glob);

        // Fresh memory is dear where gigabytes are printed, so the buffers of printed parts are used again.
        let spare = Mutex::new(Vec::new());
        let spare = || spare.lock().unwrap_or_else(PoisonError::into_inner);
        let mut seams = Printer::new(&index, style, Vec::new());
        index.search_lines(&patterns, &options)?.fold_pieces(
            || Printer::new(&index, style, spare().pop().unwrap_or_default()),
            Printer::add,
            |mut part| {
                // How a part's first line is printed depends on the part before it.
                let Some(first) = &part.first else { return Ok(()) };
                seams.put(first);
                seams.last = part.last;
                context.output.raw(&std::mem::take(&mut seams.rows))?;
                context.output.raw(&part.rows)?;
                part.rows.clear();
                spare().push(part.rows);
                anyhow::Ok(())
            },
        )?;
        if seams.last.is_none() && !globs.is_empty() {
            crate::hints::about_globs(&index, &globs, context.terminal);
        }
        Ok(Outcome::found(seams.last.is_some()))
    }
}

/// How standard output takes lines.
#[derive(Debug, Clone, Copy, Default)]
struct Style {
    is_json: bool,
    is_terminal: bool,
    has_colour: bool,
    has_context: bool,
    shows_binary: bool,
}

/// Turns consecutive lines into rows.
struct Printer<'a> {
    index: &'a Index,
    style: Style,
    /// The first line, which is not among the `rows`.
    first: Option<Line>,
    rows: Vec<u8>,
    /// The document and the number of the last line.
    last: Option<(DocumentId, u64)>,
    /// A document, its name as it is printed, and whether its lines are kept back because it is binary.
    current: Option<(DocumentId, Vec<u8>, bool)>,
}

impl<'a> Printer<'a> {
    fn new(index: &'a Index, style: Style, rows: Vec<u8>) -> Self {
        Self { index, style, first: None, rows, last: None, current: None }
    }

    fn add(&mut self, line: &Line) {
        if self.first.is_some() {
            return self.put(line);
        }
        (self.first, self.last) = (Some(line.clone()), Some((line.document(), line.number())));
    }

    fn put(&mut self, line: &Line) {
        let (document, style, row) = (line.document(), self.style, &mut self.rows);
        self.current.take_if(|(known, ..)| *known != document);
        let (_, name, is_binary) = self.current.get_or_insert_with(|| {
            let found = self.index.document(document);
            let name = style.name(found.map(|found| found.name()).unwrap_or_default());
            (document, name, !style.shows_binary && found.is_some_and(|found| found.is_binary()))
        });
        let previous = self.last.replace((document, line.number()));
        if *is_binary && previous.is_some_and(|previous| previous.0 == document) {
            return;
        }
        if style.is_json {
            let kind = match (*is_binary, line.matches().is_empty()) {
                (true, _) => "binary",
                (_, true) => "context",
                _ => "match",
            };
            let cells = [
                ("type", Text(kind.as_bytes())),
                ("document", Text(name)),
                ("line", Number(line.number())),
                ("text", Text(line.text())),
            ];
            return put_json_row(&cells[..if *is_binary { 2 } else { 4 }], row);
        }
        if style.has_context
            && previous
                .is_some_and(|previous| previous != (document, line.number().wrapping_sub(1)))
        {
            row.extend(b"--\n");
        }
        row.extend_from_slice(name);
        if *is_binary { row.extend(b": binary file matches\n") } else { style.put_line(line, row) }
    }
}

impl Style {
    fn name(self, name: Vec<u8>) -> Vec<u8> {
        if self.is_json {
            return name;
        }
        let mut printed = Vec::new();
        self.paint(NAME_COLOUR, &mut printed, |printed| escape(&name, printed));
        printed
    }

    fn put_line(self, line: &Line, row: &mut Vec<u8>) {
        let divider = if line.matches().is_empty() { b'-' } else { b':' };
        row.push(divider);
        self.paint(NUMBER_COLOUR, row, |row| {
            row.extend_from_slice(itoa::Buffer::new().format(line.number()).as_bytes())
        });
        row.push(divider);
        if !self.is_terminal {
            row.extend(line.text());
            return row.push(b'\n');
        }
        let (text, mut done) = (line.text().strip_suffix(b"\r").unwrap_or(line.text()), 0);
        for found in line.matches().iter().filter(|found| !found.is_empty()) {
            let [start, end] =
                [found.start, found.end].map(|offset| offset.clamp(done, text.len()));
            harmless(&text[done..start], row);
            self.paint(MATCH_COLOUR, row, |row| harmless(&text[start..end], row));
            done = end;
        }
        harmless(&text[done..], row);
        row.push(b'\n');
    }

    fn paint(self, colour: &str, row: &mut Vec<u8>, put: impl FnOnce(&mut Vec<u8>)) {
        if self.has_colour {
            row.extend(["\x1b[", colour, "m"].concat().bytes());
        }
        put(row);
        if self.has_colour {
            row.extend(b"\x1b[0m");
        }
    }
}

#[test]
fn a_terminal_gets_colour_and_no_control_bytes() {
    let mut builder = tersa::Builder::new(&tersa::Options::new()).unwrap();
    builder.add("log", &b"\x1b[2J\taaa\xff\r\n"[..]).unwrap();
    let index = builder.finish().unwrap();
    let line = index.search_lines(&["aa"], &LineOptions::new()).unwrap().next().unwrap();
    let printed = |has_colour| {
        let mut row = Vec::new();
        Style { is_terminal: true, has_colour, ..Style::default() }.put_line(&line, &mut row);
        String::from_utf8(row).unwrap()
    };
    assert_eq!(printed(false), ":1:\\x1b[2J\taaa\\xff\n");
    assert!(printed(true).ends_with("\t\x1b[1;31maa\x1b[0m\x1b[1;31ma\x1b[0m\\xff\n"));
}
