//! The driver of Tersa's own structures.

mod index;
mod sorter;

use anyhow::Result;
use tersa_benches::Setting;

fn main() -> Result<()> {
    let setting = Setting::from_arguments()?;
    match setting.subject.as_str() {
        "dc3" => sorter::drive(&setting, tersa::Algorithm::Dc3),
        "lcp" => sorter::drive(&setting, tersa::Algorithm::Auto),
        _ => index::drive(&setting),
    }
}
