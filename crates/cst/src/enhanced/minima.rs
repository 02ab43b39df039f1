//! The LCP array under a tree of its minima, with 64 children to a node.

use std::ops::Range;

use tersa_bits::memory::prefetch;
use tersa_sa_construct::{Numbers, with_slice};
use tersa_store::{Persist, Sections, Source};

const FANOUT: usize = 64;

/// Each query scans at most two nodes on each of the lg n / 6 levels, and usually a few entries.
#[derive(Debug)]
pub(crate) struct Minima {
    /// The LCP array first. Each further level has the minima of the one before it.
    levels: Vec<Numbers>,
}

impl Minima {
    pub(crate) fn new(lcp: Numbers) -> Self {
        let mut levels = vec![lcp];
        while let Some(below) = levels.last().filter(|level| level.len() > FANOUT) {
            levels.push(with_slice!(below.slice(), |entries| {
                let minima = entries.chunks(FANOUT).filter_map(|chunk| chunk.iter().copied().min());
                minima.collect::<Vec<_>>().into()
            }));
        }
        Self { levels }
    }

    /// The number of rows.
    pub(crate) fn len(&self) -> usize {
        self.levels[0].len()
    }

    /// The entry of `row`, which is 0 past the end.
    #[inline(always)]
    pub(crate) fn lcp(&self, row: usize) -> usize {
        self.entry(0, row)
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, row: usize) {
        with_slice!(self.levels[0].slice(), |entries| prefetch(entries, row));
    }

    /// The widest range around `rows` in which all suffixes share `depth` symbols. The depth is at least 1.
    pub(crate) fn widen(&self, rows: Range<usize>, depth: usize) -> Range<usize> {
        self.nearest_below(rows.start, depth, false)..self.nearest_below(rows.end, depth, true)
    }

    /// The LCP of the suffixes in two different rows: the least entry after the one, up to the other.
    pub(crate) fn shared(&self, one: usize, other: usize) -> usize {
        let mut range = one.min(other).saturating_add(1)..one.max(other).saturating_add(1);
        let mut least = usize::MAX;
        for level in &self.levels {
            // The nodes that the range covers wholly are left to the next level.
            let whole = range.start.div_ceil(FANOUT)..range.end / FANOUT;
            if whole.is_empty() || level.len() <= FANOUT {
                return least.min(least_in(level, range));
            }
            least = least.min(least_in(level, range.start..whole.start * FANOUT));
            least = least.min(least_in(level, whole.end * FANOUT..range.end));
            range = whole;
        }
        least
    }

    /// The nearest row from `row` on, forward or backward, whose entry is below `depth`. There is one,
    /// since the first row and the end count as 0.
    ///
    /// It scans to the edge of its node and goes on one level up, until it meets a low entry. Then it
    /// descends into that entry's node, and so on down to the rows.
    fn nearest_below(&self, row: usize, depth: usize, is_forward: bool) -> usize {
        let step = |index: usize| index.wrapping_add_signed(if is_forward { 1 } else { -1 });
        // A scan enters a node at this child.
        let first_child = if is_forward { 0 } else { FANOUT - 1 };
        let (mut level, mut index) = (0, row);
        while self.entry(level, index) >= depth {
            index = step(index);
            if index % FANOUT == first_child && level + 1 < self.levels.len() {
                (level, index) = (level + 1, index / FANOUT);
            }
        }
        while level > 0 {
            (level, index) = (level - 1, index.wrapping_mul(FANOUT) + first_child);
            while self.entry(level, index) >= depth {
                index = step(index);
            }
        }
        index.min(self.len())
    }

    #[inline(always)]
    fn entry(&self, level: usize, index: usize) -> usize {
        self.levels[level].get(index).unwrap_or(0) as usize
    }
}

fn least_in(level: &Numbers, range: Range<usize>) -> usize {
    with_slice!(level.slice(), |entries| {
        let least = entries.get(range).and_then(|entries| entries.iter().min());
        least.map_or(usize::MAX, |&least| least as usize)
    })
}

impl Persist for Minima {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        for (number, level) in self.levels.iter().enumerate() {
            sections.part(&format!("level-{number}"), level);
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let mut levels: Vec<Numbers> = vec![source.part("level-0")?];
        while let below = levels[levels.len() - 1].len()
            && below > FANOUT
        {
            let name = format!("level-{}", levels.len());
            let level: Numbers = source.part(&name)?;
            source.require(level.len() == below.div_ceil(FANOUT), &name)?;
            levels.push(level);
        }
        Ok(Self { levels })
    }
}
