//! `tersa next`.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context as _, Result};
use tersa::corpus::Document;
use tersa::csa::Symbol;
use tersa::{Distribution, Error, Index, Prediction, TokenIndex};

use crate::context::{Context, Outcome};
use crate::output::Cell::{self, Number, Share, Text};
use crate::queries::Queries;
use crate::source::Source;
use crate::terminal::{Terminal, counted};
use crate::tokens::{Spelling, parse_ids};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the count, the probability and the token, for each token that follows the context, most
first. On an index of bytes a token is a byte. The probabilities add up to 1, so an occurrence that
ends its document does not count.

With --each it prints a row for every token of the text: its offset, the length of the longest end
of the text before it that occurs, how often it follows that, how often any token does, its
probability, and the token. Both counts are 0 where that end only ends documents.

Examples:
  tersa next tokens.tersa ' the United' --top 5
  tersa next tokens.tersa --ids 464,3290 --backoff
  tersa next tokens.tersa --each -f test.jsonl")]
pub(crate) struct Next {
    #[command(flatten)]
    source: Source,

    /// The text so far, which may be empty. Most tokenizers join a space to the word after it
    #[arg(required_unless_present = "files", conflicts_with = "files", help_heading = None)]
    context: Option<OsString>,

    /// Take each document of FILE as a context, and start its rows with its name; - is standard input
    #[arg(short, long = "file", value_name = "FILE", help_heading = None)]
    files: Vec<PathBuf>,

    /// Only the K most frequent
    #[arg(long, value_name = "K", help_heading = None)]
    top: Option<usize>,

    /// Take the longest end of the context that occurs with a token after it
    #[arg(long, help_heading = None)]
    backoff: bool,

    /// Give the probability of each token of the context, after the longest end of those before it
    #[arg(long, conflicts_with_all = ["top", "backoff"], help_heading = None)]
    each: bool,

    /// Read the context as token ids, divided by spaces or commas, and print ids
    #[arg(long, help_heading = None)]
    ids: bool,
}

type Batched<'a, T, R> = &'a dyn Fn(&[T]) -> R;

/// The queries of an index over either symbol.
struct Model<'a, S> {
    unit: &'static str,
    next: &'a dyn Fn(&[S]) -> Distribution<S>,
    predictions: Batched<'a, Vec<S>, Vec<Vec<Prediction>>>,
    /// The symbols of an argument, and of some documents.
    read: &'a dyn Fn(&[u8]) -> Result<Vec<S>>,
    read_documents: Batched<'a, Document, Result<Vec<Vec<S>>>>,
    /// The bytes of a token.
    spell: &'a dyn Fn(S) -> Result<Vec<u8>>,
}

impl Next {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let queries = (!self.files.is_empty())
            .then(|| Queries::open(&self.files, &self.source, context))
            .transpose()?;
        let index = match &queries {
            Some(queries) => self.source.clone().beside(queries.has_fields()).open_any(context)?,
            None => self.source.alone()?.open_any(context)?,
        };
        match index.as_bytes() {
            Some(index) => self.on_bytes(index, queries, context),
            None => self.on_tokens(&index.try_into()?, queries, context),
        }
    }

    fn on_bytes(
        &self,
        index: &Index,
        queries: Option<Queries>,
        context: &mut Context,
    ) -> Result<Outcome> {
        let read = |text: &[u8]| {
            if !self.ids {
                return Ok(text.to_vec());
            }
            let bytes: Result<Vec<u8>, _> =
                parse_ids(text)?.into_iter().map(u8::try_from).collect();
            bytes.ok().context("the index holds bytes, so its ids end at 255")
        };
        let read_document = |query: &Document| match query.token_ids() {
            Some(_) => Err(Error::HoldsBytes.into()),
            None => read(query.content()),
        };
        let model = Model {
            unit: "byte",
            next: &|bytes| {
                if self.backoff { index.backoff(bytes) } else { index.next_bytes(bytes) }
            },
            predictions: &|texts| index.probabilities_many(texts),
            read: &read,
            read_documents: &|batch| batch.iter().map(read_document).collect(),
            spell: &|byte| Ok(vec![byte]),
        };
        self.answer(&model, queries, context)
    }

    fn on_tokens(
        &self,
        index: &TokenIndex,
        queries: Option<Queries>,
        context: &mut Context,
    ) -> Result<Outcome> {
        let terminal = context.terminal;
        let model = Model {
            unit: "token",
            next: &|ids| if self.backoff { index.backoff(ids) } else { index.next_tokens(ids) },
            predictions: &|texts| index.probabilities_many(texts),
            read: &|text| {
                Ok(Spelling::of(index, self.ids)?.read(&[text], terminal)?.swap_remove(0))
            },
            read_documents: &|batch| Spelling::read_documents(index, self.ids, batch, terminal),
            spell: &|id| match index.tokenizer() {
                Some(tokenizer) => Ok(tokenizer.token(id)?),
                None => Ok(id.to_string().into_bytes()),
            },
        };
        let outcome = self.answer(&model, queries, context)?;
        if let Some(text) = self.context.as_ref().filter(|_| !self.each) {
            let (spelling, text) = (Spelling::of(index, self.ids)?, text.as_encoded_bytes());
            spelling.hint_at_slips(&[text], index, terminal);
            spelling.hint_at_last_space(text, index, terminal);
        }
        Ok(outcome)
    }

    fn answer<S: Symbol>(
        &self,
        model: &Model<'_, S>,
        queries: Option<Queries>,
        context: &mut Context,
    ) -> Result<Outcome> {
        let (terminal, mut is_found) = (context.terminal, false);
        let mut print = |name: Option<&[u8]>, figures: &[(&str, Cell<'_>)], symbol: S| {
            let id = Number(Into::<u32>::into(symbol).into());
            let spelled = if self.ids { Vec::new() } else { (model.spell)(symbol)? };
            let mut cells = Vec::from_iter(name.map(|name| ("document", Text(name))));
            cells.extend(figures);
            cells.push(("token", if self.ids { id } else { Text(&spelled) }));
            cells.extend(context.output.is_json().then_some(("id", id)));
            is_found = true;
            context.output.row(&cells)
        };
        let mut answer_all = |names: &[Option<&[u8]>], texts: Vec<Vec<S>>| {
            if self.each {
                for ((&name, text), predictions) in
                    names.iter().zip(&texts).zip((model.predictions)(&texts))
                {
                    for (offset, (&symbol, found)) in (0..).zip(text.iter().zip(predictions)) {
                        print(name, &figures_of(offset, found), symbol)?;
                    }
                }
                return Ok(());
            }
            for (&name, text) in names.iter().zip(&texts) {
                let next = (model.next)(text);
                let rows = next
                    .counts()
                    .iter()
                    .zip(next.probabilities())
                    .take(self.top.unwrap_or(usize::MAX));
                for (&(symbol, count), (_, probability)) in rows {
                    print(
                        name,
                        &[("count", Number(count)), ("probability", Share(probability))],
                        symbol,
                    )?;
                }
                if name.is_none() {
                    self.comment(&next, counted(text.len() as u64, model.unit), terminal);
                }
            }
            Ok(())
        };
        match queries {
            Some(queries) => queries.for_each_batch(terminal, |batch| {
                answer_all(
                    &Vec::from_iter(batch.iter().map(|query| Some(query.name()))),
                    (model.read_documents)(batch)?,
                )
            })?,
            None => answer_all(
                &[None],
                vec![(model.read)(self.context.as_deref().unwrap_or_default().as_encoded_bytes())?],
            )?,
        }
        Ok(Outcome::found(is_found))
    }

    /// Says which end of a context of this `length` was taken, or why nothing follows it.
    fn comment<S: Symbol>(&self, next: &Distribution<S>, length: String, terminal: Terminal) {
        match (next.total(), next.occurrences()) {
            _ if self.backoff => {
                terminal.note(format_args!("Took the last {} of {length}", next.context_len()))
            }
            (0, 0) => terminal.hint(
                "the context does not occur; --backoff takes the longest end of it that does",
            ),
            (0, ends) => terminal.hint(format_args!(
                "the context occurs only at the end of {}; --backoff takes a shorter one",
                counted(ends, "document")
            )),
            _ => {}
        }
    }
}

fn figures_of(offset: u64, found: Prediction) -> [(&'static str, Cell<'static>); 5] {
    [
        ("offset", Number(offset)),
        ("context_length", Number(found.context_len() as u64)),
        ("count", Number(found.count())),
        ("total", Number(found.total())),
        ("probability", Share(found.probability())),
    ]
}
