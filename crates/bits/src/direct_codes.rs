//! Integers of varying length, each of which can be read without the ones before it.
//!
//! The first layer has the low bits of every value, and a flag that says whether it goes on. The
//! rank of that flag is the value's place in the next layer.
//!
//! ```text
//! values    1    13    2    6
//! layer 0   01   01    10   10
//! goes on        x          x
//! layer 1        11         01
//! ```

use tersa_store::Persist;
use tersa_store::internal::{Sections, Source};

use crate::bit_stream::BitWriter;
use crate::packed_ints::{PackedIntsBuilder, width_of};
use crate::ranked_bits::RankedBits;
use crate::{PackedInts, dispatch};

const MAX_LAYERS: usize = 4;
/// What a flag takes with its directories, in bits.
const FLAG_COST: f64 = 1.04;
/// The bits that it is worth to spare a value one more layer.
const WAIT_COST: f64 = 8.0;

/// Integers in directly addressable codes (Brisaboa, Ladra and Navarro, 2013), for values that are
/// mostly small and sometimes large.
///
/// The widths of the layers, at most four, are those that make it smallest, if a wait for a further
/// layer counts as a byte.
///
/// ```
/// let lengths = tersa_bits::DirectCodes::new(&[1, 13, 2, 1 << 40]);
/// assert_eq!(lengths.get(3), Some(1 << 40));
/// ```
#[derive(Debug, Clone)]
pub struct DirectCodes {
    layers: Vec<PackedInts>,
    /// For each layer but the last, which values go on.
    flags: Vec<RankedBits>,
}

impl DirectCodes {
    /// Encodes `values`, in linear time.
    pub fn new(values: &[u64]) -> Self {
        Self::of(values.iter().copied())
    }

    /// Encodes `values`, which it reads twice.
    #[doc(hidden)]
    pub fn of(values: impl Iterator<Item = u64> + Clone) -> Self {
        // How many values have more than so many bits. All values are in the first layer.
        let mut longer = [0; 65];
        values.clone().for_each(|value| longer[width_of(value).saturating_sub(1) as usize] += 1);
        (0..64).rev().for_each(|bits| longer[bits] += longer[bits + 1]);

        let (_, cuts) = best_cuts(&longer, 0, MAX_LAYERS);
        let mut layers: Vec<(PackedIntsBuilder, u32, BitWriter)> = (cuts.windows(2))
            .map(|cut| (longer[cut[0]], (cut[1] - cut[0]) as u32))
            .map(|(len, width)| (PackedIntsBuilder::new(len, width), width, BitWriter::default()))
            .collect();
        for mut value in values {
            for (chunks, width, flags) in &mut layers {
                chunks.set(flags.position(), value);
                value = value.unbounded_shr(*width);
                flags.put(u64::from(value != 0), 1);
                if value == 0 {
                    break;
                }
            }
        }
        let (layers, mut flags): (Vec<_>, Vec<_>) =
            layers.into_iter().map(|(chunks, _, flags)| (chunks.finish(), flags)).unzip();
        flags.pop();
        Self { layers, flags: flags.into_iter().map(RankedBits::new).collect() }
    }

    /// The number of integers. O(1).
    pub fn len(&self) -> usize {
        self.layers[0].len()
    }

    /// Whether there are no integers. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The integer at `position`. One wait for memory in each layer that it reaches.
    #[inline]
    pub fn get(&self, position: usize) -> Option<u64> {
        (position < self.len()).then(|| dispatch!(|_| self.at(position)))
    }

    /// The integers in order, in O(1) time each and without any rank.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = u64> + Clone {
        let mut next = [0; MAX_LAYERS];
        (0..self.len()).map(move |position| {
            self.join(position, |layer, _| {
                next[layer] += 1;
                next[layer] - 1
            })
        })
    }

    /// The integer at `position`, or any integer if there is none.
    #[doc(hidden)]
    #[inline(always)]
    pub fn at(&self, position: usize) -> u64 {
        self.join(
            position,
            #[inline(always)]
            |layer, place| self.flags[layer].rank(place),
        )
    }

    /// Starts to fetch the first layer of the integer at `position`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        self.layers[0].prefetch(position);
        self.flags.iter().take(1).for_each(|flags| flags.prefetch(position));
    }

    /// Gathers a value. `descend` turns its place in a layer into that in the next.
    #[inline(always)]
    fn join(&self, mut place: usize, mut descend: impl FnMut(usize, usize) -> usize) -> u64 {
        let (mut value, mut shift) = (0, 0);
        for (layer, chunks) in self.layers.iter().enumerate() {
            value |= (chunks.at(place) as u64).unbounded_shl(shift);
            if !self.flags.get(layer).is_some_and(|flags| flags.get(place)) {
                break;
            }
            (place, shift) = (descend(layer, place), shift + chunks.width());
        }
        value
    }
}

/// The least size of the bits from `start` up in at most so many `layers`, and where these start and
/// end.
fn best_cuts(longer: &[usize; 65], start: usize, layers: usize) -> (f64, Vec<usize>) {
    let end = (start + 1..64).find(|&bits| longer[bits] == 0).unwrap_or(64);
    let len = longer[start] as f64;
    let mut best = (len * (end - start) as f64, vec![start, end]);
    for cut in (start + 1..end).filter(|_| layers > 1) {
        let (rest, cuts) = best_cuts(longer, cut, layers - 1);
        let size = len * ((cut - start) as f64 + FLAG_COST) + WAIT_COST * longer[cut] as f64 + rest;
        if size < best.0 {
            best = (size, [vec![start], cuts].concat());
        }
    }
    best
}

impl Persist for DirectCodes {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.layers.len()]);
        for (layer, chunks) in self.layers.iter().enumerate() {
            sections.part(&format!("layer-{layer}"), chunks);
        }
        for (layer, flags) in self.flags.iter().enumerate() {
            sections.part(&format!("flags-{layer}"), flags);
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [count] = source.numbers("shape")?;
        source.require((1..=MAX_LAYERS).contains(&count), "shape")?;
        let layers = (0..count).map(|layer| source.part(&format!("layer-{layer}")));
        let flags = (0..count - 1).map(|layer| source.part(&format!("flags-{layer}")));
        let codes = Self {
            layers: layers.collect::<Result<_, _>>()?,
            flags: flags.collect::<Result<_, _>>()?,
        };
        source.require(codes.layers[0].width() > 0, "layer-0")?;
        Ok(codes)
    }
}
