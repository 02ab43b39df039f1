//! One document of more than 2^32 symbols.

use tersa::{Algorithm, Builder, DocumentId, Options};

/// `cargo test --release -p tersa --test index -- --ignored beyond`
#[test]
#[ignore = "takes minutes, and 9 GB of memory"]
fn positions_beyond_32_bits() {
    const LEN: usize = (1 << 32) + (1 << 20);
    const PLANTED: &[u8] = b"NGATTACAGATTACAN";
    let mut text = Vec::with_capacity(LEN + 1);
    let mut random = fastrand::Rng::with_seed(1);
    while text.len() < LEN {
        let bits = random.u64(..);
        text.extend((0..32).map(|digit| b"ACGT"[(bits >> (2 * digit)) as usize % 4]));
    }
    let around = |at: usize| [at - 1000, at - PLANTED.len() / 2, at + 1000];
    let starts =
        [[0].as_slice(), &around(1 << 31), &around(1 << 32), &[LEN - PLANTED.len()]].concat();
    starts.iter().for_each(|&start| text[start..][..PLANTED.len()].copy_from_slice(PLANTED));
    let ranges = [1 << 31, 1 << 32].map(|middle: u64| middle - 2000..middle + 2000);
    let expected =
        ranges.clone().map(|range| text[range.start as usize..range.end as usize].to_vec());
    let thymines = text.iter().filter(|&&base| base == b'T').count() as u64;

    let folder = tempfile::tempdir().unwrap();
    let mut builder =
        Builder::create(folder.path(), &Options::new().algorithm(Algorithm::Blockwise)).unwrap();
    builder.add("genome", text).unwrap();
    let index = builder.finish().unwrap();

    let found: Vec<usize> =
        index.search(&[PLANTED]).sorted().map(|at| at.start() as usize).collect();
    assert_eq!((found, index.count("T"), index.count("")), (starts, thymines, LEN as u64 + 1));
    for (range, expected) in ranges.into_iter().zip(expected) {
        assert_eq!(index.locate(&expected[2100..2150]).next().unwrap().start(), range.start + 2100);
        assert_eq!(index.extract(DocumentId(0), range).unwrap(), expected);
    }
}
