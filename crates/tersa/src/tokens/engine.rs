//! All that is asked of the tokenizers crate.

use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};

use tokenizers::ModelWrapper;

pub(super) struct Engine {
    tokenizer: tokenizers::Tokenizer,
    largest_id: u32,
    /// The ids of a short word, and its text. A token that is decoded after those keeps the space before it.
    anchor: (Vec<u32>, String),
}

impl Engine {
    pub(super) fn parse(json: &[u8]) -> Result<Self, String> {
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
        let mut tokenizer = guarded(|| tokenizers::Tokenizer::from_bytes(json)).map_err(|cause| {
            // Only version 1 of the library reads that format, and it cannot tell the bytes of each token.
            if cause.contains("tokenizer version '2.0'") {
                return "it has the format 2.0, which tokenizers 1.0 writes and Tersa cannot read; give the tokenizer.json of the model's repository, or one that tokenizers 0.23 has saved".to_owned();
            }
            format!("it is no tokenizer.json ({cause}); that file is in a model's repository, and `save_pretrained` writes one")
        })?;
        guarded(|| tokenizer.with_padding(None).with_truncation(None).map(drop))?;
        if let ModelWrapper::BPE(model) = tokenizer.get_model()
            && model.dropout.is_some()
        {
            let mut model = model.clone();
            model.dropout = None;
            tokenizer.with_model(model);
        }
        let largest_id = tokenizer.get_vocab(true).into_values().max().unwrap_or(0);
        let mut engine = Self { tokenizer, largest_id, anchor: Default::default() };
        let ids = engine.encode("a").unwrap_or_default();
        engine.anchor = (ids.clone(), engine.decode(&ids)?);
        Ok(engine)
    }

    pub(super) fn largest_id(&self) -> u32 {
        self.largest_id
    }

    pub(super) fn unknown_id(&self) -> Option<u32> {
        self.tokenizer.token_to_id(match self.tokenizer.get_model() {
            ModelWrapper::BPE(model) => model.unk_token.as_deref()?,
            ModelWrapper::WordPiece(model) => &model.unk_token,
            ModelWrapper::WordLevel(model) => &model.unk_token,
            // This model does not tell. It is what SentencePiece calls that token.
            ModelWrapper::Unigram(_) => "<unk>",
        })
    }

    pub(super) fn encode(&self, text: &str) -> Result<Vec<u32>, String> {
        guarded(|| Ok(self.tokenizer.encode_fast(text, false)?.get_ids().to_vec()))
    }

    /// Each id with its bytes in `text`.
    pub(super) fn encode_with_offsets(
        &self,
        text: &str,
    ) -> Result<Vec<(u32, Range<usize>)>, String> {
        let encoding = guarded(|| self.tokenizer.encode(text, false))?;
        Ok(encoding
            .get_ids()
            .iter()
            .zip(encoding.get_offsets())
            .map(|(&id, &(start, end))| (id, start..end))
            .collect())
    }

    /// The library would leave an unknown id out.
    pub(super) fn decode(&self, ids: &[u32]) -> Result<String, String> {
        if let Some(id) = ids.iter().find(|&&id| self.tokenizer.id_to_token(id).is_none()) {
            return Err(format!("the tokenizer has no token with the id {id}"));
        }
        guarded(|| self.tokenizer.decode(ids, false))
    }

    pub(super) fn token(&self, id: u32) -> Result<Vec<u8>, String> {
        let (anchor, anchor_text) = &self.anchor;
        let text = match self.decode(&[anchor, &[id][..]].concat())?.strip_prefix(anchor_text) {
            Some(text) => text.to_owned(),
            None => self.decode(&[id])?,
        };
        let spelling =
            self.tokenizer.id_to_token(id).filter(|_| text.contains(char::REPLACEMENT_CHARACTER));
        Ok(spelling.and_then(|spelling| raw_bytes(&spelling)).unwrap_or(text.into_bytes()))
    }
}

/// The bytes of a token that is no whole character, from its `spelling` in the vocabulary. SentencePiece writes `<0xE2>`. GPT-2 writes
/// each printable byte as that character of Latin-1, and the others in their order as the characters after those.
fn raw_bytes(spelling: &str) -> Option<Vec<u8>> {
    if let Some(digits) = spelling.strip_prefix("<0x").and_then(|rest| rest.strip_suffix('>')) {
        return Some(vec![u8::from_str_radix(digits, 16).ok()?]);
    }
    let unprintable = (0..=b' ').chain(0x7f..=0xa0).chain([0xad]);
    let byte = |character: char| {
        u8::try_from(character).ok().or_else(|| unprintable.clone().nth(character as usize - 0x100))
    };
    spelling.chars().map(byte).collect()
}

/// The library panics on some files that it has accepted.
fn guarded<T>(call: impl FnOnce() -> tokenizers::Result<T>) -> Result<T, String> {
    match panic::catch_unwind(AssertUnwindSafe(call)) {
        Ok(outcome) => outcome.map_err(|cause| cause.to_string()),
        Err(_) => Err("the tokenizer's parts contradict each other".to_owned()),
    }
}
