//! Tokens as the user writes and reads them: as text, or with `--ids` as numbers.

use std::sync::Once;

use anyhow::{Context, Result, ensure};
use tersa::corpus::Document;
use tersa::{Error, TokenIndex, Tokenizer};

use crate::matching::shortened;
use crate::terminal::Terminal;

/// So many patterns are tried with a space before them.
const HINTED_PATTERNS: usize = 5;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Spelling<'a> {
    Ids,
    Text(&'a Tokenizer),
}

impl<'a> Spelling<'a> {
    pub(crate) fn of(index: &'a TokenIndex, is_ids: bool) -> Result<Self> {
        Ok(if is_ids {
            Self::Ids
        } else {
            Self::Text(index.tokenizer().ok_or(Error::NoTokenizer)?)
        })
    }

    /// The ids of each of `texts`.
    pub(crate) fn read(
        self,
        texts: &[impl AsRef<[u8]>],
        terminal: Terminal,
    ) -> Result<Vec<Vec<u32>>> {
        static WARNING: Once = Once::new();
        let Self::Text(tokenizer) = self else {
            return texts.iter().map(|text| parse_ids(text.as_ref())).collect();
        };
        let (all, unknown) = (tokenizer.encode_many(texts)?, tokenizer.unknown_id()?);
        if let Some(number) = unknown.and_then(|id| all.iter().position(|ids| ids.contains(&id))) {
            let text = shortened(texts[number].as_ref());
            WARNING.call_once(|| terminal.warn(format_args!("the tokenizer cannot spell all of `{text}`; that part matches any other that it cannot spell")));
        }
        Ok(all)
    }

    /// The same for documents, which may be raw ids.
    pub(crate) fn read_documents(
        index: &TokenIndex,
        is_ids: bool,
        batch: &[Document],
        terminal: Terminal,
    ) -> Result<Vec<Vec<u32>>> {
        match batch.iter().map(|query| query.token_ids().map(Vec::from_iter)).collect() {
            Some(raw) => Ok(raw),
            None => Spelling::of(index, is_ids)?
                .read(&Vec::from_iter(batch.iter().map(Document::content)), terminal),
        }
    }

    /// The same for patterns. One without tokens would occur everywhere.
    pub(crate) fn read_patterns(
        self,
        texts: &[impl AsRef<[u8]>],
        terminal: Terminal,
    ) -> Result<Vec<Vec<u32>>> {
        let patterns = self.read(texts, terminal)?;
        for (text, ids) in texts.iter().zip(&patterns) {
            ensure!(
                !ids.is_empty(),
                "the pattern `{}` has no tokens; give at least one",
                shortened(text.as_ref())
            );
        }
        Ok(patterns)
    }

    /// Says if a pattern is rare only because it lacks the space that is a part of most words' tokens, or is absent and looks like ids.
    pub(crate) fn hint_at_slips(
        self,
        texts: &[impl AsRef<[u8]>],
        index: &TokenIndex,
        terminal: Terminal,
    ) {
        let Self::Text(tokenizer) = self else { return };
        let count = |text: &[u8]| tokenizer.encode(text).map_or(0, |ids| index.count(&ids));
        for text in texts.iter().take(HINTED_PATTERNS).map(AsRef::as_ref) {
            if parse_ids(text).is_ok_and(|ids| !ids.is_empty()) && count(text) == 0 {
                return terminal.hint(format_args!(
                    "`{}` was tokenized as text; --ids reads it as token ids",
                    shortened(text)
                ));
            }
            if text
                .first()
                .is_some_and(|first| !first.is_ascii_whitespace() && !first.is_ascii_punctuation())
            {
                let spaced = [b" ", text].concat();
                let (plain_count, spaced_count) = (count(text), count(&spaced));
                if spaced_count > plain_count {
                    let spaced = shortened(&spaced);
                    return terminal.hint(format_args!(
                        "a word's first token holds the space before it, and `{spaced}` has {spaced_count} occurrences"
                    ));
                }
            }
        }
    }

    /// Likewise if a context ends with the space that belongs to the next token.
    pub(crate) fn hint_at_last_space(self, text: &[u8], index: &TokenIndex, terminal: Terminal) {
        let (Self::Text(tokenizer), Some(bare)) = (self, text.strip_suffix(b" ")) else { return };
        let count = |text: &[u8]| tokenizer.encode(text).map_or(0, |ids| index.count(&ids));
        if !bare.is_empty() && count(bare) > count(text) {
            terminal.hint("a word's first token holds the space before it, so end the context without that space");
        }
    }
}

/// Numbers with spaces or commas between them, perhaps in the brackets that Python prints.
pub(crate) fn parse_ids(text: &[u8]) -> Result<Vec<u32>> {
    let words = text.split(|byte| byte.is_ascii_whitespace() || b",[]".contains(byte));
    let parse = |word: &[u8]| {
        let id = str::from_utf8(word).ok().and_then(|digits| digits.parse().ok());
        id.with_context(|| {
            format!(
                "`{}` is no token id; with --ids, give numbers divided by spaces or commas",
                shortened(word)
            )
        })
    };
    words.filter(|word| !word.is_empty()).map(parse).collect()
}
