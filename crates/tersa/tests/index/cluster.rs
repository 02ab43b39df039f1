//! A build that is shared among tasks, beside that of one builder.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use tersa::cluster::{SharedBuild, run_task};
use tersa::{Builder, Index, Options, ReadOptions};

const SHARD_LEN: u64 = 20_000;

/// A folder `input` of large and small files, beside the place of its index.
struct Site(tempfile::TempDir);

impl Site {
    fn new() -> Self {
        let site = Self(tempfile::tempdir().unwrap());
        fs::create_dir(site.path("input")).unwrap();
        for (seed, (name, records)) in
            (0..).zip([("a.jsonl", 1_500), ("b.jsonl", 2), ("c.jsonl", 0), ("d.jsonl", 900)])
        {
            site.write(name, records, seed);
        }
        site
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, records: usize, seed: u64) {
        let mut random = Rng::with_seed(seed);
        let record = |_| {
            let text: String = (0..random.usize(..60)).map(|_| random.lowercase()).collect();
            format!("{{\"text\": \"{text}\"}}\n")
        };
        fs::write(self.path("input").join(name), String::from_iter((0..records).map(record)))
            .unwrap();
    }

    fn reading(&self) -> ReadOptions {
        ReadOptions::new().relative_to(self.0.path())
    }

    /// A build whose first stage is done, and the tasks of its second.
    fn plan(&self, options: &Options) -> (SharedBuild, Vec<Vec<u8>>) {
        let build = SharedBuild::new(["input"], self.path("index"), &self.reading(), options, 3);
        let mut build = build.unwrap().shard_len(SHARD_LEN);
        run_all(&build.surveys().unwrap());
        let tasks = build.shards().unwrap();
        (build, tasks)
    }

    /// Commits `build`, and checks its documents against those of one builder.
    fn commit(&self, build: SharedBuild) -> Index {
        let index = Index::try_from(build.commit().unwrap()).unwrap();
        let mut builder = Builder::new(&Options::new()).unwrap();
        builder.add_files(["input"], &self.reading()).unwrap();
        assert!(documents(&index) == documents(&builder.finish().unwrap()));
        index
    }
}

fn run_all(tasks: &[Vec<u8>]) {
    tasks.iter().for_each(|task| run_task(task).unwrap());
}

fn documents(index: &Index) -> Vec<(Vec<u8>, Vec<u8>)> {
    let named =
        |one: tersa::Document<'_>| (one.name().to_vec(), index.extract(one.id(), ..).unwrap());
    index.documents().map(named).collect()
}

/// When each segment below `folder` was written.
fn segment_times(folder: &Path) -> BTreeSet<std::time::SystemTime> {
    let mut times = BTreeSet::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            times.extend(segment_times(&path));
        } else if path.extension().is_some_and(|extension| extension == "segment") {
            times.insert(path.metadata().unwrap().modified().unwrap());
        }
    }
    times
}

#[test]
fn tasks_run_in_any_order_and_twice_and_their_segments_are_not_copied() {
    let site = Site::new();
    let (build, mut tasks) = site.plan(&Options::new());
    tasks.reverse();
    std::thread::scope(|scope| {
        scope.spawn(|| run_all(&tasks));
        run_all(&tasks);
    });
    assert_eq!(build.account().unwrap().documents(), 2_402);
    let built = segment_times(&site.path("index"));
    let index = site.commit(build);
    assert!(tasks.len() >= 5 && index.segment_count() == tasks.len());
    assert_eq!(segment_times(&site.path("index")), built);
}

#[test]
fn a_second_run_builds_only_what_is_missing_or_has_changed() {
    let site = Site::new();
    let (build, tasks) = site.plan(&Options::new());
    run_all(&tasks[1..]);
    assert!(build.commit().unwrap_err().to_string().contains("left no result"));
    assert!(matches!(site.plan(&Options::new()).1.len(), 1 | 2), "a gap is divided anew");
    assert_eq!(site.plan(&Options::new().sample(4)).1.len(), tasks.len(), "other options");

    site.write("d.jsonl", 900, 99);
    let (build, left) = site.plan(&Options::new());
    assert!(left.len() > 1 && left.len() < tasks.len());
    run_all(&left);
    site.commit(build);
}

#[test]
fn a_file_that_changes_after_its_survey_is_refused() {
    let site = Site::new();
    let (_build, tasks) = site.plan(&Options::new());
    site.write("a.jsonl", 1_501, 0);
    assert!(run_task(&tasks[1]).unwrap_err().to_string().contains("has changed"));
    assert!(run_task(&tasks[1][..20]).unwrap_err().to_string().contains("damaged"));
}

#[test]
fn the_index_follows_its_files_like_any_other() {
    let site = Site::new();
    let (build, tasks) = site.plan(&Options::new());
    run_all(&tasks);
    let before = documents(&site.commit(build));

    fs::remove_file(site.path("input/a.jsonl")).unwrap();
    let mut builder = Builder::update(site.path("index"), &Options::new()).unwrap();
    let changes = builder.sync().unwrap();
    assert_eq!([changes.new_files(), changes.changed_files(), changes.deleted_files()], [0, 0, 1]);
    assert!(documents(&builder.finish().unwrap()) == before[1_500..]);
}
