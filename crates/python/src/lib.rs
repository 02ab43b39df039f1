//! The native module `tersa._tersa`, on which the Python package in `python/tersa` is built.
//!
//! It converts arguments and results, and runs the library without the GIL. The names, defaults and docstrings that users see are those
//! of the package. `_tersa.pyi` states the types of all that is here.

mod account;
mod analysis;
mod arrays;
mod arrow;
mod builder;
mod dedup;
mod errors;
mod files;
mod index;
mod input;
mod jobs;
mod keywords;
mod options;
mod output;
mod patterns;
mod queries;
mod shared;
mod strings;

use std::ffi::OsString;
use std::io::Write;

use pyo3::prelude::*;
use tersa_cli::internal::Candid;

#[global_allocator]
static ALLOCATOR: Candid = Candid;

/// Runs the `tersa` command, and gives its exit status.
#[pyfunction]
fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| {
        let status = tersa_cli::main(words);
        let _ = std::io::stdout().flush();
        status
    })
}

/// The native part of Tersa. Nothing in it is public.
#[pymodule]
mod _tersa {
    #[pymodule_export]
    use super::{
        analysis::{Analysis, entropies, repeated_spans, repeats},
        arrays::{lcp_array, suffix_array},
        builder::Builder,
        command,
        dedup::{Dedup, DedupStages, TemporaryFolder},
        files::{find_index, grep, index_to_sync, read},
        index::Index,
        jobs::replace_threads,
        keywords::parse_size,
        queries::documents::{affix, count_documents, documents},
        queries::ngrams::{longest_suffix, next_symbols, predict},
        queries::occurrences::{count, counts, locate, write_sam},
        queries::passages::{matching_statistics, overlap, smems, sources},
        queries::text::{decode, document_ids, encode, extract, extract_many, lines},
        shared::{Shard, SharedBuild, run_task},
        strings::Strings,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
