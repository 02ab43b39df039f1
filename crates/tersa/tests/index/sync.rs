//! An index that follows its files, and a grep that is right whether it has or not.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use tersa::{Builder, Changes, Error, Format, Index, Options, Progress, ReadOptions};

/// A folder `tree` of files, beside the place of its index.
struct Tree {
    outer: tempfile::TempDir,
}

impl Tree {
    fn with(files: &[(&str, &str)]) -> Self {
        let tree = Self { outer: tempfile::tempdir().unwrap() };
        fs::create_dir(tree.path("")).unwrap();
        files.iter().for_each(|(name, content)| tree.write(name, content));
        tree
    }

    fn path(&self, name: &str) -> PathBuf {
        self.outer.path().join("tree").join(name)
    }

    fn index(&self) -> PathBuf {
        self.outer.path().join("index")
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn add(&self, mut builder: Builder, inputs: &[&str], options: ReadOptions) -> Index {
        builder.add_files(inputs, &options.relative_to(self.outer.path())).unwrap();
        builder.finish().unwrap()
    }

    fn build(&self, options: ReadOptions) -> Index {
        self.add(Builder::create(self.index(), &Options::new()).unwrap(), &["tree"], options)
    }

    fn update(&self) -> Builder {
        Builder::update(self.index(), &Options::new()).unwrap()
    }

    fn sync(&self) -> ([u64; 3], Vec<String>) {
        sync(self.update())
    }
}

fn numbers(changes: &Changes) -> [u64; 3] {
    [changes.new_files(), changes.changed_files(), changes.deleted_files()]
}

/// The new, changed and deleted files, and then the documents.
fn sync(mut builder: Builder) -> ([u64; 3], Vec<String>) {
    let changes = builder.sync().unwrap();
    (numbers(&changes), documents(&builder.finish().unwrap()))
}

/// Each as `name=content`, sorted.
fn documents(index: &Index) -> Vec<String> {
    let shown = |one: tersa::Document| {
        [one.name(), b"=".to_vec(), index.extract(one.id(), ..).unwrap()].concat()
    };
    let mut all: Vec<_> = index
        .documents()
        .map(|one| String::from_utf8_lossy(&shown(one)).replace('\\', "/"))
        .collect();
    all.sort();
    all
}

/// The files that ripgrep would search, and the text that it would see in each.
type Model = BTreeMap<PathBuf, String>;

fn change_at_random(tree: &Tree, model: &mut Model, random: &mut Rng) {
    let mut name =
        || format!("{}{}.c", ["", "a/", "a/b/", "a-b/", "z/"][random.usize(..5)], random.u8(..6));
    let (name, other) = (name(), name());
    // All contents have one length, so only the times tell an edit.
    let content = format!("int x;\nword{:02}\n", random.u8(..12));
    match random.u8(..8) {
        0 => drop((fs::remove_file(tree.path(&name)), model.remove(Path::new(&name)))),
        1 if fs::rename(tree.path(&name), tree.path(&other)).is_ok() => {
            let moved = model.remove(Path::new(&name)).unwrap();
            model.insert(other.into(), moved);
        }
        2 if tree.path("z").exists() && tree.path("a-b").exists() => {
            for (from, to) in [("z", "spare"), ("a-b", "z"), ("spare", "a-b")] {
                fs::rename(tree.path(from), tree.path(to)).unwrap();
                let moved = |path: PathBuf| {
                    path.strip_prefix(from).map_or(path.clone(), |rest| Path::new(to).join(rest))
                };
                *model = std::mem::take(model)
                    .into_iter()
                    .map(|(path, text)| (moved(path), text))
                    .collect();
            }
        }
        3 => {
            let units = "\u{feff}".encode_utf16().chain(content.encode_utf16());
            tree.write(&name, units.flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
            model.insert(name.into(), content);
        }
        kind => {
            let before = tree.path(&name).metadata().and_then(|found| found.modified());
            tree.write(&name, &content);
            // As `cp -p` and `rsync -t` may leave it. Only Unix keeps the time of that change.
            if let (4, true, Ok(before)) = (kind, cfg!(unix), before) {
                fs::File::options()
                    .write(true)
                    .open(tree.path(&name))
                    .unwrap()
                    .set_modified(before)
                    .unwrap();
            }
            model.insert(name.into(), content);
        }
    }
}

#[cfg(feature = "grep")]
fn grep(tree: &Tree, folder: &str, pattern: &str, check: bool) -> (String, u64) {
    let (mut options, mut printed) = (tersa::grep::GrepOptions::default(), Vec::new());
    (options.check, options.line_number) = (check, true);
    let (grep, index) =
        (tersa::grep::Grep::new(&[pattern], &options).unwrap(), Index::open(tree.index()).unwrap());
    let outcome = grep
        .run(&[tree.path(folder)], Some(&index), &mut printed, &mut |error| panic!("{error}"))
        .unwrap();
    assert_eq!(outcome.is_found(), !printed.is_empty());
    (String::from_utf8(printed).unwrap(), outcome.files_read())
}

#[test]
fn after_any_changes_grep_equals_a_scan_and_a_sync_equals_a_build() {
    for seed in 0..4 {
        let (tree, random) = (Tree::with(&[("main.c", "")]), &mut Rng::with_seed(seed));
        let mut model = Model::from([("main.c".into(), String::new())]);
        (0..40).for_each(|_| change_at_random(&tree, &mut model, random));
        tree.build(ReadOptions::new());
        for _ in 0..30 {
            (0..random.usize(1..5)).for_each(|_| change_at_random(&tree, &mut model, random));
            let is_synced = random.u8(..3) == 0;
            if is_synced {
                let mut expected: Vec<_> = model
                    .iter()
                    .map(|(path, text)| format!("tree/{}={text}", path.display()))
                    .collect();
                expected.sort();
                assert_eq!(tree.sync().1, expected);
            }
            if random.u8(..10) == 0 {
                tree.update().compact().unwrap();
            }
            #[cfg(feature = "grep")]
            for check in [true, false].into_iter().filter(|&check| check || is_synced) {
                let (word, folder) =
                    (format!("word{:02}", random.u8(..12)), ["", "a"][random.usize(..2)]);
                let holders = model
                    .iter()
                    .filter(|(path, text)| path.starts_with(folder) && text.contains(&word));
                let expected: String = holders
                    .map(|(path, _)| format!("{}:2:{word}\n", tree.path("").join(path).display()))
                    .collect();
                assert_eq!(grep(&tree, folder, &word, check).0, expected, "seed {seed}");
            }
        }
    }
}

#[cfg(feature = "grep")]
#[test]
fn grep_reads_only_the_candidates_and_what_has_changed() {
    let tree = Tree::with(&[("marked.c", "\u{feff}int y;\n")]);
    (0..200).for_each(|number| {
        tree.write(&format!("{}/{number}.c", number % 7), format!("int x{number};\n"))
    });
    tree.build(ReadOptions::new());
    assert_eq!(grep(&tree, "", r"x1[0-2]\d;", true).1, 30);
    tree.write("0/7.c", "int z7;\n");
    tree.write("new.c", "int z7;\n");
    assert_eq!([true, false].map(|check| grep(&tree, "", "z7|x199", check).1), [3, 1]);
    assert_eq!(tree.sync().0, [1, 1, 0]);
    assert_eq!([true, false].map(|check| grep(&tree, "", "x199", check).1), [1, 1]);
}

#[test]
fn a_sync_reads_only_what_has_changed_and_with_the_same_options() {
    let shard = |word: &str| {
        format!("{{\"id\":0,\"body\":\"{word}\"}}\n{{\"id\":1,\"body\":\"{word}s\"}}\n")
    };
    let tree = Tree::with(&[
        ("a.jsonl", &shard("ant")),
        ("b.jsonl", &shard("bee")),
        ("README.md", "insects"),
    ]);
    tree.write("skipped.jsonl", "broken");
    tree.build(ReadOptions::new().field("body").glob("!skipped*"));
    assert!(tree.update().sync().unwrap().is_empty());

    // The ids of the shards are equal, and none replaces another's.
    tree.write("b.jsonl", shard("bug"));
    tree.write("c.jsonl", shard("fly"));
    let mut builder = tree.update();
    let changes = builder.sync().unwrap();
    assert_eq!((numbers(&changes), changes.summary().documents()), ([1, 1, 0], 4));
    assert_eq!(
        documents(&builder.finish().unwrap()),
        ["0=ant", "0=bug", "0=fly", "1=ants", "1=bugs", "1=flys"]
    );
    fs::remove_file(tree.path("a.jsonl")).unwrap();
    assert_eq!(
        tree.sync(),
        ([0, 0, 1], ["0=bug", "0=fly", "1=bugs", "1=flys"].map(String::from).into())
    );
}

#[test]
fn a_shard_in_several_segments_is_replaced_whole() {
    let tree = Tree::with(&[("a.txt", &"old\n".repeat(50)), ("b.txt", "kept\n")]);
    let builder = Builder::create(tree.index(), &Options::new().segment_len(70)).unwrap();
    assert_eq!(
        tree.add(builder, &["tree"], ReadOptions::new().format(Format::Lines)).segment_count(),
        3
    );
    tree.write("a.txt", "new\n");
    assert_eq!(tree.sync().1, ["tree/a.txt:1=new", "tree/b.txt:1=kept"]);
}

#[test]
fn a_file_follows_its_neighbours_and_the_ignore_files() {
    let tree = Tree::with(&[("g.fa", ">c\nGATTACA\n"), ("README.md", "a genome")]);
    assert_eq!(documents(&tree.build(ReadOptions::new())), ["c=GATTACA"]);
    tree.write("main.c", "int x;");
    assert_eq!(
        tree.sync().1,
        ["tree/README.md=a genome", "tree/g.fa=>c\nGATTACA\n", "tree/main.c=int x;"]
    );
    tree.write(".ignore", "*.c");
    assert_eq!(tree.sync(), ([0, 2, 1], vec!["c=GATTACA".into()]));
}

#[test]
fn a_file_that_is_edited_during_a_sync_is_read_by_the_next() {
    let tree = Tree::with(&[("a.c", "a0"), ("b.c", "b0"), ("c.c", "c0")]);
    tree.build(ReadOptions::new());
    ["a", "b", "c"].iter().for_each(|name| tree.write(&format!("{name}.c"), format!("{name}1")));
    let (mut builder, folder) = (tree.update(), tree.path(""));
    builder.on_progress(move |progress| {
        if let Progress::Reading { documents: 1, .. } = progress {
            // The first has been read, and the others have not.
            fs::write(folder.join("a.c"), "a2").unwrap();
            fs::write(folder.join("b.c"), "b2").unwrap();
            fs::remove_file(folder.join("c.c")).unwrap();
        }
    });
    assert_eq!(sync(builder).1, ["tree/a.c=a1", "tree/b.c=b2"]);
    assert_eq!(tree.sync(), ([0, 2, 1], vec!["tree/a.c=a2".into(), "tree/b.c=b2".into()]));
}

#[test]
fn an_edit_in_the_tick_of_the_last_one_is_seen() {
    let tree = Tree::with(&[("a.c", "old")]);
    tree.build(ReadOptions::new());
    for _ in 0..10 {
        let (mut builder, path) = (tree.update(), tree.path("a.c"));
        // Without a wait before the reading, well under a millisecond lies between the two writes.
        builder.on_progress(move |progress| {
            if let Progress::Reading { .. } = progress {
                fs::write(&path, "new").unwrap();
            }
        });
        tree.write("a.c", "old");
        assert_eq!(sync(builder).1, ["tree/a.c=old"]);
        assert_eq!(tree.sync().1, ["tree/a.c=new"]);
    }
}

#[test]
fn additions_removals_and_merges_stay_as_they_were_made() {
    let tree = Tree::with(&[
        ("a.c", "a"),
        ("b.c", "b"),
        ("../notes.txt", "one\ntwo"),
        ("../more/c.c", "c"),
    ]);
    tree.build(ReadOptions::new());
    let mut builder = tree.update();
    builder.add("typed", "by hand").unwrap();
    builder.remove(Path::new("tree").join("a.c").to_str().unwrap()).unwrap();
    tree.write("b.c", "b1");
    let first =
        tree.add(builder, &["notes.txt", "./tree/b.c"], ReadOptions::new().format(Format::Lines));
    let second = tree.add(
        Builder::create(tree.path("../second"), &Options::new()).unwrap(),
        &["more"],
        ReadOptions::new(),
    );
    let mut builder = Builder::create(tree.index(), &Options::new()).unwrap();
    [second, first].iter().for_each(|index| builder.add_index(index).unwrap());
    assert_eq!(builder.finish().unwrap().inputs().unwrap().len(), 4);

    tree.write("../notes.txt", "three");
    tree.write("../more/d.c", "d");
    let expected =
        ["./tree/b.c:1=b1", "more/c.c=c", "more/d.c=d", "notes.txt:1=three", "typed=by hand"];
    assert_eq!(tree.sync(), ([1, 2, 0], expected.map(String::from).into()));
    tree.write("a.c", "a1");
    assert!(tree.sync().1.contains(&"tree/a.c=a1".to_owned()));
}

#[test]
fn one_folder_may_be_read_in_several_ways() {
    let tree = Tree::with(&[("a.jsonl", r#"{"q":"why","a":"so"}"#), ("b.txt", "b")]);
    let append = || Builder::append(tree.index(), &Options::new()).unwrap();
    tree.build(ReadOptions::new().field("q"));
    tree.add(append(), &["tree"], ReadOptions::new().field("a"));
    tree.add(tree.update(), &["tree"], ReadOptions::new().glob("*.txt"));
    assert!(tree.update().sync().unwrap().is_empty());

    // A shard that is appended as its folder would read it is not read twice.
    tree.write("c.jsonl", r#"{"q":"who","a":"me"}"#);
    tree.add(append(), &["tree/c.jsonl"], ReadOptions::new().field("q"));
    tree.write("c.jsonl", r#"{"q":"who","a":"you"}"#);
    tree.write("a.jsonl", r#"{"q":"how","a":"so"}"#);
    let expected = ["a.jsonl:1=how", "a.jsonl:1=so", "b.txt=b", "c.jsonl:1=who", "c.jsonl:1=you"];
    assert_eq!(
        tree.sync(),
        ([0, 2, 0], expected.map(|document| format!("tree/{document}")).into())
    );
}

#[test]
fn an_index_moves_with_its_files_or_alone() {
    let tree = Tree::with(&[("a.c", "a")]);
    tree.build(ReadOptions::new());
    let elsewhere = Tree::with(&[("decoy.c", "decoy")]);
    fs::rename(tree.index(), elsewhere.index()).unwrap();
    tree.write("b.c", "b");
    assert_eq!(elsewhere.sync(), ([1, 0, 0], vec!["tree/a.c=a".into(), "tree/b.c=b".into()]));

    fs::rename(elsewhere.index(), tree.index()).unwrap();
    tree.update().compact().unwrap();
    let moved = elsewhere.outer.path().join("moved");
    fs::rename(tree.outer.path(), &moved).unwrap();
    fs::remove_file(moved.join("tree/b.c")).unwrap();
    assert_eq!(
        sync(Builder::update(moved.join("index"), &Options::new()).unwrap()),
        ([0, 0, 1], vec!["tree/a.c=a".into()])
    );
}

#[test]
fn an_index_is_not_emptied_or_half_synced() {
    let tree = Tree::with(&[("a.c", "a")]);
    tree.build(ReadOptions::new());
    fs::rename(tree.path(""), tree.path("").with_file_name("away")).unwrap();
    assert!(matches!(tree.update().sync(), Err(Error::MissingInputs { .. })));

    // The documents of the first release come from files that nobody knows.
    let released =
        Index::open(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden/v1/fm.tersa"))
            .unwrap();
    released.save(tree.index()).unwrap();
    assert!(tree.add(tree.update(), &["away"], ReadOptions::new()).inputs().is_none());
    assert!(matches!(tree.update().sync(), Err(Error::UnknownInputs)));
}

/// The files of the golden index. They must never change.
const GOLDEN_FILES: [(&str, &str); 3] = [
    ("a.jsonl", "{\"body\":\"ant\"}\n{\"body\":\"bee\"}\n"),
    ("more/b.jsonl", "{\"body\":\"fly\"}\n"),
    ("README.md", "insects"),
];

#[cfg(unix)]
#[test]
fn the_golden_inputs_open_whole() {
    let (golden, tree) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden/v2/inputs.tersa"),
        Tree::with(&GOLDEN_FILES),
    );
    let copy = |from: &Path, to: &Path| {
        fs::create_dir_all(to).unwrap();
        for file in fs::read_dir(from).unwrap().flatten() {
            fs::copy(file.path(), to.join(file.file_name())).unwrap();
        }
    };
    if std::env::var_os("TERSA_WRITE_GOLDEN").is_some() && !golden.exists() {
        let first = Tree::with(&GOLDEN_FILES);
        first.build(ReadOptions::new().field("body"));
        copy(&first.index(), &golden);
    }
    copy(&golden, &tree.index());
    let index = Index::open(tree.index()).unwrap();
    index.verify().unwrap();
    assert_eq!(
        (index.format_version(), index.inputs().unwrap()),
        (1, vec![tree.path("").canonicalize().unwrap()])
    );
    fs::remove_file(tree.path("more/b.jsonl")).unwrap();
    assert_eq!(
        tree.sync(),
        ([0, 2, 1], vec!["tree/a.jsonl:1=ant".into(), "tree/a.jsonl:2=bee".into()])
    );
}
