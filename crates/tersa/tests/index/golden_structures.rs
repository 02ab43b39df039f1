//! Single structures as `store::save` wrote them in every format version, which must open whole for ever.

use std::fmt::Debug;
use std::num::NonZeroU32;
use std::path::Path;

use tersa::bits::{
    BitVector, DigitVector, DirectCodes, EliasFano, PackedInts, Parentheses, RangeMinimum,
    RrrVector, WaveletMatrix, WaveletTree,
};
use tersa::csa::{
    Csa, FmIndex, GrossiVitter, Options, Plain, Position, Row, Sadakane, SmallFmIndex, Symbol, Text,
};
use tersa::cst::{self, SampledTree, SuffixTree};
use tersa::docret::{self, Boundaries, DocumentIndex};
use tersa::store::{self, FORMAT_VERSION, Persist};

const LEN: usize = 3_000;

/// What the structures hold. It must never change.
fn numbers(bound: u64) -> Vec<u64> {
    let states = std::iter::successors(Some(1u64), |state| {
        Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1))
    });
    states.take(LEN).map(|state| ((state >> 33) % bound).min((state >> 13) % bound)).collect()
}

fn text<S: Symbol + TryFrom<u64>>(bound: u64) -> Text<S> {
    let symbols: Vec<S> =
        numbers(bound).into_iter().filter_map(|one| one.try_into().ok()).collect();
    symbols.chunks(700).collect()
}

/// Compares the `answers` of the stored files with those of a `fresh` structure. With `TERSA_WRITE_GOLDEN` in
/// the environment, it first writes a file that is missing.
fn check<T: Persist, A: PartialEq + Debug>(name: &str, fresh: T, answers: impl Fn(&T, usize) -> A) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden");
    let path = |version: u32| folder.join(format!("v{version}/structures/{name}"));
    if std::env::var_os("TERSA_WRITE_GOLDEN").is_some() && !path(FORMAT_VERSION).exists() {
        std::fs::create_dir_all(path(FORMAT_VERSION).parent().unwrap()).unwrap();
        store::save(&fresh, path(FORMAT_VERSION)).unwrap();
    }
    store::verify(path(1)).unwrap();
    let stored: T = store::open(path(1)).unwrap();
    for at in 0..=LEN {
        assert_eq!(answers(&stored, at), answers(&fresh, at), "{name} at {at}");
    }
}

fn check_csa<C: Csa>(name: &str, fresh: C) {
    check(name, fresh, |csa, at| {
        let start = Position(at as u64);
        let symbols = csa.extract(start..Position(start.0 + 7));
        let rows = symbols.as_ref().map(|symbols| csa.search(symbols));
        (symbols, rows, csa.position(Row(start.0)), csa.successor(Row(start.0)), csa.row(start))
    });
}

#[test]
fn golden_sequences_open_whole() {
    let bits = || numbers(2).into_iter().map(|bit| bit == 1);
    check("bit-vector", BitVector::from_iter(bits()), |one, at| {
        (one.rank_one(at), one.select_zero(at))
    });
    check("rrr", RrrVector::from_iter(bits()), |one, at| {
        (one.rank_one(at), one.select_one(at), one.select_zero(at))
    });
    let digits: Vec<u8> = numbers(4).into_iter().map(|digit| digit as u8).collect();
    check("digits", DigitVector::new(&digits).unwrap(), |one, at| {
        (one.get(at), one.rank(at as u8 % 4, at), one.select(1, at))
    });
    let symbols: Vec<u16> = numbers(300).into_iter().map(|symbol| symbol as u16).collect();
    check("wavelet-tree", WaveletTree::new(&symbols, 300).unwrap(), |one, at| {
        (one.get(at), one.rank(at as u16 % 300, at), one.select(1, at))
    });
    let mut values = numbers(1_000);
    check("wavelet-matrix", WaveletMatrix::new(&values), |one, at| {
        (one.get(at), one.rank(at as u64 % 1_000, at), one.select(1, at))
    });
    check("packed", PackedInts::new(&values), PackedInts::get);
    let skewed: Vec<u64> = values.iter().map(|value| value << (value / 800 * 30)).collect();
    check("direct-codes", DirectCodes::new(&skewed), DirectCodes::get);
    check("range-minimum", RangeMinimum::new(&values), |one, at| one.position(at / 2..at));
    values.sort_unstable();
    check("elias-fano", EliasFano::new(&values).unwrap(), |one, at| {
        (one.get(at), one.rank(at as u64))
    });

    let nests = numbers(5).into_iter().flat_map(|depth| (0..2 * depth).map(move |at| at < depth));
    let tree = Parentheses::new([true].into_iter().chain(nests).chain([false])).unwrap();
    check("parentheses", tree, |one, at| {
        (one.enclose(at), one.leaf_range(at), one.leaf_select(at))
    });
}

#[test]
fn golden_suffix_arrays_open_whole() {
    let options = Options::new();
    let refrain = "so it goes, and so on. ".repeat(3_000);
    let (fast, small) = (FmIndex::new(&*refrain, &options), SmallFmIndex::new(&*refrain, &options));
    assert!(fast.as_ref().unwrap().parts().iter().any(|part| part.name() == "frequent-strings"));
    check_csa("fm", fast.unwrap());
    check_csa("fm-small", small.unwrap());
    let sparse = GrossiVitter::new(&*refrain, &options).unwrap();
    assert_eq!(sparse.levels()[1].stride(), 8, "so few rows are kept that they are listed");
    check_csa("grossi-vitter-sparse", sparse);
    check_csa("sadakane-u16", Sadakane::new(text::<u16>(900), &options).unwrap());
    check_csa("grossi-vitter-u32", GrossiVitter::new(text::<u32>(100_000), &options).unwrap());
    check_csa("plain-u32", Plain::new(text::<u32>(100_000), &options).unwrap());
    let binary: Vec<u8> = numbers(2).into_iter().map(|bit| bit as u8).collect();
    check_csa("two-letters", GrossiVitter::new(binary, &options.epsilon(0.25)).unwrap());
}

#[test]
fn golden_trees_and_documents_open_whole() {
    let (options, text) = (Options::new(), || text::<u8>(4));
    let pattern = |at: usize| Vec::from_iter((0..1 + at % 6).map(|digit| (at >> digit) as u8 % 4));
    for (name, form) in [("tree-small", cst::Form::Small), ("tree-fast", cst::Form::Fast)] {
        check(name, SuffixTree::<Sadakane>::new(text(), &options, form).unwrap(), |tree, at| {
            let node = tree.parent(tree.leaf(Row(at as u64))?)?;
            Some((tree.label(node), tree.rows(node), tree.suffix_link(node)))
        });
    }
    let sampled = SampledTree::<FmIndex>::new(text(), &options, NonZeroU32::new(4).unwrap());
    check("sampled-tree", sampled.unwrap(), |tree, at| tree.search(&pattern(at)));

    let forms = [docret::Form::Bare, docret::Form::Succinct, docret::Form::Fast];
    for (name, form) in ["docs-bare", "docs-succinct", "docs-fast"].into_iter().zip(forms) {
        check(name, DocumentIndex::<FmIndex>::new(text(), &options, form).unwrap(), |index, at| {
            let rows = index.csa().search(&pattern(at / 30 * 7));
            (at % 30 == 0)
                .then(|| (index.document_count(rows), index.list(rows).collect::<Vec<_>>()))
        });
    }
    check("boundaries", Boundaries::new(&text()), |one, at| one.resolve(Position(at as u64)));
}
