//! The protocol between `cargo xtask bench` and the drivers.
//!
//! Each contestant is a process, `DRIVER SUBJECT TEXT STORE`, so that it is compiled with its own
//! flags and has its own peak of memory. `STORE` is a path at which it may keep an index.
//!
//! A request is a line of `TASK WIDTH FILE`, where the file holds items of `WIDTH` bytes each. The
//! reply is a line of `NANOSECONDS ANSWER`, or `-` for a task that the subject lacks.
//!
//! | Task | Items | Answer |
//! |---|---|---|
//! | `build` | none | The size of a fresh index, in bytes |
//! | `open` | none | The same, though the index may come from `STORE` |
//! | `count`, `count-many` | Patterns | The [`digest`] of the counts |
//! | `locate`, `locate-many` | Patterns | The sum of all starts, each plus one |
//! | `extract`, `extract-many` | Starts of windows of [`WINDOW_LEN`] | The digest of the symbols |
//! | `sort`, `lcp` | none | The digest of the array |
//!
//! Any other task is a query on a list of 64-bit numbers, and its answer the digest of the results.

use std::io::stdin;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

/// The symbols in one extracted window.
pub const WINDOW_LEN: u64 = 512;

/// The arguments of a driver.
#[derive(Debug)]
pub struct Setting {
    /// What is measured.
    pub subject: String,
    /// The file to index.
    pub text: PathBuf,
    /// Where an index may be kept.
    pub store: PathBuf,
}

impl Setting {
    /// The arguments of this process.
    pub fn from_arguments() -> Result<Self> {
        match std::env::args_os().collect::<Vec<_>>().as_slice() {
            [_, subject, text, store] => Ok(Self {
                subject: subject.to_string_lossy().into_owned(),
                text: text.into(),
                store: store.into(),
            }),
            _ => bail!("this program is run by `cargo xtask bench`"),
        }
    }

    /// Reads the text.
    pub fn read_text(&self) -> Result<Vec<u8>> {
        Ok(std::fs::read(&self.text)?)
    }
}

/// The 32-bit numbers in `bytes`.
pub fn words(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
}

/// The bits of `bytes`, the lowest first.
pub fn bits(bytes: &[u8]) -> impl Iterator<Item = bool> {
    bytes.iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1 == 1))
}

/// The bytes that occur in `text`, in order.
pub fn alphabet(text: &[u8]) -> Vec<u8> {
    let mut occurs = [false; 256];
    text.iter().for_each(|&byte| occurs[usize::from(byte)] = true);
    (0..=u8::MAX).filter(|&byte| occurs[usize::from(byte)]).collect()
}

/// `text` with each byte replaced by its place in the [`alphabet`].
pub fn numbered(text: &[u8]) -> Vec<u8> {
    let mut numbers = [0; 256];
    (0..=u8::MAX)
        .zip(alphabet(text))
        .for_each(|(number, byte)| numbers[usize::from(byte)] = number);
    text.iter().map(|&byte| numbers[usize::from(byte)]).collect()
}

/// One task and its input.
#[derive(Debug)]
pub struct Request {
    /// The name of the task.
    pub task: String,
    width: usize,
    input: Vec<u8>,
}

impl Request {
    /// The items as patterns.
    pub fn patterns(&self) -> Vec<&[u8]> {
        self.input.chunks(self.width.max(1)).collect()
    }

    /// The items as numbers.
    pub fn numbers(&self) -> Vec<u64> {
        self.input.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect()
    }
}

/// The time and the answer, unless the task is not supported.
pub type Reply = Option<(Duration, u64)>;

/// Times `work`, and then takes the `answer` from its result.
pub fn timed<T>(work: impl FnOnce() -> T, answer: impl FnOnce(T) -> u64) -> Reply {
    let started = Instant::now();
    let result = std::hint::black_box(work());
    Some((started.elapsed(), answer(result)))
}

/// Times `query` on each of `items`, and answers with the digest of its results.
pub fn timed_digest<T>(items: &[T], query: impl FnMut(&T) -> u64) -> Reply {
    timed(|| digest(items.iter().map(query)), |sum| sum)
}

/// A hash of a list of numbers that depends on their order.
pub fn digest(numbers: impl IntoIterator<Item = u64>) -> u64 {
    numbers.into_iter().fold(0, |hash, number| hash.wrapping_mul(31).wrapping_add(number))
}

/// Answers requests until standard input ends.
pub fn serve(mut answer: impl FnMut(&Request) -> Result<Reply>) -> Result<()> {
    for line in stdin().lines() {
        let line = line?;
        let (task, rest) = line.split_once(' ').context("a request has three words")?;
        let (width, file) = rest.split_once(' ').context("a request has three words")?;
        let width = width.parse()?;
        let input = if width == 0 { Vec::new() } else { std::fs::read(file)? };
        match answer(&Request { task: task.to_owned(), width, input })? {
            Some((time, answer)) => println!("{} {answer}", time.as_nanos()),
            None => println!("-"),
        }
    }
    Ok(())
}

/// Serves a structure of so many `bytes`, whose queries are numbers. `answer` gets the task and those.
pub fn serve_numbers(bytes: u64, answer: impl Fn(&str, &[usize]) -> Reply) -> Result<()> {
    serve(|request| {
        let numbers = Vec::from_iter(request.numbers().into_iter().map(|number| number as usize));
        Ok(match request.task.as_str() {
            "open" => Some((Duration::ZERO, bytes)),
            task => answer(task, &numbers),
        })
    })
}

/// Serves bits with `rank` and `select` of ones.
pub fn serve_bits(
    bytes: u64,
    rank: impl Fn(usize) -> usize,
    select: impl Fn(usize) -> Option<usize>,
) -> Result<()> {
    serve_numbers(bytes, |task, numbers| match task {
        "rank" => timed_digest(numbers, |&position| rank(position) as u64),
        _ => timed_digest(numbers, |&rank| select(rank).unwrap_or(0) as u64),
    })
}

/// Serves the `rank` of a symbol in `text`. A query has a position in the low 32 bits, and in the
/// high ones a position at which the symbol stands.
pub fn serve_symbols(bytes: u64, text: &[u8], rank: impl Fn(u8, usize) -> usize) -> Result<()> {
    serve_numbers(bytes, |_, numbers| {
        let queries = numbers.iter().map(|&number| (text[number >> 32], number as u32 as usize));
        timed_digest(&Vec::from_iter(queries), |&(symbol, position)| rank(symbol, position) as u64)
    })
}

/// Has the tests run the examples of the project's README, which no published crate can reach.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

/// Likewise for the guide to the library.
#[cfg(doctest)]
#[doc = include_str!("../../docs/guides/library.md")]
struct Guide;
