//! An index over some whole documents: one file of an index folder.

mod content;
pub(crate) mod newlines;
mod removed;

use std::borrow::Cow;
use std::ops::Range;

use tersa_bits::{FrontCoded, PackedInts};
use tersa_csa::{AnyCsa, Csa, Part, Position, Rows, StoredText};
use tersa_cst::internal::Shape;
use tersa_docret::{Boundaries, Form};
use tersa_search::Searcher;
use tersa_search::internal::{Factors, Prices, Removals};
use tersa_store::internal::Container;
use tersa_store::{Persist, Sections, Source};

use crate::Tokenizer;
pub(crate) use content::{Content, Stored, with_index};
use newlines::Newlines;
use removed::Removed;

/// The flags of a document.
pub(crate) const SEQUENCE: u64 = 1;
pub(crate) const BINARY: u64 = 2;

/// A decoding meets the same strings again and again, and so the same pages of the BWT.
const STEPS_PER_NEW_PAGE: u64 = 2;
/// About so many symbols are decoded for a line.
const EXCERPT_LEN: u64 = 110;
/// A page of the stored text holds at least about so many symbols.
const STORED_PER_PAGE: u64 = 1 << 12;

#[derive(Debug, Clone)]
pub(crate) struct Segment {
    pub(crate) content: Content,
    pub(crate) names: FrontCoded,
    pub(crate) newlines: Newlines,
    pub(crate) flags: PackedInts,
    pub(crate) sequence_count: usize,
    pub(crate) tree: Option<Shape>,
    pub(crate) stored_text: Option<StoredText>,
    /// The index of the reversed text.
    pub(crate) reverse: Option<AnyCsa>,
    pub(crate) removed: Option<Removed>,
    /// The file that it is mapped from.
    pub(crate) file: Option<Container>,
}

impl Segment {
    #[inline]
    pub(crate) fn csa(&self) -> &AnyCsa {
        self.text().csa()
    }

    #[inline]
    pub(crate) fn boundaries(&self) -> &Boundaries {
        with_index!(self, |index| index.boundaries())
    }

    /// What it stores for listing documents.
    pub(crate) fn form(&self) -> Form {
        with_index!(self, |index| index.form())
    }

    /// What tells the searches of its removed documents, if it has any.
    pub(crate) fn removals(&self) -> Option<&dyn Removals> {
        self.removed.as_ref().map(|_| self as &dyn Removals)
    }

    /// The searches that branch on its suffix array, which is `csa`.
    pub(crate) fn searcher_on<'a, C: Csa>(&'a self, csa: &'a C) -> Searcher<'a, C::Symbol> {
        match self.removals() {
            Some(removals) => Searcher::new(csa).with_removals(removals),
            None => Searcher::new(csa),
        }
    }

    /// The searches that branch, with all the parts that it has.
    pub(crate) fn searcher(&self) -> Searcher<'_> {
        let mut searcher = self.searcher_on(self.csa());
        if let Some(text) = &self.stored_text {
            searcher = searcher.with_text(text);
        }
        if let Some(reverse) = &self.reverse {
            searcher = searcher.with_reverse(reverse);
        }
        searcher
    }

    /// Rows such that every match with these `factors` holds one, unless a scan is cheaper at these `prices`.
    pub(crate) fn candidates(&self, factors: &Factors, prices: Prices) -> Option<Vec<Rows>> {
        self.searcher().candidates(factors, prices, &|steps| self.expect_decoding(steps))
    }

    /// The number of occurrences of `pattern`.
    #[inline]
    pub(crate) fn count(&self, pattern: &[u8]) -> u64 {
        self.count_left(match &self.stored_text {
            Some(text) => text.rows_to_count(self.csa(), pattern),
            None => self.csa().search(pattern),
        })
    }

    /// Adds that number for each of `patterns` to its one of `counts`.
    pub(crate) fn add_counts(&self, patterns: &[Cow<'_, [u8]>], counts: &mut [u64]) {
        let mut add = |number: usize, rows: Rows| counts[number] += self.count_left(rows);
        match &self.stored_text {
            Some(text) => text.for_rows_to_count(self.csa(), patterns, &mut add),
            None => {
                for (number, rows) in self.csa().search_many(patterns).into_iter().enumerate() {
                    add(number, rows);
                }
            }
        }
    }

    /// As [`Csa::extract_many`], from the stored text if there is one and that is faster.
    pub(crate) fn extract_many(&self, spans: &[Range<Position>]) -> Option<Vec<Vec<u8>>> {
        let numbers = spans.iter().map(|span| span.start.into()..span.end.into());
        match &self.stored_text {
            Some(text) if text.is_faster(numbers, self.csa().costs().lookup) => {
                text.extract_many(spans)
            }
            _ => self.csa().extract_many(spans),
        }
    }

    /// Says that a query is about to take so many steps, each at another place. By that, a file that is not
    /// cached is read page by page or in bulk.
    #[inline]
    pub(crate) fn expect_steps(&self, steps: u64) {
        if let Some(file) = &self.file {
            file.expect_reads(steps);
        }
    }

    /// Likewise for so many lookups.
    pub(crate) fn expect_lookups(&self, count: u64) {
        self.expect_steps(count.saturating_mul(self.sample().unwrap_or(32).into()) / 2);
    }

    /// Likewise for the decoding of so many symbols.
    pub(crate) fn expect_decoding(&self, len: u64) {
        self.expect_steps(len / STEPS_PER_NEW_PAGE);
    }

    /// Likewise for the extraction of one span of so many symbols.
    pub(crate) fn expect_extraction(&self, len: u64) {
        match self.stored_text {
            Some(_) => self.expect_steps(len.div_ceil(STORED_PER_PAGE)),
            None => self.expect_decoding(len),
        }
    }

    /// Likewise for the text around so many candidates.
    pub(crate) fn expect_excerpts(&self, count: u64) {
        self.expect_decoding(count.saturating_mul(EXCERPT_LEN));
    }

    /// Whether the document with this `number` has `flag`.
    pub(crate) fn has(&self, number: usize, flag: u64) -> bool {
        self.flags.get(number).is_some_and(|flags| flags & flag != 0)
    }

    pub(crate) fn parts(&self) -> Vec<Part> {
        let own = Part::of(self).into_iter().filter(|part| part.name() != "csa");
        with_index!(self, |index| index.csa().parts())
            .into_iter()
            .chain(own)
            .chain(self.removal_lists().flat_map(Part::of))
            .collect()
    }

    /// The files that it and its lists of removals are mapped from, if they are.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Container> {
        self.file.iter().chain(self.removal_lists().flat_map(|list| &list.file))
    }

    /// Takes the pages of its file out of the resident size, where those of many segments would add up.
    pub(crate) fn release_pages(&self) {
        if let Some(file) = &self.file {
            file.release_pages();
        }
    }

    pub(crate) fn of_file(file: Container) -> Result<Self, tersa_store::Error> {
        let segment: Self = file.load_expected()?;
        Ok(Self { file: Some(file), ..segment })
    }
}

impl Persist for Segment {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        self.content.save(sections);
        sections.part("names", &self.names);
        sections.part("newlines", &self.newlines);
        sections.numbers("flags/sequences", &[self.sequence_count]);
        sections.part("flags", &self.flags);
        if let Some(tree) = &self.tree {
            sections.part("tree", tree);
        }
        if let Some(text) = &self.stored_text {
            sections.part("stored-text", text);
        }
        if let Some(reverse) = &self.reverse {
            sections.part("reverse", reverse);
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [sequence_count] = source.numbers("flags/sequences")?;
        let segment = Self {
            content: Content::load(source)?,
            names: source.part("names")?,
            newlines: source.part("newlines")?,
            flags: source.part("flags")?,
            sequence_count,
            tree: source
                .has("tree/topology/bits/shape")
                .then(|| source.part("tree"))
                .transpose()?,
            stored_text: source
                .has("stored-text/len")
                .then(|| source.part("stored-text"))
                .transpose()?,
            reverse: source.has("reverse/kind").then(|| source.part("reverse")).transpose()?,
            removed: None,
            file: None,
        };
        let len = segment.stored_len();
        let has_parts_for_bytes =
            segment.tree.is_some() || segment.stored_text.is_some() || segment.reverse.is_some();
        source.require(!(segment.has_tokens() && has_parts_for_bytes), "csa")?;
        source.require(
            segment.stored_text.as_ref().is_none_or(|text| text.len() == len),
            "stored-text",
        )?;
        source.require(
            segment.reverse.as_ref().is_none_or(|reverse| reverse.len() == len),
            "reverse",
        )?;
        source.require(segment.boundaries().len() == segment.names.len() as u64, "names")?;
        Ok(segment)
    }
}

/// Whether `file` is a segment, a list of the removals from one, or the tokenizer before them.
pub(crate) fn is_in(file: &Container) -> bool {
    file.has("flags/sequences") || Removed::is_in(file) || Tokenizer::is_in(file)
}

/// The segments in `files`, each with the lists of removals that follow it. It is `None`
/// if there is no segment, if they mix bytes and tokens, or if a list does not fit the segment before it.
pub(crate) fn load_all(files: &[Container]) -> Result<Option<Vec<Segment>>, tersa_store::Error> {
    let mut segments: Vec<Segment> = Vec::new();
    for file in files {
        if !Removed::is_in(file) {
            segments.push(Segment::of_file(file.clone())?);
            continue;
        }
        let mut removed: Removed = file.load_expected()?;
        removed.file = Some(file.clone());
        let Some(last) = segments.pop().and_then(|last| last.with_list(removed)) else {
            return Ok(None);
        };
        segments.push(last);
    }
    let is_alike = segments.iter().all(|segment| segment.has_tokens() == segments[0].has_tokens());
    Ok((is_alike && !segments.is_empty()).then_some(segments))
}

#[cfg(test)]
mod tests {
    use tersa_store::testing::forgeries;

    use super::Segment;
    use crate::query::Tuning;
    use crate::{Builder, Index, InexactOptions, LineOptions, Options, SearchOptions, SmemOptions};

    fn query(segment: Segment) {
        let index = Index::of_segments(vec![segment]);
        let matches = index.search_with(&["aB", "", "x"], &SearchOptions::new().ignore_case(true));
        drop((matches.documents_with_any(), matches.document_count(), matches.counts()));
        matches.limit(50).lines(1, 1).for_each(drop);
        for scan_price in [0, u64::MAX] {
            let index =
                index.clone().tuned(Tuning { scan_price: Some(scan_price), piece_len: Some(300) });
            let options = LineOptions::new().regex(true).context(1, 2).glob("!*7");
            index.search_lines(&["ab+a$"], &options).unwrap().for_each(drop);
            drop(index.search_regex(&["n?ab"], &SearchOptions::new()).unwrap().counts());
        }
        index.locate("nab").take(50).for_each(drop);
        for document in index.documents().chain(index.documents_named("file 7")) {
            drop((document.name(), index.extract(document.id(), ..document.len().min(20))));
        }
        drop((index.repeated_name(), index.symbol_count(), index.parts()));
        drop((index.repeats(100, 2), index.overlap("anaba\nanax", 4)));
        for options in
            [InexactOptions::new().mismatches(1), InexactOptions::new().edits(2).best(true)]
        {
            if let Ok(matches) = index.search_inexact(&["anaba\nanx"], &options) {
                drop((matches.documents_with_any(), matches.limit(50).sorted().count()));
            }
        }
        index
            .smems(&["anaba\nanax"], &SmemOptions::new().min_len(3))
            .matches()
            .clone()
            .limit(5)
            .sorted()
            .count();
    }

    #[test]
    fn forged_segments_break_no_query() {
        let options = Options::new()
            .sample(4)
            .with_docs(true)
            .with_tree(true)
            .with_text(true)
            .with_reverse(true);
        let mut builder = Builder::new(&options).unwrap();
        (0..40).for_each(|n| builder.add(format!("file {n}"), "ba\nana".repeat(n)).unwrap());
        let mut sound = builder.finish().unwrap().segments.remove(0);
        assert!(forgeries(&sound, 8).map(query).count() > 100);

        sound.remove(&[3, 4, 20]);
        let list = sound.removed.take().unwrap();
        assert!(
            forgeries(&list, 12)
                .filter_map(|list| sound.clone().with_list(list))
                .map(query)
                .count()
                > 20
        );
    }
}
