//! The text of some indexes, as the source of a merge.

use std::ops::Range;

use tersa_bits::internal::Phase;
use tersa_bits::parallel;

use super::{Selection, inversion, order, seams};
use crate::engine::{Engine, Window};
use crate::merge::{Codes, Part, Presorted, Source};
use crate::{Csa, TASK_LEN, walk};

/// A part is sorted again if more than one of so many of its suffixes may have moved.
const UNSETTLED_RATIO: usize = 8;

/// Consecutive positions of one index.
#[derive(Debug, Clone)]
struct KeptRange {
    /// The number of the index.
    index: usize,
    old: Range<usize>,
    /// Where it starts in the joined text, and from where on its suffixes may have moved.
    start: usize,
    unsettled: usize,
}

impl KeptRange {
    fn end(&self) -> usize {
        self.start + self.old.len()
    }

    /// What it has of a `range` of the joined text.
    fn clipped(&self, range: &Range<usize>) -> Self {
        let (start, end) = (self.start.max(range.start), self.end().min(range.end));
        let old = self.old.start + (start - self.start)..self.old.start + (end - self.start);
        Self { index: self.index, old, start, unsettled: self.unsettled.clamp(start, end) }
    }
}

pub(super) struct Indexes<'a> {
    engines: Vec<&'a dyn Engine<u8>>,
    stretches: Vec<KeptRange>,
    /// Where the documents of each index start in the joined text, and its end.
    starts: Vec<usize>,
    visit: &'a mut (dyn FnMut(usize, &[u8]) + Send),
}

impl<'a> Indexes<'a> {
    pub(super) fn new(
        selections: &'a [Selection<'_>],
        visit: &'a mut (dyn FnMut(usize, &[u8]) + Send),
    ) -> Self {
        let engines = Vec::from_iter(selections.iter().map(|selection| selection.index.engine()));
        let (mut stretches, mut starts, mut len) = (Vec::new(), vec![0], 0);
        for (index, selection) in selections.iter().enumerate() {
            for old in &selection.stretches {
                stretches.push(KeptRange { index, old: old.clone(), start: len, unsettled: len });
                len += old.len();
            }
            starts.push(len);
        }
        let _phase = Phase::counted("Joining", 0);
        parallel::for_each(&mut stretches, |stretch| {
            // The end of an index that stays the end of the text is no seam.
            let engine = engines[stretch.index];
            let is_seam = stretch.end() < len || stretch.old.end < engine.row_count();
            let repeated =
                if is_seam { seams::repeated_end(engine, stretch.old.clone()) } else { 0 };
            stretch.unsettled = stretch.end() - repeated;
        });
        Self { engines, stretches, starts, visit }
    }

    /// The symbols that occur, in any order and some more than once. It decodes the documents that are left out.
    pub(super) fn symbols(&self) -> Vec<u8> {
        let mut symbols = Vec::new();
        for (index, &engine) in self.engines.iter().enumerate() {
            let (mut left_out, mut start) = (Vec::new(), 0);
            for stretch in self.stretches.iter().filter(|stretch| stretch.index == index) {
                left_out.push(start..stretch.old.start);
                start = stretch.old.end;
            }
            left_out.push(start..engine.row_count());
            let counts = count_symbols(engine, &left_out);
            let is_left =
                |symbol: &&u8| engine.search(&[**symbol]).len() > counts[usize::from(**symbol)];
            symbols.extend(engine.alphabet().symbols().iter().filter(is_left));
        }
        symbols
    }

    /// The stretches in a `range` of the joined text, clipped to it.
    fn within(&self, range: &Range<usize>) -> Vec<KeptRange> {
        let first = self.stretches.partition_point(|stretch| stretch.end() <= range.start);
        let reached = self.stretches[first..].iter().take_while(|one| one.start < range.end);
        reached.map(|stretch| stretch.clipped(range)).collect()
    }

    /// The start of a part before `end`, which lies in one index or in several short ones. Those are sorted again together.
    fn part_start(&self, end: usize, [shortest, longest]: [usize; 2]) -> usize {
        let mut starts = self.starts.iter().rev().filter(|&&start| start < end).peekable();
        let mut start = starts.next().copied().unwrap_or(0);
        while end - start < shortest
            && let Some(&earlier) = starts.next_if(|&&earlier| start - earlier < shortest)
        {
            start = earlier;
        }
        // What is too long for one part is cut evenly.
        end - (end - start).div_ceil((end - start).div_ceil(longest).max(1))
    }

    /// The symbols in `range`, and the offsets of the separators there.
    fn decode(&self, range: &Range<usize>) -> (Vec<u8>, Vec<usize>) {
        let tasks =
            range.clone().step_by(TASK_LEN).map(|start| start..range.end.min(start + TASK_LEN));
        let mut symbols = vec![0; range.len()];
        let (engines, stretches) = (&self.engines, tasks.map(|task| self.within(&task)));
        let separators = parallel::map(stretches.zip(symbols.chunks_mut(TASK_LEN)), |task| {
            let (stretches, mut symbols) = task;
            let mut separators = Vec::new();
            for KeptRange { index, old, start, .. } in stretches {
                let mut windows = [Window::new(old)];
                engines[index].decode(&mut windows);
                let [window] = windows;
                let own = symbols.split_off_mut(..window.symbols.len()).unwrap_or_default();
                own.copy_from_slice(&window.symbols);
                separators.extend(window.separators.iter().map(|at| start - range.start + at));
            }
            separators
        });
        (symbols, separators.concat())
    }
}

impl Source for Indexes<'_> {
    fn len(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    fn size_in_bytes(&self) -> u64 {
        size_of_val(&self.stretches[..]) as u64
    }

    fn codes_in(&self, range: Range<usize>, codes: &Codes) -> Vec<u16> {
        let (symbols, separators) = self.decode(&range);
        codes.of_text(&symbols, &separators)
    }

    fn take(&mut self, end: usize, lens: [usize; 2], codes: &Codes, following: &[u16]) -> Part {
        let range = self.part_start(end, lens)..end;
        let stretches = self.within(&range);
        let offsets =
            |stretch: &KeptRange| stretch.unsettled - range.start..stretch.end() - range.start;
        let unsettled = Vec::from_iter(stretches.iter().map(offsets).filter(|one| !one.is_empty()));
        let is_settled =
            unsettled.iter().map(Range::len).sum::<usize>() * UNSETTLED_RATIO <= range.len();

        let ((symbols, mut separators), presorted) = match &stretches[..] {
            [first, ..] if is_settled && stretches.iter().all(|one| one.index == first.index) => {
                let old = Vec::from_iter(stretches.iter().map(|stretch| stretch.old.clone()));
                let engine = self.engines[first.index];
                let (text, order) = match inversion::read(engine, &old, &unsettled) {
                    Some((text, order)) => (text, Some(order)),
                    None => order::read(engine, &old, &unsettled),
                };
                (text, order.map(|order| Presorted { order, unsettled }))
            }
            _ => (self.decode(&range), None),
        };
        // Even a damaged index must give a text that ends with a separator.
        if end == self.len() {
            separators.extend(range.len().checked_sub(1));
        }
        (self.visit)(range.start, &symbols);
        let mut part = Part::new(range.start, &symbols, &separators, codes, following);
        part.presorted = presorted;
        part
    }
}

/// How often each byte occurs in `ranges`.
fn count_symbols(engine: &dyn Engine<u8>, ranges: &[Range<usize>]) -> [u64; 256] {
    let counted = parallel::map(walk::tasks(engine, ranges.iter().cloned()), |pieces| {
        let mut windows = Vec::from_iter(pieces.into_iter().map(Window::new));
        engine.decode(&mut windows);
        let mut counts = [0; 256];
        for window in windows {
            for &symbol in &window.symbols {
                counts[usize::from(symbol)] += 1;
            }
            counts[0] -= window.separators.len() as u64;
        }
        counts
    });
    std::array::from_fn(|byte| counted.iter().map(|counts| counts[byte]).sum())
}

#[test]
fn each_index_is_a_part_that_needs_no_sort() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut document = |_| Vec::from_iter((0..3_000).map(|_| random.u8(..4)));
    let text = crate::Text::from_iter((0..3).map(&mut document));
    let index = crate::AnyCsa::new(text, &crate::Options::new()).unwrap();
    let selections =
        [(); 2].map(|()| Selection { index: &index, stretches: vec![0..3_001, 6_002..9_003] });
    let mut visit = |_: usize, _: &[u8]| {};
    let (mut source, codes) =
        (Indexes::new(&selections, &mut visit), Codes::new(index.engine().alphabet()));
    for end in [12_004, 6_002] {
        let presorted = source.take(end, [0, usize::MAX], &codes, &[]).presorted.unwrap();
        let unsettled: usize = presorted.unsettled.iter().map(Range::len).sum();
        assert!((1..20).contains(&unsettled) && presorted.order.len() + unsettled == 6_002);
    }
}
