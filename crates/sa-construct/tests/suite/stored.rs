//! Suffix arrays and transforms that have been saved.

use tersa_sa_construct::{Bwt, Sorter, SuffixArray};
use tersa_store::testing::{forgeries, reloaded};
use tersa_store::{Error, from_bytes, to_bytes};

fn text() -> Vec<u16> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..3_000).map(|_| 300 * random.u16(..3)).collect()
}

#[test]
fn a_stored_array_outlives_its_text_and_gives_the_same_arrays() {
    for sorter in [Sorter::default(), Sorter::default().always_wide()] {
        let stored: SuffixArray<'static, u16> =
            from_bytes(&to_bytes(&sorter.sort(&text()))).unwrap();
        let text = text();
        let fresh = SuffixArray::new(&text);
        assert_eq!(stored, fresh);
        assert_eq!((stored.lcp(), stored.inverse()), (fresh.kasai_lcp(), fresh.inverse()));
        assert_eq!(reloaded(&stored.bwt()).invert().unwrap(), text);
        assert_eq!(reloaded(stored.positions()).as_u64().is_some(), !sorter.is_narrow(text.len()));

        let kept = stored.text();
        drop(stored);
        assert_eq!(kept, text);
    }
}

#[test]
fn another_width_of_symbol_is_another_structure() {
    let text = text();
    let suffixes = SuffixArray::new(&text);
    let as_bytes = from_bytes::<SuffixArray<'_, u8>>(&to_bytes(&suffixes));
    assert!(matches!(as_bytes, Err(Error::WrongStructure { .. })));
    let as_words = from_bytes::<Bwt<u32>>(&to_bytes(&suffixes.bwt()));
    assert!(matches!(as_words, Err(Error::WrongStructure { .. })));
}

#[test]
fn forged_arrays_answer_something() {
    let (text, mut loaded) = (text(), 0);
    for sorter in [Sorter::default(), Sorter::default().always_wide()] {
        for forged in forgeries(&sorter.sort(&text), 40) {
            let lens =
                [forged.lcp(), forged.kasai_lcp(), forged.inverse()].map(|array| array.len());
            assert_eq!(lens, [forged.symbols().len(); 3]);
            drop(forged.bwt());
            loaded += 1;
        }
    }
    let bwt = SuffixArray::new(&text).bwt();
    let refused = forgeries(&bwt, 40).filter(|forged| forged.invert().is_err()).count();
    assert!(loaded > 80 && refused > 10, "{loaded} and {refused}");
}
