//! rayon's pool, for a system that may have few threads to give, and for tasks that wait for each other.

use std::num::NonZero;
use std::sync::{Mutex, Once, OnceLock, PoisonError, mpsc};
use std::{env, io, thread};

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use crate::monitor::{Entered, Monitor, checkpoint};

/// Under a limit on addresses, there is at most one thread for so many bytes, so that stacks leave room for data.
const ADDRESSES_PER_THREAD: u64 = 32 << 20;

/// The first pool that has taken the place of rayon's global one.
static REPLACEMENT: OnceLock<Box<Replacement>> = OnceLock::new();

/// A pool that is started when it is first used, and the one that has replaced it in turn.
///
/// They form a list so that the latest is found without a lock, which a thread might hold during a `fork`.
struct Replacement {
    wanted: Option<usize>,
    pool: OnceLock<Option<ThreadPool>>,
    next: OnceLock<Box<Replacement>>,
}

/// Starts rayon's global pool with `wanted` threads, or with as many as can be had. By default it wants as many
/// as rayon would take. Only the first call does anything, and only if the program has not started that pool.
pub fn start_threads(wanted: Option<usize>) {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let (pool, hand_over) = with_idle_threads(wanted);
        // This fails if the pool has been started already. The idle threads then end.
        let _ = pool.spawn_handler(hand_over).build_global();
    });
}

/// Runs all later tasks in a new pool of `wanted` threads. The child of a `fork` needs that, since it inherits a pool
/// without its threads. The old pool is never freed.
pub fn replace_threads(wanted: Option<usize>) {
    let mut new = Box::new(Replacement { wanted, pool: OnceLock::new(), next: OnceLock::new() });
    while let Err(refused) = latest().map_or(&REPLACEMENT, |latest| &latest.next).set(new) {
        new = refused;
    }
}

fn latest() -> Option<&'static Replacement> {
    let mut latest = REPLACEMENT.get()?;
    while let Some(next) = latest.next.get() {
        latest = next;
    }
    Some(latest)
}

/// The pool to which this thread has to send its tasks, unless rayon finds it: the global one, or the thread's own.
fn other_pool() -> Option<&'static ThreadPool> {
    if rayon::current_thread_index().is_some() {
        return None;
    }
    let Some(latest) = latest() else {
        start_threads(None);
        return None;
    };
    let start = || {
        let (pool, hand_over) = with_idle_threads(latest.wanted);
        pool.spawn_handler(hand_over).build().ok()
    };
    latest.pool.get_or_init(start).as_ref()
}

/// The builder of a pool, and what hands it its threads.
///
/// rayon itself panics if one thread is refused, and its global pool cannot be started a second time. So the threads
/// are started first.
fn with_idle_threads(
    wanted: Option<usize>,
) -> (ThreadPoolBuilder, impl FnMut(ThreadBuilder) -> io::Result<()>) {
    let wanted =
        wanted.or_else(|| env::var("RAYON_NUM_THREADS").ok()?.parse().ok().map(NonZero::get));
    let wanted = wanted.unwrap_or_else(|| thread::available_parallelism().map_or(1, NonZero::get));
    let most = address_limit().map_or(usize::MAX, |limit| (limit / ADDRESSES_PER_THREAD) as usize);
    let mut idle: Vec<_> =
        (0..wanted.min(most).min(rayon::max_num_threads())).map_while(|_| idle_thread()).collect();

    let pool = ThreadPoolBuilder::new().num_threads(idle.len().max(1));
    let pool = if idle.is_empty() { pool.use_current_thread() } else { pool };
    let hand_over = move |worker: ThreadBuilder| {
        let sent = idle.pop().and_then(|thread| thread.send(worker).ok());
        sent.ok_or_else(|| io::Error::other("a thread has ended"))
    };
    (pool, hand_over)
}

/// A thread that runs the worker that it is sent.
fn idle_thread() -> Option<mpsc::Sender<ThreadBuilder>> {
    let (sender, receiver) = mpsc::channel::<ThreadBuilder>();
    thread::Builder::new().spawn(move || receiver.recv().map(ThreadBuilder::run).is_ok()).ok()?;
    Some(sender)
}

/// The bytes of addresses that `ulimit` allows to this process, if it sets a limit.
pub fn address_limit() -> Option<u64> {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data]
            .into_iter()
            .filter_map(|resource| getrlimit(resource).current)
            .min()
    }
    #[cfg(not(unix))]
    None
}

/// The threads of the current pool.
pub fn thread_count() -> usize {
    other_pool().map_or_else(rayon::current_num_threads, ThreadPool::current_num_threads)
}

/// Runs `job`, which calls rayon. Every such call goes through here.
///
/// A thread that waits in rayon takes up other tasks, which may belong to other jobs. So meanwhile it has no
/// monitor.
pub fn in_pool<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    let entered = Entered::new(None);
    let result = match other_pool() {
        None => job(),
        Some(pool) => {
            // rayon's scheduling code is compiled once, for a `dyn` closure.
            let (mut job, mut result) = (Some(job), None);
            install(pool, &mut || result = job.take().map(|job| job()));
            result.expect("the job has run")
        }
    };
    drop(entered);
    checkpoint();
    result
}

fn install(pool: &ThreadPool, job: &mut (dyn FnMut() + Send)) {
    pool.install(job);
}

/// The value in `cell`, which is first filled by `make`, a job that runs tasks.
///
/// `OnceLock::get_or_init` would deadlock: while `make` waits for its tasks, its thread takes up others, which
/// may ask for the same value; or all the threads that could run its tasks wait for the value. So a task
/// makes the value in a pool of its own, and any other caller holds no lock while it does.
pub fn get_or_make<T: Send>(cell: &OnceLock<T>, make: impl Fn() -> T + Sync) -> &T {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    if cell.get().is_none() && rayon::current_thread_index().is_some() {
        let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
        if cell.get().is_none()
            && let Some(value) = in_own_pool(thread_count(), &mut &make)
        {
            return cell.get_or_init(|| value);
        }
    }
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}

/// Runs `job` on at most so many `threads`, unless the system refuses a pool for them.
pub fn with_threads<T: Send>(threads: usize, job: impl FnOnce() -> T + Send) -> T {
    let mut job = Some(job);
    let mut once = || job.take().map(|job| job());
    let in_own = (threads < thread_count()).then(|| in_own_pool(threads, &mut once)).flatten();
    in_own.unwrap_or_else(once).expect("the job runs once")
}

/// Runs `job` on so many new `threads`, while this one does nothing else. It is `None` if there are none to be had.
fn in_own_pool<T: Send>(threads: usize, job: &mut (dyn FnMut() -> T + Send)) -> Option<T> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build().ok()?;
    let monitor = Monitor::current();
    let watched = || {
        let _entered = Entered::new(monitor);
        job()
    };
    // A thread of one pool that calls into another goes on with its own pool's tasks, so a third calls.
    thread::scope(|scope| {
        let caller = thread::Builder::new().spawn_scoped(scope, || pool.install(watched)).ok()?;
        Some(caller.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload)))
    })
}
