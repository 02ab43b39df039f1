//! The names of a folder's files, and the list of the segments that make up its present state.

use std::ffi::OsStr;

use bytemuck::{Pod, Zeroable};

use crate::{Error, Persist, Sections, Source};

pub(crate) const MANIFEST: &str = "tersa.manifest";
pub(crate) const NEXT_MANIFEST: &str = "tersa.manifest.next";
pub(crate) const LOCK: &str = "tersa.lock";

pub(crate) fn segment_name(number: u64) -> String {
    format!("tersa.{number:06}.segment")
}

/// The number in a segment's file name, if that is what `name` is.
pub(crate) fn segment_number(name: &OsStr) -> Option<u64> {
    let digits = name.to_str()?.strip_prefix("tersa.")?.strip_suffix(".segment")?;
    let number = u64::from(digits.parse::<u32>().ok()?);
    (name == segment_name(number).as_str()).then_some(number)
}

/// Whether a file called `name` can belong to a folder of ours.
pub(crate) fn is_ours(name: &OsStr) -> bool {
    name == MANIFEST || name == NEXT_MANIFEST || name == LOCK || segment_number(name).is_some()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct SegmentRef {
    pub number: u64,
    /// Tells this segment from another that was put in its place.
    pub fingerprint: u64,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Manifest {
    pub segments: Vec<SegmentRef>,
}

impl Persist for Manifest {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("segments", &self.segments);
    }

    fn load(source: &Source) -> Result<Self, Error> {
        Ok(Self { segments: source.array("segments")?.to_vec() })
    }
}
