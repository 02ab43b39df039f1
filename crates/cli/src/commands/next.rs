//! `tersa next`.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use tersa::corpus::Documents;
use tersa::csa::Symbol;
use tersa::{Distribution, Format, Index, Prediction, ReadOptions, TokenIndex};

use crate::context::{Context, Outcome};
use crate::output::Cell::{self, Number, Share, Text};
use crate::source::Source;
use crate::terminal::counted;
use crate::tokens::{Spelling, parse_ids};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the count, the probability and the token, for each token that follows the context, most first.
On an index of bytes a token is a byte. An occurrence that ends its document has no part in this.

With --each it prints a row for every token of the text: its offset, the length of the longest end
of the text before it that occurs, how often it follows that, how often any token does, its
probability, and the token.

Examples:
  tersa next tokens.tersa ' the United' --top 5
  tersa next tokens.tersa --ids 464,3290 --backoff
  tersa next tokens.tersa --each -f answer.txt")]
pub(crate) struct Next {
    #[command(flatten)]
    source: Source,

    /// The text so far, which may be empty. Most tokenizers join a space to the word after it
    #[arg(required_unless_present = "file", conflicts_with = "file", help_heading = None)]
    context: Option<OsString>,

    /// Take all of FILE as the context; - is standard input
    #[arg(short, long, value_name = "FILE", help_heading = None)]
    file: Option<PathBuf>,

    /// Only the K most frequent
    #[arg(long, value_name = "K", help_heading = None)]
    top: Option<usize>,

    /// Take the longest end of the context that occurs
    #[arg(long, help_heading = None)]
    backoff: bool,

    /// Give the probability of each token of the context, after the longest end of those before it
    #[arg(long, conflicts_with_all = ["top", "backoff"], help_heading = None)]
    each: bool,

    /// Read the context as token ids, divided by spaces or commas, and print ids
    #[arg(long, help_heading = None)]
    ids: bool,
}

/// The queries of an index over either symbol.
struct Model<'a, S> {
    unit: &'static str,
    next: &'a dyn Fn(&[S]) -> Distribution<S>,
    longest_suffix: &'a dyn Fn(&[S]) -> usize,
    predictions: &'a dyn Fn(&[S]) -> Vec<Prediction>,
    /// The bytes of a token.
    spell: &'a dyn Fn(S) -> Result<Vec<u8>>,
}

impl Next {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        self.source.share_stdin_with(self.file.as_deref())?;
        let text = match (&self.context, &self.file) {
            (_, Some(path)) => {
                ensure!(!path.is_dir(), "{} is a folder; name one file", path.display());
                let options =
                    ReadOptions::new().format(Format::Text).max_len(context.max_buffer() / 16);
                Documents::open([path], &options)?
                    .next()
                    .transpose()?
                    .map(|document| document.into_parts().1)
            }
            (text, None) => text.clone().map(OsString::into_encoded_bytes),
        };
        let (text, index) = (text.unwrap_or_default(), self.source.alone()?.open_any(context)?);
        match index.as_bytes() {
            Some(index) => self.on_bytes(index, text, context),
            None => self.on_tokens(&index.try_into()?, text, context),
        }
    }

    fn on_bytes(&self, index: &Index, mut text: Vec<u8>, context: &mut Context) -> Result<Outcome> {
        if self.ids {
            let bytes: Result<Vec<u8>, _> =
                parse_ids(&text)?.into_iter().map(u8::try_from).collect();
            text = bytes.ok().context("the index holds bytes, so its ids end at 255")?;
        }
        let model = Model {
            unit: "byte",
            next: &|bytes| index.next_bytes(bytes),
            longest_suffix: &|bytes| index.longest_suffix(bytes),
            predictions: &|bytes| index.predictions(bytes),
            spell: &|byte| Ok(vec![byte]),
        };
        self.answer(&model, &text, context)
    }

    fn on_tokens(
        &self,
        index: &TokenIndex,
        text: Vec<u8>,
        context: &mut Context,
    ) -> Result<Outcome> {
        let spelling = Spelling::of(index, self.ids)?;
        let model = Model {
            unit: "token",
            next: &|ids| index.next_tokens(ids),
            longest_suffix: &|ids| index.longest_suffix(ids),
            predictions: &|ids| index.predictions(ids),
            spell: &|id| Ok(index.tokenizer().ok_or(tersa::Error::NoTokenizer)?.token(id)?),
        };
        let outcome = self.answer(&model, &spelling.read(&[&text])?[0], context)?;
        if !self.each {
            spelling.hint_at_space(&[&text], index, context.terminal);
            spelling.hint_at_last_space(&text, index, context.terminal);
        }
        Ok(outcome)
    }

    fn answer<S: Symbol>(
        &self,
        model: &Model<'_, S>,
        mut symbols: &[S],
        context: &mut Context,
    ) -> Result<Outcome> {
        let terminal = context.terminal;
        let mut print = |figures: &[(&str, Cell<'_>)], symbol: S| {
            let (id, spelled) = (
                Number(Into::<u32>::into(symbol).into()),
                if self.ids { Vec::new() } else { (model.spell)(symbol)? },
            );
            let token = [("token", if self.ids { id } else { Text(&spelled) }), ("id", id)];
            context
                .output
                .row(&[figures, &token[..if context.output.is_json() { 2 } else { 1 }]].concat())
        };
        if self.each {
            for (offset, (&symbol, found)) in
                (0..).zip(symbols.iter().zip((model.predictions)(symbols)))
            {
                let figures = [
                    ("offset", Number(offset)),
                    ("context_length", Number(found.context_len() as u64)),
                    ("count", Number(found.count())),
                    ("total", Number(found.total())),
                    ("probability", Share(found.probability())),
                ];
                print(&figures, symbol)?;
            }
            return Ok(Outcome::found(!symbols.is_empty()));
        }

        if self.backoff {
            let len = (model.longest_suffix)(symbols);
            terminal.note(format_args!(
                "The longest end that occurs has {len} of {}",
                counted(symbols.len() as u64, model.unit)
            ));
            symbols = &symbols[symbols.len() - len..];
        }
        let next = (model.next)(symbols);
        for (&(symbol, count), (_, probability)) in
            next.counts().iter().zip(next.probabilities()).take(self.top.unwrap_or(usize::MAX))
        {
            print(&[("count", Number(count)), ("probability", Share(probability))], symbol)?;
        }
        match (next.total(), next.occurrences()) {
            (0, 0) if !self.backoff => terminal.hint(
                "the context does not occur; --backoff takes the longest end of it that does",
            ),
            (0, ends @ 1..) => terminal.hint(format_args!(
                "the context occurs only at the end of {}",
                counted(ends, "document")
            )),
            _ => {}
        }
        Ok(Outcome::found(next.total() > 0))
    }
}
