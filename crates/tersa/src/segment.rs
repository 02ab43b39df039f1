//! An index over some whole documents: one file of an index folder.

use tersa_bits::PackedInts;
use tersa_csa::internal::Sorted;
use tersa_csa::{AnyCsa, Csa, Part, Text};
use tersa_cst::Form;
use tersa_cst::internal::Shape;
use tersa_docret::internal::Links;
use tersa_docret::{Boundaries, DocumentIndex};
use tersa_store::{Persist, Sections, Source};

use crate::names::{Names, NamesBuilder};
use crate::newlines::Newlines;
use crate::{Error, Options};

/// The flags of a document.
pub(crate) const SEQUENCE: u64 = 1;
pub(crate) const BINARY: u64 = 2;

#[derive(Debug, Clone)]
pub(crate) struct Segment {
    pub(crate) text: DocumentIndex<AnyCsa>,
    pub(crate) names: Names,
    pub(crate) newlines: Newlines,
    pub(crate) flags: PackedInts,
    pub(crate) sequence_count: usize,
    pub(crate) tree: Option<Shape>,
}

impl Segment {
    #[inline]
    pub(crate) fn csa(&self) -> &AnyCsa {
        self.text.csa()
    }

    #[inline]
    pub(crate) fn boundaries(&self) -> &Boundaries {
        self.text.boundaries()
    }

    pub(crate) fn document_count(&self) -> u64 {
        self.boundaries().len()
    }

    pub(crate) fn parts(&self) -> Vec<Part> {
        let own = Part::of(self).into_iter().filter(|part| part.name() != "csa");
        self.csa().parts().into_iter().chain(own).collect()
    }
}

impl Persist for Segment {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        self.text.save(sections);
        sections.part("names", &self.names);
        sections.part("newlines", &self.newlines);
        sections.numbers("flags/sequences", &[self.sequence_count]);
        sections.part("flags", &self.flags);
        self.tree.iter().for_each(|tree| sections.part("tree", tree));
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [sequence_count] = source.numbers("flags/sequences")?;
        let segment = Self {
            text: DocumentIndex::load(source)?,
            names: source.part("names")?,
            newlines: source.part("newlines")?,
            flags: source.part("flags")?,
            sequence_count,
            tree: source
                .has("tree/topology/bits/shape")
                .then(|| source.part("tree"))
                .transpose()?,
        };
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
        let Self { text, names, is_sequence } = self;
        let flags = text.documents().zip(&is_sequence).map(|(content, &is_sequence)| {
            u64::from(is_sequence) * SEQUENCE + memchr::memchr(0, content).map_or(0, |_| BINARY)
        });
        let (flags, names) = (PackedInts::with_width(flags, 2), names.finish());
        let (boundaries, newlines) = (Boundaries::of(&text), Newlines::of(&text));

        let (csa, links, tree) = if options.with_docs || options.with_tree {
            let sorted = Sorted::new(text, &options.csa)?;
            let (csa, links) =
                (sorted.index(), options.with_docs.then(|| Links::new(&sorted, false)));
            (csa, links, options.with_tree.then(|| Shape::new(sorted, Form::Fast)))
        } else {
            (AnyCsa::new(text, &options.csa)?, None, None)
        };
        let sequence_count = is_sequence.iter().filter(|&&flag| flag).count();
        let text = DocumentIndex::of_parts(csa, boundaries, links);
        Ok(Segment { text, names, newlines, flags, sequence_count, tree })
    }
}

#[cfg(test)]
mod tests {
    use tersa_store::testing::forgeries;

    use crate::{Builder, Index, Options, SearchOptions};

    #[test]
    fn forged_segments_break_no_query() {
        let options = Options::new().sample(4).with_docs(true).with_tree(true);
        let mut builder = Builder::new(&options).unwrap();
        (0..40).for_each(|n| builder.add(format!("file {n}"), "ba\nana".repeat(n)).unwrap());
        let sound = builder.finish().unwrap();
        let mut loaded = 0;
        for segment in forgeries(&sound.segments[0], 8) {
            let index = Index::of_segments(vec![segment], None);
            let matches =
                index.search_with(&["aB", "", "x"], &SearchOptions::new().ignore_case(true));
            drop((matches.documents_with_any(), matches.document_count()));
            matches.limit(50).lines(1, 1).for_each(drop);
            index.locate("nab").take(50).for_each(drop);
            for document in index.documents().chain(index.documents_named("file 7")) {
                drop((document.name(), index.extract(document.id(), ..document.len().min(20))));
            }
            drop((index.repeated_name(), index.symbol_count(), index.parts()));
            drop((index.repeats(100, 2), index.overlap("anaba\nanax", 4)));
            loaded += 1;
        }
        assert!(loaded > 100);
    }
}
