//! Running the library without the GIL, so that it reports its progress and ends on Ctrl-C.
//!
//! Python handles a signal only on its main thread, and only when that is asked to. So a job runs on a thread of its own under a
//! [`Monitor`], while the caller's thread wakes now and then to look for signals and to report.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use pyo3::prelude::*;
use tersa::Monitor;
use tersa::bits::internal::with_threads;

use crate::errors::{Class, Result};

/// The caller's thread wakes so often.
const TICK: Duration = Duration::from_millis(50);

/// A query that takes longer than this on the caller's thread is begun again as a job.
const SHORT: Duration = Duration::from_millis(10);

/// A query of more symbols than this is a job from the start.
const MAX_SHORT_SYMBOLS: usize = 1 << 17;

/// That of a main thread, on which the library is tested.
const STACK_LEN: usize = 8 << 20;

/// Runs `job` on at most so many `threads`. Between the phases that the library names, it is said to be in this `phase`.
pub(crate) fn run<T: Send>(
    py: Python<'_>,
    phase: &str,
    threads: Option<usize>,
    job: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let (mut job, mut outcome) = (Some(job), None);
    supervise(py, phase, threads, &mut || outcome = job.take().map(|job| job()))?;
    outcome.expect("a job that was not cancelled has run")
}

/// Runs a `query` of so many `symbols`, which changes nothing. Most take less time than the start of a thread, so they are first tried
/// on this one.
pub(crate) fn query<T: Send>(
    py: Python<'_>,
    symbols: usize,
    query: impl Fn() -> Result<T> + Sync,
) -> Result<T> {
    if symbols <= MAX_SHORT_SYMBOLS
        && let Ok(outcome) = py.detach(|| Monitor::expiring(SHORT).watch(&query))
    {
        return outcome;
    }
    run(py, "Searching", None, &query)
}

fn supervise(
    py: Python<'_>,
    phase: &str,
    threads: Option<usize>,
    job: &mut (dyn FnMut() + Send),
) -> Result<()> {
    let meter = py.import("tersa._progress")?.call_method0("meter")?.unbind();
    let monitor = Monitor::new();
    let report = || {
        Python::attach(|py| {
            py.check_signals()?;
            let status = monitor.status();
            let phase = status.map_or(phase, |status| status.phase());
            let share = status.and_then(|status| status.share());
            let left = status.and_then(|status| status.time_left()).map(|left| left.as_secs_f64());
            meter.call_method1(py, "report", (phase, share, left)).map(drop)
        })
    };
    report()?;
    let outcome = py.detach(|| {
        thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let watched = || {
                let _running = running;
                monitor.watch(|| with_threads(threads.unwrap_or(usize::MAX), job))
            };
            let worker = thread::Builder::new().stack_size(STACK_LEN).spawn_scoped(scope, watched);
            let worker = worker.map_err(|cause| {
                Class::MemoryLimit.saying(format!("cannot start a thread: {cause}"))
            })?;
            let mut reported = Ok(());
            while reported.is_ok() && ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                reported = report().inspect_err(|_| monitor.cancel());
            }
            let watched = worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
            reported?;
            Ok(watched?)
        })
    });
    meter.call_method0(py, "end_job")?;
    outcome
}

/// Gives all later work a new pool of so many threads, or of one for each core.
#[pyfunction]
pub(crate) fn replace_threads(threads: Option<usize>) {
    tersa::bits::internal::replace_threads(threads);
}
