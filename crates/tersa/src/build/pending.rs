//! The documents of the next segment, and its build.

use tersa_bits::{FrontCodedBuilder, PackedInts};
use tersa_csa::internal::{build, index_and_scan};
use tersa_csa::{AnyCsa, Csa, StoredText, Text, WideFmIndex};
use tersa_cst::internal::Shape;
use tersa_docret::internal::Links;
use tersa_docret::{Boundaries, DocumentIndex};
use tersa_store::Persist;

use super::budget::Load;
use super::scanned::Scanned;
use crate::segment::newlines::NewlinesBuilder;
use crate::segment::{BINARY, Content, SEQUENCE, Segment};
use crate::{Error, Options};

/// No vocabulary reaches this id. Beyond it, each token is taken to be a new one.
const MAX_SEEN_ID: usize = 1 << 22;

#[derive(Debug, Default)]
pub(crate) struct Pending {
    pub(crate) text: Text,
    /// The documents of an index of tokens, each reversed.
    tokens: Text<u32>,
    /// A bit for each small id that those have.
    seen_ids: Vec<u64>,
    pub(crate) names: FrontCodedBuilder,
    pub(crate) is_sequence: Vec<bool>,
    pub(crate) load: Load,
}

impl Pending {
    pub(crate) fn is_empty(&self) -> bool {
        self.text.is_empty() && self.tokens.is_empty()
    }

    /// Adds a document that has this `load`.
    pub(crate) fn push(&mut self, name: &[u8], content: Vec<u8>, is_sequence: bool, load: Load) {
        self.text.push_owned(content);
        self.names.push(name);
        self.is_sequence.push(is_sequence);
        self.load = self.load + load;
    }

    pub(crate) fn push_tokens(&mut self, name: &[u8], mut ids: Vec<u32>, load: Load) {
        self.load = self.load + Load { different_ids: self.count_new(&ids), ..load };
        ids.reverse();
        self.tokens.push_owned(ids);
        self.names.push(name);
    }

    /// At most how many of `ids` no earlier document has had.
    fn count_new(&mut self, ids: &[u32]) -> u64 {
        let mut count = 0;
        self.seen_ids.resize(MAX_SEEN_ID / 64, 0);
        for &id in ids {
            match self.seen_ids.get_mut(id as usize / 64) {
                Some(word) => {
                    count += u64::from(*word & 1 << (id % 64) == 0);
                    *word |= 1 << (id % 64);
                }
                None => count += 1,
            }
        }
        count
    }

    /// Builds the segment within `allowed` bytes.
    pub(crate) fn finish(self, options: &Options, allowed: u64) -> Result<Segment, Error> {
        if options.has_tokens {
            return self.finish_tokens(options);
        }
        let Self { text, names, is_sequence, load, .. } = self;
        let flags = text.documents().zip(&is_sequence).map(|(content, &is_sequence)| {
            u64::from(is_sequence) * SEQUENCE + memchr::memchr(0, content).map_or(0, |_| BINARY)
        });
        let (flags, names) = (PackedInts::with_width(flags, 2), names.finish());
        let (boundaries, mut newlines) =
            (Boundaries::new(&text), NewlinesBuilder::new(text.separators()));
        newlines.add(0, text.symbols());

        let stored_text = options.with_text.then(|| StoredText::new(&text));
        let mut held = stored_text.as_ref().map_or(0, Persist::size_in_bytes);
        let mut reverse = None;
        if options.with_reverse {
            let free = allowed.saturating_sub(load.overhead() + held + text.len());
            let index = AnyCsa::new(text.reversed(), &options.for_reverse().memory(free))?;
            held += index.size_in_bytes();
            reverse = Some(index);
        }
        let (csa, links, tree) =
            index_with_extras::<AnyCsa>(text, options, &options.within(allowed, load, held))?;
        let newlines = newlines.finish(Some(&csa));
        let sequence_count = is_sequence.iter().filter(|&&flag| flag).count();
        Ok(Segment {
            content: Content::Bytes(DocumentIndex::of_parts(csa, boundaries, links)),
            names,
            newlines,
            flags,
            sequence_count,
            tree,
            stored_text,
            reverse,
            removed: None,
            file: None,
        })
    }

    fn finish_tokens(self, options: &Options) -> Result<Segment, Error> {
        let boundaries = Boundaries::new(&self.tokens);
        let flags = PackedInts::with_width(self.tokens.documents().map(|_| 0), 2);
        let (csa, links, _) = index_with_extras::<WideFmIndex>(self.tokens, options, &options.csa)?;
        Ok(Segment {
            content: Content::Tokens(DocumentIndex::of_parts(csa, boundaries, links)),
            names: self.names.finish(),
            newlines: NewlinesBuilder::new(&[]).finish(None),
            flags,
            sequence_count: 0,
            tree: None,
            stored_text: None,
            reverse: None,
            removed: None,
            file: None,
        })
    }
}

/// The index of `text`, with the links and the tree if `options` ask for them. It is built by the options `within`.
fn index_with_extras<C: Csa>(
    text: Text<C::Symbol>,
    options: &Options,
    within: &tersa_csa::Options,
) -> Result<(C, Option<Links>, Option<Shape>), Error> {
    if !options.needs_scan() {
        return Ok((build(text, within)?, None, None));
    }
    let (mut extras, beside) = (Scanned::new(&text, options), options.bytes_for_scan());
    let csa = index_and_scan(text, within, beside, &mut |suffixes| extras.extend(suffixes))?;
    let (links, tree) = extras.finish();
    Ok((csa, links, tree))
}
