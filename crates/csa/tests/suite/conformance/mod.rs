//! One suite that every kind of suffix array must pass.

mod cases;
mod oracle;
mod tokens;

use tersa_csa::{AnyCsa, Kind, Options, Text, WideFmIndex};

type Wide = WideFmIndex<u8>;

macro_rules! suite {
    ($($name:ident: $type:ident, $kind:ident, $epsilon:literal;)*) => {$(
        mod $name {
            use super::*;

            fn build(text: Text, options: Options) -> $type {
                $type::new(text, &options.kind(Kind::$kind).epsilon($epsilon)).unwrap()
            }

            suite!(@cases known_answers, banana, tiny_texts, periodic_texts,
                lengths_at_boundaries, all_byte_values, genomes, many_tiny_documents, random_documents,
                near_copies, every_builder_writes_the_same_bytes, out_of_range, lazy_positions, forged_indexes);

            #[test]
            #[ignore = "needs TERSA_REFERENCE_DIR"]
            fn reference_calgary() {
                cases::reference_calgary(build);
            }
        }
    )*};
    (@cases $($case:ident),*) => {$(
        #[test]
        fn $case() {
            cases::$case(build);
        }
    )*};
}

suite! {
    fm: AnyCsa, Fm, 0.5;
    fm_small: AnyCsa, FmSmall, 0.5;
    two_levels: AnyCsa, GrossiVitter, 1.0;
    three_levels: AnyCsa, GrossiVitter, 0.5;
    four_levels: AnyCsa, GrossiVitter, 0.33;
    five_levels: AnyCsa, GrossiVitter, 0.25;
    all_levels: AnyCsa, GrossiVitter, 0.01;
    sadakane: AnyCsa, Sadakane, 0.5;
    wide_fm: Wide, Fm, 0.5;
    run_length: AnyCsa, RunLength, 0.5;
    plain: AnyCsa, Plain, 0.5;
}
