//! The line on a terminal that says how far a long job is.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use indicatif::{HumanBytes, HumanDuration, ProgressBar, ProgressStyle};
use tersa::bits::Status;
use tersa::{Builder, Monitor, Progress};

use crate::interrupt;
use crate::terminal::{Terminal, counted};

/// The line is drawn this often, and not before.
const TICK: Duration = Duration::from_millis(100);

/// Shows the phases of jobs, if standard error is a terminal.
#[derive(Debug, Clone)]
pub(crate) struct Meter {
    is_shown: bool,
    is_interruptible: bool,
    /// What a builder has last reported.
    report: Arc<Mutex<Option<Progress>>>,
}

impl Meter {
    pub(crate) fn new(terminal: Terminal) -> Self {
        Self {
            is_shown: terminal.is_interactive(),
            is_interruptible: false,
            report: Arc::default(),
        }
    }

    /// A meter for a job that prints results meanwhile, which the line must not come between.
    pub(crate) fn beside_results(terminal: Terminal) -> Self {
        let is_shown =
            terminal.is_interactive() && !std::io::IsTerminal::is_terminal(&std::io::stdout());
        Self { is_shown, ..Self::new(terminal) }
    }

    /// A meter that also shows how much text `builder` has.
    pub(crate) fn of(builder: &mut Builder, terminal: Terminal) -> Self {
        let meter = Self::new(terminal);
        if meter.is_shown {
            let report = Arc::clone(&meter.report);
            builder.on_progress(move |progress| {
                if let Ok(mut last) = report.lock() {
                    *last = Some(progress);
                }
            });
        }
        meter
    }

    /// From now on Ctrl-C cancels its job, and ends the program only after that.
    pub(crate) fn interruptible(self) -> Self {
        interrupt::defer();
        Self { is_interruptible: true, ..self }
    }

    /// Runs `job`, and clears the line afterwards. Between the job's phases the line says `otherwise`.
    pub(crate) fn show<T>(&self, otherwise: &'static str, job: impl FnOnce() -> T) -> Result<T> {
        if !self.is_shown && !self.is_interruptible {
            return Ok(job());
        }
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3}  {wide_msg}")?;
        let bar = if self.is_shown { ProgressBar::new_spinner() } else { ProgressBar::hidden() };
        let (bar, monitor) = (bar.with_style(style), Monitor::new());
        let (running, ended) = mpsc::channel::<()>();
        let outcome = thread::scope(|scope| {
            let (bar, monitor, _running) = (&bar, &monitor, running);
            // Without a thread for it, there is no line.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    bar.set_message(self.line(monitor.status(), otherwise));
                    bar.tick();
                    if interrupt::has_come() {
                        monitor.cancel();
                    }
                }
            });
            monitor.watch(job)
        });
        bar.finish_and_clear();
        Ok(outcome?)
    }

    /// Such as `Sorting 1.21 GiB: about 40%, 30 seconds left`.
    fn line(&self, status: Option<Status>, otherwise: &str) -> String {
        let Some(status) = status else { return otherwise.to_owned() };
        let mut line = status.phase().to_owned();
        match self.report.lock().ok().and_then(|last| *last) {
            Some(Progress::Reading { documents, bytes, .. }) if status.phase() == "Reading" => {
                line += &format!(" {} of {}", counted(documents, "document"), HumanBytes(bytes));
            }
            Some(Progress::Indexing { bytes, .. }) => line += &format!(" ({})", HumanBytes(bytes)),
            _ => {}
        }
        if let Some(share) = status.share() {
            line += &format!(
                ": {}{}%",
                if status.is_estimate() { "about " } else { "" },
                (100.0 * share) as u32
            );
        }
        if let Some(left) = status.time_left().filter(|left| left.as_secs() > 0) {
            line += &format!(", {} left", HumanDuration(left));
        }
        line
    }
}
