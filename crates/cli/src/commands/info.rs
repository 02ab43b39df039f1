//! `tersa info`.

use std::io::{IsTerminal, stdout};

use anyhow::Result;
use indicatif::{HumanBytes, HumanCount};
use serde::Serialize;
use tersa::{AnyIndex, Index, Kind, Level};

use crate::context::{Context, Outcome};
use crate::progress::Meter;
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints a row for each figure, and then the bytes and bits per symbol of each part. On a terminal
these are aligned tables, and elsewhere tab-separated rows.

The symbols per run of the BWT, n / r, tell how repetitive the text is. Without --runs they are
estimated, and stand in the tables or on standard error. From about 30 on, --kind run-length is the smallest.

Example:
  tersa info genome.tersa --entropy 5")]
pub(crate) struct Info {
    #[command(flatten)]
    source: Source,

    /// Add the empirical entropies H0 to HK of the text, which takes about as long as two builds
    #[arg(long, value_name = "K", help_heading = None)]
    entropy: Option<u8>,

    /// Count the r runs of the BWT, in a step for each symbol, and add r and n / r to the rows
    #[arg(long, help_heading = None)]
    runs: bool,
}

impl Info {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let index = self.source.alone()?.open_any(context)?;
        let stores_runs = index.as_bytes().is_some_and(|index| index.kind() == Kind::RunLength);
        let (entropies, runs) = Meter::new(context.terminal).show("Counting", || {
            let entropies =
                self.entropy.map(|order| Index::try_from(index.clone())?.entropies(order));
            (entropies, (self.runs || stores_runs).then(|| index.run_count()))
        })?;
        let report = Report::of(&index, entropies.transpose()?.unwrap_or_default(), runs);
        // Scripts may depend on the very rows that they have always got.
        if runs.is_none() && (context.output.is_json() || !stdout().is_terminal()) {
            context.terminal.note(format_args!("Symbols per run (n / r): {}", report.run_length()));
        }
        let lines = match context.output.is_json() {
            true => vec![serde_json::to_string(&report)?],
            false if stdout().is_terminal() => report.tables(),
            false => report.rows(),
        };
        context.output.raw((lines.join("\n") + "\n").as_bytes())?;
        Ok(Outcome::Done)
    }
}

#[derive(Serialize)]
struct Report {
    documents: u64,
    symbols: u64,
    /// What the symbols are, unless they are bytes.
    #[serde(skip_serializing_if = "Option::is_none")]
    holds: Option<&'static str>,
    kind: &'static str,
    sample: Option<u32>,
    epsilon: Option<f64>,
    with: Vec<&'static str>,
    segments: usize,
    format_version: u32,
    #[serde(flatten)]
    runs: Option<Runs>,
    #[serde(skip)]
    symbols_per_run: f64,
    #[serde(flatten)]
    total: Size,
    parts: Vec<NamedSize>,
    levels: Vec<LevelSize>,
    entropies: Vec<f64>,
}

#[derive(Serialize)]
struct Runs {
    runs: u64,
    symbols_per_run: f64,
}

#[derive(Serialize)]
struct Size {
    bytes: u64,
    /// There is none without symbols.
    bits_per_symbol: Option<f64>,
}

#[derive(Serialize)]
struct NamedSize {
    name: String,
    #[serde(flatten)]
    size: Size,
}

#[derive(Serialize)]
struct LevelSize {
    depth: u32,
    stride: u64,
    #[serde(flatten)]
    size: Size,
}

impl Report {
    fn of(index: &AnyIndex, entropies: Vec<f64>, runs: Option<u64>) -> Self {
        let bytes = index.as_bytes();
        let symbols = index.symbol_count();
        let size = |bytes: u64| Size {
            bytes,
            bits_per_symbol: (symbols > 0).then(|| 8.0 * bytes as f64 / symbols as f64),
        };
        let parts = index.parts().into_iter();
        let level = |level: Level| LevelSize {
            depth: level.depth(),
            stride: level.stride(),
            size: size(level.size_in_bytes()),
        };
        let symbols_per_run = match runs {
            Some(runs) => index.position_count() as f64 / runs.max(1) as f64,
            None => index.symbols_per_run(),
        };
        Self {
            runs: runs.map(|runs| Runs { runs, symbols_per_run }),
            symbols_per_run,
            levels: bytes.into_iter().flat_map(Index::levels).map(level).collect(),
            entropies,
            with: [
                index.has_docs().then_some("docs"),
                bytes.is_some_and(Index::has_tree).then_some("tree"),
                bytes.is_some_and(Index::has_text).then_some("text"),
                bytes.is_some_and(Index::has_reverse).then_some("reverse"),
                index.tokenizer().map(|_| "tokenizer"),
            ]
            .into_iter()
            .flatten()
            .collect(),
            epsilon: bytes.and_then(Index::epsilon),
            documents: index.document_count(),
            symbols,
            kind: bytes.map_or(Kind::Fm, Index::kind).name(),
            holds: index.has_tokens().then_some("tokens"),
            sample: index.sample(),
            segments: index.segment_count(),
            format_version: index.format_version(),
            total: size(index.size_in_bytes()),
            parts: parts
                .map(|part| NamedSize {
                    name: part.name().to_owned(),
                    size: size(part.size_in_bytes()),
                })
                .collect(),
        }
    }

    /// n / r for people.
    fn run_length(&self) -> String {
        let about = if self.runs.is_some() { "" } else { "about " };
        format!("{about}{:.1}", self.symbols_per_run)
    }

    fn rows(&self) -> Vec<String> {
        let mut rows = vec![
            format!("documents\t{}", self.documents),
            format!("symbols\t{}", self.symbols),
            format!("kind\t{}", self.kind),
        ];
        rows.extend(self.holds.map(|symbols| format!("holds\t{symbols}")));
        rows.extend(self.sample.map(|sample| format!("sample\t{sample}")));
        rows.extend(self.epsilon.map(|epsilon| format!("epsilon\t{epsilon}")));
        rows.extend(self.with.iter().map(|extra| format!("with\t{extra}")));
        rows.push(format!("segments\t{}", self.segments));
        rows.push(format!("format-version\t{}", self.format_version));
        if let Some(Runs { runs, symbols_per_run }) = self.runs {
            rows.extend([
                format!("runs\t{runs}"),
                format!("symbols-per-run\t{symbols_per_run:.3}"),
            ]);
        }
        rows.push(format!("total\t{}", self.total.cells()));
        let parts = self.parts.iter();
        rows.extend(parts.map(|part| format!("part\t{}\t{}", part.name, part.size.cells())));
        for LevelSize { depth, stride, size } in &self.levels {
            rows.push(format!("level\t{depth}\tstride\t{stride}\t{}", size.cells()));
        }
        rows.extend(self.entropies.iter().enumerate().map(|(k, bits)| format!("H{k}\t{bits:.3}")));
        rows
    }

    /// The same figures for people.
    fn tables(&self) -> Vec<String> {
        let mut figures = vec![
            ("Documents", HumanCount(self.documents).to_string()),
            ("Symbols", HumanCount(self.symbols).to_string()),
            ("Kind", self.kind.to_owned()),
        ];
        figures.extend(self.holds.map(|symbols| ("Holds", symbols.to_owned())));
        figures.extend(self.sample.map(|sample| ("Sample", sample.to_string())));
        figures.extend(self.epsilon.map(|epsilon| ("Epsilon", epsilon.to_string())));
        figures.extend((!self.with.is_empty()).then(|| ("With", self.with.join(", "))));
        figures.push(("Segments", self.segments.to_string()));
        figures.push(("Format version", self.format_version.to_string()));
        figures.extend(self.runs.as_ref().map(|runs| ("Runs", HumanCount(runs.runs).to_string())));
        figures.push(("Symbols / run", self.run_length()));
        let mut lines: Vec<String> =
            figures.iter().map(|(name, value)| format!("{name:<16}{value}")).collect();

        let parts = self.parts.iter().map(|part| part.size.row(&part.name));
        lines.extend(table(
            &["Part", "Size", "Bytes", "Bits per symbol"],
            parts.chain([self.total.row("total")]),
        ));
        let levels = self
            .levels
            .iter()
            .map(|level| level.size.row(&format!("{}, stride {}", level.depth, level.stride)));
        lines.extend(table(&["Level", "Size", "Bytes", "Bits per symbol"], levels));
        let entropies = self
            .entropies
            .iter()
            .enumerate()
            .map(|(k, bits)| vec![format!("H{k}"), format!("{bits:.3}")]);
        lines.extend(table(&["Entropy", "Bits per symbol"], entropies));
        lines
    }
}

/// A blank line, the `headings` and the `rows`, unless there are none. The first column is aligned to the left,
/// and the others to the right.
fn table(headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Vec<String> {
    let headings: Vec<String> = headings.iter().map(|&heading| heading.to_owned()).collect();
    let rows: Vec<Vec<String>> = [headings].into_iter().chain(rows).collect();
    if rows.len() == 1 {
        return Vec::new();
    }
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let mut lines = vec![String::new()];
    for row in &rows {
        let mut line = format!("{:<1$}", row[0], width(0));
        for (column, cell) in row.iter().enumerate().skip(1) {
            line += &format!("  {cell:>0$}", width(column));
        }
        lines.push(line);
    }
    lines
}

impl Size {
    fn cells(&self) -> String {
        format!("{}\t{}", self.bytes, self.bits())
    }

    fn row(&self, name: &str) -> Vec<String> {
        vec![
            name.to_owned(),
            HumanBytes(self.bytes).to_string(),
            HumanCount(self.bytes).to_string(),
            self.bits(),
        ]
    }

    fn bits(&self) -> String {
        self.bits_per_symbol.map_or("-".to_owned(), |bits| format!("{bits:.3}"))
    }
}

#[test]
fn a_terminal_gets_aligned_tables_with_headings() {
    let mut builder = tersa::Builder::new(&tersa::Options::new()).unwrap();
    builder.add("fruit", "banana".repeat(1000)).unwrap();
    let lines = Report::of(&builder.finish_any().unwrap(), Vec::new(), None).tables();
    assert_eq!(lines[1], "Symbols         6,000");
    let parts = lines.split(String::is_empty).nth(1).unwrap();
    assert!(parts[0].starts_with("Part ") && parts[parts.len() - 1].starts_with("total "));
    assert!(
        parts.iter().all(|line| line.len() == parts[0].len()
            && !line.ends_with(' ')
            && !line.contains('\t'))
    );
}
