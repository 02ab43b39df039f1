//! The structures over the links from each row to the previous row of its document.
//!
//! For the documents `ab` and `bb`:
//!
//! ```text
//! suffix      #   #   ab#  b#  b#  bb#
//! document    1   0   0    1   0   1
//! link        -   -   1    0   2   3
//! ```
//!
//! Among the rows of a pattern, a document's first row is the one whose link leads out of them, which is
//! what listing looks for. Every other row has a link that stays inside, which is what counting counts.

use tersa_bits::internal::Phase;
use tersa_bits::{BitWriter, PackedInts, RangeMinimum, SmallBitVector, parallel, width_of};
use tersa_csa::Symbol;
use tersa_csa::internal::Sorted;
use tersa_sa_construct::internal::Letter;
use tersa_sa_construct::{with_slice, with_vec};
use tersa_store::{Persist, Sections, Source};

/// What listing and counting need beyond a suffix array.
#[derive(Debug, Clone)]
pub struct Links {
    /// Over the links.
    pub(crate) minima: RangeMinimum,
    /// What counts documents (Sadakane, "Succinct data structures for flexible text retrieval systems",
    /// 2007). Each link is *charged* to the row between its ends at which the LCP is least. A pattern's
    /// rows hold both ends of the link exactly if they hold that row and the one before it. So the
    /// documents are the rows less the charges after the first. Each row is a zero for each of its
    /// charges, and a one.
    pub(crate) charges: SmallBitVector,
    /// The document of each row, in the fast form.
    pub(crate) documents: Option<PackedInts>,
}

impl Links {
    /// Builds them in O(n lg n) time at worst, and with one more array of the suffix array's size.
    pub fn new<S: Symbol>(sorted: &Sorted<S>, stores_documents: bool) -> Self {
        let _phase = Phase::estimated("Linking documents", sorted.positions().len() as u64, 70);
        let (finder, count) = (Finder::new(sorted.separators()), sorted.separators().len());
        let documents = with_slice!(sorted.positions().slice(), |positions| {
            PackedInts::par_with_width(positions, width_of(count as u64).max(1), |at| {
                finder.document(at.index()) as u64
            })
        });
        let lcp = sorted.positions().clone().look_up_in(&sorted.permuted_lcp());
        let (minima, charges) = parallel::join(
            || RangeMinimum::new(links(&documents, count)),
            || with_vec!(lcp, |lcp| charges(lcp, links(&documents, count))),
        );
        Self { minima, charges, documents: stores_documents.then_some(documents) }
    }
}

/// For each row, one more than the previous row of its document, or 0.
fn links(documents: &PackedInts, count: usize) -> impl Iterator<Item = usize> {
    let mut ends = vec![0; count];
    (1..)
        .zip(documents.iter())
        .map(move |(end, document)| std::mem::replace(&mut ends[document as usize], end))
}

fn charges<O: Letter>(mut entries: Vec<O>, links: impl Iterator<Item = usize>) -> SmallBitVector {
    // `entries` starts as the LCP array. Once a row has been passed, its entry counts its charges.
    // `lows` is a stack of the rows whose LCP is less than all later ones so far, each with that LCP.
    let mut lows: Vec<(usize, O)> = Vec::new();
    for (row, link) in links.enumerate() {
        let lcp = std::mem::replace(&mut entries[row], O::zeroed());
        while lows.pop_if(|low| low.1 >= lcp).is_some() {}
        lows.push((row, lcp));
        if link > 0 {
            let (least, _) = lows[lows.partition_point(|low| low.0 < link)];
            entries[least] = O::from_index(entries[least].index() + 1);
        }
    }
    let mut bits = BitWriter::default();
    for count in entries {
        bits.put_unary(count.index());
    }
    bits.into()
}

/// From positions to documents, by a table of about two entries for each.
struct Finder<'a> {
    separators: &'a [usize],
    shift: u32,
    /// The document at each multiple of 2^`shift`.
    firsts: Vec<usize>,
}

impl<'a> Finder<'a> {
    fn new(separators: &'a [usize]) -> Self {
        let last = separators.last().copied().unwrap_or(0);
        let shift = (last / separators.len().max(1)).max(1).ilog2();
        let first = |slot: usize| separators.partition_point(|&end| end < slot << shift);
        Self { separators, shift, firsts: (0..(last >> shift) + 2).map(first).collect() }
    }

    #[inline]
    fn document(&self, position: usize) -> usize {
        let [first, last] = [0, 1].map(|next| self.firsts[(position >> self.shift) + next]);
        first + self.separators[first..last].partition_point(|&end| end < position)
    }
}

impl Persist for Links {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("minima", &self.minima);
        sections.part("charges", &self.charges);
        if let Some(documents) = &self.documents {
            sections.part("documents", documents);
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let documents =
            source.has("documents/shape").then(|| source.part("documents")).transpose()?;
        Ok(Self { minima: source.part("minima")?, charges: source.part("charges")?, documents })
    }
}
