//! The lines of patterns in a checkout of the kernel, and keeping its index in step: whole processes, on cached files.

use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{ChildStdout, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::bench::Run;
use crate::bench::programs::Program::{self, Csearch, ExtractDocuments, Ripgrep, TersaCommand};
use crate::bench::race::{Rounds, race};
use crate::{corpora, shell};

const SUITE: &str = "lines";
const ROUNDS: Rounds = Rounds { most: 15, seconds: 4.0 };
const EDITED_FILES: usize = 100;

/// Each pattern stands in the place of a corpus, under its name. The first five are literal.
const PATTERNS: [(&str, &str); 12] = [
    ("rare", "memzero_explicit"),
    ("mutex", "mutex_lock"),
    ("return", "return 0;"),
    ("struct", "struct"),
    ("letter", "e"),
    ("bulk", "kmem_cache_(alloc|free)_bulk"),
    ("copyright", "(?i)copyright.*torvalds"),
    ("suspend", "[A-Z_]+_SUSPEND"),
    ("constant", "0x[0-9a-f]{16}ULL"),
    ("spin", r"spin_lock_irq\w*\(&\w+->lock"),
    ("goto", r"^\s*goto \w+;$"),
    ("long-word", r"\w{40,}"),
];

/// The indexes of Tersa with the text and of csearch, and a list of names, as seen from the tree.
const TEXT_INDEX: &str = "../text.tersa";
const CSEARCH_INDEX: &str = "../csearch-index";
const NAMES: &str = "../names";

pub(super) fn run(run: &mut Run) -> Result<()> {
    if !run.is_full() {
        return Ok(());
    }
    for (name, pattern) in PATTERNS {
        let rg = ("ripgrep", Ripgrep, vec!["-n", pattern]);
        if is_chosen(run, name, "grep") {
            let checked = ("tersa", TersaCommand, vec!["grep", "-n", pattern]);
            let unchecked =
                ("tersa-no-check", TersaCommand, vec!["grep", "--no-check", "-n", pattern]);
            let csearch = ("csearch", Csearch, vec!["-n", pattern]);
            Tree::with(run, &[".tersa", CSEARCH_INDEX])?.compare(
                run,
                [name, "grep"],
                &[rg.clone(), checked, unchecked, csearch],
            )?;
        }
        let search = |index| {
            let flag = (!PATTERNS[..5].contains(&(name, pattern))).then_some("--regex");
            ["search", index, pattern].into_iter().chain(flag).collect()
        };
        if is_chosen(run, name, "search-text") {
            let ours = ("tersa", TersaCommand, search(TEXT_INDEX));
            Tree::with(run, &[TEXT_INDEX])?.compare(run, [name, "search-text"], &[rg, ours])?;
        }
        if is_chosen(run, name, "search-plain") {
            let tree = Tree::with(run, &[".tersa"])?;
            let names = shell::output(
                &mut tree
                    .command(run, TersaCommand, &["grep", "-l", pattern, "."])?
                    .context("no Tersa")?,
            )?;
            fs::write(tree.path.join(NAMES), names)?;
            let sides = [
                ("tersa", TersaCommand, search(".tersa")),
                ("extraction", ExtractDocuments, vec![".tersa", NAMES]),
            ];
            tree.time(run, [name, "search-plain"], &sides)?;
        }
    }
    if is_chosen(run, "kernel", "size") {
        let tree = Tree::with(run, &[TEXT_INDEX])?;
        let info = shell::output(
            &mut tree
                .command(run, TersaCommand, &["info", "--json", TEXT_INDEX])?
                .context("no Tersa")?,
        )?;
        let len = serde_json::from_slice::<serde_json::Value>(&info)?["symbols"]
            .as_f64()
            .context("it has no length")?;
        run.results.add(
            [SUITE, "kernel", "size", "tersa"],
            corpora::size(&tree.path.join(TEXT_INDEX))? as f64 / len,
            "of the text",
        );
    }
    if is_chosen(run, "kernel", "sync") { sync(run) } else { Ok(()) }
}

fn is_chosen(run: &Run, name: &str, metric: &str) -> bool {
    run.filter.takes([SUITE, name, metric, "tersa"])
}

/// Times a build, a sync without changes beside one search, and a sync after some edits.
fn sync(run: &mut Run) -> Result<()> {
    let tree = Tree::with(run, &[])?;
    let sync = [("tersa-build", TersaCommand, vec!["build", ".", "-q", "-o", ".tersa"])];
    tree.time(run, ["kernel", "sync"], &sync)?;
    let sides = [
        ("tersa-unchanged", TersaCommand, vec!["sync", "-q"]),
        ("ripgrep", Ripgrep, vec!["-n", PATTERNS[0].1]),
    ];
    tree.time(run, ["kernel", "sync"], &sides)?;

    let mut files = shell::files_below(&tree.path)?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "c"));
    let edited: Vec<&PathBuf> =
        files.iter().step_by(files.len() / EDITED_FILES).take(EDITED_FILES).collect();
    let originals = edited.iter().map(fs::read).collect::<io::Result<Vec<_>>>()?;
    let times = race(1, Rounds { most: 5, ..ROUNDS }, |_| {
        for file in &edited {
            fs::File::options().append(true).open(file)?.write_all(b"/* an edit */\n")?;
        }
        tree.read(run, TersaCommand, &["sync", "-q"], drain)
            .map(|outcome| outcome.map(|(time, ())| time))
    })?;
    run.results.add(
        [SUITE, "kernel", "sync", "tersa-100-files"],
        times[0].context("no Tersa")? / 1e6,
        "ms",
    );
    edited.iter().zip(originals).try_for_each(|(file, original)| fs::write(file, original))?;
    // The other cases want one segment, without removals.
    Ok(fs::remove_dir_all(tree.path.join(".tersa"))?)
}

/// A name, a program and its arguments.
type Side<'a> = (&'static str, Program, Vec<&'a str>);

/// A copy of the kernel that is a git checkout, so that its ignore files count.
struct Tree {
    path: PathBuf,
    /// The indexes that the case at hand reads.
    indexes: Vec<&'static str>,
}

impl Tree {
    fn with(run: &mut Run, indexes: &[&'static str]) -> Result<Self> {
        let tree =
            Self { path: shell::cache("checkout")?.join("kernel"), indexes: indexes.to_vec() };
        if !tree.path.join(".git").exists() {
            shell::run(Command::new("cp").arg("-RT").args([&run.path("kernel")?, &tree.path]))?;
            // Debian's copy ignores all but its own packaging.
            let rules = fs::read_to_string(tree.path.join(".gitignore"))?;
            fs::write(tree.path.join(".gitignore"), rules.replace("\n/*\n", "\n"))?;
            fs::create_dir(tree.path.join(".git"))?;
        }
        for &index in indexes.iter().filter(|index| !tree.path.join(index).exists()) {
            let build = match index {
                CSEARCH_INDEX => tree.command(run, Program::Cindex, &["."])?,
                TEXT_INDEX => tree.command(
                    run,
                    TersaCommand,
                    &["build", ".", "-q", "--with", "text", "-o", index],
                )?,
                _ => tree.command(run, TersaCommand, &["sync", "-q", "."])?,
            };
            build.map_or(Ok(()), |mut build| shell::run(&mut build))?;
        }
        Ok(tree)
    }

    fn command(
        &self,
        run: &mut Run,
        program: Program,
        arguments: &[&str],
    ) -> Result<Option<Command>> {
        Ok(run.programs.get(program)?.map(|program| {
            let mut command = Command::new(program);
            command
                .args(arguments)
                .current_dir(&self.path)
                .env("CSEARCHINDEX", CSEARCH_INDEX)
                .stdin(Stdio::null());
            command
        }))
    }

    /// The nanoseconds of a program, and what `take` makes of its output, unless it is missing.
    fn read<T>(
        &self,
        run: &mut Run,
        program: Program,
        arguments: &[&str],
        take: impl FnOnce(ChildStdout) -> io::Result<T>,
    ) -> Result<Option<(f64, T)>> {
        let Some(mut command) = self.command(run, program, arguments)? else { return Ok(None) };
        let started = Instant::now();
        let mut child = command.stdout(Stdio::piped()).spawn()?;
        let taken = take(child.stdout.take().context("it has no output")?)?;
        ensure!(child.wait()?.success(), "{program:?} has failed with {arguments:?}");
        Ok(Some((started.elapsed().as_nanos() as f64, taken)))
    }

    /// Times `sides`, which must print the lines of the first. csearch leaves some files out of its index.
    fn compare(&self, run: &mut Run, case: [&str; 2], sides: &[Side<'_>]) -> Result<()> {
        let mut expected = None;
        for (name, program, arguments) in sides {
            let Some((_, (count, sum))) = self.read(run, *program, arguments, digest)? else {
                continue;
            };
            let (their_count, their_sum) = *expected.get_or_insert((count, sum));
            let agrees = if *program == Csearch {
                count.abs_diff(their_count) <= count / 100
            } else {
                sum == their_sum
            };
            ensure!(agrees, "{name} prints other lines than {} in {case:?}", sides[0].0);
        }
        self.time(run, case, sides)
    }

    fn time(&self, run: &mut Run, [name, metric]: [&str; 2], sides: &[Side<'_>]) -> Result<()> {
        for index in self.indexes.iter().filter(|index| index.ends_with(".tersa")) {
            self.cache(run, index)?;
        }
        let times = race(sides.len(), ROUNDS, |number| {
            let (_, program, arguments) = &sides[number];
            Ok(self.read(run, *program, arguments, drain)?.map(|(time, ())| time))
        })?;
        for ((subject, ..), time) in sides.iter().zip(times) {
            if let Some(time) = time {
                run.results.add([SUITE, name, metric, subject], time / 1e6, "ms");
            }
        }
        Ok(())
    }

    /// Reads all of an index into the page cache anew, as after its build. A system may have dropped its idle pages.
    fn cache(&self, run: &mut Run, index: &str) -> Result<()> {
        shell::files_below(&self.path.join(index))?
            .iter()
            .try_for_each(|file| shell::drop_from_cache(file))?;
        self.read(run, TersaCommand, &["verify", "-q", index], drain).map(drop)
    }
}

fn drain(mut output: ChildStdout) -> io::Result<()> {
    let mut buffer = vec![0; 1 << 16];
    while io::Read::read(&mut output, &mut buffer)? > 0 {}
    Ok(())
}

/// The number of lines, and the sum of their hashes. What is said of binary files differs, and so does a leading `./`.
fn digest(output: ChildStdout) -> io::Result<(u64, u64)> {
    let (mut count, mut sum) = (0, 0_u64);
    for line in BufReader::with_capacity(1 << 16, output).split(b'\n') {
        let line = line?;
        if !line.ends_with(b": binary file matches") {
            let hash = BuildHasherDefault::<DefaultHasher>::default()
                .hash_one(line.strip_prefix(b"./").unwrap_or(&line));
            (count, sum) = (count + 1, sum.wrapping_add(hash));
        }
    }
    Ok((count, sum))
}
