//! The driver of the peers that are Rust crates.

mod bits;
mod fm_index;
mod genedex;
mod libsais;

use anyhow::{Result, bail};
use tersa_benches::Setting;

fn main() -> Result<()> {
    let setting = Setting::from_arguments()?;
    match setting.subject.as_str() {
        "genedex" => genedex::drive_default(&setting),
        "genedex-flat" => genedex::drive_fastest(&setting),
        "sux-rank9" => bits::drive_sux_rank9(&setting),
        "sux-small" => bits::drive_sux_small(&setting),
        "vers-vecs" => bits::drive_vers(&setting),
        "qwt" => bits::drive_qwt(&setting),
        "qwt-huffman" => bits::drive_qwt_huffman(&setting),
        "fm-index" => fm_index::drive(&setting),
        "libsais" => libsais::drive(&setting),
        other => bail!("there is no peer called {other}"),
    }
}
