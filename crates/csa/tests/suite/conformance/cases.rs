//! The inputs of the suite.

use proptest::collection::vec;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use tersa_csa::{Algorithm, Csa, Options, Position, Row, Rows, Text};
use tersa_store::testing::{forgeries, reloaded};

use super::oracle::Oracle;

/// Builds the kind under test.
pub(crate) type Build<C> = fn(Text, Options) -> C;

fn check_with(build: Build<impl Csa<Symbol = u8>>, documents: &[Vec<u8>], options: Options) {
    Oracle::new(documents).check(&reloaded(&build(documents.iter().collect(), options)));
}

fn check(build: Build<impl Csa<Symbol = u8>>, documents: &[Vec<u8>]) {
    check_with(build, documents, Options::new());
}

fn random_text(len: usize, alphabet_len: u8) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(len as u64);
    (0..len).map(|_| b'a' + random.u8(..alphabet_len).min(random.u8(..alphabet_len))).collect()
}

/// Bases, with a run of N and one other code.
fn genome(len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(len as u64);
    let mut bases: Vec<u8> = (0..len).map(|_| b"ACGT"[random.usize(..4)]).collect();
    bases[len / 4..][..len / 20].fill(b'N');
    bases[len / 2] = b'R';
    bases
}

pub(crate) fn known_answers(build: Build<impl Csa<Symbol = u8>>) {
    let cases: [(&[&str], &str, &[u64]); 11] = [
        (&["\0\x01\0\0\x02\0\0"], "\0\0", &[2, 5]),
        (&["CCCCGGG"], "AGG", &[]),
        (&["xxxyyy"], "yy", &[3, 4]),
        (&["ab"], "ab", &[0]),
        (&["ab"], "aba", &[]),
        (&["ab", "c"], "", &[0, 1, 2, 3, 4]),
        (&["left", "over"], "tov", &[]),
        (&["a", "", "a", "ab", ""], "a", &[0, 3, 5]),
        (&["naïve café"], "é", &[10]),
        (&["ACGT", "NNNN", "GGCC"], "GC", &[11]),
        (&[], "a", &[]),
    ];
    for (documents, pattern, expected) in cases {
        let index = build(documents.iter().collect(), Options::new());
        let mut starts: Vec<u64> = index.locate_many(&[pattern]).map(|(_, at)| at.0).collect();
        starts.sort();
        assert_eq!(starts, expected, "{pattern:?} in {documents:?}");
        check(build, &documents.iter().map(|text| text.as_bytes().to_vec()).collect::<Vec<_>>());
    }
}

pub(crate) fn banana(build: Build<impl Csa<Symbol = u8>>) {
    let index = build("banana".into(), Options::new());
    let column = |get: &dyn Fn(Row) -> u64| (0..7).map(|row| get(Row(row))).collect::<Vec<_>>();
    assert_eq!(column(&|row| index.position(row).unwrap().0), [6, 5, 3, 1, 0, 4, 2]);
    assert_eq!(column(&|row| index.successor(row).unwrap().0), [4, 0, 5, 6, 3, 1, 2]);
    assert_eq!(column(&|row| index.predecessor(row).unwrap().0), [1, 5, 6, 4, 0, 2, 3]);
    assert_eq!(index.search(b"an"), Rows::new(Row(2), Row(4)));
    assert_eq!(
        index.parts().iter().map(|part| part.size_in_bytes()).sum::<u64>(),
        index.size_in_bytes()
    );
}

pub(crate) fn tiny_texts(build: Build<impl Csa<Symbol = u8>>) {
    // Inside a pool of one thread, thousands of small builds need not wake others.
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        for marked in 1u32..1 << 13 {
            let text: Vec<u8> =
                (0..marked.ilog2()).map(|i| b'a' + (marked >> i & 1) as u8).collect();
            let index = build(text.clone().into(), Options::new().sample(1 + marked % 5));
            Oracle::new(&[text]).check(&index);
        }
    });
}

pub(crate) fn periodic_texts(build: Build<impl Csa<Symbol = u8>>) {
    let (mut shorter, mut fibonacci) = (b"a".to_vec(), b"ab".to_vec());
    while fibonacci.len() < 40_000 {
        (fibonacci, shorter) = ([&fibonacci[..], &shorter].concat(), fibonacci);
    }
    let thue_morse = (0u32..40_000).map(|i| b'a' + (i.count_ones() % 2) as u8).collect();
    for text in [b"CA".repeat(5), b"CA".repeat(20_000), vec![b'a'; 70_000], fibonacci, thue_morse] {
        check(build, &[text]);
    }
}

pub(crate) fn lengths_at_boundaries(build: Build<impl Csa<Symbol = u8>>) {
    for boundary in [16, 32, 64, 128, 224, 256, 448, 1 << 13, 1 << 15, 1 << 16] {
        // The separator adds a row.
        for len in boundary - 2..=boundary + 1 {
            check_with(build, &[random_text(len, 6)], Options::new().sample(4 << (len % 4)));
        }
    }
}

pub(crate) fn all_byte_values(build: Build<impl Csa<Symbol = u8>>) {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..40_000).map(|_| random.u8(..)).collect();
    check(build, &[(0..=255).collect(), noise, vec![0; 9], vec![255; 9]]);
    check(build, &[(1..=255).collect()]);
    check(build, &[(0..=254).collect()]);
}

pub(crate) fn genomes(build: Build<impl Csa<Symbol = u8>>) {
    let documents = [genome(50_000), genome(36_014)];
    let (index, oracle) =
        (build(documents.iter().collect(), Options::new()), Oracle::new(&documents));
    oracle.check(&reloaded(&index));
    let rare = [&documents[0][12_490..12_505], &documents[0][24_995..25_003], b"NNA", b"R", b"RN"];
    oracle.check_patterns(&index, &rare.map(<[u8]>::to_vec));
}

/// Copies of a genome, each of an earlier one with a few changes or none.
fn copies(count: usize, len: usize) -> Vec<Vec<u8>> {
    let (mut random, mut copies) = (fastrand::Rng::with_seed(3), vec![genome(len)]);
    while copies.len() < count {
        let mut copy = copies[random.usize(..copies.len())].clone();
        for _ in 0..random.usize(..4) {
            copy[random.usize(..len)] = b"ACGT"[random.usize(..4)];
        }
        copies.push(copy);
    }
    copies
}

pub(crate) fn near_copies(build: Build<impl Csa<Symbol = u8>>) {
    for sample in [1, 7, 32] {
        check_with(build, &copies(120, 700), Options::new().sample(sample));
    }
}

pub(crate) fn many_tiny_documents(build: Build<impl Csa<Symbol = u8>>) {
    let mut random = fastrand::Rng::with_seed(2);
    let document = |_| (0..random.usize(..=3)).map(|_| random.u8(..3)).collect();
    check(build, &(0..10_000).map(document).collect::<Vec<_>>());
    check(build, &vec![vec![]; 100]);
    check(build, &vec![random_text(50, 4); 100]);
}

pub(crate) fn random_documents(build: Build<impl Csa<Symbol = u8>>) {
    let config = Config { cases: 64, rng_seed: RngSeed::Fixed(1), ..Config::default() };
    let inputs = (vec(vec(0u8..=255, 0..200), 0..5), 0u32..8, 1u32..40);
    let mut runner = TestRunner::new(Config { failure_persistence: None, ..config });
    let outcome = runner.run(&inputs, |(mut documents, dropped_bits, sample)| {
        documents.iter_mut().flatten().for_each(|byte| *byte >>= dropped_bits);
        check_with(build, &documents, Options::new().sample(sample));
        Ok(())
    });
    outcome.unwrap();
}

pub(crate) fn every_builder_writes_the_same_bytes(build: Build<impl Csa<Symbol = u8>>) {
    same_bytes(build, &[random_text(150_000, 20), random_text(9, 2)]);
    same_bytes(build, &[genome(70_000)]);
    same_bytes(build, &copies(40, 2_000));
}

fn same_bytes(build: Build<impl Csa<Symbol = u8>>, documents: &[Vec<u8>]) {
    let bytes = |threads: usize, options: Options| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let text = documents.iter().collect();
        tersa_store::to_bytes(&pool.install(|| build(text, options)))
    };
    let expected = bytes(1, Options::new());
    assert!(bytes(2, Options::new().always_wide()) == expected);
    assert!(bytes(7, Options::new().algorithm(Algorithm::Dc3)) == expected);
    let blockwise = Options::new().algorithm(Algorithm::Blockwise);
    assert!(bytes(3, blockwise.clone()) == expected);
    assert!(bytes(1, blockwise.always_wide()) == expected);
    let merge = Options::new().algorithm(Algorithm::Merge);
    assert!(bytes(2, merge.clone()) == expected);
    assert!(bytes(7, merge.clone().part_len(9_001)) == expected);
    assert!(bytes(1, merge.part_len(30_000).always_wide()) == expected);
}

pub(crate) fn out_of_range(build: Build<impl Csa<Symbol = u8>>) {
    let index = build(["ab", "c"].iter().collect(), Options::new());
    for beyond in [5, u64::MAX] {
        let (row, position) = (Row(beyond), Position(beyond));
        assert_eq!((index.position(row), index.row(position)), (None, None));
        assert_eq!((index.successor(row), index.predecessor(row)), (None, None));
        assert_eq!((index.first_symbol(row), index.position_many(&[Row(0), row])), (None, None));
        assert_eq!(index.extract(Position(3)..position), None);
        assert_eq!(index.extract(position..Position(1)), None);
        assert_eq!(index.rows_within(&[position..Position(1)]), None);
        assert_eq!(index.rows_within(&[Position(0)..Position(beyond.max(6))]), None);
        assert_eq!(index.prepend(b'a', Rows::new(Row(0), row)), index.search(b"a"));
        assert_eq!(index.read_many(&[Position(0), position], usize::MAX), [&b"ab"[..], b""]);
        assert_eq!(index.locate_rows(Rows::new(Row(3), row)).collect::<Vec<_>>().len(), 2);
    }
    assert_eq!(index.extract(Position(1)..Position(4)), None);
}

pub(crate) fn lazy_positions(build: Build<impl Csa<Symbol = u8>>) {
    // Looking all of these up would take hours.
    let index = build(vec![b'a'; 100_000].into(), Options::new());
    let mut positions = index.locate_many(&vec!["a"; 1_000_000]);
    assert_eq!(positions.next(), Some((0, Position(99_999))));
    assert_eq!(positions.len(), 100_000_000_000 - 1);
}

pub(crate) fn forged_indexes(build: Build<impl Csa<Symbol = u8>>) {
    forge(build, random_text(40_000, 9));
    forge(build, random_text(40_000, 2));
    forge(build, genome(40_000));
    forge(build, copies(20, 2_000).concat());
    forge(build, random_text(20, 60).repeat(2_000));
}

fn forge(build: Build<impl Csa<Symbol = u8>>, text: Vec<u8>) {
    let index = build([&text[..], b"aba"].iter().collect(), Options::new());
    let patterns: Vec<&[u8]> = text.chunks(5).take(70).collect();
    let mut loaded = 0;
    for forged in forgeries(&index, 6) {
        let found = forged.search_many(&patterns);
        assert!(found.iter().all(|rows| rows.end().0 <= forged.len()));
        forged.locate_rows_many(&found).take(100).for_each(drop);
        let ranges = [found[0], found[1].first(2), Rows::new(Row(9), Row(u64::MAX))];
        forged.extensions_many(&ranges, &mut tersa_csa::Extensions::new());
        forged.extract_many(&[Position(0)..Position(90), Position(39_900)..Position(40_000)]);
        forged.rows_within(&[Position(70)..Position(200)]);
        for (number, pattern) in (0..).step_by(5_000).zip(&patterns[..9]) {
            forged.locate(pattern).next();
            forged.cursor().prepend(pattern[0]).prepend(pattern[1]).locate().next();
            let row = Row(number);
            _ = (forged.successor(row), forged.predecessor(row), forged.first_symbol(row));
            _ = (forged.position(row), forged.row(Position(number)));
        }
        loaded += 1;
    }
    assert!(loaded > 10, "only {loaded} forgeries were tried");
}

pub(crate) fn reference_calgary(build: Build<impl Csa<Symbol = u8>>) {
    let folder = std::env::var("TERSA_REFERENCE_DIR").unwrap();
    let read = |name| std::fs::read(format!("{folder}/calgary/{name}")).unwrap();
    check(build, &["geo", "obj2", "pic"].map(read));
}
