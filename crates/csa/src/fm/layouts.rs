//! The layouts of the BWT, and what goes with each.

use tersa_bits::PackedInts;
use tersa_bits::internal::{BlockTrees, Cells, Flat, Lines, Scan, Walks, WideTree};
use tersa_sa_construct::internal::Letter;

use super::backward::Locator;
use crate::Kind;
use crate::samples::Samples;
use crate::shortcuts::Shortcuts;

pub(super) trait Bwt: Walks {
    const KIND: Kind;
    /// Whether a walk takes half a dozen reads or more.
    const IS_DEEP: bool = false;
    /// An integer that holds any code.
    type Code: Letter;
    type Samples: Locator<Self>;

    /// The size of the table for the first steps.
    fn table_bits(&self) -> usize;

    /// See [`Engine::read_bwt`](crate::engine::Engine::read_bwt).
    fn read_codes(&self, _start: usize, _codes: &mut [u16]) -> bool {
        false
    }

    /// See [`Engine::known_run_count`](crate::engine::Engine::known_run_count).
    fn known_run_count(&self) -> Option<usize> {
        None
    }
}

impl Bwt for BlockTrees<Lines> {
    const KIND: Kind = Kind::Fm;
    type Code = u16;
    type Samples = Samples<PackedInts>;

    fn table_bits(&self) -> usize {
        self.count() / 8
    }

    fn read_codes(&self, start: usize, codes: &mut [u16]) -> bool {
        self.read(start, codes);
        true
    }
}

impl Bwt for Flat {
    const KIND: Kind = Kind::Fm;
    type Code = u16;
    type Samples = Samples<PackedInts>;

    fn table_bits(&self) -> usize {
        self.count() / 6
    }

    fn read_codes(&self, start: usize, codes: &mut [u16]) -> bool {
        self.read(start, codes);
        true
    }
}

impl Bwt for BlockTrees<Cells> {
    const KIND: Kind = Kind::FmSmall;
    type Code = u16;
    type Samples = Samples<Shortcuts>;

    fn table_bits(&self) -> usize {
        self.count() / 128
    }
}

impl Bwt for WideTree {
    const KIND: Kind = Kind::Fm;
    const IS_DEEP: bool = true;
    type Code = u32;
    type Samples = Samples<PackedInts>;

    fn table_bits(&self) -> usize {
        0
    }
}
