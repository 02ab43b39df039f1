//! A balanced wavelet tree for large alphabets, stored level by level.
//!
//! Level 0 has the top two bits of each value. The values are then sorted stably by those bits, and
//! level 1 has their next two bits, and so on. A rank on one level gives the position on the next.

use tersa_store::{Persist, Sections, Source};

use crate::arch::Kernel;
use crate::iter::{Sequence, iterable};
use crate::{DigitVector, PackedInts, PackedIntsBuilder, dispatch, width_of};

/// Integers of w bits with access, rank and select, in 1.15 w bits each.
///
/// This is the wavelet matrix of Claude, Navarro and Ordóñez (2015) with four children per node.
/// For at most 512 symbols, [`WaveletTree`](crate::WaveletTree) is smaller and faster.
///
/// ```
/// let words = tersa_bits::WaveletMatrix::new(&[70_000, 12, 70_000, 5]);
/// assert_eq!(words.rank(70_000, 3), 2);
/// assert_eq!(words.select(5, 0), Some(3));
/// ```
#[derive(Debug, Clone)]
pub struct WaveletMatrix {
    /// There is at least one.
    levels: Vec<Level>,
}

#[derive(Debug, Clone)]
struct Level {
    digits: DigitVector,
    /// Where the values with each digit start on the next level.
    starts: [usize; 4],
}

impl Level {
    fn new(digits: DigitVector) -> Self {
        let smaller = |digit: u8| (0..digit).map(|smaller| digits.rank(smaller, usize::MAX));
        let starts = [0, 1, 2, 3].map(|digit| smaller(digit).fold(0, usize::wrapping_add));
        Self { digits, starts }
    }

    #[inline(always)]
    fn down(&self, kernel: impl Kernel, digit: u8, position: usize) -> usize {
        self.starts[usize::from(digit)].wrapping_add(self.digits.rank_with(kernel, digit, position))
    }
}

impl WaveletMatrix {
    /// Builds the levels of `values`, in O(n w) time.
    pub fn new(values: &[u64]) -> Self {
        Self::of_packed(PackedInts::new(values))
    }

    fn of_packed(mut values: PackedInts) -> Self {
        let mut levels = Vec::new();
        for place in (0..values.width().max(1).div_ceil(2) as usize).rev() {
            let digits = DigitVector::try_from_iter(values.iter().map(|value| digit(value, place)));
            let level = Level::new(digits.expect("digits have two bits"));

            // The next level has the values sorted stably by this digit, which it needs no more.
            let mut sorted = PackedIntsBuilder::new(values.len(), 2 * place as u32);
            let mut next_positions = level.starts;
            for value in &values {
                let position = &mut next_positions[usize::from(digit(value, place))];
                sorted.set(*position, value);
                *position += 1;
            }
            values = sorted.finish();
            levels.push(level);
        }
        Self { levels }
    }

    /// The number of values. O(1).
    pub fn len(&self) -> usize {
        self.levels[0].digits.len()
    }

    /// Whether there are no values. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value at `position`. Reads w / 2 cache lines.
    pub fn get(&self, mut position: usize) -> Option<u64> {
        dispatch!(|kernel| {
            let mut value = 0;
            for level in &self.levels {
                let digit = level.digits.get(position)?;
                value = value << 2 | u64::from(digit);
                position = level.down(kernel, digit, position);
            }
            Some(value)
        })
    }

    /// The number of times that `value` occurs before `position`. Reads w cache lines.
    pub fn rank(&self, value: u64, position: usize) -> usize {
        self.bottom(value, position).len()
    }

    /// The position of the `value` that has `rank` others before it. O(w lg n).
    pub fn select(&self, value: u64, rank: usize) -> Option<usize> {
        let bottom = self.bottom(value, self.len()).nth(rank)?;
        self.path(value).rev().try_fold(bottom, |position, (level, digit)| {
            level.digits.select(digit, position.checked_sub(level.starts[usize::from(digit)])?)
        })
    }

    /// Where the occurrences of `value` before `position` end up below the last level.
    fn bottom(&self, value: u64, position: usize) -> std::ops::Range<usize> {
        if width_of(value) as usize > 2 * self.levels.len() {
            return 0..0;
        }
        dispatch!(|kernel| {
            let mut range = 0..position;
            for (level, digit) in self.path(value) {
                range =
                    level.down(kernel, digit, range.start)..level.down(kernel, digit, range.end);
            }
            range
        })
    }

    fn path(&self, value: u64) -> impl DoubleEndedIterator<Item = (&Level, u8)> {
        self.levels.iter().zip((0..self.levels.len()).rev().map(move |place| digit(value, place)))
    }
}

impl Sequence for WaveletMatrix {
    type Item = u64;
    type Cursor = ();

    fn item(&self, position: usize) -> u64 {
        self.get(position).unwrap_or(0)
    }
}

iterable!(WaveletMatrix, u64, "The values in order, each at the cost of [`get`](Self::get).");

/// Beside the result, it holds two packed copies of the values.
impl FromIterator<u64> for WaveletMatrix {
    fn from_iter<I: IntoIterator<Item = u64>>(values: I) -> Self {
        Self::of_packed(values.into_iter().collect())
    }
}

fn digit(value: u64, place: usize) -> u8 {
    (value >> (2 * place)) as u8 & 3
}

impl Persist for WaveletMatrix {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.levels.len()]);
        for (number, level) in self.levels.iter().enumerate() {
            sections.part(&number.to_string(), &level.digits);
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [depth] = source.numbers("shape")?;
        source.require((1..=32).contains(&depth), "shape")?;
        let levels = (0..depth).map(|number| source.part(&number.to_string()).map(Level::new));
        Ok(Self { levels: levels.collect::<Result<_, _>>()? })
    }
}
