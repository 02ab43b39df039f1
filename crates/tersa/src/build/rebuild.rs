//! Choosing the segments that are built anew, and whether they are joined or sorted again.

use std::mem;

use tersa_bits::internal::Phase;

use super::budget::{Load, threads_within};
use super::changes::Slot;
use super::{Builder, join};
use crate::index::verify_files;
use crate::{Algorithm, Error, Index, Kind};

/// A segment is joined with those after it unless it is more than this many times as long as they are.
const TIER_RATIO: u64 = 2;
/// A segment is *worn*, and is built anew, once it has lost one position in this many.
const WORN_RATIO: u64 = 4;
/// The memory for a position while the list of removed rows is made.
const BYTES_PER_REMOVED_ROW: u64 = 20;
/// Fewer positions are sorted again in a moment.
const MIN_JOINED_LEN: u64 = 1 << 20;

/// What becomes of a segment that is to be joined with its neighbours, if none of them fits beside it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Alone {
    Kept,
    Rebuilt,
}

impl Builder {
    /// Carries out the removals, and joins the segments that the memory has cut and those of the last tier.
    pub(super) fn settle_changes(&mut self) -> Result<(), Error> {
        let (end, first_cut) = (self.slots.len(), self.first_cut.unwrap_or(self.slots.len()));
        // Segments of a repetitive text share most runs of their BWTs, so a join is far smaller than its inputs. So join what fits,
        // and repeat until no two more do.
        if self.options.kind == Kind::RunLength
            && end > first_cut + 1
            && self.can_join(&self.slots[first_cut..])
        {
            let later = self.slots.split_off(first_cut);
            self.rebuild(later, Alone::Kept)?;
            if self.slots.len() < end {
                return self.settle_changes();
            }
        }
        let cut = &self.slots[first_cut.min(self.slots.len())..];
        let mut first = self.first_of_last_tier();
        if cut.len() > 1 && self.can_join(cut) && self.fits_joined(self.load_of(cut)) {
            first = first.min(first_cut);
        }
        self.settle(first)
    }

    /// The first of the segments that an update joins into one, or the end if it joins none. Going back
    /// from the last, a segment is joined while it is at most twice as long as those after it together,
    /// and they all fit in memory.
    fn first_of_last_tier(&self) -> usize {
        let end = self.slots.len();
        let Some((last, earlier)) =
            self.slots.split_last().filter(|_| self.inherited > 0 && self.documents > 0)
        else {
            return end;
        };
        let (mut first, mut tier) = (end, last.load(&self.options));
        for (number, slot) in earlier.iter().enumerate().rev() {
            let load = slot.load(&self.options);
            let fits = match self.can_join(&self.slots[number..]) {
                true => self.fits_joined(tier + load),
                false => self.fits(tier + load),
            };
            if load.len > TIER_RATIO * tier.len || !fits {
                break;
            }
            (first, tier) = (number, tier + load);
        }
        first
    }

    /// Carries out the removals. The worn segments, and all from `first_joined` on, are built anew.
    pub(super) fn settle(&mut self, first_joined: usize) -> Result<(), Error> {
        let removed = self.removed_numbers();
        if let Some(ledger) = &mut self.ledger {
            ledger.leave_out(&removed);
        }
        let mut neighbours = Vec::new();
        for (number, mut slot) in mem::take(&mut self.slots).into_iter().enumerate() {
            if number >= first_joined || self.is_worn(&slot) {
                neighbours.push(slot);
                continue;
            }
            self.rebuild(mem::take(&mut neighbours), Alone::Rebuilt)?;
            if !slot.doomed.is_empty() {
                slot.verify_removed()?;
                let _phase = Phase::estimated("Removing", slot.segment.len() - slot.len(), 100);
                slot.segment.remove(&Vec::from_iter(slot.doomed.iter().copied()));
            }
            self.slots.push(slot);
        }
        self.rebuild(neighbours, Alone::Rebuilt)
    }

    /// Appends as few segments as the memory allows, with the documents that are left in `slots`.
    fn rebuild(&mut self, mut slots: Vec<Slot>, alone: Alone) -> Result<(), Error> {
        if alone == Alone::Rebuilt {
            slots.iter().try_for_each(Slot::verify_removed)?;
            slots.retain(|slot| !slot.is_emptied());
        }
        let can_join = self.can_join(&slots);
        while !slots.is_empty() {
            let (mut count, mut load) = (0, Load::default());
            for next in slots.iter().map(|slot| slot.load(&self.options)) {
                if !can_join || !self.fits_joined(load + next) {
                    break;
                }
                (count, load) = (count + 1, load + next);
            }
            if alone == Alone::Kept
                && (count < 2 || slots[..count].iter().any(|slot| !slot.doomed.is_empty()))
            {
                self.slots.push(slots.remove(0));
            } else if count == 0 {
                self.reread(&slots.remove(0))?;
            } else {
                self.seal()?;
                let joined = Vec::from_iter(slots.drain(..count));
                self.store(load, |options, allowed| {
                    join::segment(&joined, load, options, allowed)
                })?;
            }
        }
        self.seal()
    }

    /// Whether `slots` can be joined from their BWTs. Otherwise their text is extracted and sorted again.
    fn can_join(&self, slots: &[Slot]) -> bool {
        let is_wanted = match self.options.algorithm {
            Algorithm::Auto => {
                slots.iter().map(|slot| slot.segment.len()).sum::<u64>() >= MIN_JOINED_LEN
            }
            other => other == Algorithm::Merge,
        };
        let has_reverse = slots.iter().all(|slot| slot.segment.reverse.is_some());
        is_wanted
            && !self.options.has_tokens
            && self.options.kind.is_merged()
            && (has_reverse || !self.options.with_reverse)
    }

    /// Whether segments with this `load` can be joined into one.
    fn fits_joined(&self, load: Load) -> bool {
        load.len <= self.options.segment_len
            && self.options.least_memory_to_join(load) <= threads_within(self.allowed).1
    }

    fn load_of(&self, slots: &[Slot]) -> Load {
        slots.iter().map(|slot| slot.load(&self.options)).sum()
    }

    /// Whether building a segment anew is better than listing what it has lost, or the only way.
    fn is_worn(&self, slot: &Slot) -> bool {
        let stored = slot.segment.stored_len();
        let lost = if slot.doomed.is_empty() { 0 } else { stored - slot.len() };
        let fits = |load: Load| {
            self.fits(load) || (self.can_join(std::slice::from_ref(slot)) && self.fits_joined(load))
        };
        stored == lost
            || lost > self.allowed / BYTES_PER_REMOVED_ROW
            || (lost > stored / WORN_RATIO && fits(slot.load(&self.options)))
    }

    /// Makes the documents that are left in `slot` pending again.
    pub(super) fn reread(&mut self, slot: &Slot) -> Result<(), Error> {
        slot.verify_removed()?;
        if slot.is_emptied() {
            return Ok(());
        }
        verify_files(slot.segment.file.iter().collect())?;
        let index = Index::of_segments(vec![slot.segment.clone()]);
        let mut left = index.documents().filter(|document| !slot.doomed.contains(&document.number));
        if index.has_tokens() {
            index.extract_each(&mut left, &mut |document, ids| {
                self.push_tokens(&document.name(), ids)
            })?;
        } else {
            index.extract_each(&mut left, &mut |document, content| {
                self.push(&document.name(), content, document.is_sequence())
            })?;
        }
        slot.segment.release_pages();
        Ok(())
    }
}
