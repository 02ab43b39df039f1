//! The trait of everything that can be stored.

use crate::{Error, Sections, Source};

/// A structure that can be [saved](crate::save) and [opened](crate::open).
///
/// Implement it to keep several structures, or arrays of your own, in one file:
///
/// ```
/// use tersa_bits::store::{self, Error, Persist, Sections, Source};
/// use tersa_bits::{EliasFano, PackedInts};
///
/// struct Postings {
///     documents: EliasFano,
///     counts: PackedInts,
/// }
///
/// impl Persist for Postings {
///     fn save<'a>(&'a self, sections: &mut Sections<'a>) {
///         sections.part("documents", &self.documents);
///         sections.part("counts", &self.counts);
///     }
///
///     fn load(source: &Source) -> Result<Self, Error> {
///         Ok(Self { documents: source.part("documents")?, counts: source.part("counts")? })
///     }
/// }
///
/// let postings = Postings { documents: EliasFano::new(&[4, 90])?, counts: PackedInts::new(&[1, 7]) };
/// let copy: Postings = store::from_bytes(&store::to_bytes(&postings))?;
/// assert_eq!((copy.documents.get(1), copy.counts.get(1)), (Some(90), Some(7)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Persist: Sized {
    /// Adds the arrays of the structure to `sections`, each under a name. It borrows them, and
    /// should take O(1) time for each.
    fn save<'a>(&'a self, sections: &mut Sections<'a>);

    /// Puts the structure together from the arrays that [`save`](Self::save) named. It should take
    /// O(1) time for each.
    ///
    /// Large arrays have not been checked, and may hold anything. The result may then give wrong
    /// answers, but it must not panic or hang.
    fn load(source: &Source) -> Result<Self, Error>;

    /// The bytes that the structure's arrays take. Costs O(1) per array.
    fn size_in_bytes(&self) -> u64 {
        Sections::of(self).sizes().map(|(_, bytes)| bytes).sum()
    }
}
