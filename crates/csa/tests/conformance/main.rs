//! One suite that every kind of suffix array must pass.

mod cases;
mod oracle;

use tersa_csa::{AnyCsa, FmIndex, Kind, Options};

macro_rules! suite {
    ($($name:ident: $build:expr;)*) => {$(
        mod $name {
            use super::*;
            suite!(@cases $build; known_answers, banana, tiny_texts, periodic_texts,
                lengths_at_boundaries, all_byte_values, many_tiny_documents, random_documents,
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
    any: |text, options: Options| AnyCsa::new(Kind::Fm, text, &options.sample(3)).unwrap();
}
