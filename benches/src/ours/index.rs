//! The facade's index, as users get it: built from a file, and mapped from its folder.

use std::time::Instant;

use anyhow::{Context, Result};
use tersa::{Builder, DocumentId, Format, Index, Occurrence, Options, ReadOptions};
use tersa_benches::{Reply, Request, Setting, WINDOW_LEN, digest, serve, timed};

pub(crate) fn drive(setting: &Setting) -> Result<()> {
    let options = options(&setting.subject)?;
    let mut opened = None;
    serve(|request| {
        let started = Instant::now();
        let index = match request.task.as_str() {
            "build" => build(setting, &options)?,
            "open" => Index::open(&setting.store).or_else(|_| build(setting, &options))?,
            _ => return Ok(query(opened.as_ref().context("no index is open")?, request)),
        };
        Ok(Some((started.elapsed(), opened.insert(index).size_in_bytes())))
    })
}

/// A subject is a kind and settings, such as `fm,sample=16`.
fn options(subject: &str) -> Result<Options> {
    subject.split(',').try_fold(Options::new(), |options, word| {
        Ok(match word.split_once('=') {
            Some(("sample", distance)) => options.sample(distance.parse()?),
            Some(("epsilon", epsilon)) => options.epsilon(epsilon.parse()?),
            Some(("algorithm", name)) => options.algorithm(name.parse()?),
            Some(("with", "docs")) => options.with_docs(true),
            Some(("with", "text")) => options.with_text(true),
            Some(("with", "tree")) => options.with_tree(true),
            _ => options.kind(word.parse()?),
        })
    })
}

fn build(setting: &Setting, options: &Options) -> Result<Index> {
    let mut builder = Builder::create(&setting.store, options)?;
    builder.add_files([&setting.text], &ReadOptions::new().format(Format::Raw))?;
    Ok(builder.finish()?)
}

fn query(index: &Index, request: &Request) -> Reply {
    let patterns = request.patterns();
    let windows: Vec<_> = (request.numbers().into_iter())
        .map(|start| (DocumentId(0), start..start.saturating_add(WINDOW_LEN)))
        .collect();
    let start = |found: Occurrence| found.start() + 1;
    let symbols = |texts: Result<Vec<Vec<u8>>, tersa::Error>| {
        digest(texts.into_iter().flatten().flatten().map(u64::from))
    };
    match request.task.as_str() {
        "count" => timed(|| digest(patterns.iter().map(|pattern| index.count(pattern))), |sum| sum),
        "count-many" => timed(|| index.count_many(&patterns), digest),
        "locate" => timed(
            || patterns.iter().flat_map(|pattern| index.locate(pattern)).map(start).sum(),
            |sum| sum,
        ),
        "locate-many" => timed(|| index.locate_many(&patterns).map(start).sum(), |sum| sum),
        "extract" => timed(
            || windows.iter().map(|(id, range)| index.extract(*id, range.clone())).collect(),
            symbols,
        ),
        "extract-many" => timed(|| index.extract_many(&windows), symbols),
        _ => None,
    }
}
