//! An index over some whole documents: one file of an index folder.

use tersa_bits::PackedInts;
use tersa_csa::internal::Sorted;
use tersa_csa::{AnyCsa, Csa, Part, Text};
use tersa_cst::Form;
use tersa_cst::internal::Shape;
use tersa_docret::Boundaries;
use tersa_store::{Persist, Sections, Source};

use crate::names::{Names, NamesBuilder};
use crate::{Error, Options};

#[derive(Debug, Clone)]
pub(crate) struct Segment {
    pub(crate) csa: AnyCsa,
    pub(crate) boundaries: Boundaries,
    pub(crate) names: Names,
    /// A one for each document that is a sequence.
    pub(crate) is_sequence: PackedInts,
    pub(crate) sequence_count: usize,
    pub(crate) tree: Option<Shape>,
}

impl Segment {
    pub(crate) fn document_count(&self) -> u64 {
        self.boundaries.len()
    }

    pub(crate) fn parts(&self) -> Vec<Part> {
        let own = Part::of(self).into_iter().filter(|part| part.name() != "csa");
        self.csa.parts().into_iter().chain(own).collect()
    }
}

impl Persist for Segment {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("csa", &self.csa);
        sections.part("boundaries", &self.boundaries);
        sections.part("names", &self.names);
        sections.numbers("sequences/count", &[self.sequence_count]);
        sections.part("sequences/flags", &self.is_sequence);
        self.tree.iter().for_each(|tree| sections.part("tree", tree));
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [sequence_count] = source.numbers("sequences/count")?;
        let segment = Self {
            csa: source.part("csa")?,
            boundaries: source.part("boundaries")?,
            names: source.part("names")?,
            is_sequence: source.part("sequences/flags")?,
            sequence_count,
            tree: source
                .has("tree/topology/bits/shape")
                .then(|| source.part("tree"))
                .transpose()?,
        };
        source.require(segment.document_count() <= segment.csa.len(), "boundaries")?;
        source.require(segment.document_count() == segment.names.len() as u64, "names")?;
        Ok(segment)
    }
}

/// The documents of the next segment.
#[derive(Debug, Default)]
pub(crate) struct SegmentBuilder {
    pub(crate) text: Text,
    pub(crate) names: NamesBuilder,
    pub(crate) is_sequence: Vec<bool>,
}

impl SegmentBuilder {
    /// The number of symbols and separators.
    pub(crate) fn len(&self) -> u64 {
        self.text.len()
    }

    pub(crate) fn push(&mut self, name: &[u8], content: Vec<u8>, is_sequence: bool) {
        self.text.push_owned(content);
        self.names.push(name);
        self.is_sequence.push(is_sequence);
    }

    pub(crate) fn finish(self, options: &Options) -> Result<Segment, Error> {
        let flags = self.is_sequence.iter().map(|&flag| u64::from(flag));
        let (names, boundaries) = (self.names.finish(), Boundaries::of(&self.text));
        let (csa, tree) = if options.with_tree {
            let sorted = Sorted::new(self.text, &options.csa)?;
            (sorted.index(), Some(Shape::new(sorted, Form::Fast)))
        } else {
            (AnyCsa::new(self.text, &options.csa)?, None)
        };
        Ok(Segment {
            names,
            sequence_count: flags.clone().sum::<u64>() as usize,
            is_sequence: PackedInts::with_width(flags, 1),
            boundaries,
            csa,
            tree,
        })
    }
}

#[cfg(test)]
mod tests {
    use tersa_store::testing::forgeries;

    use crate::{Builder, Index, Options};

    #[test]
    fn forged_segments_break_no_query() {
        let mut builder = Builder::new(&Options::new().sample(4)).unwrap();
        (0..40).for_each(|n| builder.add(format!("file {n}"), "banana".repeat(n)).unwrap());
        let sound = builder.finish().unwrap();
        let mut loaded = 0;
        for segment in forgeries(&sound.segments[0], 20) {
            let index = Index::of_segments(vec![segment], None);
            index.search(&["ab", "", "x"]).limit(50).sorted().for_each(drop);
            index.locate("nab").take(50).for_each(drop);
            for document in index.documents().chain(index.documents_named("file 7")) {
                drop((document.name(), index.extract(document.id(), ..document.len().min(20))));
            }
            drop((index.repeated_name(), index.symbol_count(), index.parts()));
            loaded += 1;
        }
        assert!(loaded > 100);
    }
}
