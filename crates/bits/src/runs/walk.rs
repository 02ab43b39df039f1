//! [Walks](crate::walks) in a sequence of runs.

use std::ops::Range;

use super::{InPiece, Runs};
use crate::arch::Kernel;
use crate::search::partition_point;
use crate::walks::{DistinctSink, Walks};
use crate::wavelet_tree::{BlockTrees, Lines};

type Heads = BlockTrees<Lines>;

/// A wider range takes a walk for each end.
const MAX_SHARED_SPAN: usize = 512;

/// What a walk reads next. All levels of the heads are one stage, so that every walk takes three turns. Interleaved walks then stay in
/// step, and the processor predicts their stage.
#[derive(Debug, Clone, Copy)]
enum Stage<W> {
    Offsets,
    Heads(W),
    /// The start of the piece with this sorted position among the heads.
    SortedStart(usize),
    Over,
}

/// The ranks of one symbol at both ends of a range. At its end, the walk has the sorted positions in their place.
#[derive(Debug, Clone, Copy)]
pub struct RankWalk {
    symbol: usize,
    bounds: [usize; 2],
    /// The piece of the start.
    first: InPiece,
    /// Whether that piece has the symbol.
    is_match: bool,
    stage: Stage<<Heads as Walks>::Rank>,
}

/// A walk to the symbol at a position.
#[derive(Debug, Clone, Copy)]
pub struct AccessWalk {
    position: usize,
    found: InPiece,
    symbol: usize,
    stage: Stage<<Heads as Walks>::Access>,
    sorted: usize,
}

impl Walks for Runs {
    type Rank = RankWalk;
    type Access = AccessWalk;
    const TAKES_ONE_READ: bool = false;

    #[inline(always)]
    fn starts(&self) -> &[usize] {
        &self.starts
    }

    /// A narrow range of a repetitive text mostly lies in one piece. If it does not, the walk takes its second rank in one go.
    #[inline(always)]
    fn share_walk([start, end]: [usize; 2]) -> bool {
        end.wrapping_sub(start) <= MAX_SHARED_SPAN
    }

    #[inline(always)]
    fn begin_rank(&self, symbol: usize, bounds: [usize; 2]) -> RankWalk {
        self.buckets.prefetch(bounds[0] >> self.shift);
        let first = InPiece::default();
        RankWalk { symbol, bounds, first, is_match: false, stage: Stage::Offsets }
    }

    #[inline(always)]
    fn prepare_rank(&self, walk: &RankWalk) {
        if let Stage::Offsets = walk.stage {
            self.prefetch_offsets(walk.bounds[0]);
        }
    }

    #[inline(always)]
    fn advance_rank(&self, kernel: impl Kernel, walk: &mut RankWalk) -> bool {
        match &mut walk.stage {
            Stage::Offsets => {
                walk.first = self.find(kernel, walk.bounds[0]);
                walk.stage = Stage::Heads(self.begin_in_heads(walk.symbol, walk.first));
            }
            &mut Stage::Heads(in_heads) => {
                let [sorted, after] = self.heads.finish_rank(kernel, in_heads);
                self.prefetch_sorted_start(sorted);
                (walk.is_match, walk.stage) = (after > sorted, Stage::SortedStart(sorted));
            }
            &mut Stage::SortedStart(sorted) => {
                let [start, end] = walk.bounds;
                let (before, span) = (self.sorted_start(sorted), end.wrapping_sub(start));
                let [sorted_start, sorted_end] = match walk.is_match {
                    true => [0, span]
                        .map(|more| before.wrapping_add(walk.first.depth).wrapping_add(more)),
                    false => [before; 2],
                };
                let is_one_piece = span <= self.room(start, walk.first.piece);
                let sorted_end = if is_one_piece {
                    sorted_end
                } else {
                    self.sorted_at(kernel, walk.symbol, end)
                };
                (walk.bounds, walk.stage) = ([sorted_start, sorted_end], Stage::Over);
                return true;
            }
            Stage::Over => return true,
        }
        false
    }

    #[inline(always)]
    fn end_rank(&self, walk: &RankWalk) -> [usize; 2] {
        walk.bounds
    }

    #[inline(always)]
    fn begin_access(&self, position: usize) -> AccessWalk {
        self.buckets.prefetch(position >> self.shift);
        AccessWalk {
            position,
            found: InPiece::default(),
            symbol: 0,
            stage: Stage::Offsets,
            sorted: 0,
        }
    }

    #[inline(always)]
    fn prepare_access(&self, walk: &AccessWalk) {
        if let Stage::Offsets = walk.stage {
            self.prefetch_offsets(walk.position);
        }
    }

    #[inline(always)]
    fn advance_access(&self, kernel: impl Kernel, walk: &mut AccessWalk) -> bool {
        match &mut walk.stage {
            Stage::Offsets => {
                walk.found = self.find(kernel, walk.position);
                walk.stage = Stage::Heads(self.heads.begin_access(walk.found.piece));
            }
            &mut Stage::Heads(in_heads) => {
                let (symbol, sorted) = self.heads.finish_access(kernel, in_heads);
                self.prefetch_sorted_start(sorted);
                (walk.symbol, walk.stage) = (symbol, Stage::SortedStart(sorted));
            }
            &mut Stage::SortedStart(sorted) => {
                walk.sorted = self.sorted_start(sorted).wrapping_add(walk.found.depth);
                walk.stage = Stage::Over;
                return true;
            }
            Stage::Over => return true,
        }
        false
    }

    #[inline(always)]
    fn end_access(&self, walk: &AccessWalk) -> (usize, usize) {
        (walk.symbol, walk.sorted)
    }

    fn range_holding(&self, symbol: usize, sorted: usize) -> Range<usize> {
        let firsts = self.heads.starts();
        let pieces = firsts[symbol] + 1..firsts[symbol + 1];
        let sorted_piece = partition_point(pieces, |at| self.sorted_start(at) <= sorted) - 1;
        let piece = self.heads.select(symbol, sorted_piece - firsts[symbol]).unwrap_or(0);
        let depth = sorted.wrapping_sub(self.sorted_start(sorted_piece));
        let position = self.start_of(piece).wrapping_add(depth).min(self.count());
        position..position + 1
    }

    #[inline(always)]
    fn distinct_many(
        &self,
        kernel: impl Kernel,
        ranges: &[[usize; 2]],
        sink: &mut impl DistinctSink,
    ) {
        let (mut pieces, mut ends) = (Vec::new(), Vec::new());
        for &[start, end] in ranges {
            let found = [self.find(kernel, start), self.find(kernel, end.saturating_sub(1))];
            pieces.push(if start < end { [found[0].piece, found[1].piece + 1] } else { [0; 2] });
            ends.push(found.map(|InPiece { piece, depth }| {
                (self.heads.finish_access(kernel, self.heads.begin_access(piece)).1, depth)
            }));
        }
        self.heads.distinct_many(kernel, &pieces, &mut Expander { runs: self, ends: &ends, sink });
    }
}

impl Runs {
    /// Whether the position of a finished `walk` is the first of its run, and whether it is the last.
    #[inline(always)]
    pub fn starts_and_ends_run(&self, walk: &AccessWalk) -> [bool; 2] {
        // Only at the start of a bucket may a piece go on with the run of the one before.
        let starts_run =
            |position: usize| self.offset_of(position) != 0 || self.differs_from_previous(position);
        let ends_piece = self.room(walk.position, walk.found.piece) == 1;
        [
            walk.found.depth == 0 && starts_run(walk.position),
            ends_piece && starts_run(walk.position + 1),
        ]
    }

    /// The number of positions from `position` to the end of its `piece`.
    #[inline(always)]
    fn room(&self, position: usize, piece: usize) -> usize {
        let end = match self.offset(piece.wrapping_add(1)) {
            0 => 1 << self.shift,
            offset => usize::from(offset),
        };
        let room = end.saturating_sub(self.offset_of(position).into());
        room.min(self.count().saturating_sub(position))
    }

    /// Begins the ranks of `symbol` among the heads, before and after a piece. They differ if it is that piece's.
    #[inline(always)]
    fn begin_in_heads(&self, symbol: usize, found: InPiece) -> <Heads as Walks>::Rank {
        self.heads.begin_rank(symbol, [found.piece, found.piece + 1])
    }

    /// The sorted position of `symbol` at `position`, without a prefetch.
    #[inline(always)]
    fn sorted_at(&self, kernel: impl Kernel, symbol: usize, position: usize) -> usize {
        let found = self.find(kernel, position);
        let [sorted, after] = self.heads.finish_rank(kernel, self.begin_in_heads(symbol, found));
        self.sorted_start(sorted).wrapping_add(if after > sorted { found.depth } else { 0 })
    }
}

/// Turns the sorted pieces of each symbol in a range into its sorted positions.
struct Expander<'a, S> {
    runs: &'a Runs,
    /// For the first and the last position of each range, the sorted position of its piece and its depth there.
    ends: &'a [[(usize, usize); 2]],
    sink: &'a mut S,
}

impl<S: DistinctSink> DistinctSink for Expander<'_, S> {
    #[inline(always)]
    fn put(&mut self, range: usize, symbol: usize, [first, after]: [usize; 2]) {
        let [(first_piece, first_depth), (last_piece, last_depth)] = self.ends[range];
        let skipped = if first == first_piece { first_depth } else { 0 };
        let end = match after.wrapping_sub(1) == last_piece {
            true => self.runs.sorted_start(last_piece).wrapping_add(last_depth + 1),
            false => self.runs.sorted_start(after),
        };
        let start = self.runs.sorted_start(first).wrapping_add(skipped);
        self.sink.put(range, symbol, [start, end].map(|bound| bound.min(self.runs.count())));
    }
}
