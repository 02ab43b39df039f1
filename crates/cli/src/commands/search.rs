//! `tersa search`.

use std::io::{IsTerminal, stdout};

use anyhow::{Result, ensure};
use tersa::{DocumentId, Line};

use crate::context::{Context, Outcome};
use crate::escape::{escape, harmless};
use crate::matching::MatchingArguments;
use crate::names::Names;
use crate::output::Cell::{Number, Text};
use crate::patterns::PatternArguments;
use crate::source::Source;

const NAME_COLOUR: &str = "35";
const NUMBER_COLOUR: &str = "32";
const MATCH_COLOUR: &str = "1;31";

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints document:line:text for each line that holds any of the patterns, from the index alone.

Examples:
  tersa search src.tersa -i 'fn main' -C 2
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
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (patterns, index) =
            self.patterns.required()?.open(self.source, &MatchingArguments::default(), context)?;
        let matching = patterns.matching();
        let patterns = patterns.all(&index, context.terminal)?;
        ensure!(
            patterns.iter().all(|pattern| !pattern.contains(&b'\n')),
            "a pattern holds a newline, so no line holds it; use `tersa locate`"
        );
        let [before, after] =
            [self.before_context, self.after_context].map(|own| own.unwrap_or(self.context));
        let is_terminal = stdout().is_terminal();
        let style =
            Style { is_terminal, has_colour: is_terminal && context.terminal.allows_colour() };

        let (mut names, mut row) = (Names::of(&index), Vec::new());
        let mut last: Option<(DocumentId, u64)> = None;
        for line in matching.search(&index, &patterns)?.lines(before, after) {
            let line = line?;
            let (document, name) = (line.document(), names.get(line.document()));
            let previous = last.replace((document, line.number()));
            let is_binary =
                !self.text && index.document(document).is_some_and(|found| found.is_binary());
            if is_binary && previous.is_some_and(|previous| previous.0 == document) {
                continue;
            }
            if context.output.is_json() {
                let kind = if is_binary {
                    "binary"
                } else if line.matches().is_empty() {
                    "context"
                } else {
                    "match"
                };
                let cells = [
                    ("type", Text(kind.as_bytes())),
                    ("document", Text(name)),
                    ("line", Number(line.number())),
                    ("text", Text(line.text())),
                ];
                context.output.row(&cells[..if is_binary { 2 } else { 4 }])?;
                continue;
            }
            row.clear();
            if before.max(after) > 0
                && previous.is_some_and(|previous| previous != (document, line.number() - 1))
            {
                row.extend(b"--\n");
            }
            style.paint(NAME_COLOUR, &mut row, |row| escape(name, row));
            if is_binary {
                row.extend(b": binary file matches\n");
            } else {
                style.put_line(&line, &mut row);
            }
            context.output.raw(&row)?;
        }
        Ok(Outcome::found(last.is_some()))
    }
}

/// How standard output takes text.
#[derive(Debug, Clone, Copy)]
struct Style {
    is_terminal: bool,
    has_colour: bool,
}

impl Style {
    fn put_line(self, line: &Line, row: &mut Vec<u8>) {
        let divider = if line.matches().is_empty() { b'-' } else { b':' };
        row.push(divider);
        self.paint(NUMBER_COLOUR, row, |row| {
            row.extend(itoa::Buffer::new().format(line.number()).bytes())
        });
        row.push(divider);
        if !self.is_terminal {
            row.extend(line.text());
            return row.push(b'\n');
        }
        let (text, mut done) = (line.text().strip_suffix(b"\r").unwrap_or(line.text()), 0);
        for found in line.matches() {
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
    let line = index.search(&["aa"]).lines(0, 0).next().unwrap().unwrap();
    let printed = |has_colour| {
        let mut row = Vec::new();
        Style { is_terminal: true, has_colour }.put_line(&line, &mut row);
        String::from_utf8(row).unwrap()
    };
    assert_eq!(printed(false), ":1:\\x1b[2J\taaa\\xff\n");
    assert!(printed(true).ends_with("\t\x1b[1;31maa\x1b[0m\x1b[1;31ma\x1b[0m\\xff\n"));
}
