//! The tasks of the corpus `tokens` for Tersa: `drive-tokens CORPUS INDEX TASK`. It prints what `python/tokens.py` does.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use anyhow::{Result, bail};
use tersa::{Builder, Format, Options, ReadOptions, TokenIndex};

const SEPARATOR: u32 = 50_256;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, corpus, index, task] = &arguments[..] else {
        bail!("give the corpus, an index and a task")
    };
    if task == "build" {
        let (started, mut builder) =
            (Instant::now(), Builder::create(index, &Options::new().tokens(true))?);
        builder.add_files(
            [Path::new(corpus).join("ids")],
            &ReadOptions::new().format(Format::TokensU16).separator(SEPARATOR),
        )?;
        builder.finish_tokens()?;
        println!("result {} -", started.elapsed().as_nanos());
        return Ok(());
    }
    let (index, lines) =
        (TokenIndex::open(index)?, std::fs::read_to_string(Path::new(corpus).join(task))?);
    let items = lines
        .lines()
        .map(|line| line.split(' ').map(str::parse).collect())
        .collect::<Result<Vec<Vec<u32>>, _>>()?;
    // The peers' indexes are in memory too.
    index.verify()?;
    tersa::bits::internal::start_threads(Some(1));
    let answer = |ids: &[u32]| -> u64 {
        match task.as_str() {
            "count" => index.count(ids),
            "predict" => index
                .probabilities(ids)
                .iter()
                .map(|found| found.context_len() as u64 + found.count())
                .sum(),
            _ => index
                .next_tokens(ids)
                .counts()
                .iter()
                .map(|&(id, count)| (1 + u64::from(id)) * count)
                .sum(),
        }
    };
    for ids in &items[..items.len() / 4] {
        black_box(answer(ids));
    }
    let started = Instant::now();
    let total: u64 = items.iter().map(|ids| answer(ids)).sum();
    let count = if task == "predict" { items.iter().map(Vec::len).sum() } else { items.len() };
    println!("result {} {total}", started.elapsed().as_nanos() as f64 / count as f64);
    Ok(())
}
