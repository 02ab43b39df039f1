//! What a suffix tree stores beside its suffix array.

use tersa_bits::internal::Phase;
use tersa_bits::memory::{LOOKAHEAD, huge_zeroed, prefetch_far};
use tersa_bits::{BitWriter, DirectCodes, EliasFano, Parentheses, SmallBitVector};
use tersa_csa::internal::Suffix;
use tersa_csa::{Symbol, Text};
use tersa_store::{Persist, Sections, Source};

use crate::topology::TopologyBuilder;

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

/// Builds a [`Shape`] from the rows of a suffix array, in linear time.
#[derive(Debug)]
pub struct ShapeBuilder {
    len: usize,
    topology: TopologyBuilder,
    /// In the small form, the words of the LCP array in the order of the text.
    by_position: Option<Vec<u64>>,
    separators: EliasFano,
}

impl ShapeBuilder {
    /// About the memory that it takes for a row until it is finished, if most LCPs are below 128.
    pub const BYTES_PER_ROW: f64 = 1.5;
    /// About the most that it takes for a row while it is finished.
    pub const PEAK_BYTES_PER_ROW: f64 = 4.5;

    /// Starts that of `text`.
    pub fn new<S: Symbol>(text: &Text<S>, form: Form) -> Self {
        let (len, separators) = (text.len() as usize, text.separators().iter());
        let separators = EliasFano::with_bound(separators.map(|&at| at as u64), len as u64);
        Self {
            len,
            topology: TopologyBuilder::new(len),
            by_position: (form == Form::Small).then(|| huge_zeroed(2 * len / 64 + 1)),
            separators: separators.expect("they rise"),
        }
    }

    /// Takes the next rows.
    pub fn extend(&mut self, suffixes: &[Suffix]) {
        for suffix in suffixes {
            self.topology.push(suffix.shared);
        }
        let Some(words) = &mut self.by_position else { return };
        let bit_of = |suffix: &Suffix| suffix.shared + 2 * suffix.position;
        for (row, bit) in suffixes.iter().map(bit_of).enumerate() {
            if let Some(later) = suffixes.get(row + LOOKAHEAD) {
                prefetch_far(words, bit_of(later) / 64);
            }
            words[bit / 64] |= 1 << (bit % 64);
        }
    }

    /// Completes it.
    pub fn finish(self) -> Shape {
        let _phase = Phase::estimated("Building the tree", self.len as u64, 25);
        let (tree, by_node) = self.topology.finish(self.by_position.is_none());
        let depths = match self.by_position {
            // The last position is a separator's, whose entry is 0.
            Some(words) => Depths::ByPosition(
                BitWriter::from_words(words, (2 * self.len).saturating_sub(1)).into(),
            ),
            None => {
                Depths::ByNode(DirectCodes::in_two_passes([0].into_iter().chain(by_node.iter())))
            }
        };
        Shape { tree, depths, separators: self.separators }
    }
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
