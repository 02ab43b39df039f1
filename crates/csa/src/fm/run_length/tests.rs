//! What makes it an r-index: its size, and the work for each occurrence.

use tersa_bits::dispatch;
use tersa_store::Persist;

use super::{Fm, RunLengthIndex};
use crate::{Csa, Options, Text};

/// `count` copies of 5,000 bases, of which the first twenty have five substitutions each.
fn copies(count: usize) -> Text {
    let mut random = fastrand::Rng::with_seed(1);
    let original: Vec<u8> = (0..5_000).map(|_| b"ACGT"[random.usize(..4)]).collect();
    let copy = |number: usize| {
        let mut copy = original.clone();
        for _ in 0..if number < 20 { 5 } else { 0 } {
            copy[random.usize(..5_000)] = b"ACGT"[random.usize(..4)];
        }
        copy
    };
    (0..count).map(copy).collect()
}

#[test]
fn the_size_follows_the_runs_and_not_the_text() {
    let [few, many] =
        [40, 640].map(|count| RunLengthIndex::new(copies(count), &Options::new()).unwrap());
    assert!(many.run_count() < few.run_count() * 11 / 10);
    assert!(many.size_in_bytes() < few.size_in_bytes() * 14 / 10, "for 16 times the text");
    assert!(many.size_in_bytes() < 10 * many.run_count());
}

#[test]
fn the_next_row_costs_no_walk_or_a_short_one() {
    let mut sizes = Vec::new();
    for sample in [1, 4, 32] {
        let index = RunLengthIndex::new(copies(50), &Options::new().sample(sample)).unwrap();
        let (engine, samples, mut walks) = (index.engine(), &index.0.samples, 0);
        let positions: Vec<_> = index.locate(b"").map(usize::from).collect();
        for row in 1..positions.len() {
            let found = dispatch!(|kernel| samples.clusters.find(kernel, positions[row - 1]));
            if samples.clusters.next(found, positions[row - 1]).is_none() {
                assert!(engine.lookup(row).steps < 2 * sample as usize);
                walks += 1;
            } else if row % 100 == 0 {
                assert!(engine.lookup(row).steps < samples.inverse_distance);
            }
        }
        assert!(walks < positions.len() / 10 && (walks == 0) == (sample == 1));
        sizes.push(index.size_in_bytes());
    }
    assert!(sizes[0] > sizes[1] && sizes[1] > sizes[2], "{sizes:?}");
}

#[test]
fn the_first_lookup_ends_near_a_mark_and_so_far_sooner() {
    let index = RunLengthIndex::new(copies(200), &Options::new()).unwrap();
    let (engine, Fm { bwt, samples, .. }) = (index.engine(), &index.0);
    let mut rows = Vec::from_iter((0..engine.row_count()).step_by(4_999));
    let exact = Vec::from_iter(rows.iter().map(|&row| engine.lookup(row)));

    let near = samples.near_arrivals(bwt, &rows);
    let near_work: usize = near.iter().map(|end| end.steps + end.row - end.marked_row).sum();
    let exact_work: usize = exact.iter().map(|lookup| lookup.steps).sum();
    assert!(5 * near_work < exact_work, "{near_work} against {exact_work}");

    engine.lookup_many(&mut rows);
    assert!(rows.into_iter().eq(exact.iter().map(|lookup| lookup.position)));
}
