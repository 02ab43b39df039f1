//! Taking the keyword arguments of a call one by one, with errors that name them.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::errors::{Class, Failure, Result};

/// A keyword whose value is `None` counts as absent.
pub(crate) struct Keywords<'py> {
    given: Bound<'py, PyDict>,
    /// Those that have been asked for.
    known: Vec<&'static str>,
}

impl<'py> Keywords<'py> {
    /// What `take` makes of the `given` keywords. Any that it does not ask for is refused.
    pub(crate) fn read<T>(
        given: &Bound<'py, PyDict>,
        take: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut keywords = Self { given: given.clone(), known: Vec::new() };
        let taken = take(&mut keywords)?;
        for key in given.keys() {
            let key = key.str()?.to_string();
            if !keywords.known.contains(&key.as_str()) {
                let known = keywords.known.join(", ");
                return Err(Class::ArgumentType
                    .saying(format!("there is no option `{key}` here; there are {known}")));
            }
        }
        Ok(taken)
    }

    pub(crate) fn switch(&mut self, name: &'static str) -> Result<bool> {
        Ok(self.take(name, "True or False")?.unwrap_or(false))
    }

    pub(crate) fn number<T: FromPyObjectOwned<'py>>(
        &mut self,
        name: &'static str,
    ) -> Result<Option<T>> {
        self.take(name, &format!("a whole number from 0 to 2^{} - 1", 8 * size_of::<T>()))
    }

    pub(crate) fn text(&mut self, name: &'static str) -> Result<Option<String>> {
        self.take(name, "a str")
    }

    /// A path, in which `~` is the home folder.
    pub(crate) fn path(&mut self, name: &'static str) -> Result<Option<PathBuf>> {
        let py = self.given.py();
        self.take(name, "a path")?.map(|path| expanded(py, path)).transpose()
    }

    /// One string or several.
    pub(crate) fn texts(&mut self, name: &'static str) -> Result<Vec<String>> {
        if self.value(name)?.is_some_and(|value| value.is_instance_of::<PyString>()) {
            return Ok(Vec::from_iter(self.text(name)?));
        }
        Ok(self.take(name, "a str, or a list of them")?.unwrap_or_default())
    }

    /// One of `all` values of `T`, by its name.
    pub(crate) fn choice<T: FromStr<Err: Display> + Default + Display>(
        &mut self,
        name: &'static str,
        all: &[T],
    ) -> Result<T> {
        let Some(chosen) = self.text(name)? else { return Ok(T::default()) };
        chosen.parse().map_err(|error: T::Err| {
            let names = Vec::from_iter(all.iter().map(T::to_string)).join(", ");
            Class::Argument.saying(format!("{error}; choose among {names}"))
        })
    }

    /// A number of bytes.
    pub(crate) fn size(&mut self, name: &'static str) -> Result<Option<u64>> {
        Ok(self.value(name)?.map(|value| parse_size(name, &value)).transpose()?)
    }

    /// The value of the keyword `name`, which should be what is `expected`.
    pub(crate) fn take<T: FromPyObjectOwned<'py>>(
        &mut self,
        name: &'static str,
        expected: &str,
    ) -> Result<Option<T>> {
        self.value(name)?.map(|value| convert(name, &value, expected)).transpose()
    }

    pub(crate) fn value(&mut self, name: &'static str) -> Result<Option<Bound<'py, PyAny>>> {
        if !self.known.contains(&name) {
            self.known.push(name);
        }
        if self.given.is_empty() {
            return Ok(None);
        }
        Ok(self.given.get_item(name)?.filter(|value| !value.is_none()))
    }
}

/// The `value` of the argument `name` as a number of bytes, such as 1000 or "4G".
#[pyfunction]
pub(crate) fn parse_size(name: &str, value: &Bound<'_, PyAny>) -> PyResult<u64> {
    const EXPECTED: &str = "a number of bytes, or a size such as \"512M\" or \"4G\"";
    if value.is_instance_of::<PyString>() {
        let size = tersa_cli::internal::size(&convert::<String>(name, value, EXPECTED)?);
        return Ok(size.map_err(|_| refuse(Class::Argument, name, value, EXPECTED))?);
    }
    Ok(convert(name, value, EXPECTED)?)
}

/// The `value` of the argument `name`, which should be what is `expected`.
pub(crate) fn convert<'py, T: FromPyObjectOwned<'py>>(
    name: &str,
    value: &Bound<'py, PyAny>,
    expected: &str,
) -> Result<T> {
    value.extract::<T>().map_err(|error| {
        let error: PyErr = error.into();
        let is_out_of_range = error.is_instance_of::<PyOverflowError>(value.py());
        refuse(
            if is_out_of_range { Class::Argument } else { Class::ArgumentType },
            name,
            value,
            expected,
        )
    })
}

pub(crate) fn refuse(
    class: Class,
    name: &str,
    value: &Bound<'_, PyAny>,
    expected: &str,
) -> Failure {
    let shown =
        value.py().import("reprlib").and_then(|module| module.call_method1("repr", (value,)));
    match shown {
        Ok(shown) => class.saying(format!("{name} must be {expected}, and cannot be {shown}")),
        Err(_) => class.saying(format!("{name} must be {expected}")),
    }
}

/// `path` with the home folder in place of a `~` at its start.
pub(crate) fn expanded(py: Python<'_>, path: PathBuf) -> Result<PathBuf> {
    Ok(py.import("os.path")?.call_method1("expanduser", (path.as_os_str(),))?.extract()?)
}
