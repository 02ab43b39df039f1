//! The groups of cases.

mod bits;
mod bounds;
mod cold;
mod command;
mod construction;
mod dedup;
mod inputs;
mod kernel;
mod lines;
mod lookup;
mod query;
mod reads;
mod scale;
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
    reads::run,
    inputs::run,
    kernel::run,
    lines::run,
    tokens::run,
    dedup::run,
    cold::run,
    scale::run,
];
