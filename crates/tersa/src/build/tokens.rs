//! Taking in documents of tokens, and text that is to become those.

use std::mem;

use tersa_bits::internal::thread_count;

use super::budget::Load;
use super::{Builder, watched};
use crate::{Error, TokenIndex};

/// Texts wait until each thread has so many bytes to tokenize. Each counts as so many more.
const BYTES_PER_THREAD: usize = 1 << 19;
const PER_TEXT: usize = 128;

/// The names and the contents of the texts that wait for the tokenizer.
#[derive(Debug, Default)]
pub(super) struct Untokenized {
    names: Vec<Vec<u8>>,
    texts: Vec<Vec<u8>>,
    bytes: usize,
}

impl Untokenized {
    pub(super) fn has(&self, name: &[u8]) -> bool {
        self.names.iter().any(|waiting| waiting == name)
    }
}

impl Builder {
    /// Adds a document of token ids, which are `u16` or `u32`, at the cost of [`add`](Self::add). The index has to be one of
    /// [tokens](crate::Options::tokens).
    pub fn add_tokens(
        &mut self,
        name: impl AsRef<[u8]>,
        ids: impl IntoIterator<Item: Into<u32>>,
    ) -> Result<(), Error> {
        let ids = ids.into_iter().map(Into::into).collect();
        watched(self.monitor.clone(), || self.admit_tokens(name.as_ref(), ids))?;
        self.replace(name.as_ref());
        Ok(())
    }

    /// Like [`finish`](Self::finish), for an index of tokens.
    pub fn finish_tokens(self) -> Result<TokenIndex, Error> {
        Error::check_symbols(self.options.has_tokens, true)?;
        self.finish_any()?.try_into()
    }

    /// Takes a document of the user's.
    pub(super) fn admit_tokens(&mut self, name: &[u8], ids: Vec<u32>) -> Result<(), Error> {
        Error::check_symbols(self.options.has_tokens, true)?;
        if let Some(tokenizer) = &self.options.tokenizer {
            tokenizer.check(&ids, name)?;
        }
        self.tokenize_waiting()?;
        let bytes = size_of_val(&ids[..]) as u64;
        self.push_tokens(name, ids)?;
        self.count_document(bytes);
        Ok(())
    }

    /// Lets a text wait for others, so that all threads can tokenize.
    pub(super) fn queue_text(&mut self, name: &[u8], text: Vec<u8>) -> Result<(), Error> {
        self.options.tokenizer.as_ref().ok_or(Error::NoTokenizer)?;
        self.untokenized.bytes += PER_TEXT + name.len() + text.len();
        self.untokenized.names.push(name.to_vec());
        self.untokenized.texts.push(text);
        if self.untokenized.bytes >= BYTES_PER_THREAD * thread_count() {
            self.tokenize_waiting()
        } else {
            Ok(())
        }
    }

    /// Makes the texts that wait pending. They have been counted as added, so the build is over if that fails.
    pub(super) fn tokenize_waiting(&mut self) -> Result<(), Error> {
        let Untokenized { names, texts, .. } = mem::take(&mut self.untokenized);
        let Some(tokenizer) = self.options.tokenizer.as_ref().filter(|_| !texts.is_empty()) else {
            return Ok(());
        };
        let pushed = tokenizer.encode_within(&texts, self.allowed / 4).and_then(|all| {
            drop(texts);
            names.iter().zip(all).try_for_each(|(name, ids)| self.push_tokens(name, ids))
        });
        self.is_abandoned |= pushed.is_err();
        pushed
    }

    /// As [`push`](Self::push).
    pub(super) fn push_tokens(&mut self, name: &[u8], mut ids: Vec<u32>) -> Result<(), Error> {
        let load = Load::of_tokens(name, &ids);
        if !self.fits(self.pending.load + load) {
            ids = self.make_room(name, load, ids)?;
        }
        self.pending.push_tokens(name, ids, load);
        Ok(())
    }
}
