//! Equality of the structures: equal texts and equal options give equal bytes.

use tersa_csa::{Csa, Symbol};
use tersa_store::Sections;

use crate::{EnhancedSuffixArray, Matcher, PointerTree, SampledTree, SuffixTray, SuffixTree, Trie};

macro_rules! equal_if_saved_alike {
    ($($structure:ident<$bound:ident>),*) => {$(
        /// Two are equal if they would be saved as the same bytes. It takes time linear in their size.
        impl<T: $bound> PartialEq for $structure<T> {
            fn eq(&self, other: &Self) -> bool {
                Sections::of(self) == Sections::of(other)
            }
        }

        impl<T: $bound> Eq for $structure<T> {}
    )*};
}

equal_if_saved_alike!(
    EnhancedSuffixArray<Symbol>,
    Matcher<Csa>,
    PointerTree<Symbol>,
    SampledTree<Csa>,
    SuffixTray<Symbol>,
    SuffixTree<Csa>,
    Trie<Symbol>
);
