//! The oracle, and documents that repeat each other.

use std::collections::HashMap;
use std::ops::Range;

use fastrand::Rng;

pub(crate) fn config(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

/// The stretches of each document.
pub(crate) fn spans(
    documents: &[String],
    len: usize,
    keeps_first: bool,
    is_whole: bool,
) -> Vec<Vec<Range<usize>>> {
    let mut counts: HashMap<&[u8], (usize, usize)> = HashMap::new();
    for window in documents.iter().flat_map(|document| document.as_bytes().windows(len)) {
        counts.entry(window).or_default().0 += 1;
    }
    let mut all = Vec::new();
    for document in documents {
        let mut spans: Vec<Range<usize>> = Vec::new();
        for (start, window) in document.as_bytes().windows(len).enumerate() {
            let (total, seen) = counts.get_mut(window).unwrap();
            *seen += 1;
            if *if keeps_first { seen } else { total } > 1 {
                match spans.last_mut() {
                    Some(last) if last.end >= start => last.end = start + len,
                    _ => spans.push(start..start + len),
                }
            }
        }
        if is_whole {
            spans = spans
                .iter()
                .map(|span| {
                    document.ceil_char_boundary(span.start)..document.floor_char_boundary(span.end)
                })
                .collect();
            spans.retain(|span| !span.is_empty());
        }
        all.push(spans);
    }
    all
}

/// Each document without its later copies.
pub(crate) fn cleaned(documents: &[String], len: usize) -> Vec<String> {
    let mut cleaned = documents.to_vec();
    for (document, spans) in cleaned.iter_mut().zip(spans(documents, len, true, true)) {
        spans.into_iter().rev().for_each(|span| document.replace_range(span, ""));
    }
    cleaned
}

/// New text, runs, and copies of what came before.
pub(crate) fn documents(random: &mut Rng, count: usize, longest: usize) -> Vec<String> {
    let letters: Vec<char> =
        ["ab", "abcdefghijklmnop", "aéè€𝄞𝄢 \"\\\n/"][random.usize(..3)].chars().collect();
    let (mut all, mut documents) = (vec!['a'], Vec::new());
    for _ in 0..count {
        let (start, len) = (all.len(), random.usize(..=longest));
        while all.len() < start + len {
            let (from, part_len) = (random.usize(..all.len()), random.usize(1..=longest / 2));
            match random.u8(..8) {
                0..3 => (from..from + part_len).for_each(|at| all.push(all[at])),
                3 => (0..part_len).for_each(|_| all.push(all[all.len() - 1 - from.min(2)])),
                _ => all.extend((0..part_len).map(|_| letters[random.usize(..letters.len())])),
            }
        }
        documents.push(all[start..].iter().collect());
    }
    documents
}

pub(crate) fn on_threads<T: Send>(threads: usize, job: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(job)
}
