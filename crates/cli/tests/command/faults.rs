//! Writers that die or run out of room, and readers beside them.

use std::fs;

use crate::sandbox::{Run, Sandbox};

const WRITERS: [&str; 7] = [
    "build new -o i",
    "add i new",
    "add i t/b",
    "remove i t/b",
    "compact i",
    "merge i other -o i",
    "sync i",
];

fn prepared() -> Sandbox {
    let long = "banana ".repeat(100);
    let sandbox =
        Sandbox::with(&[("t/a", &long), ("t/b", "ananas"), ("t/c", "nan"), ("new", "bandana")]);
    for command in ["build t -o first", "remove first t/c", "build new -o other"] {
        sandbox.output(command);
    }
    sandbox.write("t/c", "a canal");
    sandbox
}

fn restore(sandbox: &Sandbox) {
    assert_eq!(sandbox.shell("rm -rf i && cp -r first i").status, 0);
}

fn state(sandbox: &Sandbox) -> String {
    sandbox.output("verify i");
    sandbox.output("locate i an") + &sandbox.output("info i")
}

/// Runs every writer with a fault at each of its steps in turn, until it has none left.
fn with_a_fault_at_every_step(variable: &str, check: impl Fn(&Run)) {
    let sandbox = prepared();
    for writer in WRITERS {
        restore(&sandbox);
        let old = state(&sandbox);
        sandbox.output(writer);
        let (new, mut seen) = (state(&sandbox), Vec::new());
        for step in 0.. {
            restore(&sandbox);
            let run =
                Run::of(sandbox.command(writer).env(variable, step.to_string()).output().unwrap());
            let now = state(&sandbox);
            assert!(now == new || (now == old && run.status != 0), "{writer} at step {step}");
            seen.push(now == new);

            // The next writer leaves only the lock, the manifest, its segment and its inputs.
            sandbox.output("compact i");
            assert_eq!(
                fs::read_dir(sandbox.path("i")).unwrap().count(),
                4,
                "{writer} at step {step}"
            );
            if run.status == 0 {
                break;
            }
            check(&run);
        }
        assert!(seen.is_sorted() && !seen[6] && seen[seen.len() - 2], "{writer}: {seen:?}");
    }
}

#[test]
fn a_killed_writer_leaves_one_whole_state() {
    with_a_fault_at_every_step("TERSA_KILL_AT_STEP", |run| assert_eq!(run.status, -1));
}

#[test]
fn a_full_disk_leaves_one_whole_state() {
    with_a_fault_at_every_step("TERSA_FULL_FROM_STEP", |run| {
        assert!(run.status == 2 && run.stderr.contains("make room"), "{}", run.stderr);
    });
}

#[test]
fn a_killed_first_build_is_no_index_and_is_built_over() {
    let sandbox = prepared();
    for step in 0..8 {
        sandbox
            .command("build new -o i")
            .env("TERSA_KILL_AT_STEP", step.to_string())
            .output()
            .unwrap();
        sandbox.refuses("count i an", &["no build has finished"]);
    }
    sandbox.output("build new -o i");
    assert_eq!(fs::read_dir(sandbox.path("i")).unwrap().count(), 4);
}

#[test]
fn a_write_that_the_system_cuts_short_leaves_no_trace() {
    let sandbox = prepared();
    restore(&sandbox);
    let (old, files) = (state(&sandbox), fs::read_dir(sandbox.path("i")).unwrap().count());
    for writer in WRITERS {
        let run = sandbox.shell(&format!("trap '' XFSZ; ulimit -f 1; tersa {writer}"));
        assert!(run.status == 2 && run.stderr.contains("cannot write"), "{}", run.stderr);
        assert_eq!(
            (state(&sandbox), fs::read_dir(sandbox.path("i")).unwrap().count()),
            (old.clone(), files)
        );
    }
}

#[test]
fn readers_beside_a_writer_see_the_old_index_or_the_new() {
    let sandbox = prepared();
    restore(&sandbox);
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            for command in ["build new -o i", "add i t/b", "merge first -o i"].repeat(15) {
                sandbox.output(command);
            }
        });
        while !writer.is_finished() {
            let count = sandbox.output("count i an");
            assert!(["202\tan\n", "2\tan\n", "4\tan\n"].contains(&count.as_str()), "{count}");
        }
    });
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_addresses_gives_an_error_and_no_abort() {
    let sandbox = Sandbox::with(&[("small", "banana"), ("run", &"a".repeat(3_000_000))]);
    sandbox.write("bomb.gz", crate::sandbox::gzip(&"a".repeat(1 << 20)).repeat(4000));
    fs::File::create(sandbox.path("sparse")).unwrap().set_len(1 << 32).unwrap();
    sandbox.output("build run -o run.index");
    let limited =
        |command: &str| sandbox.shell(&format!("ulimit -v 330000; tersa --threads 2 {command}"));
    assert_eq!(limited("build small -o i").status, 0);
    assert_eq!(limited("search run.index a a a a a a a a").stdout.len(), 3_000_007);
    for (command, words) in [
        ("build bomb.gz -o i", "bomb.gz needs"),
        ("build bomb.gz --format lines -o i", "bomb.gz:1 needs"),
        ("build sparse -o i", "sparse needs"),
        ("overlap i bomb.gz", "limit"),
        ("repeats run.index --memory 100G --min-length 1", "out of memory"),
    ] {
        let run = limited(command);
        assert!(run.status == 2 && run.stderr.contains(words), "{command}: {}", run.stderr);
    }
    assert_eq!(sandbox.output("count i an"), "2\tan\n");
}
