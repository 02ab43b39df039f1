//! `tersa dedup`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use indicatif::{HumanBytes, HumanCount};
use tersa::Index;
use tersa::corpus::Skipped;
use tersa::dedup::{self, Report};

use crate::context::{Context, Outcome};
use crate::output::Cell::Number;
use crate::progress::Meter;
use crate::reading::Reading;
use crate::summary;
use crate::terminal::{Terminal, counted};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Writes each file again, under its name and in its format, without the stretches that `tersa repeats
--spans --keep-first --whole-characters` names. It reads JSON Lines, JSON, Parquet, Arrow and text,
and keeps their compression and all other fields. It stays within --memory on an input of any size,
as long as each record, page of Parquet and batch of Arrow fits in a part of that.

Examples:
  tersa dedup shards -o clean
  tersa dedup chats.jsonl.zst -o clean --field messages.content --min-length 200 --drop 0.8")]
#[command(mut_arg("tokenizer", |option| option.hide(true)), mut_arg("separator", |option| option.hide(true)))]
pub(crate) struct Dedup {
    /// Files and folders. Of several copies, the one in the first of these is kept
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,

    /// The folder for the cleaned files. Files of their names are replaced, but never an input
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,

    /// Cut repeats of at least L bytes
    #[arg(long, value_name = "L", default_value_t = 100, value_parser = crate::parsers::positive)]
    min_length: u64,

    /// Leave out the records that lose more than the share F of their bytes, such as 0.5
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    drop: Option<f64>,

    /// Where the temporary files go, some two bytes for each byte of text [default: the output folder]
    #[arg(long, value_name = "FOLDER")]
    temp_dir: Option<PathBuf>,

    #[command(flatten)]
    reading: Reading,
}

impl Dedup {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (started, terminal) = (Instant::now(), context.terminal);
        for input in &self.inputs {
            ensure!(
                !Index::is_at(input),
                "{} is an index; name the files that it was built from",
                input.display()
            );
        }
        ensure!(
            !Index::is_at(&self.output),
            "{} is an index; choose another folder for the output",
            self.output.display()
        );
        self.reading.refuse_tokens("dedup")?;
        let options = context
            .disk_options(self.temp_dir.as_deref())
            .min_len(self.min_length)
            .drop_above(self.drop.unwrap_or(1.0));
        let reading = self.reading.options().skip_indexes(|path| Index::is_at(path));
        let job = dedup::Dedup::new(&self.inputs, &self.output, &reading, &options)?;
        let check = |read: &_| self.reading.approve(read, false, terminal);
        let report =
            Meter::new(terminal).interruptible().show("Listing files", || job.run_if(check))??;

        summary::read(report.summary(), terminal);
        tell(&report, terminal);
        if report.summary().skipped().any(|(reason, _)| reason == Skipped::Side) {
            terminal.hint("the output has none of the side files; copy those that it needs, such as the state.json of a saved data set");
        }
        if let stale @ [first, ..] = job.stale_files().as_slice() {
            terminal.warn(format_args!(
                "the output also holds {} from elsewhere, such as {}; delete those of an earlier run, or its text is there twice",
                counted(stale.len() as u64, "file"),
                first.display()
            ));
        }
        let (files, seconds) = (counted(report.files(), "file"), started.elapsed().as_secs_f64());
        terminal.note(format_args!("Wrote {files} to {} in {seconds:.1} s", self.output.display()));
        if context.output.is_json() {
            context.output.row(&report.figures().map(|(name, figure)| (name, Number(figure))))?;
        }
        Ok(Outcome::Done)
    }
}

fn tell(report: &Report, terminal: Terminal) {
    let share = |bytes: u64| {
        format!(
            "{} ({:.1}%)",
            HumanBytes(bytes),
            100.0 * bytes as f64 / report.bytes().max(1) as f64
        )
    };
    terminal.note(format_args!(
        "Compared {} of {}",
        counted(report.documents(), "document"),
        HumanBytes(report.bytes())
    ));
    terminal.note(format_args!(
        "Cut {} in {} {} out of {}",
        share(report.cut_bytes()),
        HumanCount(report.cut_stretches()),
        if report.cut_stretches() == 1 { "stretch" } else { "stretches" },
        counted(report.cut_documents(), "document"),
    ));
    if report.dropped_documents() > 0 {
        terminal.note(format_args!(
            "Dropped {} of {}",
            counted(report.dropped_documents(), "document"),
            share(report.dropped_bytes())
        ));
    }
    if report.emptied_documents() > 0 {
        terminal.hint(format_args!(
            "nothing is left of {}; --drop 0.99 leaves such out",
            counted(report.emptied_documents(), "document")
        ));
    }
}
