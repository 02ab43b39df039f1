//! Helpers for the tests of structures that implement [`Persist`]. Not a stable interface.

use std::sync::atomic::{AtomicU64, Ordering};
use std::{env, io, process};

use crate::sections::Content;
use crate::{Persist, Sections};

/// `value`, written to a container and loaded again.
pub fn reloaded<T: Persist>(value: &T) -> T {
    crate::from_bytes(&crate::to_bytes(value)).expect("a saved structure loads")
}

/// Copies of `value` with one section altered and all checksums made right again, as far as they
/// load: `per_section` tries for each section. Queries on them must neither panic nor hang.
pub fn forgeries<T: Persist>(value: &T, per_section: usize) -> impl Iterator<Item = T> {
    let mut random = fastrand::Rng::with_seed(7);
    (0..Sections::of(value).list.len() * per_section).filter_map(move |attempt| {
        let mut sections = Sections::of(value);
        let Content::Bytes(bytes) = &mut sections.list[attempt / per_section].1 else {
            return None;
        };
        alter(bytes.to_mut(), &mut random);
        crate::from_owner(sections.plan().pieces.concat()).ok()
    })
}

/// A copy of `value` whose section called `name` has gone through `change`, with all checksums made
/// right again.
pub fn altered<T: Persist>(value: &T, name: &str, change: impl FnOnce(&mut Vec<u8>)) -> T {
    let mut sections = Sections::of(value);
    match sections.list.iter_mut().find(|(own, _)| own == name) {
        Some((_, Content::Bytes(bytes))) => change(bytes.to_mut()),
        _ => panic!("there is no array called `{name}`"),
    }
    crate::from_owner(sections.plan().pieces.concat()).expect("the altered structure loads")
}

/// Counts a step of a writer. With `TERSA_KILL_AT_STEP=N` in the environment, the process dies at step N.
/// With `TERSA_FULL_FROM_STEP=N`, that step and all later ones fail.
pub(crate) fn step() -> io::Result<()> {
    static STEPS: AtomicU64 = AtomicU64::new(0);
    let step = STEPS.fetch_add(1, Ordering::Relaxed);
    let is_reached =
        |name: &str| env::var(name).is_ok_and(|at| at.parse().is_ok_and(|at: u64| at <= step));
    if is_reached("TERSA_KILL_AT_STEP") {
        process::abort();
    }
    if is_reached("TERSA_FULL_FROM_STEP") { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
}

/// With `TERSA_REFUSE=lock:37` in the environment, each call of that name fails with that error number.
pub(crate) fn refusal(call: &str) -> io::Result<()> {
    let refused = env::var("TERSA_REFUSE").unwrap_or_default();
    match refused.split_once(':').map(|(name, number)| (name, number.parse())) {
        Some((name, Ok(number))) if name == call => Err(io::Error::from_raw_os_error(number)),
        _ => Ok(()),
    }
}

fn alter(bytes: &mut Vec<u8>, random: &mut fastrand::Rng) {
    if bytes.is_empty() {
        return;
    }
    let at = random.usize(..bytes.len());
    match random.u8(..8) {
        0 => random.fill(bytes),
        1 => bytes[at..].fill(0),
        2 => bytes[at & !7..].iter_mut().take(8).for_each(|byte| *byte = u8::MAX),
        3 => bytes[at..].fill(u8::MAX),
        4 => bytes.truncate(at & !63),
        5 => bytes[at & !7] = bytes[at & !7].wrapping_add(random.i8(-2..=2) as u8),
        _ => bytes[at] ^= 1 << random.u8(..8),
    }
}
