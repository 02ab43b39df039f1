//! Cleaned files: their content, their form and their places.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use fastrand::Rng;
use proptest::prelude::*;
use serde_json::{Value, json};
use tersa_bits::Monitor;
use tersa_dedup::corpus::{Documents, Format, ReadOptions};
use tersa_dedup::{Dedup, Error, Options, Report};

use crate::naive::{self, config, on_threads};

const NOTICE: &str = "All rights reserved";

struct Place(tempfile::TempDir);

impl Place {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn job(
        &self,
        inputs: &[&str],
        output: &str,
        reading: &ReadOptions,
        options: &Options,
    ) -> Result<Dedup, Error> {
        Dedup::new(inputs.iter().map(|input| self.path(input)), self.path(output), reading, options)
    }

    fn run(&self, inputs: &[&str], output: &str) -> Result<Report, Error> {
        self.job(inputs, output, &ReadOptions::new(), &Options::new().min_len(10))?.run()
    }
}

/// The files below `folder`, hidden ones too.
fn files_in(folder: &Path) -> Vec<String> {
    let mut names = Vec::new();
    for entry in folder.read_dir().unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        match entry.path().is_dir() {
            true => {
                names.extend(files_in(&entry.path()).iter().map(|inner| format!("{name}/{inner}")))
            }
            false => names.push(name),
        }
    }
    names.sort();
    names
}

/// What becomes of one file with windows of 10 bytes.
fn cleaned(name: &str, bytes: impl AsRef<[u8]>, reading: ReadOptions, share: f64) -> Vec<u8> {
    let place = Place::new();
    place.write(name, bytes);
    place
        .job(&[name], "out", &reading, &Options::new().min_len(10).drop_above(share))
        .unwrap()
        .run()
        .unwrap();
    assert_eq!(files_in(&place.path("out")), [name]);
    fs::read(place.path("out").join(name)).unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

proptest! {
    #![proptest_config(config(30))]

    #[test]
    fn shards_lose_the_naive_stretches_on_one_machine_or_many(
        seed: u64, len in 4..40_usize, drops: bool, workers in 1..8_usize, memory in 13..24_u32, is_staged: bool,
    ) {
        let (random, place, share) = (&mut Rng::with_seed(seed), Place::new(), if drops { 0.5 } else { 1.0 });
        let documents = naive::documents(random, 60, 300);
        let record = |id: usize, text: &String| json!({"id": id, "text": text, "meta": {"text": NOTICE}});
        for shard in 0..12 {
            let lines: String = (5 * shard..5 * shard + 5).map(|id| format!("{}\n", record(id, &documents[id]))).collect();
            place.write(&format!("in/{shard:02}.jsonl.gz"), gzip(lines.as_bytes()));
        }
        let options = Options::new().min_len(len as u64).drop_above(share).task_memory(1 << memory);
        let job = || place.job(&["in"], "out", &ReadOptions::new(), &options).unwrap();
        let report = if is_staged { run_each_task_twice(&job, workers) } else { on_threads(workers, || job().run().unwrap()) };

        let (mut expected, mut cut_bytes) = (Vec::new(), 0);
        for (id, left) in naive::cleaned(&documents, len).iter().enumerate() {
            let lost = documents[id].len() - left.len();
            if lost as f64 <= share * documents[id].len() as f64 {
                expected.push(record(id, left));
                cut_bytes += lost as u64;
            }
        }
        let mut lines = String::new();
        for name in files_in(&place.path("out")) {
            flate2::read::GzDecoder::new(fs::File::open(place.path("out").join(name)).unwrap()).read_to_string(&mut lines).unwrap();
        }
        assert_eq!(Vec::from_iter(lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap())), expected);
        assert_eq!((report.files(), report.documents(), report.cut_bytes()), (12, 60, cut_bytes));
        assert_eq!(report.dropped_documents(), 60 - expected.len() as u64);
    }
}

/// Each task starts from nothing but the shared folder, and the tasks of a stage run backward.
fn run_each_task_twice(job: &dyn Fn() -> Dedup, workers: usize) -> Report {
    let (shared, first, second) = (tempfile::tempdir().unwrap(), job(), job());
    let machines = [&first, &second].map(|job| job.stages(shared.path(), workers).unwrap());
    let tasks = |count: usize| (0..count).rev().flat_map(|task| [(0, task), (1, task)]);
    for (machine, shard) in tasks(machines[0].shards()) {
        machines[machine].read(shard).unwrap();
    }
    let plans = machines.each_ref().map(|stages| stages.plan().unwrap());
    for round in 0..plans[0].rounds() {
        tasks(plans[0].slices())
            .for_each(|(machine, slice)| plans[machine].scatter(round, slice).unwrap());
        tasks(plans[0].partitions())
            .for_each(|(machine, partition)| plans[machine].compare(round, partition).unwrap());
        plans.iter().for_each(|plan| plan.end_round(round).unwrap());
    }
    assert!(matches!(plans[0].compare(0, usize::MAX), Err(Error::NoTask(_))));
    let mut reports = [Report::default(), Report::default()];
    for (machine, shard) in tasks(machines[0].shards()) {
        reports[machine].absorb(machines[machine].write(shard).unwrap());
    }
    reports[1].clone()
}

#[test]
fn json_lines_keep_every_byte_that_is_not_cut() {
    let lines = |second: &str, third: &str| {
        format!(
            "\u{feff}{{\"text\": \"caf\\u00e9 \\ud83e\\udd89 {NOTICE}\"}}\r\n\n  {{ \"n\": 1.50e3, \"text\":\"\\/{second}\\ud83d\" }} \r\nbroken {NOTICE}\n{third}"
        )
    };
    let input = lines(&format!("é \\uD83E\\uDD89 {NOTICE}"), &format!("{{\"text\":\"{NOTICE}\"}}"));
    let reading = ReadOptions::new().skip_bad(true);
    assert_eq!(
        cleaned("a.jsonl", &input, reading.clone(), 1.0),
        lines("", "{\"text\":\"\"}").as_bytes()
    );
    assert_eq!(cleaned("a.jsonl", &input, reading, 0.99), lines("", "").as_bytes());
}

#[test]
fn a_stretch_is_cut_out_of_each_string_that_it_crosses() {
    let chat = |parts: [&str; 3]| {
        json!({"a": parts[2], "m": [{"c": parts[0]}, {"c": null}, {"c": parts[1]}]}).to_string()
            + "\n"
    };
    let first = chat(["one two three", "four", "five six"]);
    let input = first.clone() + &chat(["1 three", "four", "five 6"]);
    let expected = first + &chat(["1", "", "6"]);
    assert_eq!(
        cleaned("a.jsonl", input, ReadOptions::new().fields(["m.c", "a"]), 1.0),
        expected.as_bytes()
    );
}

#[test]
fn an_array_stays_one_whichever_records_are_dropped() {
    let record = |text: &str| format!("{{\"text\": \"{text}\"}}");
    let (run, word) = (record(&"ab".repeat(20)), record("word"));
    for records in
        [[&run, &word, &run], [&run, &run, &word], [&word, &run, &word], [&run, &run, &run]]
    {
        let array = |records: Vec<&str>| format!("[\n  {}\n]\n", records.join(",\n  "));
        let all = records.map(String::as_str).to_vec();
        let kept = all.iter().copied().filter(|&one| one == word).collect();
        assert_eq!(cleaned("a.json", array(all), ReadOptions::new(), 0.5), array(kept).as_bytes());
    }
}

#[test]
fn text_keeps_its_encoding_and_its_line_ends() {
    let (text, left) = (format!("é{NOTICE}\r\n\r\nü{NOTICE}ß"), format!("é{NOTICE}\r\n\r\nüß"));
    type Encode = fn(&str) -> Vec<u8>;
    let encodings: [(Encode, ReadOptions); 5] = [
        (|text| text.into(), ReadOptions::new().format(Format::Lines)),
        (|text| format!("\u{feff}{text}").into(), ReadOptions::new()),
        (
            |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
            ReadOptions::new(),
        ),
        (
            |text| {
                format!("\u{feff}{text}")
                    .chars()
                    .map(u32::from)
                    .flat_map(u32::to_le_bytes)
                    .collect()
            },
            ReadOptions::new(),
        ),
        (
            |text| text.chars().map(|character| character as u8).collect(),
            ReadOptions::new().encoding("latin1"),
        ),
    ];
    for (encode, reading) in encodings {
        assert_eq!(cleaned("a.txt", encode(&text), reading, 1.0), encode(&left));
    }
}

#[test]
fn a_text_that_is_larger_than_the_memory_is_streamed() {
    let (place, text) = (Place::new(), "é€".repeat(1 << 20) + "!");
    place.write("long.txt", &text);
    place.write("whole parts.txt", "xy€".repeat((2 << 20) / 5) + "??");
    let options = Options::new().task_memory(1 << 21);
    place
        .job(&["long.txt", "whole parts.txt"], "out", &ReadOptions::new(), &options)
        .unwrap()
        .run()
        .unwrap();
    assert_eq!(fs::read_to_string(place.path("out/long.txt")).unwrap(), "é€!");
    assert_eq!(fs::read_to_string(place.path("out/whole parts.txt")).unwrap(), "xy€??");
}

#[test]
fn each_compression_is_kept() {
    // `ab` a hundred times, as the programs of these names compress it.
    let files: [(&str, &[u8]); 3] = [
        (
            "a.txt.zst",
            b"\x28\xb5\x2f\xfd\x04\x58\x4d\x00\x00\x10\x61\x62\x01\x00\xc3\x28\x87\x05\x63\x4d\
              \x0b\x08",
        ),
        (
            "a.txt.xz",
            b"\xfd\x37\x7a\x58\x5a\x00\x00\x04\xe6\xd6\xb4\x46\x02\x00\x21\x01\x16\x00\x00\x00\
              \x74\x2f\xe5\xa3\xe0\x00\xc7\x00\x08\x5d\x00\x30\x98\xaa\xd0\x10\x00\x00\x00\x00\
              \x5d\x14\x02\x4d\x26\xdb\xc7\x96\x00\x01\x24\xc8\x01\x00\x00\x00\x82\x57\xb1\x3e\
              \xb1\xc4\x67\xfb\x02\x00\x00\x00\x00\x04\x59\x5a",
        ),
        (
            "a.txt.bz2",
            b"\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x9f\x84\x33\x28\x00\x00\x31\x81\x00\x30\
              \x00\x20\x00\x30\x80\x29\x18\x8b\x11\x71\x77\x24\x53\x85\x09\x09\xf8\x43\x32\x80",
        ),
    ];
    for (name, bytes) in files {
        let (place, left) = (Place::new(), cleaned(name, bytes, ReadOptions::new(), 1.0));
        assert_eq!(left[..4], bytes[..4]);
        place.write(name, left);
        let mut documents = Documents::open([place.path(name)], &ReadOptions::new()).unwrap();
        assert_eq!(documents.next().unwrap().unwrap().content(), b"ab");
    }
}

#[test]
fn copies_have_the_names_of_their_files_unless_those_clash() {
    let place = Place::new();
    for name in ["a/x.txt", "a/deep/y.txt", "b/x.txt", "b/z.txt"] {
        place.write(name, NOTICE);
    }
    place.run(&["a", "b/z.txt"], "short").unwrap();
    assert_eq!(files_in(&place.path("short")), ["deep/y.txt", "x.txt", "z.txt"]);
    let report = place.run(&["b/x.txt", "a"], "long").unwrap();
    assert_eq!(files_in(&place.path("long")), ["a/deep/y.txt", "a/x.txt", "b/x.txt"]);
    assert_eq!(
        (report.emptied_documents(), fs::read(place.path("long/b/x.txt")).unwrap()),
        (2, NOTICE.into())
    );

    let dropping = Options::new().min_len(10).drop_above(0.9);
    place.job(&["b/x.txt", "a"], "long", &ReadOptions::new(), &dropping).unwrap().run().unwrap();
    assert_eq!(files_in(&place.path("long")), ["b/x.txt"]);
}

#[test]
fn the_copy_of_a_renamed_file_is_stale() {
    let place = Place::new();
    for name in ["in/a.txt", "in/train/b.txt", "out/state.json", "out/.hidden.txt"] {
        place.write(name, NOTICE);
    }
    let stale =
        || place.job(&["in"], "out", &ReadOptions::new(), &Options::new()).unwrap().stale_files();
    place.run(&["in"], "out").unwrap();
    assert!(stale().is_empty());

    fs::rename(place.path("in/a.txt"), place.path("in/c.txt")).unwrap();
    fs::rename(place.path("in/train"), place.path("in/test")).unwrap();
    assert_eq!(stale(), [place.path("out/a.txt"), place.path("out/train/b.txt")]);
}

#[test]
fn no_input_is_written_over() {
    let place = Place::new();
    place.write("in/a.txt", NOTICE.repeat(2));
    place.write("in/in/a.txt", NOTICE);
    let mut cases = vec![
        ("in", "in"),
        ("in", "in/new/out"),
        ("in/a.txt", "in"),
        ("in/a.txt", "gone/../in"),
        ("in", "."),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("in", place.path("link")).unwrap();
        std::os::unix::fs::symlink("in/a.txt", place.path("a.txt")).unwrap();
        cases.extend([("in/a.txt", "link"), ("a.txt", "in"), ("a.txt", "."), ("link", "in/out")]);
    }
    for (input, output) in cases {
        assert!(
            matches!(place.run(&[input], output), Err(Error::OverInput { .. })),
            "{input} {output}"
        );
    }
    assert!(matches!(place.run(&["in", "in/a.txt"], "out"), Err(Error::Twice { .. })));
    assert_eq!(files_in(&place.path("in")), ["a.txt", "in/a.txt"]);
}

#[test]
fn a_job_that_fails_leaves_no_file() {
    let place = Place::new();
    place.write("a.txt", NOTICE.repeat(2));
    place.write("g.fa", ">c\nGATTACA\n");
    assert!(matches!(
        place.run(&["a.txt", "g.fa"], "out"),
        Err(Error::Format { format: Format::Fasta, .. })
    ));

    let job =
        place.job(&["a.txt"], "out", &ReadOptions::new(), &Options::new().min_len(10)).unwrap();
    let monitor = Monitor::new();
    let cancelled = monitor.watch(|| {
        monitor.cancel();
        job.run()
    });
    assert!(cancelled.is_err());
    place.write("a.txt", NOTICE.repeat(3));
    assert!(matches!(job.run(), Err(Error::Changed { .. })));
    assert_eq!(place.path("out").read_dir().unwrap().count(), 0);
}

#[test]
fn a_binary_file_is_copied_whole() {
    let (place, bytes) = (Place::new(), format!("{NOTICE}\0{NOTICE}"));
    place.write("in/picture", &bytes);
    place.write("in/words", format!("a{NOTICE}"));
    place.run(&["in"], "out").unwrap();
    assert_eq!(fs::read_to_string(place.path("out/picture")).unwrap(), bytes);
    assert_eq!(fs::read_to_string(place.path("out/words")).unwrap(), "a");
}
