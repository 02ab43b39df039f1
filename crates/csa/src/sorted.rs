//! A text together with its whole suffix array.

use tersa_bits::memory::prefetch_far;
use tersa_sa_construct::internal::{Letter, permuted_lcp_before_zeros};
use tersa_sa_construct::{Numbers, SuffixArray, Symbol, with_slice};
use tersa_store::{Array, Persist, Sections, Source};

use crate::alphabet::{Alphabet, SEPARATOR};
use crate::input::{Input, Suffixes};
use crate::text::{Letters, with_letters};
use crate::{Csa, Error, Kind, Options, Text, sorting};

/// A text and its suffix array, so that one sort serves an index and whatever is built beside it.
#[derive(Debug)]
pub struct Sorted<S: Symbol> {
    options: Options,
    alphabet: Alphabet<S>,
    letters: Letters,
    separators: Array<usize>,
    positions: Numbers,
    /// Whether the arrays come from a file, and so may hold anything.
    is_stored: bool,
}

impl<S: Symbol> Sorted<S> {
    /// Sorts the suffixes of `text`.
    pub fn new(text: Text<S>, options: &Options) -> Result<Self, Error> {
        let (sorter, separators) = (options.checked_sorter()?, text.separators().to_vec().into());
        let alphabet = Alphabet::of(text.symbols(), text.separators().len());
        let letters = text.into_letters(&alphabet);
        let positions = sorting::sort(&letters, &sorter);
        let options = options.clone();
        Ok(Self { options, alphabet, letters, separators, positions, is_stored: false })
    }

    /// An index of the text, without sorting again.
    pub fn index<C: Csa<Symbol = S>>(&self) -> C {
        let largest = self.alphabet.symbols().len();
        let mended =
            if self.is_stored { mended(&self.letters, &self.positions, largest) } else { None };
        let suffixes = match &mended {
            Some((letters, positions)) => Suffixes::Sorted(letters, positions),
            None => Suffixes::Sorted(&self.letters, &self.positions),
        };
        C::build(Input { alphabet: self.alphabet.clone(), suffixes }, &self.options)
    }

    /// The suffix array.
    #[inline(always)]
    pub fn positions(&self) -> &Numbers {
        &self.positions
    }

    /// The suffix array, with the rest freed.
    pub fn into_positions(self) -> Numbers {
        self.positions
    }

    /// The letters, the positions of the separators, and the suffix array.
    pub(crate) fn into_parts(self) -> (Letters, Array<usize>, Numbers) {
        (self.letters, self.separators, self.positions)
    }

    /// The positions of the separators.
    #[inline(always)]
    pub fn separators(&self) -> &[usize] {
        &self.separators
    }

    /// The letter at `position`: the rank of its symbol from 1, or 0 for a separator or outside.
    #[inline(always)]
    pub fn letter(&self, position: usize) -> usize {
        with_letters!(&self.letters, |letters| letters.get(position).map_or(0, |one| one.index()))
    }

    /// Starts to fetch the letter at `position`.
    #[inline(always)]
    pub fn prefetch_letter(&self, position: usize) {
        with_letters!(&self.letters, |letters| prefetch_far(letters, position));
    }

    /// The letter of `symbol`, if it occurs.
    #[inline(always)]
    pub fn letter_of(&self, symbol: S) -> Option<usize> {
        Some(self.alphabet.code(symbol)? - SEPARATOR)
    }

    /// The symbol at `position`, unless there is a separator.
    pub fn symbol(&self, position: usize) -> Option<S> {
        self.alphabet.symbol(self.letter(position) + SEPARATOR)
    }

    /// The LCP array in the order of the text. No common prefix includes a separator.
    pub fn permuted_lcp(&self) -> Numbers {
        permuted_lcp(&self.letters, &self.positions)
    }
}

fn permuted_lcp(letters: &Letters, positions: &Numbers) -> Numbers {
    with_letters!(letters, |letters| with_slice!(positions.slice(), |positions| {
        permuted_lcp_before_zeros(letters, positions).into()
    }))
}

/// The builders of indexes trust their input, so stored arrays are checked first. If they are damaged,
/// this gives a text like theirs that an index can be built from, and its suffix array.
fn mended(letters: &Letters, positions: &Numbers, largest: usize) -> Option<(Letters, Numbers)> {
    with_letters!(letters, |letters| {
        let is_sound = letters.iter().all(|letter| letter.index() <= largest)
            && letters.last().is_none_or(|last| last.index() == 0)
            && SuffixArray::checked(letters, positions.clone()).is_ok();
        if is_sound {
            return None;
        }
        let mut mended: Vec<u32> =
            letters.iter().map(|one| one.index().min(largest) as u32).collect();
        if let Some(last) = mended.last_mut() {
            *last = 0;
        }
        let positions = SuffixArray::new(&mended).into_positions();
        Some((Letters::U32(mended.into()), positions))
    })
}

impl<S: Symbol> Persist for Sorted<S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        let Options { kind, sample, epsilon, .. } = self.options;
        kind.save(sections);
        sections.numbers("options", &[sample as usize, epsilon.to_bits() as usize]);
        sections.part("alphabet", &self.alphabet);
        with_letters!(&self.letters, |letters| sections.array("letters", letters));
        sections.array("separators", &self.separators);
        sections.part("positions", &self.positions);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [sample, epsilon] = source.numbers("options")?;
        let (sample, epsilon) = (sample.try_into().unwrap_or(0), f64::from_bits(epsilon as u64));
        let options = Options::new().kind(Kind::load(source)?).sample(sample).epsilon(epsilon);
        source.require(options.check().is_ok(), "options")?;

        let alphabet: Alphabet<S> = source.part("alphabet")?;
        let positions: Numbers = source.part("positions")?;
        let letters = match Letters::width_for(&alphabet) {
            1 => Letters::U8(source.array_of_len("letters", positions.len())?),
            2 => Letters::U16(source.array_of_len("letters", positions.len())?),
            _ => Letters::U32(source.array_of_len("letters", positions.len())?),
        };
        let separators: Array<usize> = source.array("separators")?;
        source
            .require(separators.last().copied() == positions.len().checked_sub(1), "separators")?;
        Ok(Self { options, alphabet, letters, separators, positions, is_stored: true })
    }
}
