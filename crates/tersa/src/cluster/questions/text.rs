//! Parts of documents, and their lines.

use std::ops::Range;

use borsh::{BorshDeserialize, BorshSerialize};

use super::{Broadcast, Question, ask};
use crate::cluster::batch::{Batch, Packed};
use crate::cluster::shard::Shard;
use crate::{DocumentId, Error, LineOptions};

/// The memory for a line beside its text, and for each match in it, while it is listed and handed on.
const BYTES_PER_LINE: u64 = 256;
const BYTES_PER_MATCH: u64 = 128;

/// The symbols in some ranges of documents. A shard answers with those of its own documents, and with nothing for the others.
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub struct Extract {
    /// The number of each document, and the offsets there.
    pub requests: Vec<(u64, Range<u64>)>,
}

impl Extract {
    /// For each request, what `extract` gives if the document is in `shard`.
    fn of_own<S: Copy>(
        &self,
        shard: &Shard,
        extract: impl Fn(&[(DocumentId, Range<u64>)]) -> Result<Vec<Vec<S>>, Error>,
    ) -> Result<Packed<S>, Error> {
        let (mut own, mut bytes) = (Vec::new(), 0_u64);
        for (document, range) in self.requests.iter().filter(|one| shard.documents.contains(&one.0))
        {
            own.push((DocumentId(document - shard.documents.start), range.clone()));
            bytes = bytes.saturating_add(range.end.saturating_sub(range.start));
        }
        // The symbols are held as they are decoded, as they are packed, and as they are handed on.
        shard.afford(bytes.saturating_mul(3 * size_of::<S>() as u64))?;
        let mut texts = extract(&own)?.into_iter();
        let text = |(document, _): &(u64, _)| match shard.documents.contains(document) {
            true => texts.next().unwrap_or_default(),
            false => Vec::new(),
        };
        Ok(self.requests.iter().map(text).collect())
    }
}

impl Question for Extract {
    const NAME: &str = "extract";
    type Answer = Batch;

    fn answer(&self, shard: &Shard) -> Result<Batch, Error> {
        Ok(match shard.tokens() {
            Ok(index) => Batch::Tokens(self.of_own(shard, |own| index.extract_many(own))?),
            Err(_) => Batch::Bytes(self.of_own(shard, |own| shard.bytes()?.extract_many(own))?),
        })
    }

    fn gather(&self, shards: Broadcast<'_>) -> Result<Batch, Error> {
        let (mut bytes, mut tokens) = (Vec::new(), Vec::new());
        for answer in ask(shards, self)? {
            match answer {
                Batch::Bytes(texts) => bytes.push(texts),
                Batch::Tokens(texts) => tokens.push(texts),
            }
        }
        let count = self.requests.len();
        Ok(match tokens.is_empty() {
            true => Batch::Bytes(overlay(&bytes, count)),
            false => Batch::Tokens(overlay(&tokens, count)),
        })
    }
}

/// For each of `count` requests, the one among `answers` that is not empty.
fn overlay<S: Copy>(answers: &[Packed<S>], count: usize) -> Packed<S> {
    let mut texts: Vec<&[S]> = vec![&[]; count];
    for answer in answers {
        for (text, found) in texts.iter_mut().zip(answer.iter()) {
            if !found.is_empty() {
                *text = found;
            }
        }
    }
    texts.into_iter().collect()
}

/// The first lines of [`Index::search_lines`](crate::Index::search_lines).
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub struct Lines {
    /// Any of them may occur.
    pub patterns: Packed<u8>,
    /// See [`LineOptions::regex`].
    pub regex: bool,
    /// See [`LineOptions::ignore_case`].
    pub ignore_case: bool,
    /// See [`LineOptions::context`].
    pub context: (u64, u64),
    /// See [`LineOptions::glob`].
    pub globs: Vec<String>,
    /// The most lines, those of context included.
    pub limit: usize,
}

/// A [`Line`](crate::Line) in the whole index.
#[derive(Debug, Clone, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub struct FoundLine {
    /// The number of the document.
    pub document: u64,
    /// Its number there, from 1.
    pub number: u64,
    /// Its offset there.
    pub start: u64,
    /// Its bytes.
    pub text: Vec<u8>,
    /// The matches in those.
    pub matches: Vec<Range<usize>>,
}

impl Question for Lines {
    const NAME: &str = "lines";
    type Answer = Vec<FoundLine>;

    fn answer(&self, shard: &Shard) -> Result<Vec<FoundLine>, Error> {
        let mut options = LineOptions::new()
            .regex(self.regex)
            .ignore_case(self.ignore_case)
            .context(self.context.0, self.context.1);
        for glob in &self.globs {
            options = options.glob(glob);
        }
        let lines = shard.bytes()?.search_lines(&self.patterns.to_vec(), &options)?;
        let lines = lines.take(self.limit).map(|line| FoundLine {
            document: shard.in_whole(line.document()),
            number: line.number(),
            start: line.start(),
            text: line.text().to_vec(),
            matches: line.matches().to_vec(),
        });
        shard.collect(lines, |line| {
            BYTES_PER_LINE
                + 2 * line.text.len() as u64
                + BYTES_PER_MATCH * line.matches.len() as u64
        })
    }

    fn gather(&self, shards: Broadcast<'_>) -> Result<Vec<FoundLine>, Error> {
        Ok(ask(shards, self)?.into_iter().flatten().take(self.limit).collect())
    }
}
