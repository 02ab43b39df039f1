//! Lets sux's structures read their bits from a mapped file.
#![allow(unsafe_code)]

use sux::bits::BitVec;
use tersa_store::Array;

/// A storage back end for sux.
#[derive(Debug, Clone)]
pub(crate) struct Words(pub(crate) Array<u64>);

impl Words {
    /// These words as `len` bits, if they are just enough and the bits beyond are zero.
    pub(crate) fn into_bits(self, len: usize) -> Option<BitVec<Self>> {
        let fits = self.0.len() == len.div_ceil(64)
            && self.0.get(len / 64).is_none_or(|last| last >> (len % 64) == 0);
        // SAFETY: the words hold `len` bits, and an `Array` never changes.
        fits.then(|| unsafe { BitVec::from_raw_parts(self, len) })
    }
}

impl sux::traits::Backend for Words {
    type Word = u64;
}

impl AsRef<[u64]> for Words {
    #[inline(always)]
    fn as_ref(&self) -> &[u64] {
        &self.0
    }
}
