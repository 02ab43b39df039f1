//! Folders with more in them than plain files.

use std::ffi::OsStr;
use std::fs::{self, Permissions};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;

use crate::sandbox::{Run, Sandbox, gzip};

#[test]
fn odd_names_are_kept_and_other_things_are_counted() {
    let sandbox = Sandbox::with(&[("t/new\nline", "needle 1"), ("t/tab\there", "needle 2")]);
    fs::write(sandbox.path("t").join(OsStr::from_bytes(b"\xff")), "needle 3").unwrap();
    symlink(".", sandbox.path("t/loop")).unwrap();
    std::os::unix::net::UnixListener::bind(sandbox.path("t/socket")).unwrap();
    for _ in 0..2 {
        let summary = sandbox.run("build t -o t/i").stderr;
        for line in ["Read 3 files", "symbolic links: 1", "devices: 1", "indexes: 1"] {
            assert!(summary.contains(line), "{summary}");
        }
    }
    let names = sandbox.output("docs t/i needle");
    assert_eq!(names, "t/new\\nline\nt/tab\\there\nt/\\xff\n");
    for (number, name) in (1..).zip(names.lines()) {
        assert_eq!(sandbox.output(&format!("extract t/i {name}")), format!("needle {number}"));
    }
}

#[test]
fn an_unreadable_file_is_an_error_unless_it_may_be_skipped() {
    let sandbox =
        Sandbox::with(&[("t/open", "needle"), ("t/secret", "needle"), ("t/vault/a", "needle")]);
    for (name, mode) in [("", 0o755), ("t/secret", 0), ("t/vault", 0)] {
        fs::set_permissions(sandbox.path(name), Permissions::from_mode(mode)).unwrap();
    }
    // Root reads anything, so it acts as nobody, with a copy of the command that nobody can reach.
    let is_root = fs::read(sandbox.path("t/secret")).is_ok();
    assert_eq!(sandbox.shell("cp \"$(command -v tersa)\" copy").status, 0);
    let run = |flags: &[&str]| {
        let mut command = std::process::Command::new(sandbox.path("copy"));
        if is_root {
            command.uid(65534);
        }
        Run::of(
            command
                .current_dir(sandbox.path(""))
                .args(["docs", "t", "needle"])
                .args(flags)
                .output()
                .unwrap(),
        )
    };
    let (strict, lenient) = (run(&[]), run(&["--skip-bad"]));
    fs::set_permissions(sandbox.path("t/vault"), Permissions::from_mode(0o755)).unwrap();
    assert!(
        strict.status == 2
            && strict.stderr.contains("t/vault")
            && strict.stderr.contains("--skip-bad")
    );
    assert_eq!(lenient.stdout, b"t/open\n");
    assert!(lenient.stderr.contains("unreadable files and folders: 2"), "{}", lenient.stderr);
}

#[test]
fn a_query_file_reads_the_same_however_it_is_saved() {
    let (reference, clean) = (">r\nTTGATTACAGGCCAT\n", ">q\nGATTACAG\nGCC\n");
    let sandbox = Sandbox::with(&[("r.fa", reference), ("q.fa", clean)]);
    let commands =
        ["mums r.fa q.fa -l 5 -b", "overlap r.fa q.fa --min-length 5", "locate r.fa -f q.fa"];
    let expected = commands.map(|command| sandbox.output(command));
    let saved = "\u{feff}; a comment\r\n>q \r\n\r\n gatt acag \r\ngcc";
    let utf16: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [saved.into(), saved.replace('\n', "").into(), utf16, gzip(saved)] {
        sandbox.write("q.fa", bytes);
        assert_eq!(commands.map(|command| sandbox.output(command)), expected);
    }
}
