//! The system's allocator, which ends the program with an error where Rust would abort it.
//!
//! Builds and analyses know beforehand what they need. This catches the rest, such as the sorting of a
//! billion occurrences under `ulimit -v`.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

/// Whether the process is the command's. A program that only calls the library handles a refusal itself.
static MAY_EXIT: AtomicBool = AtomicBool::new(false);

/// The global allocator of a program that holds the command.
#[derive(Debug)]
pub struct Candid;

// SAFETY: every call goes to the system's allocator as it is, and so does the result. Nothing unwinds.
unsafe impl GlobalAlloc for Candid {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.realloc(old, layout, size) }, size)
    }

    unsafe fn dealloc(&self, old: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(old, layout) }
    }
}

/// From now on an allocation that is refused ends the process.
pub(crate) fn exit_when_exhausted() {
    MAY_EXIT.store(true, Ordering::Relaxed);
}

/// Makes the GNU allocator give freed memory back early. By itself it keeps up to 64 MiB for each thread, which no budget counts.
pub(crate) fn keep_little() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    for threshold in [libc::M_MMAP_THRESHOLD, libc::M_TRIM_THRESHOLD] {
        // SAFETY: the call only sets a threshold, and no other thread has been started.
        unsafe { libc::mallopt(threshold, 4 << 20) };
    }
}

#[inline]
fn granted(memory: *mut u8, size: usize) -> *mut u8 {
    if memory.is_null() && MAY_EXIT.load(Ordering::Relaxed) { give_up(size) } else { memory }
}

/// Standard error has no buffer, so this allocates nothing.
#[cold]
fn give_up(size: usize) -> ! {
    static IS_SAID: AtomicBool = AtomicBool::new(false);
    let (mut stderr, mebibytes) = (std::io::stderr().lock(), size.div_ceil(1 << 20));
    if !IS_SAID.swap(true, Ordering::Relaxed) {
        let cure = "allow the process more, or ask for less with --limit, --top or --memory";
        let _ = writeln!(stderr, "error: out of memory, with {mebibytes} MiB more needed; {cure}");
    }
    std::process::exit(2)
}
