//! The driver of the peers that are Rust crates.

mod fm_index;
mod genedex;
mod libsais;

use anyhow::{Result, bail};
use tersa_benches::Setting;

fn main() -> Result<()> {
    let setting = Setting::from_arguments()?;
    match setting.subject.as_str() {
        "genedex" => genedex::drive(&setting),
        "fm-index" => fm_index::drive(&setting),
        "libsais" => libsais::drive(&setting),
        other => bail!("there is no peer called {other}"),
    }
}
