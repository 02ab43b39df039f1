//! The names of a folder's files, and the list of the segments that make up its present state.

use std::ffi::OsStr;

use bytemuck::{Pod, Zeroable};

use crate::{Error, Persist, Sections, Source};

pub(crate) const MANIFEST: &str = "tersa.manifest";
pub(crate) const NEXT_MANIFEST: &str = "tersa.manifest.next";
pub(crate) const LOCK: &str = "tersa.lock";

/// The two kinds of files that a manifest lists. Each is numbered on its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileKind {
    Segment,
    /// What the segments were made from. Queries do not read it, but a folder that lists it does not open without it.
    Inputs,
}

impl FileKind {
    pub(crate) fn file_name(self, number: u64) -> String {
        let extension = match self {
            Self::Segment => "segment",
            Self::Inputs => "inputs",
        };
        format!("tersa.{number:06}.{extension}")
    }

    /// The kind and the number of the file called `name`, if it has them.
    pub(crate) fn of(name: &OsStr) -> Option<(Self, u64)> {
        let (digits, _) = name.to_str()?.strip_prefix("tersa.")?.split_once('.')?;
        let number = u64::from(digits.parse::<u32>().ok()?);
        let kind = [Self::Segment, Self::Inputs]
            .into_iter()
            .find(|kind| name == kind.file_name(number).as_str())?;
        Some((kind, number))
    }
}

/// Whether a file called `name` can belong to a folder of ours.
pub(crate) fn is_ours(name: &OsStr) -> bool {
    name == MANIFEST || name == NEXT_MANIFEST || name == LOCK || FileKind::of(name).is_some()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct FileRef {
    pub number: u64,
    /// Tells this file from another that was put in its place.
    pub fingerprint: u64,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Manifest {
    pub segments: Vec<FileRef>,
    pub inputs: Option<FileRef>,
}

impl Manifest {
    pub(crate) fn lists(&self, kind: FileKind, number: u64) -> bool {
        let files =
            if kind == FileKind::Segment { &self.segments[..] } else { self.inputs.as_slice() };
        files.iter().any(|file| file.number == number)
    }
}

impl Persist for Manifest {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("segments", &self.segments);
        if self.inputs.is_some() {
            sections.array("inputs", self.inputs.as_slice());
        }
    }

    fn load(source: &Source) -> Result<Self, Error> {
        let inputs = source.has("inputs").then(|| source.array_of_len("inputs", 1)).transpose()?;
        Ok(Self {
            segments: source.array("segments")?.to_vec(),
            inputs: inputs.map(|only| only[0]),
        })
    }
}
