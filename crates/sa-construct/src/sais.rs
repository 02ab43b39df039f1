//! Induced sorting, by Ilya Grebnov's libsais.

use libsais::{LargeAlphabet, SuffixArrayConstruction};
use rayon::prelude::*;
use tersa_bits::internal::huge_zeroed;

use crate::offset::Offset;
use crate::symbol::{Symbol, densify};

const PAGE: usize = 4096;

/// The suffix array of `text`. `Signed` is the signed integer of the size of `O`.
pub(crate) fn sort<S: Symbol, O: Offset, Signed>(text: &[S]) -> Vec<O>
where
    Signed: LargeAlphabet + libsais::IsValidOutputFor<Signed>,
{
    let mut positions: Vec<O> = huge_zeroed(text.len());
    if text.len() < 2 {
        return positions;
    }
    // The system clears each page at its first write, which all threads can share.
    let pages = positions.par_chunks_mut(PAGE / size_of::<O>()).with_min_len(512);
    pages.for_each(|page| page[0] = std::hint::black_box(O::zeroed()));
    let output: &mut [Signed] = bytemuck::cast_slice_mut(&mut positions);
    let outcome = match size_of::<S>() {
        1 => SuffixArrayConstruction::for_text(bytemuck::cast_slice::<S, u8>(text))
            .in_borrowed_buffer(output)
            .single_threaded()
            .run()
            .map(drop),
        2 => SuffixArrayConstruction::for_text(bytemuck::cast_slice::<S, u16>(text))
            .in_borrowed_buffer(output)
            .single_threaded()
            .run()
            .map(drop),
        _ => {
            // libsais keeps a counter for every value up to the largest.
            let (_, mut dense) = densify::<S, O>(text);
            SuffixArrayConstruction::for_text_mut(bytemuck::cast_slice_mut::<O, Signed>(&mut dense))
                .in_borrowed_buffer(output)
                .single_threaded()
                .run()
                .map(drop)
        }
    };
    if outcome.is_err() {
        // The arguments are right by construction, so its small work space was refused.
        std::alloc::handle_alloc_error(std::alloc::Layout::for_value(text));
    }
    positions
}
