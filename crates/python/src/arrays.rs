//! Suffix arrays and LCP arrays.

use numpy::{IntoPyArray, PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use tersa::bits::internal::abandonable;
use tersa::sa_construct::internal::Storage;
use tersa::sa_construct::{Numbers, Sorter, SuffixArray, Symbol};
use tersa::{Algorithm, Options};

use crate::errors::{Class, Result};
use crate::{input, jobs};

/// A copy of the symbols, which no other thread can change during the sort.
enum Text {
    Bytes(Vec<u8>),
    Short(Vec<u16>),
    Long(Vec<u32>),
}

/// Calls `$function` with the symbols of `$text`, of whichever width, and with further arguments.
macro_rules! with_symbols {
    ($text:expr, $function:ident $(, $argument:expr)*) => {
        match $text {
            Text::Bytes(symbols) => $function(symbols $(, $argument)*),
            Text::Short(symbols) => $function(symbols $(, $argument)*),
            Text::Long(symbols) => $function(symbols $(, $argument)*),
        }
    };
}

impl Text {
    /// That of an aligned and contiguous array, for a job that holds so many `arrays` of a number for each symbol.
    fn of(array: &Bound<'_, PyAny>, arrays: u64) -> Result<Self> {
        let (len, symbol_len) = (array.len()? as u64, array.getattr("itemsize")?.extract::<u64>()?);
        let needed = len * (2 * symbol_len + arrays * if len < 1 << 31 { 4 } else { 8 });
        // Asking the system takes longer than a short sort.
        if needed > 1 << 25 && needed > Options::new().allowed_memory() {
            return Err(Class::MemoryLimit.saying(format!(
                "{len} symbols need {} MiB, and so much is not free",
                needed >> 20
            )));
        }
        Ok(match symbol_len {
            1 => Self::Bytes(copied(array)?),
            2 => Self::Short(copied(array)?),
            _ => Self::Long(copied(array)?),
        })
    }
}

#[pyfunction]
pub(crate) fn suffix_array<'py>(
    symbols: &Bound<'py, PyAny>,
    algorithm: &str,
) -> Result<Bound<'py, PyAny>> {
    fn sort<S: Symbol>(symbols: &[S], sorter: &Sorter) -> Numbers {
        sorter.sort(symbols).into_positions()
    }
    let sorter = algorithm.parse::<Algorithm>().and_then(Sorter::new);
    let (sorter, text) =
        (sorter.map_err(|error| Class::Argument.saying(error.to_string()))?, Text::of(symbols, 2)?);
    let job = move || with_symbols!(&text, sort, &sorter);
    to_numpy(
        symbols.py(),
        jobs::run(symbols.py(), "Sorting", None, || Ok(abandonable(job, || ())))?,
    )
}

/// The LCP array of `symbols`, from their suffix array of 64-bit `positions` if that is given.
#[pyfunction]
pub(crate) fn lcp_array<'py>(
    symbols: &Bound<'py, PyAny>,
    positions: Option<&Bound<'py, PyAny>>,
) -> Result<Bound<'py, PyAny>> {
    fn lcp<S: Symbol>(symbols: &[S], positions: &Option<Vec<u64>>) -> Result<Numbers> {
        let Some(positions) = positions else { return Ok(SuffixArray::new(symbols).lcp()) };
        let checked = SuffixArray::checked(symbols, Numbers::from_iter(positions.iter().copied()));
        Ok(checked
            .map_err(|error| {
                Class::Argument.saying(format!("that is not the suffix array of the data: {error}"))
            })?
            .lcp())
    }
    let text = Text::of(symbols, if positions.is_some() { 7 } else { 3 })?;
    let positions = positions.map(copied).transpose()?;
    let job = move || with_symbols!(&text, lcp, &positions);
    to_numpy(symbols.py(), jobs::run(symbols.py(), "Sorting", None, || abandonable(job, || ()))?)
}

fn copied<T: numpy::Element + Copy>(array: &Bound<'_, PyAny>) -> Result<Vec<T>> {
    let array = array.cast::<PyArray1<T>>().map_err(PyErr::from)?.readonly();
    input::owned(array.as_slice().map_err(PyErr::from)?)
}

/// The same `numbers` as a signed array of 32 bits if they fit, and else of 64.
fn to_numpy(py: Python<'_>, numbers: Numbers) -> Result<Bound<'_, PyAny>> {
    let is_narrow = numbers.len() <= 1 << 31;
    Ok(match Storage::from(numbers) {
        Storage::Narrow(numbers) if is_narrow => {
            numbers.into_pyarray(py).call_method1("view", ("int32",))?
        }
        Storage::Narrow(numbers) => numbers.into_pyarray(py).call_method1("astype", ("int64",))?,
        Storage::Wide(numbers) => numbers.into_pyarray(py).call_method1("view", ("int64",))?,
    })
}
