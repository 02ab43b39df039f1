//! The fm-index crate, with sampling 32.

use std::time::Instant;

use anyhow::{Context, Result};
use fm_index::{FMIndexWithLocate, MatchWithLocate, Search, SearchIndex, Text};
use tersa_benches::{Reply, Request, Setting, digest, serve};

const SAMPLING_LEVEL: usize = 5;

pub(crate) fn drive(setting: &Setting) -> Result<()> {
    let mut opened = None;
    serve(|request| {
        if !matches!(request.task.as_str(), "build" | "open") {
            return Ok(query(opened.as_ref().context("no index is open")?, request));
        }
        let started = Instant::now();
        let mut text = setting.read_text()?;
        text.push(0);
        let index = opened.insert(FMIndexWithLocate::new(&Text::new(text), SAMPLING_LEVEL)?);
        Ok(Some((started.elapsed(), index.heap_size() as u64)))
    })
}

fn query(index: &FMIndexWithLocate<u8>, request: &Request) -> Reply {
    let patterns = request.patterns();
    let searches = patterns.iter().map(|pattern| index.search(pattern));
    let started = Instant::now();
    let answer = match request.task.as_str() {
        "count" => digest(searches.map(|search| search.count() as u64)),
        "locate" => searches
            .map(|search| search.iter_matches().map(|at| at.locate() as u64 + 1).sum::<u64>())
            .sum(),
        _ => return None,
    };
    Some((started.elapsed(), answer))
}
