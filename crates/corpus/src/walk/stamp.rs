//! Telling that a file has changed, without reading it.

use std::fs::Metadata;
use std::time::{Duration, SystemTime};

const NANOS_PER_SECOND: i64 = 1_000_000_000;
/// The clock of a file system ticks at least so often: FAT's, and that of any which keeps fractions of a second.
const COARSE_TICK: i64 = 2 * NANOS_PER_SECOND + FINE_TICK;
const FINE_TICK: i64 = 20_000_000;

/// What the file system says about a file. Times are nanoseconds since 1970.
///
/// A write gives the file another stamp, unless it falls into the same tick of the clock as the one before. So a stamp
/// vouches only for what is read once that tick is over.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stamp {
    /// Its size in bytes.
    pub len: u64,
    /// When it was written, as far as programs such as `tar` and `touch` have not set that.
    pub modified: i64,
    /// When anything about it has last changed, which no program can set. Only Unix keeps that; elsewhere it is 0.
    pub changed: i64,
    /// It tells the file from another that has been moved to its path. Likewise only on Unix.
    pub inode: u64,
}

impl Stamp {
    /// The stamp in `metadata`. O(1).
    pub fn of(metadata: &Metadata) -> Self {
        let modified = metadata.modified().map_or(0, nanoseconds);
        #[cfg(unix)]
        let (changed, inode) = {
            use std::os::unix::fs::MetadataExt;
            (
                metadata.ctime().wrapping_mul(NANOS_PER_SECOND).wrapping_add(metadata.ctime_nsec()),
                metadata.ino(),
            )
        };
        #[cfg(not(unix))]
        let (changed, inode) = (0, 0);
        Self { len: metadata.len(), modified, changed, inode }
    }

    /// How long after `now` its tick is over. That cannot be told if the file system's clock is ahead of ours.
    pub fn wait(&self, now: SystemTime) -> Option<Duration> {
        let latest = if self.changed == 0 { self.modified } else { self.changed };
        let tick = if latest % NANOS_PER_SECOND == 0 { COARSE_TICK } else { FINE_TICK };
        let left = latest.saturating_add(tick).saturating_sub(nanoseconds(now));
        (left <= 2 * tick).then(|| Duration::from_nanos(left.max(0) as u64))
    }
}

fn nanoseconds(time: SystemTime) -> i64 {
    match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(since) => since.as_nanos() as i64,
        Err(before) => (before.duration().as_nanos() as i64).wrapping_neg(),
    }
}

#[test]
fn a_fresh_file_is_read_once_its_tick_is_over() {
    let now = SystemTime::UNIX_EPOCH + Duration::from_millis(100_500);
    let wait = |modified: i64, changed: i64| {
        let stamp = Stamp {
            len: 1,
            modified: modified * 1_000_000,
            changed: changed * 1_000_000,
            inode: 1,
        };
        stamp.wait(now).map(|wait| wait.as_millis())
    };
    assert_eq!(wait(100_496, 100_496), Some(16));
    assert_eq!(wait(100_400, 100_400), Some(0));
    // Whole seconds; a time of writing that a program has set; no time of change; a clock that is ahead.
    assert_eq!(wait(100_000, 100_000), Some(1_520));
    assert_eq!((wait(999_000, 100_400), wait(5_000, 100_499)), (Some(0), Some(19)));
    assert_eq!(wait(100_499, 0), Some(19));
    assert_eq!(wait(160_100, 160_100), None);
}
