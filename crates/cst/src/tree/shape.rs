//! What a suffix tree stores beside its suffix array.

use tersa_bits::internal::RankedBits;
use tersa_bits::{BitWriter, DirectCodes, EliasFano, EliasFanoBuilder, Parentheses};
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
    /// In the order of the text an LCP entry falls by at most one, so the entry plus twice its position
    /// rises. Each such sum is a one.
    ByPosition(RankedBits),
    /// The string depth of each inner node, in preorder.
    ByNode(DirectCodes),
}

impl Shape {
    /// Builds it in linear time, reusing the memory of the suffix array.
    pub fn new<S: Symbol>(sorted: Sorted<S>, form: Form) -> Self {
        let len = sorted.positions().len();
        let mut separators = EliasFanoBuilder::new(sorted.separators().len(), len as u64);
        (0..).zip(sorted.separators()).for_each(|(number, &at)| separators.set(number, at as u64));

        let permuted = sorted.permuted_lcp();
        let mut lcp = sorted.into_positions();
        lcp.look_up_in(&permuted);
        let permuted = (form == Form::Small).then_some(permuted);
        let (by_position, (tree, by_node)) = rayon::join(
            || permuted.as_ref().map(by_position),
            || with_vec!(lcp, |lcp| shape_and_depths(&mut { lcp }, form)),
        );
        let depths = by_position.map_or(Depths::ByNode(by_node), Depths::ByPosition);
        Self { tree, depths, separators: separators.finish() }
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

fn by_position(permuted: &Numbers) -> RankedBits {
    let mut bits = BitWriter::default();
    with_slice!(permuted.slice(), |entries| for (position, entry) in entries.iter().enumerate() {
        bits.put_unary(entry.index() + 2 * position - bits.position());
    });
    RankedBits::new(bits)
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
