//! `tersa build`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use indicatif::{HumanBytes, HumanCount};
use tersa::{Algorithm, Builder, Kind, Options};

use super::{Context, Outcome};
use crate::escape::escaped;
use crate::reading::{Reading, one_of};
use crate::terminal::counted;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tersa build src docs -o project.tersa
  tersa build genome.fa.gz -o genome.tersa --sample 16")]
pub(crate) struct Build {
    /// Files and folders; - is standard input
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,

    /// The index folder, by habit NAME.tersa. An index there is replaced, and anything else refused
    #[arg(short, long, value_name = "INDEX")]
    output: PathBuf,

    /// The kind of suffix array
    #[arg(long, default_value_t, value_parser = one_of(Kind::ALL, Kind::name))]
    kind: Kind,

    /// Keep one position in N. Less makes locate faster and the index larger [default: 32]
    #[arg(long, value_name = "N")]
    sample: Option<u32>,

    /// Store 1 + 1/E levels of grossi-vitter, rounded up; E is such as 0.25 or 1/3. Less makes locate faster and the index larger
    /// [default: 0.5]
    #[arg(long, value_name = "E", allow_negative_numbers = true, value_parser = parse_fraction)]
    epsilon: Option<f64>,

    /// Also store these, divided by commas. The answers are the same without them
    #[arg(long, value_name = "EXTRAS", value_delimiter = ',')]
    with: Vec<Extra>,

    /// How suffixes are sorted. The index is the same with each
    #[arg(long, default_value_t, value_parser = one_of(Algorithm::ALL, Algorithm::name))]
    algorithm: Algorithm,

    #[command(flatten)]
    reading: Reading,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Extra {
    /// What lists and counts documents without looking at each occurrence
    Docs,
    /// The suffix tree, which gives the longest repeats without a sort
    Tree,
}

impl Build {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (started, terminal) = (Instant::now(), context.terminal);
        let options = Options::new()
            .kind(self.kind)
            .algorithm(self.algorithm)
            .with_docs(self.with.contains(&Extra::Docs))
            .with_tree(self.with.contains(&Extra::Tree));
        let options = self.sample.into_iter().fold(options, Options::sample);
        let options = self.epsilon.into_iter().fold(options, Options::epsilon);
        let builder = Builder::create(&self.output, &options)?;
        let (index, summary) =
            self.reading.read(&self.inputs, builder, terminal, Builder::finish)?;

        if let Some(name) = index.repeated_name().as_deref().map(escaped) {
            terminal.warn(format_args!(
                "names such as `{name}` are repeated; all are kept, and `extract --nth` picks one"
            ));
        }

        for (flag, is_idle) in [
            ("--sample", self.sample.is_some() && index.sample().is_none()),
            ("--epsilon", self.epsilon.is_some() && index.epsilon().is_none()),
        ] {
            if is_idle {
                terminal.warn(format_args!("{flag} has no effect with --kind {}", self.kind));
            }
        }
        for (format, count) in summary.files() {
            terminal.note(format_args!("Read {} as {format}", counted(count, "file")));
        }
        for (reason, count) in summary.skipped() {
            terminal.note(format_args!("Skipped {reason}: {}", HumanCount(count)));
        }
        let (symbols, bytes) = (index.symbol_count(), index.size_in_bytes());
        terminal.note(format_args!(
            "Indexed {} of {} in {:.1} s",
            counted(index.document_count(), "document"),
            HumanBytes(symbols),
            started.elapsed().as_secs_f64(),
        ));
        let share = match symbols {
            // The headers outweigh a text this small.
            ..65_536 => String::new(),
            _ => format!(", {:.0}% of the text", 100.0 * bytes as f64 / symbols as f64),
        };
        terminal.note(format_args!(
            "Wrote {}: {}{share}",
            self.output.display(),
            HumanBytes(bytes)
        ));
        Ok(Outcome::Done)
    }
}

fn parse_fraction(text: &str) -> Result<f64> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    Ok(above.parse::<f64>()? / below.parse::<f64>()?)
}
