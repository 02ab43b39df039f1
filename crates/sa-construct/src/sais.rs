//! Induced sorting, by Ilya Grebnov's libsais.

use libsais::{LargeAlphabet, SuffixArrayConstruction};
use tersa_bits::memory::huge_zeroed;
use tersa_bits::parallel;

use crate::offset::Offset;
use crate::symbol::{Symbol, densify};

const PAGE_BYTES: usize = 4 << 10;
const HUGE_PAGE_BYTES: usize = 2 << 20;

/// The suffix array of `text`. `Signed` is the signed integer of the size of `O`.
pub(crate) fn sort<S: Symbol, O: Offset, Signed>(text: &[S]) -> Vec<O>
where
    Signed: LargeAlphabet + libsais::IsValidOutputFor<Signed>,
{
    let mut positions: Vec<O> = huge_zeroed(text.len());
    if text.len() < 2 {
        return positions;
    }
    // The system clears a page when it is first written. Writing to each here spreads that work over
    // all threads, where libsais would leave it to one.
    parallel::for_each(positions.chunks_mut(HUGE_PAGE_BYTES / size_of::<O>()), |task| {
        for page in task.chunks_mut(PAGE_BYTES / size_of::<O>()) {
            page[0] = std::hint::black_box(O::zeroed());
        }
    });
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
        // The arguments are right by construction, so libsais failed to allocate its work space.
        std::alloc::handle_alloc_error(std::alloc::Layout::for_value(text));
    }
    positions
}
