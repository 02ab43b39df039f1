//! The suffix arrays alone, for what the facade does not offer: rows, and 32-bit symbols.

use anyhow::{Context, Result};
use tersa::csa::{AnyCsa, Csa, GrossiVitter, Kind, Options, Row, Sadakane};
use tersa::store;
use tersa_benches::{Reply, Request, Setting, digest, serve, timed, timed_digest, words};

/// A subject is such as `bytes:fm:16` or `words:grossi-vitter:0.5`, with the kind's dial at the end.
pub(crate) fn drive(setting: &Setting) -> Result<()> {
    let parts: Vec<&str> = setting.subject.split(':').collect();
    let [symbols, kind, dial] = parts.try_into().ok().context("a subject has three parts")?;
    let kind: Kind = kind.parse()?;
    let options = match kind {
        Kind::GrossiVitter => Options::new().epsilon(dial.parse()?),
        _ => Options::new().sample(dial.parse()?),
    };
    let text = setting.read_text()?;
    match (symbols, kind) {
        ("bytes", _) => {
            map(setting, move || AnyCsa::new(text, &options.kind(kind)), <[u8]>::to_vec)
        }
        (_, Kind::Sadakane) => map(setting, move || Sadakane::new(words(&text), &options), words),
        _ => map(setting, move || GrossiVitter::new(words(&text), &options), words),
    }
}

/// Serves the index from its file, which is built if it is missing.
pub(crate) fn map<C: Csa>(
    setting: &Setting,
    build: impl FnOnce() -> Result<C, tersa::csa::Error>,
    symbols: fn(&[u8]) -> Vec<C::Symbol>,
) -> Result<()> {
    if !setting.store.exists() {
        store::save(&build()?, &setting.store)?;
    } else {
        drop(build);
    }
    let index: C = store::open(&setting.store)?;
    serve(|request| Ok(query(&index, request, symbols)))
}

fn query<C: Csa>(index: &C, request: &Request, symbols: fn(&[u8]) -> Vec<C::Symbol>) -> Reply {
    let rows: Vec<Row> = request.numbers().into_iter().map(Row).collect();
    let patterns: Vec<Vec<C::Symbol>> = request.patterns().into_iter().map(symbols).collect();
    match request.task.as_str() {
        "open" => timed(|| index.size_in_bytes(), |size| size),
        "lookup" => timed_digest(&rows, |&row| index.position(row).unwrap_or_default().0),
        "lookup-many" => timed(
            || index.position_many(&rows),
            |positions| digest(positions.into_iter().flatten().map(|position| position.0)),
        ),
        "count" => timed_digest(&patterns, |pattern| index.count(pattern)),
        "count-many" => timed(|| index.count_many(&patterns), digest),
        "locate" => {
            let starts = patterns.iter().flat_map(|pattern| index.locate(pattern));
            timed(|| starts.map(|start| start.0 + 1).sum(), |sum| sum)
        }
        "locate-many" => {
            timed(|| index.locate_many(&patterns).map(|(_, at)| at.0 + 1).sum(), |sum| sum)
        }
        _ => None,
    }
}
