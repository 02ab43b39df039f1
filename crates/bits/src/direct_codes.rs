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

use tersa_store::{Persist, Sections, Source};

use crate::iter::{Sequence, iterable};
use crate::ranked_bits::RankedBits;
use crate::{BitWriter, PackedInts, PackedIntsBuilder, dispatch, varint, width_of};

const MAX_LAYERS: usize = 4;
/// What a flag takes with its directories, in bits.
const FLAG_COST: f64 = 1.04;
/// A value that reaches one more layer waits for memory once more. That counts as so many bits.
const WAIT_COST: f64 = 8.0;

/// Integers in directly addressable codes (Brisaboa, Ladra and Navarro, 2013), for values that are
/// mostly small and sometimes large.
///
/// There are at most four layers. Their widths minimize the size plus a penalty of one byte for each
/// value that goes on to a further layer, since reading such a value takes another cache miss.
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
        Self::in_two_passes(values.iter().copied())
    }

    /// Encodes `values` in linear time. It reads them twice, and so needs no buffer as `collect` does.
    #[doc(hidden)]
    pub fn in_two_passes(values: impl Iterator<Item = u64> + Clone) -> Self {
        // `longer[b]` counts the values that have more than b bits. A zero has one bit.
        let mut longer = [0; 65];
        for value in values.clone() {
            longer[width_of(value).saturating_sub(1) as usize] += 1;
        }
        for bits in (0..64).rev() {
            longer[bits] += longer[bits + 1];
        }

        let mut layers = LayerBuilder::all(&longer);
        for mut value in values {
            for layer in &mut layers {
                layer.chunks.set(layer.flags.position(), value);
                value = value.unbounded_shr(layer.width);
                layer.flags.put(u64::from(value != 0), 1);
                if value == 0 {
                    break;
                }
            }
        }
        Self::of_layers(layers)
    }

    fn of_layers(layers: Vec<LayerBuilder>) -> Self {
        let mut codes = Self { layers: Vec::new(), flags: Vec::new() };
        let last = layers.len() - 1;
        for (number, layer) in layers.into_iter().enumerate() {
            codes.layers.push(layer.chunks.finish());
            if number < last {
                codes.flags.push(RankedBits::new(layer.flags));
            }
        }
        codes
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

    /// Like [`get`](Self::get) for hot loops: it is always inlined, and does not check `position`.
    /// Beyond the end it returns an arbitrary integer.
    #[doc(hidden)]
    #[inline(always)]
    pub fn at(&self, position: usize) -> u64 {
        self.join(
            position,
            #[inline(always)]
            |layer, place| self.flags[layer].rank(place),
        )
    }

    /// Starts to fetch the first layer of the integer at `position`. Any position is harmless.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        if let Some(chunks) = self.layers.first() {
            chunks.prefetch(position);
        }
        if let Some(flags) = self.flags.first() {
            flags.prefetch(position);
        }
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

impl Sequence for DirectCodes {
    type Item = u64;
    /// The next place in each layer after the first, which spares all ranks.
    type Cursor = [usize; MAX_LAYERS];

    fn item(&self, position: usize) -> u64 {
        self.get(position).unwrap_or(0)
    }

    #[inline]
    fn next_item(&self, position: usize, next: &mut Self::Cursor) -> u64 {
        self.join(position, |layer, _| {
            next[layer] += 1;
            next[layer] - 1
        })
    }
}

iterable!(DirectCodes, u64, "The integers in order, in O(1) time each and without any rank.");

/// Until the last value is known, the values wait in a buffer of one byte for every 7 of their bits.
impl FromIterator<u64> for DirectCodes {
    fn from_iter<I: IntoIterator<Item = u64>>(values: I) -> Self {
        Self::in_two_passes(varint::Buffer::from_iter(values).iter())
    }
}

struct LayerBuilder {
    width: u32,
    chunks: PackedIntsBuilder,
    flags: BitWriter,
}

impl LayerBuilder {
    /// The best layers for values of which `longer[b]` have more than b bits.
    fn all(longer: &[usize; 65]) -> Vec<Self> {
        let (_, cuts) = best_cuts(longer, 0, MAX_LAYERS);
        let layer = |cut: &[usize]| {
            let width = (cut[1] - cut[0]) as u32;
            let chunks = PackedIntsBuilder::new(longer[cut[0]], width);
            Self { width, chunks, flags: BitWriter::new() }
        };
        cuts.windows(2).map(layer).collect()
    }
}

/// The cheapest way to cut the bits from `start` up into at most so many `layers`. Returns its cost,
/// and the bit at which each layer starts and the last one ends.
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
