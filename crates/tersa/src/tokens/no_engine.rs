//! What stands for the tokenizers crate in a build without it: a type that has no values.

use std::ops::Range;

pub(super) enum Engine {}

impl Engine {
    pub(super) fn parse(_: &[u8]) -> Result<Self, String> {
        Err("a tokenizer needs the feature `tokenizers`; enable that, or give ids".to_owned())
    }

    pub(super) fn largest_id(&self) -> u32 {
        match *self {}
    }

    pub(super) fn unknown_id(&self) -> Option<u32> {
        match *self {}
    }

    pub(super) fn encode(&self, _: &str) -> Result<Vec<u32>, String> {
        match *self {}
    }

    pub(super) fn encode_with_offsets(&self, _: &str) -> Result<Vec<(u32, Range<usize>)>, String> {
        match *self {}
    }

    pub(super) fn decode(&self, _: &[u32]) -> Result<String, String> {
        match *self {}
    }

    pub(super) fn token(&self, _: u32) -> Result<Vec<u8>, String> {
        match *self {}
    }
}
