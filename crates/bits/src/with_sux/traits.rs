//! sux's traits for our structures. Each method costs what the structure's own query does.
//!
//! sux declares its unchecked methods `unsafe`. Ours check all the same, since a mapped file may
//! hold anything, so no body here does anything unsafe.
#![allow(unsafe_code)]

use std::borrow::Borrow;

use sux::traits::bit_field_slice::SliceByValue;
use sux::traits::{
    BitLength, BitWidth, IndexedDict, IndexedSeq, NumBits, Pred, PredUnchecked, Rank,
    RankUnchecked, RankZero, Select, SelectUnchecked, SelectZero, SelectZeroUnchecked, Succ,
    SuccUnchecked, Types,
};

use crate::{
    BitVector, DirectCodes, EliasFano, FrontCoded, PackedInts, RrrVector, SmallBitVector,
    WaveletMatrix,
};

macro_rules! rank_and_select {
    ($($bits:ty),*) => {$(
        impl BitLength for $bits {
            #[inline]
            fn len(&self) -> usize {
                <$bits>::len(self)
            }
        }

        impl NumBits for $bits {
            #[inline]
            fn num_ones(&self) -> usize {
                <$bits>::count_ones(self)
            }
        }

        impl RankUnchecked for $bits {
            #[inline]
            unsafe fn rank_unchecked(&self, position: usize) -> usize {
                // sux subtracts this from the position, so damaged counts must not exceed that.
                self.rank_one(position).min(position)
            }
        }

        impl Rank for $bits {}
        impl RankZero for $bits {}

        impl SelectUnchecked for $bits {
            #[inline]
            unsafe fn select_unchecked(&self, rank: usize) -> usize {
                self.select_one(rank).unwrap_or(0)
            }
        }

        impl Select for $bits {}

        impl SelectZeroUnchecked for $bits {
            #[inline]
            unsafe fn select_zero_unchecked(&self, rank: usize) -> usize {
                <$bits>::select_zero(self, rank).unwrap_or(0)
            }
        }

        impl SelectZero for $bits {}
    )*};
}
rank_and_select!(BitVector, RrrVector, SmallBitVector);

/// The integers are `usize`, as they are in sux's own structures by default.
macro_rules! integer_sequence {
    ($($sequence:ty),*) => {$(
        impl Types for $sequence {
            type Input = usize;
            type Output<'a> = usize;
        }

        impl IndexedSeq for $sequence {
            #[inline]
            fn len(&self) -> usize {
                <$sequence>::len(self)
            }

            #[inline]
            unsafe fn get_unchecked(&self, position: usize) -> usize {
                <$sequence>::get(self, position).unwrap_or(0) as usize
            }
        }

        impl SliceByValue for $sequence {
            type Value = usize;

            #[inline]
            fn len(&self) -> usize {
                <$sequence>::len(self)
            }

            #[inline]
            unsafe fn get_value_unchecked(&self, position: usize) -> usize {
                <$sequence>::get(self, position).unwrap_or(0) as usize
            }
        }
    )*};
}
integer_sequence!(DirectCodes, EliasFano, PackedInts, WaveletMatrix);

impl BitWidth for PackedInts {
    #[inline]
    fn bit_width(&self) -> usize {
        self.width() as usize
    }
}

impl Types for FrontCoded {
    type Input = [u8];
    type Output<'a> = Vec<u8>;
}

impl IndexedSeq for FrontCoded {
    fn len(&self) -> usize {
        Self::len(self)
    }

    unsafe fn get_unchecked(&self, position: usize) -> Vec<u8> {
        Self::get(self, position).unwrap_or_default()
    }
}

impl IndexedDict for FrontCoded {
    fn index_of(&self, string: impl Borrow<[u8]>) -> Option<usize> {
        self.find(string.borrow()).next()
    }
}

impl IndexedDict for WaveletMatrix {
    fn index_of(&self, value: impl Borrow<usize>) -> Option<usize> {
        self.select(*value.borrow() as u64, 0)
    }
}

impl IndexedDict for EliasFano {
    #[inline]
    fn index_of(&self, value: impl Borrow<usize>) -> Option<usize> {
        self.position(*value.borrow() as u64)
    }
}

impl Succ for EliasFano {
    fn succ(&self, value: impl Borrow<usize>) -> Option<(usize, usize)> {
        entry(self, self.rank(*value.borrow() as u64))
    }

    fn succ_strict(&self, value: impl Borrow<usize>) -> Option<(usize, usize)> {
        entry(self, self.count_up_to(*value.borrow() as u64))
    }
}

impl SuccUnchecked for EliasFano {
    unsafe fn succ_unchecked<const STRICT: bool>(
        &self,
        value: impl Borrow<usize>,
    ) -> (usize, usize) {
        if STRICT { self.succ_strict(value) } else { self.succ(value) }.unwrap_or_default()
    }
}

impl Pred for EliasFano {
    fn pred(&self, value: impl Borrow<usize>) -> Option<(usize, usize)> {
        entry(self, self.count_up_to(*value.borrow() as u64).checked_sub(1)?)
    }

    fn pred_strict(&self, value: impl Borrow<usize>) -> Option<(usize, usize)> {
        entry(self, self.rank(*value.borrow() as u64).checked_sub(1)?)
    }
}

impl PredUnchecked for EliasFano {
    unsafe fn pred_unchecked<const STRICT: bool>(
        &self,
        value: impl Borrow<usize>,
    ) -> (usize, usize) {
        if STRICT { self.pred_strict(value) } else { self.pred(value) }.unwrap_or_default()
    }
}

fn entry(values: &EliasFano, position: usize) -> Option<(usize, usize)> {
    Some((position, values.get(position)? as usize))
}
