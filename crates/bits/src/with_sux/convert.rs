//! Copies from and to sux's `BitVec` and `BitFieldVec`, in time linear in their size.

use sux::bits::{BitFieldVec, BitVec};
use sux::traits::{Backend, Word};

use crate::{BitVector, BitWriter, PackedInts, RrrVector, SmallBitVector};

/// A word of sux that has at most 64 bits. Users cannot name this trait.
pub trait NarrowWord: Word {
    /// The same bits in a `u64`.
    fn widen(self) -> u64;
}

macro_rules! narrow_words {
    ($($word:ty),*) => {$(
        impl NarrowWord for $word {
            fn widen(self) -> u64 {
                self as u64
            }
        }
    )*};
}
narrow_words!(u8, u16, u32, u64, usize);

/// The first `len` bits of `words`. sux lets the bits after them hold anything.
fn copy_bits<W: NarrowWord>(words: &[W], len: usize) -> BitWriter {
    let mut bits = BitWriter::new();
    for word in words {
        let width = (len - bits.position()).min(8 * size_of::<W>());
        bits.put(word.widen(), width as u32);
    }
    bits
}

/// `len` bits, of which `word` gives 64 at a time.
fn bit_vec(len: usize, word: impl Fn(usize) -> u64) -> BitVec {
    let mut bits: BitVec = BitVec::new(len);
    for (number, own) in bits.as_mut().iter_mut().enumerate() {
        *own = word(number) as usize;
    }
    bits
}

macro_rules! bit_vector_conversions {
    ($($bits:ty),*) => {$(
        impl<B: Backend<Word: NarrowWord> + AsRef<[B::Word]>> From<&BitVec<B>> for $bits {
            fn from(bits: &BitVec<B>) -> Self {
                copy_bits(bits.as_ref(), bits.len()).into()
            }
        }

        impl<B: Backend<Word: NarrowWord> + AsRef<[B::Word]>> From<BitVec<B>> for $bits {
            fn from(bits: BitVec<B>) -> Self {
                Self::from(&bits)
            }
        }

        impl From<&$bits> for BitVec {
            fn from(bits: &$bits) -> Self {
                bit_vec(bits.len(), |number| bits.word(number))
            }
        }

        impl From<$bits> for BitVec {
            fn from(bits: $bits) -> Self {
                Self::from(&bits)
            }
        }
    )*};
}
bit_vector_conversions!(BitVector, RrrVector, SmallBitVector);

impl<B: Backend<Word: NarrowWord> + AsRef<[B::Word]>> From<&BitFieldVec<B>> for PackedInts {
    fn from(values: &BitFieldVec<B>) -> Self {
        Self::with_width(values.iter().map(NarrowWord::widen), values.bit_width() as u32)
    }
}

impl<B: Backend<Word: NarrowWord> + AsRef<[B::Word]>> From<BitFieldVec<B>> for PackedInts {
    fn from(values: BitFieldVec<B>) -> Self {
        Self::from(&values)
    }
}

impl From<&PackedInts> for BitFieldVec {
    fn from(values: &PackedInts) -> Self {
        let words = bytemuck::cast_slice(values.words()).to_vec();
        Self::wrap(words, values.width() as usize, values.len())
    }
}

impl From<PackedInts> for BitFieldVec {
    fn from(values: PackedInts) -> Self {
        Self::from(&values)
    }
}
