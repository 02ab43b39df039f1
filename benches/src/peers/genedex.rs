//! genedex, with its default layout, sampling 32, and a k-mer table of depth 8 for DNA and else 2.

use std::time::Instant;

use anyhow::{Context, Result};
use genedex::{Alphabet, FmIndex, FmIndexConfig, Hit, alphabet};
use tersa_benches::{Reply, Request, Setting, digest, serve};

pub(crate) fn drive(setting: &Setting) -> Result<()> {
    let mut opened = None;
    serve(|request| {
        if !matches!(request.task.as_str(), "build" | "open") {
            return Ok(query(opened.as_ref().context("no index is open")?, request));
        }
        let started = Instant::now();
        let index = opened.insert(build(setting.read_text()?));
        let (time, mut size) = (started.elapsed(), Counter(0));
        index.save_to_writer(&mut size)?;
        Ok(Some((time, size.0)))
    })
}

fn build(text: Vec<u8>) -> FmIndex<i32> {
    let mut occurs = [false; 256];
    text.iter().for_each(|&byte| occurs[usize::from(byte)] = true);
    let symbols: Vec<u8> = (0..=u8::MAX).filter(|&byte| occurs[usize::from(byte)]).collect();
    let (alphabet, depth) = match symbols.iter().all(|symbol| b"ACGTN".contains(symbol)) {
        true => (alphabet::ascii_dna_with_n(), 8),
        false => (Alphabet::from_io_symbols(symbols, 0), 2),
    };
    let config = FmIndexConfig::<i32>::new().suffix_array_sampling_rate(32);
    config.lookup_table_depth(depth).construct_index([text], alphabet)
}

fn query(index: &FmIndex<i32>, request: &Request) -> Reply {
    let patterns = request.patterns();
    let start = |hit: Hit| hit.position as u64 + 1;
    let started = Instant::now();
    let answer = match request.task.as_str() {
        "count" => digest(patterns.iter().map(|pattern| index.count(pattern) as u64)),
        "count-many" => digest(index.count_many(patterns).map(|count| count as u64)),
        "locate" => patterns.iter().flat_map(|pattern| index.locate(pattern)).map(start).sum(),
        "locate-many" => index.locate_many(patterns).flatten().map(start).sum(),
        _ => return None,
    };
    Some((started.elapsed(), answer))
}

/// Counts the bytes that are written to it.
struct Counter(u64);

impl std::io::Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
