//! Python's values as the patterns of one index. For an index of tokens, text is tokenized.

use numpy::{PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use tersa::cluster::internal::{Batch, Packed};
use tersa::{Error, Tokenizer};

use crate::arrow::Chunks;
use crate::errors::{Class, Result, warn};
use crate::index::Index;
use crate::input::{self, Texts};
use crate::jobs;

/// The argument of a query as the user has given it.
pub(crate) enum Given {
    Texts(Texts),
    Ids(Packed<u32>),
}

impl Given {
    /// One string for `index`.
    pub(crate) fn one(index: &Index, value: &Bound<'_, PyAny>) -> Result<Self> {
        let (mut texts, mut lists) = (Texts::default(), Packed::default());
        if index.any.has_tokens() && !input::is_text(value) {
            lists.push(&input::ids(value)?)?;
            return Ok(Self::Ids(lists));
        }
        texts.push_item(value)?;
        Ok(Self::Texts(texts))
    }

    /// A `batch` of strings for `index`.
    pub(crate) fn many(index: &Index, batch: &Bound<'_, PyAny>) -> Result<Self> {
        if !index.any.has_tokens() {
            return Ok(Self::Texts(Texts::of(batch)?));
        }
        let (mut texts, mut lists) = (Texts::default(), Packed::default());
        if let Some(mut chunks) = Chunks::of(batch)? {
            while let Some(chunk) = chunks.next(batch.py())? {
                match input::has_ids(chunk.data_type()) {
                    true => input::push_id_lists(&chunk, &mut lists)?,
                    false => texts.push_arrow(&chunk)?,
                }
            }
        } else if let Ok(array) = batch.cast_exact::<PyUntypedArray>()
            && let &[rows, width] = array.shape()
            && width > 0
        {
            let ids = input::ids(&batch.call_method0("ravel")?)?;
            lists.reserve(rows, ids.len())?;
            ids.chunks(width).try_for_each(|row| lists.push(row))?;
        } else if !texts.push_numpy(batch)? {
            input::for_each_item(batch, |item| match input::is_text(item) {
                true => texts.push_item(item),
                false => Ok(lists.push(&input::ids(item)?)?),
            })?;
        }
        let counts = (texts.is_str.len(), lists.iter().len());
        match counts {
            (0, _) => Ok(Self::Ids(lists)),
            (_, 0) => Ok(Self::Texts(texts)),
            _ => {
                Err(Class::ArgumentType
                    .saying("the batch mixes text and ids; encode the text first"))
            }
        }
    }

    /// The same as the library takes it.
    pub(crate) fn into_batch(self, py: Python<'_>, index: &Index) -> Result<Batch> {
        match self {
            Self::Ids(lists) => Ok(Batch::Tokens(lists)),
            Self::Texts(texts) if index.any.has_tokens() => {
                encode(py, tokenizer(index)?, &texts.packed)
            }
            Self::Texts(texts) => Ok(Batch::Bytes(texts.packed)),
        }
    }
}

/// `value` as a batch for `index`: that itself if it `is_batch`, or else a batch of one.
pub(crate) fn batch(index: &Index, value: &Bound<'_, PyAny>, is_batch: bool) -> Result<Batch> {
    let given = if is_batch { Given::many(index, value) } else { Given::one(index, value) };
    given?.into_batch(value.py(), index)
}

pub(crate) fn tokenizer(index: &Index) -> Result<&Tokenizer> {
    Ok(index.any.tokenizer().ok_or(Error::NoTokenizer)?)
}

fn encode(py: Python<'_>, tokenizer: &Tokenizer, texts: &Packed<u8>) -> Result<Batch> {
    let (size, texts) = (texts.symbols().len(), texts.to_vec());
    let (all, unknown) =
        jobs::query(py, size, || Ok((tokenizer.encode_many(&texts)?, tokenizer.unknown_id()?)))?;
    // Such a pattern would occur everywhere.
    if let Some(number) =
        texts.iter().zip(&all).position(|(text, ids)| ids.is_empty() && !text.is_empty())
    {
        return Err(Class::Argument
            .saying(format!("the tokenizer makes no token of text {number}; leave that out")));
    }
    if unknown.is_some_and(|id| all.iter().any(|ids| ids.contains(&id))) {
        warn(
            py,
            "the tokenizer cannot spell a part of the text, which matches any other that it cannot spell",
        )?;
    }
    Ok(Batch::Tokens(all.into_iter().collect()))
}
