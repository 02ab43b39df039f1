//! Builds that are watched and cancelled, and queries from many tasks at once.

use std::collections::BTreeMap;
use std::thread;

use rayon::prelude::*;
use tersa::{Algorithm, Builder, DocumentId, Error, Index, Monitor, Options, Progress};

fn random_bases(len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(3);
    (0..len).map(|_| b"ACGT"[random.usize(..4)]).collect()
}

#[test]
fn a_build_that_is_cancelled_while_it_sorts_leaves_the_old_index() {
    let (folder, text) = (tempfile::tempdir().unwrap(), random_bases(4 << 20));
    let mut old = Builder::create(folder.path(), &Options::new()).unwrap();
    old.add("old", "banana").unwrap();
    old.finish().unwrap();
    for algorithm in [Algorithm::Sais, Algorithm::Merge, Algorithm::Dc3, Algorithm::Blockwise] {
        let (mut builder, monitor) = (
            Builder::update(folder.path(), &Options::new().algorithm(algorithm)).unwrap(),
            Monitor::new(),
        );
        builder.set_monitor(&monitor);
        builder.add("new", text.clone()).unwrap();
        let outcome = thread::scope(|scope| {
            let build = scope.spawn(|| builder.finish());
            while !build.is_finished() && monitor.status().is_none() {
                thread::yield_now();
            }
            monitor.cancel();
            build.join().unwrap()
        });
        assert!(matches!(outcome, Err(Error::Cancelled)), "{algorithm}");
        assert_eq!(
            (monitor.status(), Index::open(folder.path()).unwrap().document_count()),
            (None, 1)
        );
    }
}

#[test]
fn a_first_build_that_is_cancelled_while_it_writes_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (mut builder, monitor) =
        (Builder::create(folder.path().join("i"), &Options::new()).unwrap(), Monitor::new());
    builder.set_monitor(&monitor);
    builder.on_progress(move |progress| {
        if progress == Progress::Writing {
            monitor.cancel()
        }
    });
    builder.add("fruit", "banana").unwrap();
    assert!(matches!(builder.finish(), Err(Error::Cancelled)));
    assert!(!folder.path().join("i").exists());
}

#[test]
fn every_phase_has_a_share_that_rises() {
    let (mut builder, monitor) =
        (Builder::new(&Options::new().algorithm(Algorithm::Blockwise)).unwrap(), Monitor::new());
    builder.set_monitor(&monitor);
    builder.add("genome", random_bases(3 << 20)).unwrap();
    let mut shares: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
    thread::scope(|scope| {
        let build = scope.spawn(|| builder.finish().unwrap());
        while !build.is_finished() {
            if let Some(status) = monitor.status() {
                shares.entry(status.phase()).or_default().push(status.share().unwrap());
            }
            thread::sleep(std::time::Duration::from_millis(1));
        }
    });
    assert!(
        shares
            .values()
            .all(|all| all.is_sorted() && all.iter().all(|share| (0.0..=1.0).contains(share)))
    );
    assert!(shares["Sorting"].iter().any(|&share| 0.0 < share && share < 1.0), "{shares:?}");
}

#[test]
fn tasks_that_all_need_a_lazy_part_do_not_wait_for_each_other() {
    let (text, pool) =
        (random_bases(150_000), rayon::ThreadPoolBuilder::new().num_threads(16).build().unwrap());
    for _ in 0..10 {
        let mut builder = Builder::for_analysis(&Options::new()).unwrap();
        builder.add("twice", text.repeat(2)).unwrap();
        let analysis = builder.analyze().unwrap();
        pool.install(|| {
            (0..200_u64).into_par_iter().for_each(|offset| {
                let extension = analysis
                    .common_extension((DocumentId(0), offset), (DocumentId(0), 150_000 + offset));
                assert_eq!(extension.unwrap(), 150_000 - offset);
                assert_eq!(analysis.matching_statistics(&text[offset as usize..][..30])[0], 30);
            });
        });
    }
}
