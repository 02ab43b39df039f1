//! Interleaving the rows of a part with those of the rest.
//!
//! The suffix in row i of the part goes to the row i + its rank. So a binary search finds the rows of both lists that any range of
//! the result takes, and such *spans* are filled side by side.

use std::ops::Range;

use tersa_bits::internal::{Runs, RunsBuilder, Scan, Walks, thread_count};
use tersa_bits::memory::{LOOKAHEAD, prefetch_far, release};
use tersa_bits::{parallel, partition_point};
use tersa_sa_construct::internal::Offset;

use super::Part;
use super::part::row_of;
use super::positions::Positions;
use super::rank_codes::RankCodes;
use crate::TASK_LEN;
use crate::alphabet::TERMINATOR;

/// So many spans for each thread are filled, and then handed on together.
const SPANS_PER_THREAD: usize = 12;
const MAX_SPANS: usize = 64;
/// The spans of one thread hold at most one row in so many, which keeps the buffers of a short text small.
const BUFFER_RATIO: usize = 48;

/// What takes the codes of some rows, and their positions.
pub(super) type Consumer<'a, P> = &'a mut dyn FnMut(&[u16], Vec<<P as Positions>::Piece>);

/// The suffixes from some position on: the BWT of that end of the text, and their positions.
pub(super) struct Rest<B, P> {
    pub(super) bwt: B,
    pub(super) positions: P,
    /// The row of the longest. Its code is that of the last separator, as on a ring.
    pub(super) first_row: usize,
}

impl<B: Scan, P: Positions> Rest<B, P> {
    pub(super) fn empty(bwt: B, positions: P) -> Self {
        Self { bwt, positions, first_row: 0 }
    }

    /// The memory that it takes while another is made from it.
    pub(super) fn size_in_bytes(&self) -> u64 {
        self.bwt.bytes_to_rebuild() + self.positions.size_in_bytes()
    }
}

/// A sorted part, the rest after it, and the `ranks` of the one in the other.
pub(super) struct Interleaving<B, O, P> {
    pub(super) rest: Rest<B, P>,
    pub(super) part: Part,
    pub(super) ranks: Vec<O>,
    pub(super) rank_codes: RankCodes,
}

/// Rows of the rest and rows of the part that make up consecutive rows of the result.
#[derive(Debug, Clone, Default)]
pub(super) struct Span {
    pub(super) old: Range<usize>,
    pub(super) new: Range<usize>,
}

/// The suffixes of the part in a span, in order.
pub(super) struct Newcomers<'a> {
    pub(super) span: &'a Span,
    pub(super) ranks: Vec<usize>,
    /// The code before each.
    codes: Vec<u16>,
    /// Their offsets from the `start` of the part.
    pub(super) offsets: &'a [u32],
    pub(super) start: usize,
    /// The row of the part's first suffix in the result, if that is among them.
    first_row: Option<usize>,
}

impl Newcomers<'_> {
    /// The row in the result of the one with this `number`.
    #[inline(always)]
    pub(super) fn row(&self, number: usize) -> usize {
        self.ranks[number] + self.span.new.start + number
    }

    /// Fills `items` with the item of each row: `new` gives those of the newcomers, and `old` has the others.
    #[inline(always)]
    pub(super) fn interleave<T: Copy>(
        &self,
        items: &mut [T],
        old: &[T],
        new: impl Iterator<Item = T>,
    ) {
        const CHUNK_LEN: usize = 16;
        let (mut items, mut old, mut last_rank) = (items, old, self.span.old.start);
        for (&rank, item) in self.ranks.iter().zip(new) {
            // The processor cannot predict how many old items come first. So a fixed number is copied, and the excess overwritten.
            let gap = rank - std::mem::replace(&mut last_rank, rank);
            match (items.first_chunk_mut::<CHUNK_LEN>(), old.first_chunk()) {
                (Some(chunk), Some(&old_chunk)) if gap <= CHUNK_LEN => *chunk = old_chunk,
                _ if gap == 0 => {}
                _ => items[..gap].copy_from_slice(&old[..gap]),
            }
            items[gap] = item;
            (items, old) = (&mut items[gap + 1..], &old[gap..]);
        }
        items.copy_from_slice(old);
    }
}

impl<B: Scan, O: Offset, P: Positions> Interleaving<B, O, P> {
    /// The number of rows in the result.
    pub(super) fn len(&self) -> usize {
        self.rest.bwt.symbol_count() + self.part.len
    }

    /// Hands the BWT of the result to `consume` in blocks, in order, each with the positions of its rows. It frees what it has read,
    /// and returns the row of the first position.
    pub(super) fn stream(mut self, consume: Consumer<'_, P>) -> usize {
        let (len, block_len) = (self.len(), self.spans_at_a_time() * TASK_LEN);
        let (mut codes, mut span, mut first_row) = (Vec::new(), Span::default(), 0);
        for start in (0..len).step_by(block_len) {
            codes.resize(block_len.min(len - start), 0);
            let mut tasks = Vec::new();
            for codes in codes.chunks_mut(TASK_LEN) {
                span = self.span_after(&span, codes.len());
                tasks.push((span.clone(), codes));
            }
            let filled = parallel::map(tasks, |(span, codes)| {
                let newcomers = self.newcomers(&span);
                self.fill(&newcomers, codes);
                (self.rest.positions.merged(&newcomers), newcomers.first_row)
            });
            first_row = filled.iter().find_map(|span| span.1).unwrap_or(first_row);
            self.rest.bwt.release_before(span.old.end);
            self.release_positions(&span);
            consume(&codes, filled.into_iter().map(|span| span.0).collect());
        }
        first_row
    }

    /// The result as the next rest. `extend` adds each block of its BWT to `builder`, and `finish` makes the layout from that.
    pub(super) fn into_rest<U: Send>(
        self,
        mut builder: U,
        extend: fn(&mut U, &[u16]),
        finish: fn(U) -> B,
    ) -> Rest<B, P> {
        let mut positions = self.rest.positions.with_room(self.len());
        let first_row = self.stream(&mut |codes, pieces| {
            let push_all = || pieces.into_iter().for_each(|piece| positions.push(piece));
            parallel::join(|| extend(&mut builder, codes), push_all);
        });
        Rest { bwt: finish(builder), positions, first_row }
    }

    fn spans_at_a_time(&self) -> usize {
        let per_thread = (self.len() / (BUFFER_RATIO * TASK_LEN)).clamp(2, SPANS_PER_THREAD);
        MAX_SPANS.min(per_thread * thread_count())
    }

    /// The rank of the suffix in this `row` of the part. There are no ranks before an empty rest.
    #[inline(always)]
    fn rank(&self, row: usize) -> usize {
        self.ranks.get(self.part.order[row] as usize).map_or(0, |rank| rank.index())
    }

    /// The span of `len` rows after the `last` one.
    fn span_after(&self, last: &Span, len: usize) -> Span {
        let (first, end) = (last.new.end, last.old.end + last.new.end + len);
        let fewest = first.max(end.saturating_sub(self.rest.bwt.symbol_count()));
        let rows = fewest..self.part.len.min(first + len);
        let new = first..partition_point(rows, |row| row + self.rank(row) < end);
        Span { old: last.old.end..end - new.end, new }
    }

    /// Gathers the rank and the code of each suffix of the part in `span`.
    fn newcomers<'a>(&'a self, span: &'a Span) -> Newcomers<'a> {
        let offsets = &self.part.order[span.new.clone()];
        let (ranks, codes) = match span.old.is_empty() {
            true => (vec![span.old.start; offsets.len()], self.part.codes_before(offsets)),
            false => self.gather(offsets, &span.old),
        };
        let first_row = row_of(offsets, 0).map(|number| ranks[number] + span.new.start + number);
        Newcomers { span, ranks, codes, offsets, start: self.part.start, first_row }
    }

    /// The rank of the suffix at each of `offsets`, and the code before it. Their ranks lie within the `old` rows of the span.
    fn gather(&self, offsets: &[u32], old: &Range<usize>) -> (Vec<usize>, Vec<u16>) {
        let (mut ranks, mut codes) = (vec![0; offsets.len()], vec![0; offsets.len()]);
        let (all, mut last_rank) = (&self.ranks[..], old.start);
        for (index, (rank, code)) in ranks.iter_mut().zip(&mut codes).enumerate() {
            if let Some(&later) = offsets.get(index + LOOKAHEAD) {
                prefetch_far(all, later as usize);
            }
            let offset = offsets[index] as usize;
            // The ranks rise within the span, unless the order comes from a damaged index.
            last_rank = all[offset].index().min(old.end).max(last_rank);
            *rank = last_rank;
            *code = match offset.checked_sub(1) {
                Some(before) => (self.rank_codes.of(all[before].index()))
                    .unwrap_or_else(|| self.part.code(before)),
                None => TERMINATOR as u16,
            };
        }
        (ranks, codes)
    }

    /// Fills `codes` with the BWT of a span.
    fn fill(&self, newcomers: &Newcomers<'_>, codes: &mut [u16]) {
        let (rows, first_row) = (&newcomers.span.old, self.rest.first_row);
        if rows.is_empty() {
            return codes.copy_from_slice(&newcomers.codes);
        }
        let mut old = vec![0; rows.len()];
        self.rest.bwt.read(rows.start, &mut old);
        if rows.contains(&first_row) {
            old[first_row - rows.start] = self.part.code(self.part.len - 1);
        }
        newcomers.interleave(codes, &old, newcomers.codes.iter().copied());
    }

    /// Frees the positions of both lists up to the end of `span`.
    fn release_positions(&mut self, span: &Span) {
        self.rest.positions.release_before(span.old.end);
        release(&mut self.part.order[..span.new.end]);
    }
}

impl<O: Offset, P: Positions> Interleaving<Runs, O, P> {
    /// The result as the next rest, in time that follows the runs and the part. A span has a fixed number of the part's rows.
    pub(super) fn into_runs(mut self) -> Rest<Runs, P> {
        let mut builder = RunsBuilder::new(self.rest.bwt.alphabet_len());
        let mut positions = self.rest.positions.with_room(self.len());
        let (old_len, mut span, mut first_row) = (self.rest.bwt.symbol_count(), Span::default(), 0);
        while span.new.end < self.part.len {
            let mut spans = Vec::new();
            while span.new.end < self.part.len && spans.len() < self.spans_at_a_time() {
                let new = span.new.end..self.part.len.min(span.new.end + TASK_LEN);
                let old_end = if new.end < self.part.len { self.rank(new.end) } else { old_len };
                span = Span { old: span.old.end..old_end.max(span.old.end), new };
                spans.push(span.clone());
            }
            let filled = parallel::map(&spans, |span| {
                let newcomers = self.newcomers(span);
                (
                    self.runs_of(&newcomers),
                    self.rest.positions.merged(&newcomers),
                    newcomers.first_row,
                )
            });
            for (runs, piece, row) in filled {
                builder.append(&runs);
                positions.push(piece);
                first_row = row.unwrap_or(first_row);
            }
            self.release_positions(&span);
        }
        drop(self);
        Rest { bwt: builder.finish(), positions, first_row }
    }

    /// The BWT of a span.
    fn runs_of(&self, newcomers: &Newcomers<'_>) -> RunsBuilder {
        let mut runs = RunsBuilder::new(self.rest.bwt.alphabet_len());
        let mut waiting = newcomers.ranks.iter().zip(&newcomers.codes).peekable();
        self.rest.bwt.for_each_piece(newcomers.span.old.clone(), |code, mut rows| {
            let is_first = usize::from(code) == TERMINATOR;
            let code = if is_first { self.part.code(self.part.len - 1) } else { code };
            while let Some((&rank, &new_code)) = waiting.next_if(|next| *next.0 < rows.end) {
                runs.push(code, rank - rows.start);
                runs.push(new_code, 1);
                rows.start = rank;
            }
            runs.push(code, rows.len());
        });
        waiting.for_each(|(_, &code)| runs.push(code, 1));
        runs
    }
}
