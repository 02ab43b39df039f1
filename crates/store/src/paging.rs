//! How the system brings a mapped file into memory.
//!
//! Queries read at random. Huge pages spare them most misses of the TLB, but on a file that is not cached each
//! fault then reads megabytes from the disk. So such a file starts out *sparse*, where a fault reads its own
//! page alone. It turns *bulk* once its queries are about to read a fifth of its pages.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use memmap2::Mmap;

const PAGE_LEN: u64 = 4 << 10;
/// The system reads a shorter file as it likes.
const MIN_SPARSE_LEN: usize = 1 << 20;
/// A file stays sparse for one read in so many pages.
const PAGES_PER_READ: u64 = 5;

/// A mapped file.
#[derive(Debug)]
pub(crate) struct Mapping {
    map: Mmap,
    path: PathBuf,
    /// The reads after which it turns bulk. It is 0 from then on.
    reads_left: AtomicU64,
}

impl Mapping {
    /// Maps the whole of `file`, which is at `path`.
    pub(crate) fn new(file: &File, path: &Path) -> io::Result<Self> {
        // SAFETY: the bytes must not change while they are mapped. Our writers never change a file:
        // they write a new one and unlink the old one, which leaves its mappings whole.
        let map = unsafe { Mmap::map(file) }?;
        let is_sparse = map.len() >= MIN_SPARSE_LEN && !system::is_cached(&map, file);
        if is_sparse {
            system::read_sparsely(&map)
        } else {
            system::read_in_bulk(&map)
        }
        let reads_left = if is_sparse { map.len() as u64 / PAGE_LEN / PAGES_PER_READ } else { 0 };
        Ok(Self { map, path: path.to_owned(), reads_left: reads_left.into() })
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// Says that about so many places are going to be read.
    #[inline]
    pub(crate) fn expect_reads(&self, count: u64) {
        let spend = |left: u64| (left > 0).then(|| left.saturating_sub(count));
        if self.reads_left.fetch_update(Relaxed, Relaxed, spend).is_ok_and(|left| left <= count) {
            system::drop_stray_pages(&self.map, &self.path);
            system::read_in_bulk(&self.map);
        }
    }

    /// Takes its pages out of the resident size of this process. They stay in the system's cache.
    pub(crate) fn release_pages(&self) {
        system::unmap_pages(&self.map);
    }

    #[cfg(all(test, target_os = "linux"))]
    fn is_sparse(&self) -> bool {
        self.reads_left.load(Relaxed) > 0
    }
}

/// All of this is advice, so its failures are ignored.
#[cfg(target_os = "linux")]
mod system {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::MetadataExt;

    use memmap2::{Advice, UncheckedAdvice};

    use super::*;

    /// So many pages are looked at. A sample is as aligned as any size of page needs.
    const SAMPLES: usize = 16;
    const ALIGNMENT: usize = 64 << 10;

    /// Whether nearly all of `file` is in memory. Linux tells the truth only to those who may write to it.
    pub(super) fn is_cached(map: &Mmap, file: &File) -> bool {
        // SAFETY: this call has no arguments and cannot fail.
        let user = unsafe { libc::geteuid() };
        let is_told = user == 0 || file.metadata().is_ok_and(|found| found.uid() == user);
        is_told && cached_samples(map) == SAMPLES
    }

    /// How many of the sampled pages are in memory. Asking for all pages would take 25 ms for each GiB.
    fn cached_samples(map: &Mmap) -> usize {
        let is_in_memory = |&sample: &usize| {
            let offset = (2 * sample + 1) * map.len() / (2 * SAMPLES) / ALIGNMENT * ALIGNMENT;
            let mut state = 0;
            // SAFETY: the address is the start of a page of the mapping, and one page takes one byte of state.
            let outcome =
                unsafe { libc::mincore(map[offset..].as_ptr().cast_mut().cast(), 1, &mut state) };
            outcome == 0 && state & 1 == 1
        };
        (0..SAMPLES).filter(is_in_memory).count()
    }

    pub(super) fn read_sparsely(map: &Mmap) {
        let _ = map.advise(Advice::Random);
    }

    pub(super) fn read_in_bulk(map: &Mmap) {
        let _ = map.advise(Advice::Normal);
        let _ = map.advise(Advice::HugePage);
    }

    pub(super) fn unmap_pages(map: &Mmap) {
        // SAFETY: the mapping is shared and never written, so its pages come back from the file as they were.
        let _ = unsafe { map.unchecked_advise(UncheckedAdvice::DontNeed) };
    }

    /// A single small page in the cache keeps the 2 MiB around it from being a huge page, for this process
    /// and all later ones. So if the file is mostly on disk anyway, what sparse reads have left is dropped.
    pub(super) fn drop_stray_pages(map: &Mmap, path: &Path) {
        if cached_samples(map) < SAMPLES / 2
            && let Ok(file) = File::open(path)
        {
            unmap_pages(map);
            // SAFETY: the descriptor is open, and this drops only pages that can be read again.
            unsafe { libc::posix_fadvise(file.as_raw_fd(), 0, 0, libc::POSIX_FADV_DONTNEED) };
        }
    }
}

/// Other systems have no huge pages for files, and read little around a fault.
#[cfg(not(target_os = "linux"))]
mod system {
    use super::*;

    pub(super) fn is_cached(_: &Mmap, _: &File) -> bool {
        true
    }

    pub(super) fn read_sparsely(_: &Mmap) {}

    pub(super) fn read_in_bulk(_: &Mmap) {}

    pub(super) fn unmap_pages(_: &Mmap) {}

    pub(super) fn drop_stray_pages(_: &Mmap, _: &Path) {}
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_is_not_cached_is_sparse_until_a_job_is_large() {
    // A file of holes has no pages in the cache until they are read.
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1024 * PAGE_LEN).unwrap();
    let mapping = Mapping::new(file.as_file(), file.path()).unwrap();
    mapping.expect_reads(200);
    assert!(mapping.is_sparse());
    mapping.expect_reads(24);
    assert!(!mapping.is_sparse());
    assert!(mapping.bytes().iter().all(|&byte| byte == 0));
    assert!(!Mapping::new(file.as_file(), file.path()).unwrap().is_sparse());
}
