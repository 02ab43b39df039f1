//! A running driver. `benches/src/lib.rs` describes the protocol.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::LazyLock;

use anyhow::{Context, Result};

use super::Run;
use super::subjects::{Subject, is_ours};
use crate::shell;

/// The items of a request: a file, and the bytes in each.
pub(super) type Items<'a> = Option<(&'a Path, usize)>;

#[derive(Debug, Clone, Copy)]
pub(super) struct Reply {
    pub(super) nanoseconds: f64,
    pub(super) answer: u64,
}

#[derive(Debug)]
pub(super) struct Driver {
    pub(super) subject: Subject,
    child: Child,
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
}

impl Driver {
    /// Starts `subject` on `text`, unless it is a peer that cannot be had.
    pub(super) fn start(
        run: &mut Run,
        subject: Subject,
        corpus: &str,
        text: &Path,
    ) -> Result<Option<Self>> {
        let Some(program) = run.programs.get(subject.program)? else { return Ok(None) };
        let threads = subject.threads.to_string();
        let mut child = launcher(&program, subject.threads)
            .arg(subject.argument)
            .args([text, &store(subject, corpus)?])
            .envs([("RAYON_NUM_THREADS", &threads), ("OMP_NUM_THREADS", &threads)])
            .envs(subject.cpu.map(|cpu| ("TERSA_CPU", cpu)))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let requests = child.stdin.take().context("the driver has no input")?;
        let replies = BufReader::new(child.stdout.take().context("the driver has no output")?);
        Ok(Some(Self { subject, child, requests, replies }))
    }

    /// The reply to a task, if the subject has it. A peer that fails is skipped with a note, since
    /// some cannot take every text.
    pub(super) fn ask(&mut self, task: &str, items: Items<'_>) -> Result<Option<Reply>> {
        let name = self.subject.name;
        match self.exchange(task, items).with_context(|| format!("{name} failed at {task}")) {
            Err(error) if !is_ours(name) => {
                eprintln!("Skipping: {error}");
                Ok(None)
            }
            outcome => outcome,
        }
    }

    /// The most memory that it has had resident, in bytes. Only Linux tells.
    pub(super) fn peak(&self) -> Option<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        Some(1024.0 * line.trim_end_matches("kB").trim().parse::<f64>().ok()?)
    }

    fn exchange(&mut self, task: &str, items: Items<'_>) -> Result<Option<Reply>> {
        let (file, width) = items.unwrap_or((Path::new("-"), 0));
        writeln!(self.requests, "{task} {width} {}", file.display())?;
        let mut line = String::new();
        self.replies.read_line(&mut line)?;
        if line.trim() == "-" {
            return Ok(None);
        }
        let (nanoseconds, answer) = line.trim().split_once(' ').context("it gave no reply")?;
        Ok(Some(Reply { nanoseconds: nanoseconds.parse()?, answer: answer.parse()? }))
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Contestants of one thread share one core where that can be arranged, since cores differ in what
/// else their machine gives them to do.
pub(super) fn launcher(program: &Path, threads: u32) -> Command {
    static CORE: LazyLock<Option<String>> = LazyLock::new(|| {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let allowed = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:"))?;
        let last = allowed.trim().rsplit([',', '-']).next()?;
        shell::is_installed("taskset").then(|| last.to_owned())
    });
    let Some(core) = CORE.as_ref().filter(|_| threads == 1) else { return Command::new(program) };
    let mut command = Command::new("taskset");
    command.args(["--cpu-list", core]).arg(program);
    command
}

/// Where `subject` keeps its index of `corpus`.
pub(super) fn store(subject: Subject, corpus: &str) -> Result<PathBuf> {
    let owner = if is_ours(subject.name) { "tersa" } else { "peers" };
    Ok(shell::cache(format!("indexes/{owner}/{corpus}"))?.join(subject.argument))
}
