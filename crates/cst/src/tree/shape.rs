//! What a suffix tree stores beside its suffix array.

use tersa_bits::internal::Phase;
use tersa_bits::{BitWriter, DirectCodes, EliasFano, Parentheses, SmallBitVector, parallel};
use tersa_csa::Symbol;
use tersa_csa::internal::Sorted;
use tersa_sa_construct::internal::Letter;
use tersa_sa_construct::{Numbers, with_slice, with_vec};
use tersa_store::{Persist, Sections, Source};

use crate::topology;

/// How a [`SuffixTree`](crate::SuffixTree) stores the LCP array, which gives its string depths.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// In 2 bits per symbol. A string depth costs a lookup in the suffix array.
    Small,
    /// In direct-access codes, once for each inner node: typically 4 to 6 bits per symbol. A string
    /// depth costs O(1).
    #[default]
    Fast,
}

/// A suffix tree without its suffix array.
#[derive(Debug, Clone)]
pub struct Shape {
    pub(super) tree: Parentheses,
    pub(super) depths: Depths,
    pub(super) separators: EliasFano,
}

#[derive(Debug, Clone)]
pub(super) enum Depths {
    /// Sadakane's form of the LCP array. In the order of the text an entry falls by at most one, so
    /// the entry plus twice its position rises strictly. The bits have a one at each such sum.
    ByPosition(SmallBitVector),
    /// The string depth of each inner node, in preorder.
    ByNode(DirectCodes),
}

impl Shape {
    /// Builds it in linear time, reusing the memory of the suffix array.
    pub fn new<S: Symbol>(sorted: Sorted<S>, form: Form) -> Self {
        let len = sorted.positions().len();
        let _phase = Phase::estimated("Building the tree", len as u64, 50);
        let separators = sorted.separators().iter().map(|&position| position as u64);
        let separators = EliasFano::with_bound(separators, len as u64).expect("they rise");
        let permuted = sorted.permuted_lcp();
        Self::of_lcp(sorted.into_positions().look_up_in(&permuted), permuted, separators, form)
    }

    fn of_lcp(lcp: Numbers, permuted: Numbers, separators: EliasFano, form: Form) -> Self {
        // The fast form frees the permuted array here, before the tree takes its memory.
        let permuted = (form == Form::Small).then_some(permuted);
        let (by_position, (tree, by_node)) = parallel::join(
            || permuted.as_ref().map(by_position),
            || with_vec!(lcp, |mut lcp| shape_and_depths(&mut lcp, form)),
        );
        let depths = by_position.map_or(Depths::ByNode(by_node), Depths::ByPosition);
        Self { tree, depths, separators }
    }
}

/// The depths are left out of the small form.
fn shape_and_depths<O: Letter>(lcp: &mut [O], form: Form) -> (Parentheses, DirectCodes) {
    let (tree, depths) = topology::of_lcp(lcp);
    let depths = if form == Form::Small { &[] } else { depths };
    (
        tree,
        DirectCodes::in_two_passes(
            [0].into_iter().chain(depths.iter().map(|depth| depth.index() as u64)),
        ),
    )
}

fn by_position(permuted: &Numbers) -> SmallBitVector {
    let mut bits = BitWriter::default();
    with_slice!(permuted.slice(), |entries| for (position, entry) in entries.iter().enumerate() {
        bits.put_unary(entry.index() + 2 * position - bits.position());
    });
    bits.into()
}

impl Persist for Shape {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("topology", &self.tree);
        match &self.depths {
            Depths::ByPosition(bits) => sections.part("lcp", bits),
            Depths::ByNode(codes) => sections.part("depths", codes),
        }
        sections.part("separators", &self.separators);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let depths = match source.has("lcp/shape") {
            true => Depths::ByPosition(source.part("lcp")?),
            false => Depths::ByNode(source.part("depths")?),
        };
        Ok(Self { tree: source.part("topology")?, depths, separators: source.part("separators")? })
    }
}
