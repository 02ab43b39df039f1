//! libsais, with OpenMP on as many threads as `RAYON_NUM_THREADS` gives Tersa.

use std::time::Instant;

use anyhow::{Result, anyhow};
use libsais::{SuffixArrayConstruction, ThreadCount};
use tersa_benches::{Setting, digest, serve};

pub(crate) fn drive(setting: &Setting) -> Result<()> {
    let text = setting.read_text()?;
    let threads = ThreadCount::fixed(std::env::var("RAYON_NUM_THREADS")?.parse()?);
    let failed = |error: libsais::LibsaisError| anyhow!("libsais failed: {error:?}");
    let answer = |numbers: &[i32]| digest(numbers.iter().map(|&number| number as u64));
    serve(|request| {
        let started = Instant::now();
        let sorter = SuffixArrayConstruction::for_text(&text).in_owned_buffer32();
        let suffixes = sorter.multi_threaded(threads).run().map_err(failed)?;
        if request.task == "sort" {
            return Ok(Some((started.elapsed(), answer(suffixes.suffix_array()))));
        }
        let started = Instant::now();
        let permuted =
            suffixes.plcp_construction().multi_threaded(threads).run().map_err(failed)?;
        let lcp = permuted.lcp_construction().multi_threaded(threads).run().map_err(failed)?;
        Ok(Some((started.elapsed(), answer(lcp.lcp()))))
    })
}
