//! The values that several options take.

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Parses a length or a count that cannot be 0.
pub(crate) fn positive(text: &str) -> Result<u64> {
    let number = text.parse()?;
    ensure!(number > 0, "it must be at least 1");
    Ok(number)
}

/// Parses a large count, which may have an exponent.
pub(crate) fn count(text: &str) -> Result<u64> {
    let number = text.parse::<f64>().ok().filter(|&number| number >= 1.0);
    Ok(number.context("write it such as 5000000 or 1e11")? as u64)
}

/// Parses a number of bytes. As in `ulimit` and `sort`, a K is 1,024 bytes.
pub fn size(text: &str) -> Result<u64> {
    parse_size::Config::new()
        .with_binary()
        .parse_size(text)
        .ok()
        .context("write it such as 512M or 4G")
}

/// Parses one of `values` by its name, and lists the names in the help.
pub(crate) fn one_of<T: Copy + Send + Sync>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().copied().map(name)).try_map(move |chosen| {
        values.iter().copied().find(|&value| name(value) == chosen).ok_or("no such value")
    })
}
