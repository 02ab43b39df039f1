//! `tersa repeats`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::Result;
use tersa::dedup::{self, SpanFinder, Spans};
use tersa::{Index, Repeat};

use crate::context::{Context, Outcome};
use crate::names::{Named, Names};
use crate::output::Cell::{Number, Text};
use crate::progress::Meter;
use crate::source::Source;
use crate::{interrupt, summary};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the length, the number of occurrences, and the document and start of the first, for each
repeat that cannot be made longer without losing an occurrence. The longest come first. --spans
stays within --memory on a text of any size, by temporary files.

Examples:
  tersa repeats book.txt --top 10
  tersa repeats corpus.tersa --spans --keep-first --min-length 200")]
pub(crate) struct Repeats {
    #[command(flatten)]
    source: Source,

    /// Only repeats of at least L bytes [default: 1, and with --spans 50]
    #[arg(long, value_name = "L", value_parser = crate::parsers::positive, help_heading = None)]
    min_length: Option<u64>,

    /// Only the K longest
    #[arg(long, value_name = "K", conflicts_with = "spans", help_heading = None)]
    top: Option<usize>,

    /// Print the document, start and end of the merged stretches that repeats cover
    #[arg(long, help_heading = None)]
    spans: bool,

    /// Leave the first copy of each repeat out of the spans
    #[arg(long, requires = "spans", help_heading = None)]
    keep_first: bool,

    /// Shrink each span to whole characters of UTF-8
    #[arg(long, requires = "spans", help_heading = None)]
    whole_characters: bool,

    /// Where --spans keeps its temporary files, if it needs any: some two bytes for each byte of text [default: the system's]
    #[arg(long, value_name = "FOLDER", requires = "spans", help_heading = None)]
    temp_dir: Option<PathBuf>,
}

impl Repeats {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (source, meter) = (self.source.alone()?, Meter::new(context.terminal));
        if self.spans {
            return self.print_spans(context);
        }
        let (min_len, limit) = (self.min_length.unwrap_or(1), self.top.unwrap_or(usize::MAX));
        if !Index::is_at(source.path()) {
            let analysis = source.analyze(context)?;
            return print(
                &meter.show("Scanning", || analysis.repeats(min_len, limit))?,
                &analysis,
                context,
            );
        }
        let index = source.open(context)?;
        let repeats = meter.show("Finding repeats", || index.repeats(min_len, limit))??;
        print(&repeats, &index, context)
    }

    /// Finds the spans in memory if that is allowed, and else on disk. A stream that proves too long could not be read again, so it
    /// goes to the disk at once, if there is one to write to.
    fn print_spans(&self, context: &mut Context) -> Result<Outcome> {
        let (min_len, path) = (self.min_length.unwrap_or(50), self.source.path());
        let options = context.disk_options(self.temp_dir.as_deref());
        let options = options
            .min_len(min_len)
            .keep_first(self.keep_first)
            .whole_characters(self.whole_characters);
        let is_stream = path == Path::new("-")
            || path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir());
        if self.whole_characters || (is_stream && SpanFinder::new(&options).is_ok()) {
            return self.print_from_disk(&options, context);
        }
        let analysis = match self.source.analyze(context) {
            Err(error)
                if !is_stream
                    && matches!(error.downcast_ref(), Some(tersa::Error::Memory { .. })) =>
            {
                return self.print_from_disk(&options, context);
            }
            outcome => outcome?,
        };
        let spans = Meter::new(context.terminal)
            .show("Scanning", || analysis.repeated_spans(min_len, self.keep_first))?;
        let mut names = Names::of(&analysis);
        for span in &spans {
            print_span(names.get(span.document()), span.range(), context)?;
        }
        Ok(Outcome::found(!spans.is_empty()))
    }

    fn print_from_disk(&self, options: &dedup::Options, context: &mut Context) -> Result<Outcome> {
        let (source, terminal) = (&self.source, context.terminal);
        let find = || -> Result<Spans> {
            if Index::is_at(source.path()) {
                return Ok(source.open(context)?.repeated_spans(options)?);
            }
            source.reading().refuse_tokens("this command")?;
            let mut finder = SpanFinder::new(options)?;
            let read = finder.add_files(
                [source.path()],
                &source.reading().options().skip_indexes(|path| Index::is_at(path)),
            )?;
            source.reading().approve(&read, false, terminal)?;
            summary::warn_of_losses(&read, terminal);
            Ok(finder.finish()?)
        };
        let (mut spans, mut is_found) =
            (Meter::new(terminal).interruptible().show("Listing files", find)??, false);
        while let Some((_, span)) = spans.next().transpose()? {
            if interrupt::has_come() {
                break;
            }
            print_span(spans.name(), span, context)?;
            is_found = true;
        }
        Ok(Outcome::found(is_found))
    }
}

fn print_span(name: &[u8], span: Range<u64>, context: &mut Context) -> Result<()> {
    context.output.row(&[
        ("document", Text(name)),
        ("start", Number(span.start)),
        ("end", Number(span.end)),
    ])
}

fn print(repeats: &[Repeat], documents: &dyn Named, context: &mut Context) -> Result<Outcome> {
    let mut names = Names::of(documents);
    for repeat in repeats {
        context.output.row(&[
            ("length", Number(repeat.len())),
            ("occurrences", Number(repeat.occurrences())),
            ("document", Text(names.get(repeat.first().document()))),
            ("start", Number(repeat.first().start())),
        ])?;
    }
    Ok(Outcome::found(!repeats.is_empty()))
}
