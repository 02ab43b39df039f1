//! `tersa extract`.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context as _, Result, bail, ensure};
use tersa::{AnyIndex, Document, Error, TokenIndex};

use crate::context::{Context, Outcome};
use crate::escape::escaped;
use crate::names;
use crate::output::Cell::{Ids, Number, Text};
use crate::regions;
use crate::source::Source;

/// The bytes that are decoded before any is printed.
const CHUNK_LEN: u64 = 1 << 22;
/// The stored text is read as fast as it is printed, so its chunks had better stay in the cache.
const STORED_CHUNK_LEN: u64 = 1 << 16;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the document's bytes, with nothing added. Regions are printed as FASTA: those of --region as
`samtools faidx` does, and those of --bed as `bedtools getfasta -s` does.

Examples:
  tersa extract src.tersa src/main.rs
  tersa extract genome.tersa chrX --range 1000000..1000060
  tersa extract genome.tersa --region chrX:1,000,001-1,000,060 chrM
  tersa locate genome.tersa -f guides.fa --mismatches 3 --both-strands | tersa extract genome.tersa --bed -")]
#[command(group = clap::ArgGroup::new("what").args(["document", "region", "bed"]).required(true))]
#[command(
    override_usage = "tersa extract [OPTIONS] <INDEX> <DOCUMENT | --region <REGION>... | --bed <FILE>>"
)]
pub(crate) struct Extract {
    #[command(flatten)]
    source: Source,

    /// The document's name, as it is or as other commands print it
    #[arg(help_heading = None)]
    document: Option<OsString>,

    /// Regions such as NAME:FROM-TO, which count from 1 and include both ends
    #[arg(long, value_name = "REGION", num_args = 1.., conflicts_with_all = ["range", "nth"], help_heading = None)]
    region: Vec<OsString>,

    /// The intervals of a BED file, on their strands; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["range", "nth"], help_heading = None)]
    bed: Option<PathBuf>,

    /// Only these bytes or tokens: 0-based and half-open. Either end may be left out
    #[arg(long, value_name = "START..END", value_parser = parse_range, help_heading = None)]
    range: Option<(u64, Option<u64>)>,

    /// Which of several documents with this name, from 1
    #[arg(long, value_name = "N", help_heading = None)]
    nth: Option<NonZeroUsize>,

    /// On an index of tokens, print their ids and not their text
    #[arg(long, conflicts_with_all = ["region", "bed"], help_heading = None)]
    ids: bool,
}

impl Extract {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        self.source.share_stdin_with(self.bed.as_deref())?;
        let any = self.source.alone()?.open_any(context)?;
        let bytes = || any.as_bytes().ok_or(Error::HoldsTokens);
        let document = match (&self.document, &self.bed) {
            (Some(name), _) => self.find(&any, name.as_encoded_bytes())?,
            (None, Some(path)) => return regions::print_bed(bytes()?, path, context),
            (None, None) => return regions::print_regions(bytes()?, &self.region, context),
        };
        let (start, end) = self.range.unwrap_or_default();
        let (len, name) = (document.len(), document.name());
        let end = end.unwrap_or(len);
        ensure!(start <= len && end <= len, "`{}` ends at {len}; lower --range", escaped(&name));

        if any.has_tokens() || self.ids {
            return self.print_tokens(&any.clone().try_into()?, document, start..end, context);
        }
        let index = bytes()?;
        let extract = |range| {
            index
                .extract(document.id(), range)
                .with_context(|| self.source.path().display().to_string())
        };
        if context.output.is_json() {
            context.output.row(&[
                ("document", Text(&name)),
                ("start", Number(start)),
                ("end", Number(end)),
                ("text", Text(&extract(start..end)?)),
            ])?;
        } else {
            let chunk_len = if index.has_text() { STORED_CHUNK_LEN } else { CHUNK_LEN };
            for start in (start..end).step_by(chunk_len as usize) {
                context.output.raw(&extract(start..end.min(start + chunk_len))?)?;
            }
        }
        Ok(Outcome::Done)
    }

    /// An index without a tokenizer has only ids to print.
    fn print_tokens(
        &self,
        index: &TokenIndex,
        document: Document<'_>,
        range: Range<u64>,
        context: &mut Context,
    ) -> Result<Outcome> {
        let (ids, name) = (index.extract(document.id(), range.clone())?, document.name());
        let text = index
            .tokenizer()
            .filter(|_| !self.ids)
            .map(|tokenizer| tokenizer.decode(&ids))
            .transpose()?;
        let content =
            text.as_ref().map_or(("ids", Ids(&ids)), |text| ("text", Text(text.as_bytes())));
        match &text {
            _ if context.output.is_json() => context.output.row(&[
                ("document", Text(&name)),
                ("start", Number(range.start)),
                ("end", Number(range.end)),
                content,
            ])?,
            Some(text) => context.output.raw(text.as_bytes())?,
            None => context.output.row(&[content])?,
        }
        Ok(Outcome::Done)
    }

    fn find<'a>(&self, index: &'a AnyIndex, name: &[u8]) -> Result<Document<'a>> {
        let found = names::documents_called(name, |name| index.documents_named(name));
        let (path, name, count) = (self.source.path().display(), escaped(name), found.len());
        match (self.nth.map(NonZeroUsize::get), index.documents().next()) {
            (_, None) => bail!("{path} has no documents"),
            (_, Some(first)) if count == 0 => {
                let first = escaped(&first.name());
                bail!("{path} has no document called `{name}`; its names are such as `{first}`")
            }
            (None, _) if count == 1 => Ok(found[0]),
            (Some(nth), _) if nth <= count => Ok(found[nth - 1]),
            _ => bail!(
                "{path} has {count} documents called `{name}`; choose with --nth, from 1 to {count}"
            ),
        }
    }
}

fn parse_range(text: &str) -> Result<(u64, Option<u64>)> {
    let (start, end) = text.split_once("..").context("write it as START..END, such as 10..20")?;
    let parse = |number: &str| (!number.is_empty()).then(|| number.parse::<u64>()).transpose();
    let (start, end) = (parse(start)?.unwrap_or(0), parse(end)?);
    ensure!(end.is_none_or(|end| start <= end), "it ends before it starts");
    Ok((start, end))
}
