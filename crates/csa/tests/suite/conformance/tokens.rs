//! The kinds that take wide symbols.

use tersa_csa::{
    Algorithm, Csa, GrossiVitter, Options, Plain, Sadakane, Symbol, Text, WideFmIndex,
};
use tersa_store::testing::reloaded;

use super::oracle::Oracle;

fn check<S: Symbol>(documents: &[Vec<S>]) {
    let (oracle, options) = (Oracle::new(documents), Options::new());
    let text = || documents.iter().collect::<Text<S>>();
    oracle.check(&reloaded(&Sadakane::new(text(), &options).unwrap()));
    oracle.check(&reloaded(&GrossiVitter::new(text(), &options).unwrap()));
    let wide = reloaded(&WideFmIndex::new(text(), &options).unwrap());
    oracle.check(&wide);
    for algorithm in [Algorithm::Dc3, Algorithm::Blockwise] {
        assert!(WideFmIndex::new(text(), &Options::new().algorithm(algorithm)).unwrap() == wide);
    }
    oracle.check(&reloaded(&Plain::new(text(), &options).unwrap()));
}

#[test]
fn words_of_both_widths() {
    let mut random = fastrand::Rng::with_seed(1);
    let words: Vec<u32> = (0..20_000).map(|_| 70_000f64.powf(random.f64()) as u32).collect();
    check(&[words.clone(), vec![], vec![0, u32::MAX, 0], words[..500].to_vec()]);
    check(&[words.iter().map(|word| word.wrapping_mul(2_654_435_761)).collect::<Vec<u32>>()]);
    check(&[(0..=u16::MAX).collect(), words.iter().map(|&word| word as u16).collect()]);
    check(&[vec![300u16, 9, 300, 300, 9]]);
}

#[test]
fn a_million_distinct_symbols() {
    let text: Vec<u32> = (0..1_200_000u64).map(|at| (at * 7919 % 1_000_003 * 3) as u32).collect();
    let patterns = [&text[5..9], &text[500_000..500_001], &[1], &[3, 3]].map(<[u32]>::to_vec);
    let oracle = Oracle::new(std::slice::from_ref(&text));
    let sadakane = Sadakane::new(&text[..], &Options::new()).unwrap();
    assert_eq!(sadakane.alphabet().len(), 1_000_003);
    oracle.check_patterns(&sadakane, &patterns);
    oracle.check_patterns(&WideFmIndex::new(&text[..], &Options::new()).unwrap(), &patterns);
    oracle.check_patterns(&GrossiVitter::new(text, &Options::new()).unwrap(), &patterns);
}
