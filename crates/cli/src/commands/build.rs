//! `tersa build`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use tersa::{Algorithm, Builder, Index, Kind};

use crate::context::{Context, Outcome};
use crate::parsers::one_of;
use crate::reading::Reading;
use crate::summary;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tersa build src docs -o project.tersa
  tersa build genome.fa.gz -o genome.tersa --with text,reverse
  tersa build strains/ -o strains.tersa --kind run-length
  tersa build shards -o chats.tersa --field messages.content --qualify
  tersa build shards -o tokens.tersa --tokenizer gpt2/tokenizer.json
  tersa build train.bin -o tokens.tersa --format tokens-u16 --separator 50256
  tersa build linux -o linux.tersa --memory 1G")]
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

    /// The distance between stored positions, up to 65536. Less makes locate faster and the index larger [default: 32]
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
    /// The text, for fast `extract`, `search` and --regex, and a fast last check of inexact hits
    Text,
    /// The BWT of the reversed text, for fast mismatches, edits and SMEMs
    Reverse,
}

impl Build {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (started, terminal) = (Instant::now(), context.terminal);
        let mut options = self
            .reading
            .index_options(context)?
            .kind(self.kind)
            .algorithm(self.algorithm)
            .with_docs(self.with.contains(&Extra::Docs))
            .with_tree(self.with.contains(&Extra::Tree))
            .with_text(self.with.contains(&Extra::Text))
            .with_reverse(self.with.contains(&Extra::Reverse));
        if let Some(sample) = self.sample {
            options = options.sample(sample);
        }
        if let Some(epsilon) = self.epsilon {
            options = options.epsilon(epsilon);
        }
        let mut builder = Builder::create(&self.output, &options)?;
        let (summary, meter) = self.reading.read(&self.inputs, &mut builder, false, terminal)?;
        let index = meter.show("Indexing", || builder.finish_any())??;

        summary::repeated_names(&index, terminal);
        summary::lost_folding(
            index.documents().any(|document| document.is_sequence()),
            &index,
            terminal,
        );
        for (flag, is_idle) in [
            ("--sample", self.sample.is_some() && index.sample().is_none()),
            (
                "--epsilon",
                self.epsilon.is_some() && index.as_bytes().and_then(Index::epsilon).is_none(),
            ),
            ("--algorithm merge", self.algorithm == Algorithm::Merge && !self.kind.is_merged()),
        ] {
            if is_idle {
                terminal.warn(format_args!("{flag} has no effect with --kind {}", self.kind));
            }
        }
        summary::read(&summary, terminal);
        summary::written(&index, &self.output, started, terminal);
        summary::smaller_kind(&index, terminal);
        Ok(Outcome::Done)
    }
}

fn parse_fraction(text: &str) -> Result<f64> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    Ok(above.parse::<f64>()? / below.parse::<f64>()?)
}
