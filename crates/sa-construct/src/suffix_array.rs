//! A suffix array together with its text.

use std::sync::{Arc, OnceLock};

use tersa_store::{Array, Persist, Sections, Source};

use crate::offset::{Offset, scatter};
use crate::{Bwt, Error, Numbers, Sorter, Symbol, check, lcp, with_slice};

/// The positions of a text's suffixes, in the order of the suffixes. An index into it is a *row*.
///
/// It is saved with its text. So an array that has been opened borrows nothing:
///
/// ```
/// use tersa_sa_construct::{SuffixArray, store};
///
/// let bytes = store::to_bytes(&SuffixArray::new(b"banana"));
/// let suffixes: SuffixArray<'static, u8> = store::from_bytes(&bytes)?;
/// assert_eq!((suffixes.symbols(), suffixes.positions().get(0)), (&b"banana"[..], Some(5)));
/// # Ok::<(), store::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SuffixArray<'t, S> {
    text: Text<'t, S>,
    positions: Numbers,
}

#[derive(Debug, Clone)]
enum Text<'t, S> {
    Borrowed(&'t [S]),
    Stored {
        bytes: Array<u8>,
        /// The same bytes, once [`SuffixArray::text`] has lent them for good.
        leaked: Arc<OnceLock<&'static [u8]>>,
    },
}

impl<'t, S: Symbol> SuffixArray<'t, S> {
    /// Sorts the suffixes of `text` with the fastest algorithm, in O(n) time.
    pub fn new(text: &'t [S]) -> Self {
        Sorter::default().sort(text)
    }

    /// Adopts an array that was made elsewhere, if it is the suffix array of `text`. The check
    /// takes O(n) time and one more array.
    pub fn checked(text: &'t [S], positions: impl Into<Numbers>) -> Result<Self, Error> {
        let positions = positions.into();
        with_slice!(positions.slice(), |positions| check::check(text, positions))?;
        Ok(Self::trusted(text, positions))
    }

    pub(crate) fn trusted(text: &'t [S], positions: Numbers) -> Self {
        Self { text: Text::Borrowed(text), positions }
    }

    /// The text, for as long as the array is borrowed. O(1).
    pub fn symbols(&self) -> &[S] {
        match &self.text {
            Text::Borrowed(text) => text,
            Text::Stored { bytes, .. } => bytemuck::cast_slice(bytes),
        }
    }

    /// The text, with a lifetime that may outlast the array. O(1).
    ///
    /// If the array was opened from a file or from bytes, this keeps them in memory until the program
    /// ends. [`symbols`](Self::symbols) does not.
    pub fn text(&self) -> &'t [S] {
        match &self.text {
            Text::Borrowed(text) => text,
            Text::Stored { bytes, leaked } => {
                bytemuck::cast_slice(leaked.get_or_init(|| Box::leak(Box::new(bytes.clone()))))
            }
        }
    }

    /// The position of the suffix in each row. O(1).
    pub fn positions(&self) -> &Numbers {
        &self.positions
    }

    /// The position of the suffix in each row, without the text. O(1).
    pub fn into_positions(self) -> Numbers {
        self.positions
    }

    /// The row of the suffix at each position. O(n), on all threads.
    pub fn inverse(&self) -> Numbers {
        with_slice!(self.positions.slice(), |positions| inverse(positions).into())
    }

    /// For each row, the length of the longest common prefix with the row before; 0 for the first.
    /// O(n), on all threads, by way of the [permuted form](Self::permuted_lcp).
    ///
    /// ```
    /// let suffixes = tersa_sa_construct::SuffixArray::new(b"banana"); // a, ana, anana, banana, na, nana
    /// assert_eq!(suffixes.lcp().to_vec(), [0, 1, 3, 0, 0, 2]);
    /// ```
    pub fn lcp(&self) -> Numbers {
        with_slice!(self.positions.slice(), |positions| lcp::by_phi(self.symbols(), positions)
            .into())
    }

    /// The same lengths in the order of the text. O(n), on all threads, with no other array.
    pub fn permuted_lcp(&self) -> Numbers {
        with_slice!(self.positions.slice(), |positions| lcp::permuted(self.symbols(), positions)
            .into())
    }

    /// The [LCP array](Self::lcp) by the algorithm of Kasai and others as published: O(n) on one
    /// thread, and several times slower once the arrays outgrow the cache.
    pub fn kasai_lcp(&self) -> Numbers {
        with_slice!(self.positions.slice(), |positions| lcp::kasai(self.symbols(), positions)
            .into())
    }

    /// The Burrows–Wheeler transform. O(n), on all threads.
    ///
    /// ```
    /// let bwt = tersa_sa_construct::SuffixArray::new(b"banana").bwt();
    /// assert_eq!(bwt.symbols(), b"annbaa");
    /// ```
    pub fn bwt(&self) -> Bwt<S> {
        with_slice!(self.positions.slice(), |positions| Bwt::of(self.symbols(), positions))
    }
}

/// Compares the texts, which decide the positions, in linear time.
impl<S: Symbol> PartialEq for SuffixArray<'_, S> {
    fn eq(&self, other: &Self) -> bool {
        self.symbols() == other.symbols()
    }
}

impl<S: Symbol> Eq for SuffixArray<'_, S> {}

impl<S: Symbol> Persist for SuffixArray<'_, S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("symbol-bytes", &[size_of::<S>()]);
        sections.array("text", self.symbols());
        sections.part("positions", &self.positions);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let positions: Numbers = source.part("positions")?;
        source.require_width::<S>("symbol-bytes")?;
        let bytes = source.array_of_len("text", positions.len() * size_of::<S>())?;
        Ok(Self { text: Text::Stored { bytes, leaked: Arc::default() }, positions })
    }
}

/// The inverse of a permutation, on all threads.
pub fn inverse<O: Offset>(positions: &[O]) -> Vec<O> {
    scatter(positions.len(), |row| positions[row].index(), |row| row)
}
