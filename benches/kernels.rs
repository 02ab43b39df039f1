//! The small operations that queries and builds are made of: `cargo bench -p tersa-benches`.
//!
//! The structures fit in the processor's cache, so these figures show instructions and not waits for
//! memory. Set `TERSA_CPU` to `portable` or `avx2` to measure those paths.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use fastrand::Rng;
use tersa::bits::{BitVector, DigitVector, EliasFano, PackedInts, WaveletTree};
use tersa::csa::{Csa, FmIndex, Options, Row};
use tersa::sa_construct::{Algorithm, Sorter, SuffixArray};

const LEN: usize = 1 << 20;
const QUERIES: usize = 1 << 12;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut random = Rng::with_seed(1);
    let text: Vec<u8> = (0..LEN).map(|_| random.u8(..32).min(random.u8(..32))).collect();
    bits(&mut criterion, &text);
    sorting(&mut criterion, &text);
    index(&mut criterion, &text);
    criterion.final_summary();
}

/// Measures `work`, which handles `items` things.
fn measure<T>(criterion: &mut Criterion, name: &str, items: usize, work: impl Fn() -> T) {
    let (structure, operation) = name.split_once('/').expect("a name has two parts");
    let mut group = criterion.benchmark_group(structure);
    group.throughput(Throughput::Elements(items as u64)).sample_size(20);
    group.bench_function(operation, |bencher| bencher.iter(&work));
}

/// Measures `query` on random numbers below `end`.
fn queries<T>(criterion: &mut Criterion, name: &str, end: usize, query: impl Fn(usize) -> T) {
    let numbers = random_below(end);
    measure(criterion, name, QUERIES, || numbers.iter().for_each(|&at| drop(black_box(query(at)))));
}

fn random_below(end: usize) -> Vec<usize> {
    let mut random = Rng::with_seed(2);
    (0..QUERIES).map(|_| random.usize(..end)).collect()
}

fn bits(criterion: &mut Criterion, text: &[u8]) {
    let bits: BitVector = text.iter().map(|symbol| symbol % 2 == 0).collect();
    queries(criterion, "bit-vector/rank", LEN, |at| bits.rank_one(at));
    queries(criterion, "bit-vector/select", bits.count_ones(), |rank| bits.select_one(rank));

    let digits: Vec<u8> = text.iter().map(|symbol| symbol % 4).collect();
    let digits = DigitVector::new(&digits).expect("the digits are below 4");
    queries(criterion, "digit-vector/rank", LEN, |at| digits.rank(at as u8 % 4, at));

    let values: Vec<u64> = (0..).zip(text).map(|(at, &low)| 32 * at + u64::from(low)).collect();
    let (packed, sparse) = (PackedInts::new(&values), EliasFano::new(&values).expect("they rise"));
    queries(criterion, "packed-ints/get", LEN, |at| packed.get(at));
    queries(criterion, "elias-fano/get", LEN, |at| sparse.get(at));
    queries(criterion, "elias-fano/rank", 32 * LEN, |value| sparse.rank(value as u64));

    let tree = WaveletTree::new(text, 32).expect("the symbols are below 32");
    queries(criterion, "wavelet-tree/get", LEN, |at| tree.get(at));
    queries(criterion, "wavelet-tree/rank", LEN, |at| tree.rank(text[at].into(), at));
    queries(criterion, "wavelet-tree/select", LEN / 32, |rank| tree.select(0, rank));
}

fn sorting(criterion: &mut Criterion, text: &[u8]) {
    for &algorithm in Algorithm::ALL.iter().filter(|&&algorithm| algorithm != Algorithm::Auto) {
        if let Ok(sorter) = Sorter::new(algorithm) {
            measure(criterion, &format!("sort/{algorithm}"), LEN, || sorter.sort(text));
        }
    }
    let suffixes = SuffixArray::new(text);
    measure(criterion, "lcp/kasai", LEN, || suffixes.kasai_lcp());
    measure(criterion, "lcp/permuted", LEN, || suffixes.lcp());
}

fn index(criterion: &mut Criterion, text: &[u8]) {
    let index = FmIndex::new(text, &Options::new()).expect("the default options are valid");
    let starts = random_below(LEN - 20);
    let patterns: Vec<&[u8]> = starts.iter().map(|&start| &text[start..start + 20]).collect();
    let rows: Vec<Row> = starts.iter().map(|&row| Row(row as u64)).collect();
    queries(criterion, "fm/count", QUERIES, |number| index.count(patterns[number]));
    measure(criterion, "fm/count-many", QUERIES, || index.count_many(&patterns));
    queries(criterion, "fm/position", LEN, |row| index.position(Row(row as u64)));
    measure(criterion, "fm/position-many", QUERIES, || index.position_many(&rows));
}
