//! What is special about biological sequences.

mod molecule;
mod region;
mod sam;
mod strand;

use std::borrow::Cow;

use tersa_corpus::internal::all_bytes;

pub use molecule::Molecule;
pub(crate) use molecule::SAMPLE_LEN;
pub(crate) use molecule::are_bases;
pub use region::Region;
pub use sam::{Read, SamWriter};
pub use strand::Strand;
pub(crate) use strand::{Complements, complements_in};

/// `pattern` in upper case if `is_folded`, and else as it is.
pub(crate) fn folded(pattern: &[u8], is_folded: bool) -> Cow<'_, [u8]> {
    if is_folded && !all_bytes(pattern, |byte| !byte.is_ascii_lowercase()) {
        Cow::Owned(pattern.to_ascii_uppercase())
    } else {
        Cow::Borrowed(pattern)
    }
}
