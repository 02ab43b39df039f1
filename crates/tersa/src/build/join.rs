//! One segment from the documents that are left in several, without sorting them again.

use std::ops::Range;

use tersa_bits::{FrontCodedBuilder, PackedInts};
use tersa_csa::internal::{Selection, join, scan};
use tersa_csa::{AnyCsa, StoredText, Text};
use tersa_docret::DocumentIndex;
use tersa_store::Persist;

use super::budget::Load;
use super::changes::Slot;
use super::scanned::Scanned;
use crate::index::verify_files;
use crate::segment::newlines::NewlinesBuilder;
use crate::segment::{Content, SEQUENCE, Segment};
use crate::{Error, Options};

/// What is known of the documents without their text.
#[derive(Default)]
struct Documents {
    names: FrontCodedBuilder,
    flags: Vec<u8>,
    /// Where each ends in the new segment.
    separators: Vec<usize>,
    /// For each slot, their positions in it.
    stretches: Vec<Vec<Range<usize>>>,
}

impl Documents {
    fn of(slots: &[Slot]) -> Self {
        let (mut all, mut len) = (Self::default(), 0);
        for slot in slots {
            let (segment, mut stretches) = (&slot.segment, Vec::<Range<usize>>::new());
            let stored = segment.boundaries().iter().zip(segment.names.iter()).enumerate();
            for (number, (span, name)) in stored.filter(|&(number, _)| slot.is_left(number)) {
                // Only a damaged segment has a document beyond its end.
                let last = segment.stored_len() as usize - 1;
                let span = last.min(span.start.into())..last.min(span.end.into()) + 1;
                len += span.len();
                all.separators.push(len - 1);
                all.names.push(&name);
                all.flags.push(segment.flags.get(number).unwrap_or(0) as u8);
                match stretches.last_mut() {
                    Some(before) if before.end == span.start => before.end = span.end,
                    _ => stretches.push(span),
                }
            }
            all.stretches.push(stretches);
        }
        all
    }

    /// The documents as parts of the `indexes`, of which each slot has one.
    fn select<'a>(&self, indexes: impl Iterator<Item = &'a AnyCsa>) -> Vec<Selection<'a>> {
        let select =
            |(index, stretches): (_, &Vec<_>)| Selection { index, stretches: stretches.clone() };
        indexes.zip(&self.stretches).map(select).collect()
    }
}

/// The segment of the documents that are left in `slots`, which have this `load`, within `allowed` bytes. Each slot has some.
pub(super) fn segment(
    slots: &[Slot],
    load: Load,
    options: &Options,
    allowed: u64,
) -> Result<Segment, Error> {
    let release_pages = || slots.iter().for_each(|slot| slot.segment.release_pages());
    for slot in slots {
        verify_files(slot.segment.files().collect())?;
        slot.segment.expect_decoding(slot.segment.stored_len());
        release_pages();
    }
    let documents = Documents::of(slots);
    let len = documents.separators.last().map_or(0, |last| last + 1);
    let largest = slots.iter().map(|slot| slot.segment.csa().size_in_bytes()).max().unwrap_or(0);
    let mut free = options.memory_to_join(load, allowed).saturating_sub(largest);

    let mut reverse = None;
    if options.with_reverse {
        let selections =
            documents.select(slots.iter().filter_map(|slot| slot.segment.reverse.as_ref()));
        let joined =
            join(&selections, &options.for_reverse().memory(free), &mut |_, _| release_pages())?;
        free = free.saturating_sub(joined.size_in_bytes());
        reverse = Some(joined);
    }

    let mut symbols = vec![0; if options.with_text || options.needs_scan() { len } else { 0 }];
    let mut newlines = NewlinesBuilder::new(&documents.separators);
    let selections = documents.select(slots.iter().map(|slot| slot.segment.csa()));
    let beside_text = options.csa.clone().memory(free.saturating_sub(symbols.len() as u64));
    let csa = join(&selections, &beside_text, &mut |start, part| {
        release_pages();
        newlines.add(start, part);
        if let Some(place) = symbols.get_mut(start..start + part.len()) {
            place.copy_from_slice(part);
        }
    })?;
    let newlines = newlines.finish(Some(&csa));

    let Documents { names, flags, separators, .. } = documents;
    let starts = std::iter::once(0).chain(separators.iter().map(|separator| separator + 1));
    let boundaries = starts.zip(&separators).map(|(start, end)| (end - start) as u64).collect();
    let text = Text::of_parts(symbols, separators);
    let stored_text = options.with_text.then(|| StoredText::new(&text));
    let (mut links, mut tree) = (None, None);
    if options.needs_scan() {
        let held = reverse
            .iter()
            .map(Persist::size_in_bytes)
            .chain(stored_text.iter().map(Persist::size_in_bytes));
        let (within, beside) =
            (options.within(allowed, load, held.sum()), options.bytes_for_scan());
        let mut extras = Scanned::new(&text, options);
        scan(&csa, text, &within, beside, &mut |suffixes| extras.extend(suffixes));
        (links, tree) = extras.finish();
    }
    Ok(Segment {
        content: Content::Bytes(DocumentIndex::of_parts(csa, boundaries, links)),
        names: names.finish(),
        newlines,
        sequence_count: flags.iter().filter(|&&flags| u64::from(flags) & SEQUENCE != 0).count(),
        flags: PackedInts::with_width(flags.into_iter().map(u64::from), 2),
        tree,
        stored_text,
        reverse,
        removed: None,
        file: None,
    })
}
