//! What no index can beat: the entropy of its text, and the time that a read from memory takes.

use std::time::Duration;

use anyhow::{Context, Result};
use tersa::bits::memory::prefetch;
use tersa::csa::{FmIndex, Options, SmallFmIndex, entropies};
use tersa::store::{self, Persist, Sections};
use tersa_benches::{Setting, serve_numbers, timed};

const LINE_BYTES: usize = 64;
const DIGITS_PER_LINE: usize = 224;
/// So many lines are on their way while one is read.
const IN_FLIGHT: usize = 32;

/// The answer to `H0` and so on is that entropy of the whole text, in bits.
pub(crate) fn drive_entropy(setting: &Setting) -> Result<()> {
    let text = setting.read_text()?;
    let size = SmallFmIndex::new(&text[..], &Options::new())?.size_in_bytes();
    let entropies = entropies::<u8>(&text[..], 5);
    serve_numbers(size, |task, _| {
        let entropy = entropies.get(task.strip_prefix('H')?.parse::<usize>().ok()?)?;
        Some((Duration::ZERO, (entropy * text.len() as f64) as u64))
    })
}

/// Reads random lines of a mapped index. The answer to `depth` is the number of digits in them.
pub(crate) fn drive_memory(setting: &Setting) -> Result<()> {
    store::save(&FmIndex::new(setting.read_text()?, &Options::new())?, &setting.store)?;
    let index: FmIndex = store::open(&setting.store)?;
    let sections = Sections::of(&index);
    let bytes = sections.bytes("bwt/lines").context("no lines")?;
    let lines: &[[u8; LINE_BYTES]] = bytes.as_chunks().0;
    let line = |number: usize| (number as u32 as usize * lines.len()) >> 32;

    serve_numbers(index.size_in_bytes(), |task, numbers| match task {
        "depth" => Some((Duration::ZERO, (lines.len() * DIGITS_PER_LINE) as u64)),
        "line" => {
            let read = |last: u8, &number: &usize| lines[line(number ^ usize::from(last))][0];
            timed(|| numbers.iter().fold(0, read), u64::from)
        }
        _ => {
            let read = |window: &[usize]| {
                prefetch(lines, line(window[IN_FLIGHT]));
                u64::from(lines[line(window[0])][0])
            };
            timed(|| numbers.windows(IN_FLIGHT + 1).map(read).sum(), |sum| sum)
        }
    })
}
