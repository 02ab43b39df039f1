//! A test of every byte of a short string.

/// Whether all `bytes` pass `test`, which should not branch.
///
/// It has no early exit, so that sixteen bytes take a few vector instructions. The last sixteen overlap those before, since
/// a loop over a remainder would take longer than all the rest.
#[inline(always)]
pub fn all_bytes(bytes: &[u8], test: impl Fn(u8) -> bool) -> bool {
    let all = |bytes: &[u8]| bytes.iter().fold(true, |all, &byte| all & test(byte));
    match bytes.last_chunk::<16>() {
        Some(last) => bytes.as_chunks::<16>().0.iter().all(|chunk| all(chunk)) && all(last),
        None => all(bytes),
    }
}
