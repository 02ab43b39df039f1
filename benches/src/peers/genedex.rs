//! genedex at sampling 32, as it comes and as fast as it gets.

use std::time::Instant;

use anyhow::{Context, Result};
use genedex::text_with_rank_support::{
    Block64, CondensedTextWithRankSupport, FlatTextWithRankSupport, TextWithRankSupport,
};
use genedex::{Alphabet, FmIndex, FmIndexConfig, Hit};
use tersa_benches::{Reply, Request, Setting, alphabet, digest, serve};

/// Tersa's k-mer table has at most one entry for this many symbols.
const SYMBOLS_PER_KMER: usize = 256;

/// The default layout, with a k-mer table of depth 8 for DNA and else 2.
pub(crate) fn drive_default(setting: &Setting) -> Result<()> {
    drive::<CondensedTextWithRankSupport<i32, Block64>>(
        setting,
        |_, radix| if radix == 4 { 8 } else { 2 },
    )
}

/// The fastest layout, with a k-mer table of more entries than Tersa's.
pub(crate) fn drive_fastest(setting: &Setting) -> Result<()> {
    drive::<FlatTextWithRankSupport<i32, Block64>>(setting, |len, radix| {
        (len / SYMBOLS_PER_KMER).max(1).ilog(radix.max(2)) as usize + 1
    })
}

/// `depth` gets the length of the text and the number of symbols that a pattern can have.
fn drive<R: TextWithRankSupport<i32>>(
    setting: &Setting,
    depth: fn(usize, usize) -> usize,
) -> Result<()> {
    let mut opened = None;
    serve(|request| {
        if !matches!(request.task.as_str(), "build" | "open") {
            return Ok(query(opened.as_ref().context("no index is open")?, request));
        }
        let started = Instant::now();
        let index = opened.insert(build::<R>(setting.read_text()?, depth));
        let (time, mut size) = (started.elapsed(), Counter(0));
        index.save_to_writer(&mut size)?;
        Ok(Some((time, size.0)))
    })
}

fn build<R: TextWithRankSupport<i32>>(
    text: Vec<u8>,
    depth: fn(usize, usize) -> usize,
) -> FmIndex<i32, R> {
    let symbols = alphabet(&text);
    let (radix, alphabet) = match symbols.iter().all(|symbol| b"ACGTN".contains(symbol)) {
        true => (4, genedex::alphabet::ascii_dna_with_n()),
        false => (symbols.len(), Alphabet::from_io_symbols(symbols, 0)),
    };
    let config = FmIndexConfig::<i32, R>::new().suffix_array_sampling_rate(32);
    config.lookup_table_depth(depth(text.len(), radix)).construct_index([text], alphabet)
}

fn query(index: &FmIndex<i32, impl TextWithRankSupport<i32>>, request: &Request) -> Reply {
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
