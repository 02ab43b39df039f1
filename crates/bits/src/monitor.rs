//! Watching a long job from another thread, and cancelling it.
//!
//! A job runs under a [`Monitor`], which its thread and its [parallel](crate::parallel) tasks find in a
//! thread-local. So the algorithms take no extra argument: they name their [`Phase`], and pass
//! *checkpoints*. At a checkpoint of a cancelled job, the stack unwinds up to [`Monitor::watch`], without a
//! message. Where panics abort, a job therefore cannot be stopped once it has begun.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, Instant};

/// How often a job looks for its cancellation while it waits for a thread that cannot.
const POLL: Duration = Duration::from_millis(20);

thread_local! {
    static CURRENT: RefCell<Option<Monitor>> = const { RefCell::new(None) };
}

/// A handle by which any thread can see how far a job is, and cancel it. A clone is the same handle.
///
/// ```
/// use tersa_bits::{Cancelled, Monitor, parallel};
///
/// let monitor = Monitor::new();
/// let outcome = monitor.watch(|| {
///     parallel::for_each(0..1_000, |task| if task == 3 { monitor.cancel() });
/// });
/// assert_eq!(outcome, Err(Cancelled));
/// ```
#[derive(Debug, Clone, Default)]
pub struct Monitor(Arc<State>);

#[derive(Debug, Default)]
struct State {
    is_cancelled: AtomicBool,
    deadline: Option<Instant>,
    /// The phases that are under way, the innermost last.
    phases: Mutex<Vec<Tally>>,
}

/// The outcome of a job that its [`Monitor`] has stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the job was cancelled")]
pub struct Cancelled;

impl Monitor {
    /// A monitor that watches nothing yet. O(1).
    pub fn new() -> Self {
        Self::default()
    }

    /// A monitor that cancels itself once this `time` is over. O(1).
    #[doc(hidden)]
    pub fn expiring(time: Duration) -> Self {
        Self(Arc::new(State { deadline: Some(Instant::now() + time), ..State::default() }))
    }

    /// Runs `job` on this thread, with all that it asks of Tersa under this monitor. It adds O(1) time.
    ///
    /// A cancelled job is left by unwinding, as after a panic, so what it was changing should be dropped.
    pub fn watch<T>(&self, job: impl FnOnce() -> T) -> Result<T, Cancelled> {
        if self.is_cancelled() {
            return Err(Cancelled);
        }
        let _entered = Entered::new(Some(self.clone()));
        panic::catch_unwind(AssertUnwindSafe(job)).map_err(|payload| match payload.downcast() {
            Ok(cancelled) => *cancelled,
            Err(other) => panic::resume_unwind(other),
        })
    }

    /// Stops the job at its next checkpoint, and refuses all later jobs. O(1).
    ///
    /// A call of libsais cannot be interrupted. The job returns without it, and it keeps one thread and its
    /// memory until it ends.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    /// Whether it has been [cancelled](Self::cancel). O(1).
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Relaxed)
            || self.0.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    /// What the job is doing, unless it is between two phases. O(1).
    pub fn status(&self) -> Option<Status> {
        self.phases().last().map(Tally::status)
    }

    pub(crate) fn current() -> Option<Self> {
        CURRENT.with_borrow(Clone::clone)
    }

    /// Whether the job is to stop, and can.
    pub(crate) fn is_stopping(&self) -> bool {
        cfg!(panic = "unwind") && self.is_cancelled()
    }

    fn phases(&self) -> MutexGuard<'_, Vec<Tally>> {
        self.0.phases.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// How far a phase of a job is. Every method takes O(1) time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Status {
    phase: &'static str,
    share: Option<f64>,
    elapsed: Duration,
    is_estimate: bool,
}

impl Status {
    /// A name for people, such as `Sorting`.
    pub fn phase(&self) -> &'static str {
        self.phase
    }

    /// The share of the phase that is done, from 0 to 1. The reading of a pipe has none.
    pub fn share(&self) -> Option<f64> {
        self.share
    }

    /// Whether the share follows the clock, since the phase cannot count its work.
    pub fn is_estimate(&self) -> bool {
        self.is_estimate
    }

    /// The time that the rest of the phase takes at its pace so far, once that is known.
    pub fn time_left(&self) -> Option<Duration> {
        let share = self.share.filter(|&share| share >= 0.01)?;
        Some(self.elapsed.mul_f64((1.0 - share) / share))
    }
}

#[derive(Debug)]
struct Tally {
    name: &'static str,
    started: Instant,
    measure: Measure,
}

#[derive(Debug, Clone, Copy)]
enum Measure {
    /// A total of 0 is not known.
    Work {
        done: u64,
        total: u64,
    },
    Time {
        expected: Duration,
    },
}

impl Tally {
    fn status(&self) -> Status {
        let elapsed = self.started.elapsed();
        let share = match self.measure {
            Measure::Work { done, total } => {
                (total > 0).then(|| done.min(total) as f64 / total as f64)
            }
            // A phase that takes longer than expected comes ever closer to its end.
            Measure::Time { expected } => {
                Some(match elapsed.div_duration_f64(expected.max(POLL)) {
                    share @ ..0.9 => share,
                    late => 0.99 - 0.09 * (0.9 / late).powi(4),
                })
            }
        };
        let is_estimate = matches!(self.measure, Measure::Time { .. });
        Status { phase: self.name, share, elapsed, is_estimate }
    }
}

/// A phase of the current job, until this is dropped. Without a monitor it does nothing.
#[derive(Debug)]
#[must_use]
pub struct Phase(Option<Monitor>);

impl Phase {
    /// A phase that counts its work, of which there is this `total`.
    pub fn counted(name: &'static str, total: u64) -> Self {
        Self::begin(name, Measure::Work { done: 0, total })
    }

    /// A phase that takes about so many `nanoseconds` for each of `len` items.
    pub fn estimated(name: &'static str, len: u64, nanoseconds: u64) -> Self {
        Self::begin(
            name,
            Measure::Time { expected: Duration::from_nanos(len.saturating_mul(nanoseconds)) },
        )
    }

    /// Counts more work for the innermost phase. It is a checkpoint.
    pub fn advance(work: u64) {
        Self::update(|measure| {
            if let Measure::Work { done, .. } = measure {
                *done += work;
            }
        });
    }

    /// Says how far the innermost phase is. It is a checkpoint.
    pub fn set(done: u64, total: u64) {
        Self::update(|measure| *measure = Measure::Work { done, total });
    }

    /// Says how long the whole of the innermost phase will take. It is a checkpoint.
    pub fn expect(expected: Duration) {
        Self::update(|measure| *measure = Measure::Time { expected });
    }

    fn begin(name: &'static str, measure: Measure) -> Self {
        checkpoint();
        let monitor = Monitor::current();
        if let Some(monitor) = &monitor {
            monitor.phases().push(Tally { name, started: Instant::now(), measure });
        }
        Self(monitor)
    }

    fn update(change: impl FnOnce(&mut Measure)) {
        if let Some(monitor) = Monitor::current()
            && let Some(tally) = monitor.phases().last_mut()
        {
            change(&mut tally.measure);
        }
        checkpoint();
    }
}

impl Drop for Phase {
    fn drop(&mut self) {
        if let Some(monitor) = &self.0 {
            monitor.phases().pop();
        }
    }
}

/// Leaves the current job if it has been cancelled.
pub fn checkpoint() {
    if CURRENT.with_borrow(|current| current.as_ref().is_some_and(Monitor::is_stopping)) {
        panic::resume_unwind(Box::new(Cancelled));
    }
}

/// The result of `work`, which passes no checkpoints. Under a monitor, `estimate` runs first, and then
/// `work` gets a thread of its own, which a cancelled job leaves behind.
pub fn abandonable<T: Send + 'static>(
    work: impl Fn() -> T + Send + Sync + 'static,
    estimate: impl FnOnce(),
) -> T {
    if Monitor::current().is_none() {
        return work();
    }
    estimate();
    let (work, (sender, receiver)) = (Arc::new(work), mpsc::channel());
    let shared = Arc::clone(&work);
    let Ok(worker) = thread::Builder::new().spawn(move || drop(sender.send(shared()))) else {
        return work();
    };
    loop {
        match receiver.recv_timeout(POLL) {
            Err(mpsc::RecvTimeoutError::Timeout) => checkpoint(),
            // The thread is joined so that it has dropped what `work` holds.
            received => match (received, worker.join()) {
                (_, Err(payload)) => panic::resume_unwind(payload),
                (result, Ok(())) => return result.expect("the thread has sent its result"),
            },
        }
    }
}

/// Makes a monitor, or none, the current one until this is dropped.
pub(crate) struct Entered(Option<Monitor>);

impl Entered {
    pub(crate) fn new(monitor: Option<Monitor>) -> Self {
        Self(CURRENT.replace(monitor))
    }
}

impl Drop for Entered {
    fn drop(&mut self) {
        CURRENT.set(self.0.take());
    }
}
