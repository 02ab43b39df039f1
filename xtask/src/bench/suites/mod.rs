//! The groups of cases.

mod bits;
mod bounds;
mod builds;
mod cold;
mod command;
mod construction;
mod dedup;
mod inputs;
mod kernel;
mod lines;
mod lookup;
mod pangenome;
mod pattern_file;
mod python;
mod query;
mod ray;
mod reads;
mod scale;
mod segments;
mod tokens;
mod tree;
mod words;

use anyhow::Result;

use super::Run;

pub(super) const ALL: &[fn(&mut Run) -> Result<()>] = &[
    construction::run,
    query::run,
    bounds::run,
    lookup::run,
    words::run,
    bits::run,
    tree::run,
    command::run,
    pattern_file::run,
    reads::run,
    inputs::run,
    kernel::run,
    lines::run,
    tokens::run,
    python::run,
    ray::run,
    dedup::run,
    cold::run,
    pangenome::run,
    segments::run,
    scale::run,
];
