//! Digit vectors and wavelet trees against naive scans.

use std::marker::PhantomData;
use std::ops::Range;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa_bits::internal::{
    BlockTrees, BlockTreesBuilder, Cells, Coding, CountedBytes, Flat, FlatBuilder, Lines,
    MAX_GUESSES, MAX_SORTED_LEN, Runs, RunsBuilder, Scan, Searches, Walks,
};
use tersa_bits::{Cpu, DigitVector, Error, WaveletMatrix, WaveletTree, dispatch};
use tersa_store::Persist;
use tersa_store::testing::{forgeries, reloaded};

const BLOCK: usize = 1 << 15;

fn check_queries(
    symbols: &[u16],
    get: impl Fn(usize) -> Option<u16>,
    rank: impl Fn(u16, usize) -> usize,
    select: impl Fn(u16, usize) -> Option<usize>,
) {
    let mut counts = vec![0; 600];
    for (position, &symbol) in symbols.iter().enumerate() {
        assert_eq!(get(position), Some(symbol));
        for symbol in [symbol, (position % 7) as u16, (position % 255) as u16] {
            assert_eq!(rank(symbol, position), counts[usize::from(symbol)]);
        }
        if position % 5 == 0 || (position + 2) % BLOCK < 4 {
            assert_eq!(select(symbol, counts[usize::from(symbol)]), Some(position));
        }
        counts[usize::from(symbol)] += 1;
    }
    assert_eq!(get(symbols.len()), None);
    for (symbol, &count) in (0..256).zip(&counts) {
        assert_eq!((rank(symbol, symbols.len()), rank(symbol, usize::MAX)), (count, count));
        assert_eq!((select(symbol, count), select(symbol, usize::MAX)), (None, None));
    }
}

fn trees<C: Coding>(symbols: &[u16], alphabet_len: usize) -> BlockTrees<C> {
    let mut builder = BlockTreesBuilder::new(alphabet_len, symbols.len());
    builder.extend(symbols);
    builder.finish()
}

fn flat(symbols: &[u16], alphabet_len: usize) -> Flat {
    let mut builder = FlatBuilder::new(alphabet_len, symbols.len(), [2, 0, 1, 3]);
    symbols.chunks(10_000).for_each(|piece| builder.extend(piece));
    builder.finish()
}

fn runs(symbols: &[u16], alphabet_len: usize) -> Runs {
    let mut builder = RunsBuilder::new(alphabet_len);
    symbols.chunks(10_000).for_each(|piece| builder.extend(piece));
    builder.finish()
}

/// Takes a step at each position. Then reads ranges of growing length, each after all before it has been released.
fn check_scan(symbols: &[u16], mut scanned: impl Scan) {
    let mut in_order = symbols.to_vec();
    in_order.sort_unstable();
    let mut sorted =
        Vec::from_iter((0..512).map(|symbol| in_order.partition_point(|&one| one < symbol)));
    let (mut steps, cpus) = (Vec::new(), Cpu::available());
    for position in 0..symbols.len() + usize::from(!symbols.is_empty()) {
        let asked = symbols[(position + position % 2 * 7_001) % symbols.len()];
        steps.push((asked, position, sorted[usize::from(asked)]));
        sorted[usize::from(symbols[position % symbols.len()])] += 1;
    }
    for (batch, &cpu) in steps.chunks(61).zip(cpus.iter().cycle()) {
        let (asked, mut positions): (Vec<u16>, Vec<usize>) =
            batch.iter().map(|one| (one.0, one.1)).unzip();
        dispatch!(cpu, |k| scanned.step_all(k, &asked, &mut positions));
        assert!(positions.into_iter().eq(batch.iter().map(|one| one.2)));
    }

    let (mut start, mut len) = (0, 0);
    while start < symbols.len() {
        let mut read = vec![u16::MAX; len.min(symbols.len() - start)];
        scanned.release_before(start);
        scanned.read(start, &mut read);
        assert!(read == symbols[start..][..read.len()]);
        (start, len) = (start + len, 2 * len + 3);
    }
}

fn check_walks(symbols: &[u16], walks: &impl Walks) {
    fn in_one_walk<W: Walks>(
        walks: &W,
        cpu: Cpu,
        symbol: usize,
        ends: [usize; 2],
    ) -> Option<[usize; 2]> {
        W::share_walk(ends)
            .then(|| dispatch!(cpu, |k| walks.finish_rank(k, walks.begin_rank(symbol, ends))))
    }
    let (walks, cpus) = (reloaded(walks), Cpu::available());
    let mut sorted = walks.starts().to_vec();
    for (position, symbol) in symbols.iter().map(|&symbol| usize::from(symbol)).enumerate() {
        let (cpu, other) = (cpus[position % cpus.len()], position % walks.alphabet_len());
        let found = dispatch!(cpu, |k| walks.finish_access(k, walks.begin_access(position)));
        assert_eq!(found, (symbol, sorted[symbol]));

        let ahead = &symbols[position..symbols.len().min(position + position % 5)];
        let count = ahead.iter().filter(|&&symbol| usize::from(symbol) == other).count();
        let found = in_one_walk(&walks, cpu, other, [position, position + ahead.len()]);
        assert!(found.is_none_or(|found| found == [sorted[other], sorted[other] + count]));
        if position % 97 == 0 {
            assert_eq!(
                walks.select(symbol, sorted[symbol] - walks.starts()[symbol]),
                Some(position)
            );
        }
        sorted[symbol] += 1;
    }
    for (symbol, &end) in sorted[..walks.alphabet_len()].iter().enumerate() {
        assert_eq!(walks.starts()[symbol] + walks.rank(symbol, usize::MAX), end);
    }
    assert_eq!(sorted[..walks.alphabet_len()], walks.starts()[1..]);
    for &cpu in &cpus {
        check_searches(symbols, &walks, cpu);
        check_sorting(symbols, &walks, cpu);
    }
}

/// Searches of two steps each, whose results are noted.
struct Pairs<W> {
    waiting: Vec<(usize, [usize; 2])>,
    taken: Vec<(usize, [usize; 2], [usize; 2])>,
    layout: PhantomData<W>,
}

impl<W: Walks> Searches for Pairs<W> {
    type State = (usize, [usize; 2], bool);

    fn start(&mut self) -> Option<(Self::State, usize, [usize; 2])> {
        self.waiting.pop().map(|(symbol, bounds)| ((symbol, bounds, true), symbol, bounds))
    }

    fn resume(&mut self, state: &mut Self::State, bounds: [usize; 2]) -> Option<usize> {
        let (symbol, before, is_first) = *state;
        self.taken.push((symbol, before, bounds));
        *state = (symbol, bounds, false);
        (is_first && W::share_walk(bounds)).then_some(symbol)
    }
}

fn check_searches<W: Walks>(symbols: &[u16], walks: &W, cpu: Cpu) {
    let mut random = fastrand::Rng::with_seed(1);
    let mut waiting = Vec::new();
    for span in [0, 1, 30, 500].repeat(symbols.len().min(70)) {
        let start = random.usize(..symbols.len());
        let symbol = if random.bool() {
            symbols[start].into()
        } else {
            random.usize(..walks.alphabet_len())
        };
        waiting.push((symbol, [start, symbols.len().min(start + span)]));
    }
    waiting.retain(|&(_, bounds)| W::share_walk(bounds));
    let (count, mut pairs) =
        (waiting.len(), Pairs::<W> { waiting, taken: Vec::new(), layout: PhantomData });
    dispatch!(cpu, |k| walks.run_searches(k, &mut pairs));
    assert!(pairs.taken.len() >= count && pairs.waiting.is_empty());
    for (symbol, bounds, found) in pairs.taken {
        assert_eq!(found, bounds.map(|end| walks.starts()[symbol] + walks.rank(symbol, end)));
    }
}

fn check_sorting(symbols: &[u16], walks: &impl Walks, cpu: Cpu) {
    for (start, len) in [(0, 9), (100, 700), (BLOCK - 5, 40), (BLOCK / 2 + 9, MAX_SORTED_LEN)] {
        if start + len > symbols.len() {
            continue;
        }
        let (mut items, mut parts) = (Vec::from_iter(0..len as u32), Vec::new());
        let mut visit = |sorted: usize, places: Range<usize>| parts.push((sorted, places));
        if dispatch!(cpu, |k| walks.sort_by_symbol(
            k,
            start,
            [&mut items, &mut vec![0; len]],
            &mut visit
        )) {
            let mut found = vec![None; len];
            for (first, places) in parts {
                (first..)
                    .zip(&items[places])
                    .for_each(|(sorted, &item)| found[item as usize] = Some(sorted));
            }
            assert!(found.into_iter().eq((start..start + len).map(|at| Some(walks.access(at).1))));
        }
    }
}

#[test]
fn the_guesses_of_a_search_stay_near_its_positions() {
    fn mean_error(walks: &impl Walks) -> usize {
        let (mut random, mut sum) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..50 {
            let symbols: [usize; MAX_GUESSES] = std::array::from_fn(|_| random.usize(..4));
            let mut position = random.usize(..walks.count());
            let guesses = dispatch!(|k| walks.prefetch_search(k, &symbols, position));
            for &symbol in &symbols[..MAX_GUESSES - 1] {
                position = walks.starts()[symbol] + walks.rank(symbol, position);
            }
            sum += guesses[MAX_GUESSES - 1].abs_diff(position);
        }
        sum / 50
    }
    // Sixteen steps on, a guess is still within a line. The last block has no next one to guess from, so it is left empty.
    let symbols = random(8 * 224 * 128, 4);
    assert!(mean_error(&flat(&symbols, 4)) < 112);
    assert!(mean_error(&trees::<Lines>(&symbols, 4)) < 112);
}

fn check(symbols: &[u16]) {
    let alphabet_len = symbols.iter().max().map_or(0, |&symbol| usize::from(symbol) + 1);
    let tree = reloaded(&WaveletTree::new(symbols, alphabet_len).unwrap());
    check_queries(symbols, |i| tree.get(i), |s, i| tree.rank(s, i), |s, k| tree.select(s, k));
    check_walks(symbols, &trees::<Lines>(symbols, alphabet_len));
    check_walks(symbols, &trees::<Cells>(symbols, alphabet_len));
    check_walks(symbols, &flat(symbols, alphabet_len.max(4)));
    check_walks(symbols, &runs(symbols, alphabet_len));
    check_scan(symbols, trees::<Lines>(symbols, alphabet_len));
    check_scan(symbols, flat(symbols, alphabet_len.max(4)));
    check_scan(symbols, runs(symbols, alphabet_len));
    if (1..=CountedBytes::MAX_ALPHABET_LEN).contains(&alphabet_len) {
        let mut bytes = CountedBytes::new(alphabet_len, symbols.len());
        symbols.chunks(2 * BLOCK).for_each(|piece| bytes.extend(piece));
        check_scan(symbols, bytes.finish());
    }

    let wide: Vec<u64> = symbols.iter().map(|&symbol| symbol.into()).collect();
    let matrix = reloaded(&WaveletMatrix::new(&wide));
    let get = |i| matrix.get(i).map(|value| value as u16);
    check_queries(symbols, get, |s, i| matrix.rank(s.into(), i), |s, k| matrix.select(s.into(), k));

    if alphabet_len <= 4 {
        let narrow: Vec<u8> = symbols.iter().map(|&symbol| symbol as u8).collect();
        let digits = reloaded(&DigitVector::new(&narrow).unwrap());
        let get = |i| digits.get(i).map(u16::from);
        check_queries(
            symbols,
            get,
            |s, i| digits.rank(s as u8, i),
            |s, k| digits.select(s as u8, k),
        );
    }
}

fn random(len: usize, alphabet_len: u16) -> Vec<u16> {
    let mut random = fastrand::Rng::with_seed(len as u64);
    (0..len).map(|_| random.u16(..alphabet_len)).collect()
}

#[test]
fn runs_of_very_different_lengths_take_space_by_their_number() {
    let mut symbols = random(3_000, 5);
    for (number, len) in (0..).zip([70_000, 1, 65_536, 300, 131_071]) {
        symbols.extend(vec![number % 3; len]);
    }
    let encoded = runs(&symbols, 5);
    check_walks(&symbols, &encoded);
    assert_eq!(encoded.run_count(), symbols.chunk_by(PartialEq::eq).count());
    assert!(encoded.size_in_bytes() < 6 * encoded.run_count() as u64);
    check_scan(&symbols, encoded);
}

#[test]
fn lengths_at_boundaries() {
    for len in [0, 1, 223, 224, 225, BLOCK - 1, BLOCK, BLOCK + 1, 224 * 128, 224 * 256, 4 * BLOCK] {
        [1, 4, 21].into_iter().for_each(|alphabet_len| check(&random(len, alphabet_len)));
    }
}

#[test]
fn the_widest_trees() {
    [257, 400, 512].into_iter().for_each(|alphabet_len| check(&random(BLOCK + 9, alphabet_len)));
}

#[test]
fn the_deepest_tree() {
    // Each level adds three leaves that are just too heavy to be merged earlier.
    let (mut symbols, mut weights) = (vec![0, 1], [1, 2]);
    for level in 0.. {
        let leaves = (0..3).flat_map(|leaf| vec![2 + 3 * level + leaf; weights[0]]);
        if symbols.len() + 3 * weights[0] > BLOCK {
            break;
        }
        symbols.extend(leaves);
        weights = [weights[1], symbols.len()];
    }
    check(&symbols);
}

#[test]
fn a_wavelet_matrix_takes_little_more_than_its_values() {
    let values: Vec<u64> = (0..100_000).map(|number| number * 7_919 % (1 << 20)).collect();
    let matrix: WaveletMatrix = values.iter().copied().collect();
    let bits = 8.0 * matrix.size_in_bytes() as f64 / values.len() as f64;
    assert!((20.0..1.16 * 20.0).contains(&bits), "{bits}");
}

#[test]
fn blocks_with_their_own_alphabets_are_small() {
    let block = |number: u16| random(BLOCK, 4).into_iter().map(move |symbol| symbol + 4 * number);
    let symbols: Vec<u16> = (0..16).flat_map(block).chain(vec![9; 16 * BLOCK]).collect();
    let tree = WaveletTree::new(&symbols, 64).unwrap();
    // One digit for each symbol of the first half, none for the run, and the table.
    let bits = 8.0 * tree.size_in_bytes() as f64 / symbols.len() as f64;
    assert!(bits < 2.3 / 2.0 + 0.15, "{bits}");
}

/// Four symbols in stretches that are noise, short runs, long runs or nearly all the same, and a rare fifth.
fn stretches(len: usize) -> Vec<u16> {
    let (mut random, mut last) = (fastrand::Rng::with_seed(1), 0);
    let symbol = |position: usize| {
        let (scale, usual) = (position / 1500 % 8, (position / 12_000) as u16 % 5);
        let kept = if usual == 4 { last } else { usual };
        last = if random.usize(..1 << scale) == 0 { random.u16(..4) } else { kept };
        if position.is_multiple_of(4001) { 4 } else { last }
    };
    (0..len).map(symbol).collect()
}

#[test]
fn every_code_of_a_cell_in_more_blocks_than_share_a_line_of_the_table() {
    let symbols = stretches(15 * BLOCK);
    check_walks(&symbols, &trees::<Cells>(&symbols, 5));
    check_walks(&symbols, &flat(&symbols, 5));
}

#[test]
fn cells_shrink_as_the_runs_grow() {
    for (run, limit) in [(1, 2.16), (8, 0.55), (37, 0.45), (5_000, 0.18)] {
        let symbols = Vec::from_iter(random(8 * BLOCK / run, 4).iter().flat_map(|&s| vec![s; run]));
        let bits = 8.0 * trees::<Cells>(&symbols, 4).size_in_bytes() as f64 / symbols.len() as f64;
        assert!(bits < limit, "{bits} bits in runs of {run}");
    }
}

#[test]
fn forged_walks_end() {
    fn query(walks: impl Walks) {
        for position in (0..2 * BLOCK).step_by(211) {
            let symbol = position % 6;
            let answers = (
                walks.access(position),
                walks.rank(symbol, position),
                walks.select(symbol, position / 9),
            );
            std::hint::black_box(answers);
        }
    }
    let symbols = stretches(2 * BLOCK - 99);
    assert!(forgeries(&trees::<Cells>(&symbols, 5), 60).map(query).count() > 100);
    assert!(forgeries(&flat(&symbols, 5), 20).map(query).count() > 100);
}

#[test]
fn symbols_outside_the_alphabet_are_refused() {
    assert!(matches!(DigitVector::new(&[4]), Err(Error::OutsideAlphabet { value: 4, .. })));
    assert!(matches!(WaveletTree::new(b"a", 97), Err(Error::OutsideAlphabet { value: 97, .. })));
    assert!(matches!(WaveletTree::new(b"a", 513), Err(Error::AlphabetTooLarge { .. })));
}

#[test]
fn forged_structures_do_not_panic() {
    let symbols = random(BLOCK + 500, 30);
    let probes = || (0..BLOCK + 600).step_by(401).map(|i| (i, (i % 31) as u16));
    let mut loaded = 0;
    for tree in forgeries(&WaveletTree::new(&symbols, 30).unwrap(), 60) {
        for (i, symbol) in probes() {
            assert_eq!(tree.get(i).is_some(), i < tree.len());
            std::hint::black_box((tree.rank(symbol, i), tree.select(symbol, i / 30)));
        }
        loaded += 1;
    }
    let wide: Vec<u64> = symbols.iter().map(|&symbol| symbol.into()).collect();
    for matrix in forgeries(&WaveletMatrix::new(&wide), 30) {
        for (i, value) in probes().map(|(i, symbol)| (i, symbol.into())) {
            std::hint::black_box((
                matrix.get(i),
                matrix.rank(value, i),
                matrix.select(value, i / 30),
            ));
        }
        loaded += 1;
    }
    assert!(loaded > 100);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn skewed_runs(runs in prop::collection::vec((0..512u16, 0..9u32, 0..12u32), 0..200)) {
        let runs = runs.into_iter().flat_map(|(symbol, skew, scale)| vec![symbol >> skew; 1 << scale]);
        check(&runs.collect::<Vec<_>>());
    }
}
