//! Rows and positions as numbers, and texts and indexes as values.

use tersa_csa::{FmIndex, Options, Position, Row, Rows, Sadakane, Text, store};

#[test]
fn rows_and_positions_print_convert_and_move() {
    let mut position = Position::from(7) + 3;
    position -= 1;
    assert_eq!((format!("{position:>3}"), u64::from(position)), ("  9".to_owned(), 9));
    assert_eq!((position - Position(4), Row(5) - 2), (5, Row(3)));
    assert_eq!((Row(0).checked_sub(1), Row(u64::MAX).checked_add(1)), (None, None));

    let rows = Rows::from(Row(2)..Row(5));
    assert_eq!(rows.to_string(), "2..5");
    assert!(rows.into_iter().rev().eq([4, 3, 2].map(Row)));
    assert_eq!(std::ops::Range::from(rows), Row(2)..Row(5));
}

#[test]
fn equal_texts_give_equal_indexes() {
    let mut text: Text = ["ab"].into_iter().collect();
    text.extend(["c"]);
    assert_eq!(text, ["ab", "c"].into_iter().collect());
    assert_ne!(text, Text::from("ab\0c"));
    let index = |text: Text| FmIndex::new(text, &Options::new()).unwrap();
    assert_eq!(index(text.clone()), index(text.clone()));
    assert_ne!(index(text), index("abc".into()));
}

#[test]
fn another_kind_or_width_is_another_structure() {
    let bytes = store::to_bytes(&Sadakane::<u8>::new("banana", &Options::new()).unwrap());
    let errors = [
        store::from_bytes::<FmIndex>(&bytes).err(),
        store::from_bytes::<Sadakane<u16>>(&bytes).err(),
    ];
    for error in errors {
        assert!(matches!(error, Some(store::Error::WrongStructure { .. })), "{error:?}");
    }
}
