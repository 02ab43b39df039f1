//! Strings of bytes. A `str` stands for its UTF-8.

use std::borrow::Cow;
use std::ops::Range;

use arrow_array::Array;
use arrow_array::cast::AsArray;
use arrow_schema::DataType;
use numpy::{PyArray1, PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use tersa::cluster::internal::Packed;

use super::{for_each_item, is_text, null, owned};
use crate::arrow::Chunks;
use crate::errors::{Class, Failure, Result};
use crate::keywords::refuse;

/// The bytes of `value`, which messages call `what`.
pub(crate) fn bytes<'a>(what: &str, value: &'a Bound<'_, PyAny>) -> Result<Cow<'a, [u8]>> {
    if let Ok(text) = value.cast::<PyString>() {
        Ok(text.to_str().map_err(|_| surrogate())?.as_bytes().into())
    } else if let Ok(bytes) = value.cast::<PyBytes>() {
        Ok(bytes.as_bytes().into())
    } else if is_text(value) || value.cast::<PyArray1<u8>>().is_ok() {
        copied(&value.py().get_type::<PyBytes>().call1((value,))?)
    } else {
        Err(refuse(Class::ArgumentType, what, value, "a str or bytes"))
    }
}

/// The bytes of a document's name. Those that are not UTF-8 are spelled as in Python's file names.
pub(crate) fn name<'a>(value: &'a Bound<'_, PyAny>) -> Result<Cow<'a, [u8]>> {
    match value.cast::<PyString>() {
        Ok(text) if text.to_str().is_err() => copied(
            &text.call_method1("encode", ("utf-8", "surrogateescape")).map_err(|_| surrogate())?,
        ),
        _ => bytes("a name", value),
    }
}

fn copied(value: &Bound<'_, PyAny>) -> Result<Cow<'static, [u8]>> {
    Ok(owned(value.cast::<PyBytes>().map_err(PyErr::from)?.as_bytes())?.into())
}

fn surrogate() -> Failure {
    Class::Argument.saying(
        "a str holds a lone surrogate, which has no UTF-8; give the bytes that it stands for",
    )
}

/// A batch of strings, and which of them were characters.
#[derive(Debug, Default)]
pub(crate) struct Texts {
    pub(crate) packed: Packed<u8>,
    pub(crate) is_str: Vec<bool>,
}

impl Texts {
    /// Those of an array of Arrow or NumPy, or of any iterable.
    pub(crate) fn of(batch: &Bound<'_, PyAny>) -> Result<Self> {
        let mut texts = Self::default();
        if let Some(mut chunks) = Chunks::of(batch)? {
            while let Some(chunk) = chunks.next(batch.py())? {
                batch.py().detach(|| texts.push_arrow(&chunk))?;
            }
        } else if !texts.push_numpy(batch)? {
            for_each_item(batch, |item| texts.push_item(item))?;
        }
        Ok(texts)
    }

    /// The same for names, which may spell bytes as Python's file names do.
    pub(crate) fn of_names(batch: &Bound<'_, PyAny>) -> Result<Self> {
        if !batch.is_instance_of::<pyo3::types::PyList>() {
            return Self::of(batch);
        }
        let mut texts = Self::default();
        for_each_item(batch, |item| texts.push_all([Some(name(item)?)], false))?;
        Ok(texts)
    }

    pub(crate) fn push_item(&mut self, item: &Bound<'_, PyAny>) -> Result<()> {
        self.push_all([Some(bytes("each string", item)?)], item.is_instance_of::<PyString>())
    }

    pub(crate) fn push_arrow(&mut self, array: &dyn Array) -> Result<()> {
        match array.data_type() {
            _ if array.is_empty() => Ok(()),
            DataType::Utf8 => self.push_all(array.as_string::<i32>(), true),
            DataType::LargeUtf8 => self.push_all(array.as_string::<i64>(), true),
            DataType::Utf8View => self.push_all(array.as_string_view(), true),
            DataType::Binary => self.push_all(array.as_binary::<i32>(), false),
            DataType::LargeBinary => self.push_all(array.as_binary::<i64>(), false),
            DataType::BinaryView => self.push_all(array.as_binary_view(), false),
            DataType::FixedSizeBinary(_) => self.push_all(array.as_fixed_size_binary(), false),
            DataType::Dictionary(..) => {
                let dictionary = array.as_any_dictionary();
                let values = arrow_select::take::take(dictionary.values(), dictionary.keys(), None);
                self.push_arrow(&values.map_err(|error| Class::Input.saying(error.to_string()))?)
            }
            DataType::Null => Err(null()),
            DataType::Struct(_) => {
                Err(Class::ArgumentType.saying("the batch is a table; give one of its columns"))
            }
            other => Err(Class::ArgumentType
                .saying(format!("the batch must hold strings, and holds {other}"))),
        }
    }

    /// Appends the strings of `batch` and says so, if it is an array of NumPy's `S` or `U`. Those are padded with NULs.
    pub(crate) fn push_numpy(&mut self, batch: &Bound<'_, PyAny>) -> Result<bool> {
        let Ok(array) = batch.cast_exact::<PyUntypedArray>() else { return Ok(false) };
        let dtype = array.dtype();
        let (kind, width) = (dtype.kind(), dtype.itemsize());
        if array.ndim() != 1
            || !b"SU".contains(&kind)
            || width == 0
            || dtype.is_native_byteorder() == Some(false)
        {
            return Ok(false);
        }
        let padded = array.call_method0("tobytes")?;
        let (padded, mut text) = (bytes("an array", &padded)?, String::new());
        for item in padded.chunks_exact(width) {
            let len = item.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
            if kind == b'S' {
                self.push_all([Some(&item[..len])], false)?;
                continue;
            }
            text.clear();
            for &code_point in &item.as_chunks().0[..len.div_ceil(4)] {
                text.push(char::from_u32(u32::from_ne_bytes(code_point)).ok_or_else(surrogate)?);
            }
            self.push_all([Some(&text)], true)?;
        }
        Ok(true)
    }

    fn push_all(
        &mut self,
        strings: impl IntoIterator<Item = Option<impl AsRef<[u8]>>>,
        is_str: bool,
    ) -> Result<()> {
        for string in strings {
            self.packed.push(string.ok_or_else(null)?.as_ref())?;
        }
        let count = self.packed.iter().len();
        self.is_str.try_reserve(count - self.is_str.len())?;
        self.is_str.resize(count, is_str);
        Ok(())
    }

    /// Makes the ascending `stretches` of bytes in each `str` count its characters. A character that is cut is left out.
    pub(crate) fn count_characters(&self, stretches: &mut [Vec<Range<u64>>]) {
        for ((text, &is_str), stretches) in self.packed.iter().zip(&self.is_str).zip(stretches) {
            if !is_str || text.is_ascii() {
                continue;
            }
            let (mut passed, mut characters) = (0, 0);
            let mut characters_before = |offset: u64| {
                let more = text.get(passed..offset as usize).unwrap_or_default();
                characters += more.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() as u64;
                passed += more.len();
                characters
            };
            stretches.retain_mut(|stretch| {
                let whole = tersa::dedup::whole_characters(text, stretch.clone());
                *stretch = characters_before(whole.start)..characters_before(whole.end);
                !stretch.is_empty()
            });
        }
    }
}
