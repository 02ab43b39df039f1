//! Boundaries against a plain list of lengths.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa_csa::{Position, Text};
use tersa_docret::{Boundaries, DocumentId};
use tersa_store::testing::reloaded;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn every_position_has_its_document(lens in prop::collection::vec(prop_oneof![0u64..3, 0u64..300], 0..40)) {
        let text: Text = lens.iter().map(|&len| vec![7; len as usize]).collect();
        let boundaries = reloaded(&Boundaries::new(&text));
        let mut start = 0;
        for (document, len) in (0..).map(DocumentId).zip(&lens) {
            prop_assert_eq!(boundaries.range(document), Some(Position(start)..Position(start + len)));
            for offset in 0..=*len {
                prop_assert_eq!(boundaries.resolve(Position(start + offset)), Some((document, offset)));
            }
            start += len + 1;
        }
        prop_assert!(boundaries.iter().map(|range| range.end - range.start).eq(lens.iter().copied()));
        prop_assert_eq!(&boundaries, &lens.iter().copied().collect());
        prop_assert_eq!(boundaries.len(), lens.len() as u64);
        prop_assert_eq!(boundaries.resolve(Position(start)), None);
        prop_assert_eq!(boundaries.range(DocumentId(boundaries.len())), None);
    }
}
