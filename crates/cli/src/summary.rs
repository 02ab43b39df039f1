//! What a command that writes an index says afterwards.

use std::path::Path;
use std::time::Instant;

use indicatif::{HumanBytes, HumanCount};
use tersa::corpus::{Skipped, Summary};
use tersa::{AnyIndex, Index};

use crate::escape::escaped;
use crate::terminal::{Terminal, counted};

pub(crate) fn read(summary: &Summary, terminal: Terminal) {
    for (format, count) in summary.files() {
        terminal.note(format_args!("Read {} as {format}", counted(count, "file")));
    }
    for (reason, count) in summary.skipped() {
        terminal.note(format_args!("Skipped {reason}: {}", HumanCount(count)));
    }
}

pub(crate) fn repeated_names(index: &AnyIndex, terminal: Terminal) {
    if let Some(name) = index.repeated_name().as_deref().map(escaped) {
        terminal.warn(format_args!(
            "names such as `{name}` are repeated; all are kept, `extract --nth` picks one, and --qualify tells files apart"
        ));
    }
}

pub(crate) fn folds_patterns(index: &AnyIndex) -> bool {
    index.as_bytes().is_some_and(Index::folds_patterns)
}

pub(crate) fn lost_folding(was_folding: bool, index: &AnyIndex, terminal: Terminal) {
    if was_folding && !folds_patterns(index) {
        terminal.warn("the index mixes sequences and text, so patterns in lower case need -i to match sequences");
    }
}

pub(crate) fn written(index: &AnyIndex, path: &Path, started: Instant, terminal: Terminal) {
    let (symbols, bytes) = (index.symbol_count(), index.size_in_bytes());
    let share = match symbols {
        // The headers outweigh a text this small.
        ..65_536 => String::new(),
        _ if index.has_tokens() => format!(", {:.2} bytes a token", bytes as f64 / symbols as f64),
        _ => format!(", {:.0}% of the text", 100.0 * bytes as f64 / symbols as f64),
    };
    terminal.note(format_args!(
        "Wrote {} in {:.1} s: {} of {} in {}, {}{share}",
        path.display(),
        started.elapsed().as_secs_f64(),
        counted(index.document_count(), "document"),
        if index.has_tokens() {
            counted(symbols, "token")
        } else {
            HumanBytes(symbols).to_string()
        },
        counted(index.segment_count() as u64, "segment"),
        HumanBytes(bytes),
    ));
}

/// Suggests the run-length kind if that would take less than a third of the size.
pub(crate) fn smaller_kind(index: &AnyIndex, terminal: Terminal) {
    let bytes = index.size_in_bytes();
    // Nobody minds the size of a small index.
    let large = index.as_bytes().filter(|_| bytes >= 1 << 20);
    if let Some(smaller) =
        large.and_then(Index::size_as_run_length).filter(|&size| size < bytes / 3)
    {
        // Each segment has runs of its own, and that kind needs fewer segments.
        let or_less = if index.segment_count() > 1 { " or less" } else { "" };
        terminal.note(format_args!(
            "The text is very repetitive: with --kind run-length, the index would take about {}{or_less}",
            HumanBytes(smaller)
        ));
    }
}

/// Says what was perhaps not read as the user meant.
pub(crate) fn warn(summary: &Summary, terminal: Terminal) {
    warn_of_files(summary, terminal);
    if summary.files().next().is_none() {
        terminal.warn("there are no files to read; see --hidden, --no-ignore and --glob");
    } else if summary.documents() == 0 {
        terminal.warn("the input holds no records");
    }
}

/// The same, for a reading that may have had nothing to read.
pub(crate) fn warn_of_files(summary: &Summary, terminal: Terminal) {
    for warning in summary.warnings() {
        terminal.warn(format_args!("{warning}{}", warning.advice()));
    }
}

/// Says which records were passed over, for a command that prints no summary.
pub(crate) fn warn_of_losses(summary: &Summary, terminal: Terminal) {
    for (reason, count) in summary.skipped() {
        if matches!(reason, Skipped::Broken | Skipped::Unreadable | Skipped::Cut | Skipped::Empty) {
            terminal.warn(format_args!("skipped {reason}: {count}"));
        }
    }
}
