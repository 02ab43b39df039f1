//! `tersa info`.

use anyhow::Result;
use serde::Serialize;
use tersa::{Index, Level};

use crate::context::{Context, Outcome};
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints a row for each figure, and then the bytes and bits per symbol of each part.

Example:
  tersa info genome.tersa --entropy 5")]
pub(crate) struct Info {
    #[command(flatten)]
    source: Source,

    /// Add the empirical entropies H0 to HK of the text, which takes about as long as two builds
    #[arg(long, value_name = "K", help_heading = None)]
    entropy: Option<u8>,
}

impl Info {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let index = self.source.alone()?.open(context)?;
        let entropies = self.entropy.map(|order| index.entropies(order)).transpose()?;
        let report = Report::of(&index, entropies.unwrap_or_default());
        let lines = match context.output.is_json() {
            true => vec![serde_json::to_string(&report)?],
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
    kind: &'static str,
    sample: Option<u32>,
    epsilon: Option<f64>,
    with: Vec<&'static str>,
    segments: usize,
    format_version: u32,
    #[serde(flatten)]
    total: Size,
    parts: Vec<NamedSize>,
    levels: Vec<LevelSize>,
    entropies: Vec<f64>,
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
    fn of(index: &Index, entropies: Vec<f64>) -> Self {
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
        Self {
            levels: index.levels().into_iter().map(level).collect(),
            entropies,
            with: [index.has_docs().then_some("docs"), index.has_tree().then_some("tree")]
                .into_iter()
                .flatten()
                .collect(),
            epsilon: index.epsilon(),
            documents: index.document_count(),
            symbols,
            kind: index.kind().name(),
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

    fn rows(&self) -> Vec<String> {
        let mut rows = vec![
            format!("documents\t{}", self.documents),
            format!("symbols\t{}", self.symbols),
            format!("kind\t{}", self.kind),
        ];
        rows.extend(self.sample.map(|sample| format!("sample\t{sample}")));
        rows.extend(self.epsilon.map(|epsilon| format!("epsilon\t{epsilon}")));
        rows.extend(self.with.iter().map(|extra| format!("with\t{extra}")));
        rows.push(format!("segments\t{}", self.segments));
        rows.push(format!("format-version\t{}", self.format_version));
        rows.push(format!("total\t{}", self.total.cells()));
        let parts = self.parts.iter();
        rows.extend(parts.map(|part| format!("part\t{}\t{}", part.name, part.size.cells())));
        for LevelSize { depth, stride, size } in &self.levels {
            rows.push(format!("level\t{depth}\tstride\t{stride}\t{}", size.cells()));
        }
        rows.extend(self.entropies.iter().enumerate().map(|(k, bits)| format!("H{k}\t{bits:.3}")));
        rows
    }
}

impl Size {
    fn cells(&self) -> String {
        let bits = self.bits_per_symbol.map_or("-".to_owned(), |bits| format!("{bits:.3}"));
        format!("{}\t{bits}", self.bytes)
    }
}
