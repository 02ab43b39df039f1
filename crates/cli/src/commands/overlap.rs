//! `tersa overlap`.

use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use tersa::corpus::Document;
use tersa::{Error, Index, Occurrence, OverlapOptions, SearchOptions, Strand, TokenIndex};

use crate::context::{Context, Outcome};
use crate::matching::check_strands;
use crate::names::Names;
use crate::output::Cell::{Missing, Number, Share, Text};
use crate::output::Output;
use crate::queries::Queries;
use crate::source::Source;
use crate::terminal::Terminal;
use crate::tokens::Spelling;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the query's document, start and end for each merged stretch that is covered by long
substrings of the index. The options for reading apply to the query too. On an index of tokens the
query is tokenized, and all lengths and offsets count tokens.

Examples:
  tersa overlap training.tersa test.jsonl --min-length 100
  tersa overlap training.tersa benchmarks --field question -i --summary --sources")]
pub(crate) struct Overlap {
    #[command(flatten)]
    source: Source,

    /// Files or folders of documents; - is standard input
    #[arg(value_name = "QUERY", required = true, help_heading = None)]
    queries: Vec<PathBuf>,

    /// The least length of a substring that counts
    #[arg(long, value_name = "L", default_value_t = 50, value_parser = crate::parsers::positive, help_heading = None)]
    min_length: u64,

    /// Add a document of the index and a start in it: where the longest start of the stretch occurs
    #[arg(long, help_heading = None)]
    sources: bool,

    /// Print a row for every query: its name, its length, how much is covered, and that as a fraction. With
    /// --sources, those of its longest stretch follow
    #[arg(long, help_heading = None)]
    summary: bool,

    /// Shrink each stretch to whole characters of UTF-8
    #[arg(long, help_heading = None)]
    whole_characters: bool,

    /// Match in any case, in Unicode too
    #[arg(short, long, help_heading = None)]
    ignore_case: bool,

    /// Count a substring too if its reverse complement occurs. With --sources, the strand follows
    #[arg(long, help_heading = None)]
    both_strands: bool,

    /// Read each query as token ids, divided by spaces or commas
    #[arg(long, help_heading = None)]
    ids: bool,
}

/// What was found of one query.
struct Leak {
    len: u64,
    stretches: Vec<Range<u64>>,
    /// The source of each stretch that is printed with one.
    sources: Vec<Option<Occurrence>>,
}

impl Overlap {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let queries = Queries::open(&self.queries, &self.source, context)?;
        let index = self.source.clone().beside(queries.has_fields()).open_any(context)?;
        let tokens = TokenIndex::try_from(index.clone()).ok();
        match index.as_bytes() {
            Some(_) if self.ids => return Err(Error::HoldsBytes.into()),
            Some(bytes) if self.both_strands => check_strands(bytes.molecule(), context.terminal)?,
            Some(_) => {}
            None => ensure!(
                !(self.both_strands || self.ignore_case || self.whole_characters),
                "the index holds tokens, which are matched as they are; leave out -i, --both-strands and --whole-characters"
            ),
        }
        let (mut names, mut is_found, mut too_short) = (Names::of(&index), false, 0_u64);
        queries.for_each_batch(context.terminal, |batch| {
            let leaks = match &tokens {
                Some(tokens) => self.in_tokens(tokens, batch, context.terminal)?,
                None => self.in_bytes(index.as_bytes().ok_or(Error::HoldsTokens)?, batch)?,
            };
            for (query, leak) in batch.iter().zip(leaks) {
                is_found |= !leak.stretches.is_empty();
                too_short += u64::from((1..self.min_length).contains(&leak.len));
                self.print(query.name(), &leak, &mut names, &mut context.output)?;
            }
            Ok(())
        })?;
        if too_short > 0 {
            let unit = if tokens.is_some() { "tokens" } else { "bytes" };
            context.terminal.hint(format_args!("queries of fewer than {} {unit}, in which nothing can be found: {too_short}; --min-length lowers that", self.min_length));
        }
        Ok(Outcome::found(is_found))
    }

    fn in_bytes(&self, index: &Index, batch: &[Document]) -> Result<Vec<Leak>> {
        if batch.iter().any(|query| query.token_ids().is_some()) {
            return Err(Error::HoldsBytes.into());
        }
        let queries: Vec<&[u8]> = batch.iter().map(Document::content).collect();
        let options = OverlapOptions::new()
            .min_len(self.min_length)
            .both_strands(self.both_strands)
            .ignore_case(self.ignore_case)
            .whole_characters(self.whole_characters);
        let search =
            SearchOptions::new().both_strands(self.both_strands).ignore_case(self.ignore_case);
        Ok(self.traced(&queries, index.overlap_with(&queries, &options), &|passages| {
            index.sources(passages, &search)
        }))
    }

    fn in_tokens(
        &self,
        index: &TokenIndex,
        batch: &[Document],
        terminal: Terminal,
    ) -> Result<Vec<Leak>> {
        let queries = Spelling::read_documents(index, self.ids, batch, terminal)?;
        let queries: Vec<&[u32]> = queries.iter().map(Vec::as_slice).collect();
        Ok(self.traced(&queries, index.overlap_many(&queries, self.min_length), &|passages| {
            index.sources(passages)
        }))
    }

    /// The `stretches` of each of `queries`, with the sources that are asked for.
    fn traced<S>(
        &self,
        queries: &[&[S]],
        stretches: Vec<Vec<Range<u64>>>,
        find: &Finder<'_, S>,
    ) -> Vec<Leak> {
        let (mut passages, mut counts) = (Vec::new(), Vec::new());
        for (query, all) in queries.iter().zip(&stretches) {
            let longest = all.iter().rev().max_by_key(|stretch| stretch.end - stretch.start);
            let wanted = all
                .iter()
                .filter(|&stretch| self.sources && (!self.summary || Some(stretch) == longest));
            counts.push(wanted.clone().count());
            passages
                .extend(wanted.map(|stretch| &query[stretch.start as usize..stretch.end as usize]));
        }
        let (mut sources, mut leaks) = (find(&passages).into_iter(), Vec::new());
        for ((query, stretches), count) in queries.iter().zip(stretches).zip(counts) {
            leaks.push(Leak {
                len: query.len() as u64,
                stretches,
                sources: sources.by_ref().take(count).collect(),
            });
        }
        leaks
    }

    fn print(
        &self,
        name: &[u8],
        leak: &Leak,
        names: &mut Names<'_>,
        output: &mut Output,
    ) -> Result<()> {
        let mut print = |own: &[(&str, _)], number: usize| {
            let source = leak.sources.get(number).copied().flatten();
            let strand = |found: Occurrence| {
                Text(if found.strand() == Strand::Forward { b"+" } else { b"-" })
            };
            let traced = [
                ("source", source.map_or(Missing, |found| Text(names.get(found.document())))),
                ("source_start", source.map_or(Missing, |found| Number(found.start()))),
                ("strand", source.map_or(Missing, strand)),
            ];
            let traced_len = if self.sources { 2 + usize::from(self.both_strands) } else { 0 };
            output.row(&[own, &traced[..traced_len]].concat())
        };
        if self.summary {
            let covered: u64 =
                leak.stretches.iter().map(|stretch| stretch.end - stretch.start).sum();
            let fraction = Share(covered as f64 / leak.len.max(1) as f64);
            return print(
                &[
                    ("query", Text(name)),
                    ("length", Number(leak.len)),
                    ("covered", Number(covered)),
                    ("fraction", fraction),
                ],
                0,
            );
        }
        for (number, stretch) in leak.stretches.iter().enumerate() {
            print(
                &[
                    ("document", Text(name)),
                    ("start", Number(stretch.start)),
                    ("end", Number(stretch.end)),
                ],
                number,
            )?;
        }
        Ok(())
    }
}

/// Finds the source of each of some passages.
type Finder<'a, S> = dyn Fn(&[&[S]]) -> Vec<Option<Occurrence>> + 'a;
