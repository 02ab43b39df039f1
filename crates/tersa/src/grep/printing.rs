//! Searching files on all threads, and printing their results in order.

use std::io::Write;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use grep_printer::Stats;
use tersa_bits::internal::thread_count;
use tersa_bits::parallel;

use super::files::Haystack;
use super::painter::Painter;
use super::worker::{Searched, Worker};
use super::{Grep, Outcome, Report};
use crate::Error;

/// A wave of files ends once a thread has so many bytes to print, or has searched so many files.
const WAVE_OUTPUT_LEN: usize = 8 << 20;
const WAVE_FILES: usize = 1 << 12;

/// The results so far.
pub(super) struct Printing<'a> {
    grep: &'a Grep,
    output: &'a mut (dyn Write + Send),
    on_error: &'a mut (dyn FnMut(Error) + Send),
    outcome: Outcome,
    stats: Stats,
    has_printed: bool,
}

/// What one thread has found in one wave.
#[derive(Default)]
struct Part {
    printed: Vec<u8>,
    /// The number of each file, its outcome, and its bytes of `printed`.
    files: Vec<(usize, Result<Searched, Error>, Range<usize>)>,
}

/// The files, which the threads take in turn.
struct Queue<'a> {
    haystacks: &'a [Haystack],
    /// Whether the first result is enough.
    stops_early: bool,
    next: AtomicUsize,
    is_wave_over: AtomicBool,
}

impl Queue<'_> {
    /// Searches files until the wave is over. Meanwhile the `worker` prints into the buffer of `part`.
    fn fill(&self, part: &mut Part, worker: &mut Worker<'_>) {
        std::mem::swap(worker.painter().printed(), &mut part.printed);
        while !self.is_wave_over.load(Relaxed) {
            let number = self.next.fetch_add(1, Relaxed);
            let Some(haystack) = self.haystacks.get(number) else { break };
            let start = worker.painter().printed().len();
            let searched = worker.search(haystack);
            let end = worker.painter().printed().len();
            if self.stops_early && searched.as_ref().is_ok_and(|searched| searched.is_found) {
                self.next.store(self.haystacks.len(), Relaxed);
            }
            part.files.push((number, searched, start..end));
            if end >= WAVE_OUTPUT_LEN || part.files.len() >= WAVE_FILES {
                self.is_wave_over.store(true, Relaxed);
            }
        }
        std::mem::swap(worker.painter().printed(), &mut part.printed);
    }
}

impl<'a> Printing<'a> {
    pub(super) fn new(
        grep: &'a Grep,
        output: &'a mut (dyn Write + Send),
        on_error: &'a mut (dyn FnMut(Error) + Send),
    ) -> Self {
        Self {
            grep,
            output,
            on_error,
            outcome: Outcome::default(),
            stats: Stats::new(),
            has_printed: false,
        }
    }

    /// Ends a search that has `started` then. JSON gets its summary.
    pub(super) fn finish(self, started: Instant) -> Result<Outcome, Error> {
        if self.grep.options.report == Report::Json {
            let elapsed = started.elapsed();
            let human = format!("{:.6}s", elapsed.as_secs_f64());
            let total = serde_json::json!({ "human": human, "nanos": elapsed.subsec_nanos(), "secs": elapsed.as_secs() });
            let summary = serde_json::json!({ "data": { "elapsed_total": total, "stats": self.stats }, "type": "summary" });
            writeln!(self.output, "{summary}").map_err(Error::Output)?;
        }
        Ok(self.outcome)
    }

    /// Searches one file, which may be endless, and prints as it goes.
    pub(super) fn stream(&mut self, haystack: &Haystack) -> Result<(), Error> {
        let mut worker =
            Worker::new(self.grep, Painter::new(&self.grep.options, Some(&mut *self.output)));
        let searched = worker.search(haystack);
        worker.painter().finish().map_err(Error::Output)?;
        drop(worker);
        self.count(searched);
        Ok(())
    }

    /// The threads take the files in turn, and keep what they print. One wave is printed while the next is searched.
    pub(super) fn search_in_waves(&mut self, haystacks: &[Haystack]) -> Result<(), Error> {
        let (grep, threads) = (self.grep, thread_count().min(haystacks.len()));
        let mut workers: Vec<Worker<'_>> =
            (0..threads).map(|_| Worker::new(grep, Painter::new(&grep.options, None))).collect();
        let new_wave = || -> Vec<Part> { (0..threads).map(|_| Part::default()).collect() };
        let (mut filling, mut full) = (new_wave(), new_wave());
        let stops_early = grep.options.quiet && grep.options.report != Report::Json;
        let queue = Queue {
            haystacks,
            stops_early,
            next: AtomicUsize::new(0),
            is_wave_over: AtomicBool::new(false),
        };
        while queue.next.load(Relaxed) < haystacks.len() {
            queue.is_wave_over.store(false, Relaxed);
            let search = || {
                parallel::for_each(workers.iter_mut().zip(&mut filling), |(worker, part)| {
                    queue.fill(part, worker)
                })
            };
            parallel::join(|| self.print(&mut full), search).0?;
            std::mem::swap(&mut filling, &mut full);
        }
        self.print(&mut full)
    }

    /// What stands between the outputs of two files.
    fn separator(&self) -> &'static [u8] {
        let options = &self.grep.options;
        match options.report {
            Report::Lines if options.heading => b"\n",
            Report::Lines if options.before.max(options.after) > 0 => b"--\n",
            _ => b"",
        }
    }

    /// Prints a wave in the order of its files, and empties it.
    fn print(&mut self, wave: &mut [Part]) -> Result<(), Error> {
        let mut files = Vec::new();
        for Part { printed, files: own } in wave.iter_mut() {
            let printed: &[u8] = printed;
            files.extend(
                own.drain(..).map(|(number, searched, range)| (number, searched, &printed[range])),
            );
        }
        files.sort_by_key(|&(number, _, _)| number);
        for (_, searched, printed) in files {
            if !printed.is_empty() {
                let separator = if std::mem::replace(&mut self.has_printed, true) {
                    self.separator()
                } else {
                    b""
                };
                self.output
                    .write_all(separator)
                    .and_then(|()| self.output.write_all(printed))
                    .map_err(Error::Output)?;
            }
            self.count(searched);
        }
        wave.iter_mut().for_each(|part| part.printed.clear());
        self.output.flush().map_err(Error::Output)
    }

    fn count(&mut self, searched: Result<Searched, Error>) {
        match searched {
            Ok(Searched { is_found, stats }) => {
                self.outcome.is_found |= is_found;
                self.outcome.files_read += 1;
                if let Some(stats) = stats {
                    self.stats += *stats;
                }
            }
            Err(error) => (self.on_error)(error),
        }
    }
}
