//! One suite that every kind of suffix array must pass.

mod cases;
mod oracle;
mod tokens;

use tersa_csa::{AnyCsa, FmIndex, GrossiVitter, Kind, Options, Plain, Sadakane, SmallFmIndex};

macro_rules! suite {
    ($($name:ident: $build:expr;)*) => {$(
        mod $name {
            use super::*;
            suite!(@cases $build; known_answers, banana, tiny_texts, periodic_texts,
                lengths_at_boundaries, all_byte_values, genomes, many_tiny_documents, random_documents,
                every_builder_writes_the_same_bytes, out_of_range, lazy_positions, forged_indexes);

            #[test]
            #[ignore = "needs TERSA_REFERENCE_DIR"]
            fn reference_calgary() {
                cases::reference_calgary(&$build);
            }
        }
    )*};
    (@cases $build:expr; $($case:ident),*) => {$(
        #[test]
        fn $case() {
            cases::$case(&$build);
        }
    )*};
}

suite! {
    fm: |text, options: Options| FmIndex::new(text, &options).unwrap();
    fm_small: |text, options: Options| SmallFmIndex::new(text, &options).unwrap();
    two_levels: |text, options: Options| GrossiVitter::new(text, &options.epsilon(1.0)).unwrap();
    three_levels: |text, options: Options| AnyCsa::new(text, &options.kind(Kind::GrossiVitter)).unwrap();
    four_levels: |text, options: Options| GrossiVitter::new(text, &options.epsilon(0.33)).unwrap();
    five_levels: |text, options: Options| GrossiVitter::new(text, &options.epsilon(0.25)).unwrap();
    all_levels: |text, options: Options| GrossiVitter::new(text, &options.epsilon(0.01)).unwrap();
    sadakane: |text, options: Options| Sadakane::new(text, &options).unwrap();
    plain: |text, options: Options| Plain::new(text, &options).unwrap();
}
