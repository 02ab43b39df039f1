//! The groups of cases.

mod command;
mod construction;
mod query;

use anyhow::Result;

use super::Run;

pub(super) const ALL: &[fn(&mut Run) -> Result<()>] =
    &[construction::run, query::run, command::run];
