//! The driver of Tersa's own structures.

mod bits;
mod bounds;
mod documents;
mod index;
mod sorter;
mod suffix_array;
mod tree;

use anyhow::Result;
use tersa_benches::Setting;

fn main() -> Result<()> {
    let setting = Setting::from_arguments()?;
    match setting.subject.split(':').next().unwrap_or_default() {
        "ranked-bits" => bits::drive_ranked(&setting),
        "wavelet-tree" => bits::drive_wavelet_tree(&setting),
        "entropy" => bounds::drive_entropy(&setting),
        "memory" => bounds::drive_memory(&setting),
        "rrr" => bits::drive_rrr(&setting),
        "range-minimum" => bits::drive_range_minimum(&setting),
        "bytes" | "words" => suffix_array::drive(&setting),
        "tree" => tree::drive(&setting),
        "sampled-tree" => tree::drive_sampled(&setting),
        "documents" => documents::drive(&setting),
        "dc3" => sorter::drive(&setting, tersa::Algorithm::Dc3),
        "lcp" => sorter::drive(&setting, tersa::Algorithm::Auto),
        _ => index::drive(&setting),
    }
}
