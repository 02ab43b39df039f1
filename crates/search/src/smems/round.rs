//! Taking the next move of many chains together.

use std::ops::Range;

use tersa_bits::internal::checkpoint;
use tersa_csa::internal::Excerpts;
use tersa_csa::{Row, Rows, Symbol};
use tersa_sa_construct::common_prefix_len;

use super::chain::{Chain, Means, Move};
use crate::Searcher;

/// A stored text whose reads start within so many steps is fast.
const MAX_FAST_READ: u64 = 10;

/// The number of a chain, and the end up to which it moves.
type Turn = (usize, usize);

/// Runs `chains` to their ends.
pub(super) fn finish_all<S: Symbol>(searcher: &Searcher<'_, S>, chains: &mut [Chain<'_, S>]) {
    let means = Means {
        has_reverse: searcher.reverse.is_some(),
        has_fast_text: searcher.text.is_some_and(|text| text.steps_per_read() <= MAX_FAST_READ),
    };
    let mut running: Vec<usize> = (0..chains.len()).collect();
    let (mut searches, mut reversed, mut comparisons) = (Vec::new(), Vec::new(), Vec::new());
    let mut excerpts = Excerpts::default();
    while !running.is_empty() {
        checkpoint();
        running.retain(|&number| {
            match chains[number].next_move(means) {
                Some(Move::Search(end)) => searches.push((number, end)),
                Some(Move::SearchReversed(end)) => reversed.push((number, end)),
                Some(Move::Compare(end)) => comparisons.push((number, end)),
                None => return false,
            }
            true
        });
        search(searcher, chains, &searches);
        if !reversed.is_empty() {
            search_reversed(searcher, chains, &reversed);
        }
        if !comparisons.is_empty() {
            compare(searcher, chains, &comparisons, &mut excerpts);
        }
        for turns in [&mut searches, &mut reversed, &mut comparisons] {
            turns.clear();
        }
    }
}

fn symbols_of<'q, S>(chains: &[Chain<'q, S>], (number, end): Turn) -> &'q [S] {
    &chains[number].query[chains[number].start..end]
}

fn search<S: Symbol>(searcher: &Searcher<'_, S>, chains: &mut [Chain<'_, S>], turns: &[Turn]) {
    let patterns: Vec<&[S]> = turns.iter().map(|&turn| symbols_of(chains, turn)).collect();
    for (&(number, end), probe) in turns.iter().zip(searcher.probe_many(&patterns)) {
        chains[number].searched(end, probe);
    }
}

/// The reversed text still holds the removed documents, so what is absent there is absent from the others too.
fn search_reversed<S: Symbol>(
    searcher: &Searcher<'_, S>,
    chains: &mut [Chain<'_, S>],
    turns: &[Turn],
) {
    let Some(reverse) = searcher.reverse else { return };
    let (mut symbols, mut spans) = (Vec::new(), Vec::with_capacity(turns.len()));
    for &turn in turns {
        let start = symbols.len();
        symbols.extend(symbols_of(chains, turn).iter().rev());
        spans.push(start..symbols.len());
    }
    let patterns: Vec<&[S]> = spans.into_iter().map(|span| &symbols[span]).collect();
    for (&(number, end), probe) in turns.iter().zip(reverse.probe(&patterns)) {
        chains[number].searched_reversed(end, probe);
    }
}

fn compare<S: Symbol>(
    searcher: &Searcher<'_, S>,
    chains: &mut [Chain<'_, S>],
    turns: &[Turn],
    excerpts: &mut Excerpts<S>,
) {
    // Each row of each match, and the part of the text behind it, as offsets from its position.
    let (mut rows, mut spans) = (Vec::<Row>::new(), Vec::<Range<usize>>::new());
    for &(number, goal) in turns {
        let Chain { start, growing: Some(growing), .. } = chains[number] else { continue };
        rows.extend(growing.rows);
        spans.resize(rows.len(), growing.end - start..goal - start);
    }
    for (span, position) in spans.iter_mut().zip(searcher.index.positions(&rows)) {
        *span =
            span.start.saturating_add(position.into())..span.end.saturating_add(position.into());
    }
    for span in &mut spans {
        *span = span.start.min(searcher.len())..span.end.min(searcher.len());
    }
    searcher.decode(&spans, excerpts);

    let (mut numbers, mut lens) = (0.., Vec::new());
    for &(number, goal) in turns {
        let Chain { query, growing: Some(growing), .. } = chains[number] else { continue };
        let mut longest = 0;
        lens.clear();
        for (row, excerpt) in growing.rows.iter().zip(&mut numbers) {
            let text = excerpts.pieces(excerpt).next().map_or(&[][..], |(_, text)| text);
            let len = common_prefix_len(&query[growing.end..goal], text);
            if searcher.count_left(Rows::new(row, row + 1)) > 0 {
                longest = longest.max(len);
            }
            lens.push(len);
        }
        // The suffixes are sorted, so those that match furthest are neighbours.
        let first =
            growing.rows.start() + lens.iter().take_while(|&&len| len < longest).count() as u64;
        let count = lens.iter().filter(|&&len| len >= longest).count() as u64;
        chains[number].compared(goal, growing.end + longest, Rows::new(first, first + count));
    }
}
