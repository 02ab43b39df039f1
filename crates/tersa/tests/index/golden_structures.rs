//! Single structures as `store::save` wrote them in every format version, which must open whole for ever.

use std::fmt::Debug;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use tersa::bits::{
    BitVector, DigitVector, DirectCodes, EliasFano, FrontCoded, PackedInts, Parentheses,
    RangeMinimum, RrrVector, SmallBitVector, WaveletMatrix, WaveletTree,
};
use tersa::csa::{
    Csa, FmIndex, GrossiVitter, Options, Plain, Position, Row, RunLengthIndex, Sadakane,
    SmallFmIndex, StoredText, Symbol, Text, WideFmIndex,
};
use tersa::cst::{
    self, EnhancedSuffixArray, Matcher, PointerTree, SampledTree, SuffixTray, SuffixTree, Trie,
};
use tersa::docret::{self, Boundaries, DocumentIndex};
use tersa::sa_construct::{Bwt, Numbers, Sorter, SuffixArray};
use tersa::store::{self, Persist};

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

fn folder(version: u32) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/golden/v{version}/structures"))
}

fn check<T: Persist, A: PartialEq + Debug>(name: &str, fresh: T, answers: impl Fn(&T, usize) -> A) {
    check_in(1, name, fresh, answers);
}

/// Compares the `answers` of a stored file with those of a `fresh` structure. With `TERSA_WRITE_GOLDEN` in
/// the environment, it first writes the file if that is missing.
fn check_in<T: Persist, A: PartialEq + Debug>(
    version: u32,
    name: &str,
    fresh: T,
    answers: impl Fn(&T, usize) -> A,
) {
    let path = folder(version).join(name);
    if std::env::var_os("TERSA_WRITE_GOLDEN").is_some() && !path.exists() {
        std::fs::create_dir_all(folder(version)).unwrap();
        store::save(&fresh, &path).unwrap();
    }
    store::verify(&path).unwrap();
    let stored: T = store::open(&path).unwrap();
    for at in 0..=LEN {
        assert_eq!(answers(&stored, at), answers(&fresh, at), "{name} at {at}");
    }
}

fn check_csa<C: Csa>(name: &str, fresh: C) {
    check_csa_in(1, name, fresh);
}

fn check_csa_in<C: Csa>(version: u32, name: &str, fresh: C) {
    check_in(version, name, fresh, |csa, at| {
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
    check_csa_in(2, "wide-fm-u16", WideFmIndex::new(text::<u16>(900), &options).unwrap());
    // Its parts are skewed, nearly constant and repetitive, so that the cells take their various codes.
    let rare =
        numbers(40).into_iter().map(|number| if number < 30 { 4 } else { 5 + number as u8 % 2 });
    let mut mixed = Vec::from_iter(numbers(4).into_iter().map(|number| number as u8).chain(rare));
    mixed.extend(mixed[..100].repeat(20));
    check_csa_in(2, "fm-small", SmallFmIndex::new(mixed, &options).unwrap());
    check_csa_in(2, "run-length", RunLengthIndex::new(text::<u8>(3), &options).unwrap());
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

#[test]
fn golden_structures_of_version_2_open_whole() {
    let pattern = |at: usize| Vec::from_iter((0..1 + at % 6).map(|digit| (at >> digit) as u8 % 4));
    let bits = numbers(2).into_iter().map(|bit| bit == 1);
    check_in(2, "small-bit-vector", SmallBitVector::from_iter(bits), |one, at| {
        (one.rank_one(at), one.select_zero(at))
    });
    check_in(2, "front-coded", FrontCoded::from_iter((0..300).map(pattern)), |one, at| {
        (one.get(at), one.find(&pattern(at)).next())
    });

    let symbols: Vec<u8> = numbers(4).into_iter().take(300).map(|symbol| symbol as u8).collect();
    let suffixes = SuffixArray::new(&symbols);
    check_in(2, "numbers", Sorter::default().always_wide().sort(&symbols).lcp(), Numbers::get);
    check_in(2, "bwt", suffixes.bwt(), |one, at| (at == 0).then(|| one.invert()));
    check_in(2, "suffix-array", suffixes, |one, at| {
        (one.positions().get(at), one.symbols().get(at).copied())
    });

    let text = || symbols.chunks(70).collect::<Text>();
    let array = EnhancedSuffixArray::new(text(), &Options::new()).unwrap();
    check_in(2, "matcher", Matcher::<FmIndex>::new(&array), |one, at| {
        (at < 100).then(|| one.matching_statistics(&pattern(at).repeat(3)))
    });
    check_in(2, "suffix-tray", SuffixTray::new(&array), |one, at| {
        one.locate(&pattern(at)).collect::<Vec<_>>()
    });
    check_in(2, "enhanced-suffix-array", array, |one, at| {
        (
            one.common_extension(Position(at as u64), Position(9)),
            (at < 9).then(|| one.repeats(at as u64, 5)),
        )
    });
    let (letters, picks) = (numbers(200), numbers(300));
    let word = |number: usize| {
        &letters[8 * picks[number % 2_999 * (1 + number / 2_999) % 2_999] as usize..][..8]
    };
    let prose = Text::from(Vec::from_iter((0..30_000).flat_map(word).map(|&letter| letter as u8)));
    assert!(store::Sections::of(&StoredText::new(&prose)).bytes("phrases/codes").is_some());
    for (name, text) in [
        ("packed-text", text()),
        ("compressed-text", Text::from(symbols.repeat(70))),
        ("phrases-text", prose),
    ] {
        check_in(2, name, StoredText::new(&text), |one, at| {
            one.extract(Position(7 * at as u64)..Position(7 * at as u64 + 9))
        });
    }
    check_in(2, "pointer-tree", PointerTree::new(text()), |one, at| {
        let node = one.find(&pattern(at))?;
        Some((one.label(node).to_vec(), one.preorder(node).count(), one.suffix_link(node)))
    });
    check_in(2, "trie", symbols.chunks(5).collect::<Trie>(), |one, at| {
        (one.with_prefix(&pattern(at)).count(), one.predecessor(&pattern(at)).map(<[u8]>::to_vec))
    });
    let sampled = SampledTree::<FmIndex>::new(text(), &Options::new(), NonZeroU32::new(9).unwrap());
    check_in(2, "sampled-tree", sampled.unwrap(), |tree, at| tree.search(&pattern(at)));
}

#[test]
fn a_sound_file_opens_as_its_own_structure_and_is_never_called_damaged() {
    type Open = fn(&Path) -> Result<(), store::Error>;
    macro_rules! openers {
        ($($type:ty: $own:expr),*) => {
            [$((stringify!($type), &$own[..], (|path| store::open::<$type>(path).map(drop)) as Open)),*]
        };
    }
    let openers = openers![
        BitVector: ["bit-vector"], SmallBitVector: ["small-bit-vector"], RrrVector: ["rrr"],
        DigitVector: ["digits"], PackedInts: ["packed"], DirectCodes: ["direct-codes"],
        EliasFano: ["elias-fano", "boundaries"], RangeMinimum: ["range-minimum"],
        Parentheses: ["parentheses"], WaveletTree: ["wavelet-tree"], WaveletMatrix: ["wavelet-matrix"],
        FrontCoded: ["front-coded"], Numbers: ["numbers"], Bwt<u8>: ["bwt"],
        SuffixArray<'static, u8>: ["suffix-array"], FmIndex: ["fm"], SmallFmIndex: ["fm-small"],
        Sadakane<u16>: ["sadakane-u16"], SuffixTree<Sadakane>: ["tree-small", "tree-fast"],
        SampledTree<FmIndex>: ["sampled-tree"], PointerTree: ["pointer-tree"], Trie: ["trie"],
        EnhancedSuffixArray: ["enhanced-suffix-array", "suffix-tray"], SuffixTray: ["suffix-tray"],
        RunLengthIndex: ["run-length"], WideFmIndex<u16>: ["wide-fm-u16"], tersa::TokenIndex: [""],
        DocumentIndex<FmIndex>: ["docs-bare", "docs-succinct", "docs-fast"], tersa::Index: [""]
    ];
    let files = [1, 2].map(|version| std::fs::read_dir(folder(version)).unwrap());
    for path in files.into_iter().flatten().map(|file| file.unwrap().path()) {
        for (name, own, open) in openers {
            match open(&path) {
                Ok(()) => assert!(
                    own.iter().any(|own| path.ends_with(own) && !own.is_empty()),
                    "{path:?} as {name}"
                ),
                Err(error) => {
                    assert!(matches!(error, store::Error::WrongStructure { .. }), "{name}: {error}")
                }
            }
        }
    }
}
