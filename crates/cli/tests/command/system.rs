//! Systems with few threads, shared folders, and file systems without locks.

use std::fs;
use std::os::unix::fs::MetadataExt;

use crate::sandbox::{Run, Sandbox};

fn prepared() -> Sandbox {
    let sandbox = Sandbox::with(&[("a", "banana"), ("b", "ananas")]);
    sandbox.output("build a -o i");
    sandbox
}

#[test]
fn few_threads_are_enough() {
    let sandbox = prepared();
    sandbox.write("long", "banana ".repeat(50_000));
    for flags in ["", "--threads 128"] {
        let run = sandbox.shell(&format!(
            "ulimit -v 230000; RAYON_NUM_THREADS=128 tersa count long -f a --memory 50M {flags}"
        ));
        assert_eq!((run.status, &run.stdout[..]), (0, &b"50000\tbanana\n"[..]), "{}", run.stderr);
    }
    // No stack of this size can be had, so there is no thread but the first.
    let run = sandbox.shell("RUST_MIN_STACK=1000000000000000 tersa count long -f a");
    assert_eq!((run.status, &run.stdout[..]), (0, &b"50000\tbanana\n"[..]), "{}", run.stderr);
}

#[test]
fn a_first_build_that_fails_leaves_nothing() {
    let sandbox = prepared();
    sandbox.refuses("build a missing -o new/deep/i", &["missing"]);
    assert!(!sandbox.path("new").exists());
    fs::remove_file(sandbox.path("i/tersa.manifest")).unwrap();
    sandbox.refuses("count i an", &["damaged"]);
}

#[test]
fn every_writer_keeps_the_modes() {
    let sandbox = prepared();
    for mode in [0o600, 0o664] {
        assert_eq!(sandbox.shell(&format!("chmod {mode:o} i/*")).status, 0);
        for writer in ["add i b", "remove i b", "compact i", "merge i i -o i", "build a -o i"] {
            sandbox.output(writer);
            let modes = fs::read_dir(sandbox.path("i"))
                .unwrap()
                .map(|file| file.unwrap().metadata().unwrap().mode());
            assert!(modes.into_iter().all(|found| found & 0o777 == mode), "{writer}");
        }
    }
}

#[test]
fn a_second_user_adds_to_a_shared_folder() {
    let sandbox = prepared();
    assert_eq!(
        sandbox
            .shell("cp \"$(command -v tersa)\" copy; chmod 755 .; chmod 777 i; chmod 444 i/*")
            .status,
        0
    );
    let mut command = std::process::Command::new(sandbox.path("copy"));
    // To anyone but root, files that are read-only are as good as another user's.
    if sandbox.path("a").metadata().unwrap().uid() == 0 {
        std::os::unix::process::CommandExt::uid(&mut command, 65534);
    }
    let run =
        Run::of(command.current_dir(sandbox.path("")).args(["add", "i", "b"]).output().unwrap());
    assert_eq!((run.status, &*sandbox.output("docs i")), (0, "a\nb\n"), "{}", run.stderr);
}

#[test]
fn a_file_system_without_locks_or_syncs_can_hold_an_index() {
    let sandbox = prepared();
    let (einval, enolck, enosys) = (22, 37, 38);
    for number in [enolck, enosys] {
        let refused = sandbox.shell(&format!("TERSA_REFUSE=lock:{number} tersa build a -o j"));
        assert!(
            refused.status == 2 && refused.stderr.contains("TERSA_NO_LOCK=1"),
            "{}",
            refused.stderr
        );
        assert!(!sandbox.path("j").exists());
        assert_eq!(
            sandbox
                .shell(&format!("TERSA_REFUSE=lock:{number} TERSA_NO_LOCK=1 tersa add i b"))
                .status,
            0
        );
    }
    assert_eq!(sandbox.shell(&format!("TERSA_REFUSE=sync:{einval} tersa build a -o j")).status, 0);
    assert_eq!(
        sandbox.shell("TERSA_REFUSE=sync:5 tersa build a -o k").status,
        2,
        "a real failure counts"
    );
}
