//! Command lines, with the standard output and exit status that the released command gives them.
//!
//! The head of `xtask/commands.txt` describes the record's form.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::inputs;
use crate::shell;

const PROMPT: &str = "$ tersa ";

/// A command line, the comments above it, and its recorded answer.
#[derive(Debug, Default)]
struct Entry {
    comments: String,
    arguments: String,
    answer: String,
}

/// Fails unless this tree's command gives every recorded answer.
pub(super) fn check() -> Result<()> {
    let program = build(shell::workspace(), &shell::target())?;
    let entries = parse(&fs::read_to_string(record_path())?);
    let mut changed = 0;
    for (entry, answer) in entries.iter().zip(answers(&program, &entries)?) {
        if answer != entry.answer {
            changed += 1;
            eprintln!("{PROMPT}{}", entry.arguments);
            eprintln!("The release answers:\n{}This tree answers:\n{answer}", entry.answer);
        }
    }
    ensure!(changed == 0, "{changed} of {} command lines have another answer", entries.len());
    eprintln!("The {} recorded command lines give the release's answers.", entries.len());
    Ok(())
}

/// Rewrites the record with the answers of the command whose source is in `release`.
pub(super) fn record(release: &Path) -> Result<()> {
    let program = build(release, &release.join("target"))?;
    let entries = parse(&fs::read_to_string(record_path())?);
    let mut record = String::new();
    for (entry, answer) in entries.iter().zip(answers(&program, &entries)?) {
        record += &format!("{}{PROMPT}{}\n{answer}", entry.comments, entry.arguments);
    }
    Ok(fs::write(record_path(), record)?)
}

fn record_path() -> PathBuf {
    shell::workspace().join("xtask/commands.txt")
}

/// Builds the command of a workspace, and returns its path.
fn build(workspace: &Path, target: &Path) -> Result<PathBuf> {
    let mut cargo = shell::cargo();
    // The tests of the command need its binary. Asking for it this way reuses what `cargo test` has built.
    cargo.args(["test", "--quiet", "--locked", "--workspace", "--no-run", "--test", "command"]);
    shell::run(cargo.current_dir(workspace).arg("--target-dir").arg(target))?;
    Ok(target.join("debug/tersa"))
}

fn parse(record: &str) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut comments = String::new();
    for line in record.lines() {
        if let Some(arguments) = line.strip_prefix(PROMPT) {
            let comments = std::mem::take(&mut comments);
            entries.push(Entry { comments, arguments: arguments.to_owned(), ..Entry::default() });
        } else if let Some(entry) = entries.last_mut().filter(|_| line.starts_with(['|', '?'])) {
            entry.answer += &format!("{line}\n");
        } else {
            comments += &format!("{line}\n");
        }
    }
    entries
}

/// Runs the command lines in order, in one new folder that holds the inputs.
fn answers(program: &Path, entries: &[Entry]) -> Result<Vec<String>> {
    let folder = tempfile::tempdir()?;
    inputs::write(folder.path())?;
    let run = |entry: &Entry| {
        answer(program, &entry.arguments, folder.path())
            .with_context(|| format!("cannot run {PROMPT}{}", entry.arguments))
    };
    entries.iter().map(run).collect()
}

fn answer(program: &Path, line: &str, folder: &Path) -> Result<String> {
    let (arguments, input) = match line.split_once(" < ") {
        Some((arguments, file)) => (arguments, File::open(folder.join(file))?.into()),
        None => (line, Stdio::null()),
    };
    let arguments = shlex::split(arguments).context("a quote is not closed")?;
    let output = Command::new(program).args(arguments).current_dir(folder).stdin(input).output()?;
    let status = output.status.code().context("a signal ended the command")?;

    let mut answer = String::new();
    for line in output.stdout.split_inclusive(|&byte| byte == b'\n') {
        answer += &format!("|{}\n", visible(line));
    }
    Ok(format!("{answer}? {status}\n"))
}

/// A line of output in ASCII. Different lines stay different, and one without a line end closes with a `\`.
fn visible(line: &[u8]) -> String {
    let mut text = String::new();
    for &byte in line {
        match byte {
            b'\n' => return text,
            b'\t' | b'"' | b'\'' => text.push(char::from(byte)),
            _ => text += &byte.escape_ascii().to_string(),
        }
    }
    text + "\\"
}
