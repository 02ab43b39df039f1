//! A list of byte strings that are compared in place.

use tersa_bits::PackedInts;
use tersa_store::{Array, Persist, Sections, Source};

/// Strings end to end. Front coding would be smaller, but a check of a tree looks up every one of them.
#[derive(Debug, Clone)]
pub(super) struct Strings {
    bytes: Array<u8>,
    /// Where each starts, and where the last ends.
    starts: PackedInts,
}

impl Strings {
    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The string with this `number`. It is empty if there is none.
    #[inline]
    pub(super) fn get(&self, number: usize) -> &[u8] {
        let bounds = self.starts.get(number).zip(self.starts.get(number + 1));
        bounds
            .and_then(|(start, end)| self.bytes.get(start as usize..end as usize))
            .unwrap_or_default()
    }

    /// The last place of `string` among those with these `numbers`, which are sorted.
    #[cfg(feature = "grep")]
    pub(super) fn find(&self, numbers: std::ops::Range<usize>, string: &[u8]) -> Option<usize> {
        let after =
            tersa_bits::partition_point(numbers.clone(), |number| self.get(number) <= string);
        after.checked_sub(1).filter(|last| numbers.contains(last) && self.get(*last) == string)
    }
}

impl<T: AsRef<[u8]>> FromIterator<T> for Strings {
    fn from_iter<I: IntoIterator<Item = T>>(strings: I) -> Self {
        let (mut bytes, mut starts) = (Vec::new(), vec![0]);
        for string in strings {
            bytes.extend_from_slice(string.as_ref());
            starts.push(bytes.len() as u64);
        }
        Self { bytes: bytes.into(), starts: PackedInts::new(&starts) }
    }
}

impl Persist for Strings {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("bytes", &self.bytes);
        sections.part("starts", &self.starts);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let (bytes, starts): (Array<u8>, PackedInts) =
            (source.array("bytes")?, source.part("starts")?);
        // Only the root has an empty name.
        source.require((1..=bytes.len() + 2).contains(&starts.len()), "starts")?;
        Ok(Self { bytes, starts })
    }
}
