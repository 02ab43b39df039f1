//! The options of a shared build, as each task gets them.

use std::fs;

use borsh::{BorshDeserialize, BorshSerialize};
use xxhash_rust::xxh3::xxh3_128;

use super::work::WorkFolder;
use crate::{Error, Options, ReadOptions, Tokenizer};

const TOKENIZER_FILE: &str = "tokenizer.json";

#[derive(Debug, Clone, BorshSerialize, BorshDeserialize)]
pub(super) struct Settings {
    pub(super) content: Content,
    algorithm: String,
    memory: u64,
}

/// The options that decide what a segment holds. The results of an earlier run are of use if it had the same.
#[derive(Debug, Clone, BorshSerialize, BorshDeserialize)]
pub(super) struct Content {
    reading: Vec<String>,
    kind: String,
    dials: (u32, f64),
    /// Whether there are documents, a tree, the text and the reversed text.
    extras: [bool; 4],
    has_tokens: bool,
    /// The name of its copy in the work folder.
    tokenizer: Option<String>,
    segment_len: u64,
}

impl Settings {
    /// Those for tasks that may take so much `memory`. A tokenizer is copied to the `work` folder.
    pub(super) fn new(
        options: &Options,
        memory: u64,
        reading: &ReadOptions,
        work: &WorkFolder,
    ) -> Result<Self, Error> {
        let mut tokenizer = None;
        if let Some(json) = options.tokenizer.as_ref().map(Tokenizer::json) {
            let name = format!("tokenizer-{:032x}", xxh3_128(json));
            work.publish(&name, |draft| work.write(&draft.join(TOKENIZER_FILE), json))?;
            tokenizer = Some(name);
        }
        let content = Content {
            reading: reading.to_words(),
            kind: options.kind.to_string(),
            dials: options.csa.dials(),
            extras: [options.with_docs, options.with_tree, options.with_text, options.with_reverse],
            has_tokens: options.has_tokens,
            tokenizer,
            segment_len: options.segment_len,
        };
        Ok(Self { content, algorithm: options.algorithm.to_string(), memory })
    }

    pub(super) fn options(&self, work: &WorkFolder) -> Result<Options, Error> {
        let Content { kind, dials: (sample, epsilon), extras, .. } = &self.content;
        let [docs, tree, text, reverse] = *extras;
        let options = Options::new()
            .kind(kind.parse().map_err(|_| unknown(kind))?)
            .algorithm(self.algorithm.parse().map_err(|_| unknown(&self.algorithm))?)
            .sample(*sample)
            .epsilon(*epsilon)
            .with_docs(docs)
            .with_tree(tree)
            .with_text(text)
            .with_reverse(reverse)
            .tokens(self.content.has_tokens)
            .segment_len(self.content.segment_len)
            .memory(self.memory);
        let Some(name) = &self.content.tokenizer else { return Ok(options) };
        let json = fs::read(work.path().join(name).join(TOKENIZER_FILE));
        Ok(options.tokenizer(Tokenizer::from_json(json.map_err(|cause| work.failure(cause))?)?))
    }

    pub(super) fn reading(&self) -> Result<ReadOptions, Error> {
        let mut options = ReadOptions::new();
        for word in &self.content.reading {
            options = options.with_word(word).ok_or_else(|| unknown(word))?;
        }
        Ok(options)
    }
}

fn unknown(option: &str) -> Error {
    Error::UnknownOption { option: option.to_owned() }
}
