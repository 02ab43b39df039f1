//! The texts that the benchmarks run on. None of them is kept in the repository.

mod debian;
mod generated;
mod reads;
mod recipes;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::shell;

/// The four single texts that most targets are set on.
pub(crate) const STANDARD: [&str; 4] = ["dna", "english", "proteins", "sources"];
/// Small texts that need no download.
pub(crate) const QUICK: [&str; 2] = ["quick-dna", "quick-prose"];

/// Writes a corpus to the file or folder at its argument.
type Recipe = fn(&Path) -> Result<()>;

const RECIPES: &[(&str, Recipe)] = &[
    ("dna", recipes::dna),
    ("english", recipes::english),
    ("proteins", recipes::proteins),
    ("kernel", recipes::kernel),
    ("sources", recipes::sources),
    ("strains", recipes::strains),
    ("ecoli", recipes::ecoli),
    ("pangenome", |path| recipes::pangenome(path, 200)),
    ("pangenome-10", |path| recipes::pangenome(path, 2_000)),
    ("reads", reads::write),
    ("tokens", |path| {
        shell::run(crate::python::token_driver()?.arg("prepare").args([&prepare("english")?, path]))
    }),
    ("words", recipes::words),
    ("binary", generated::binary),
    ("dense-bits", |path| generated::bits(path, 0.5)),
    ("sparse-bits", |path| generated::bits(path, 0.05)),
    ("numbers", generated::numbers),
    ("quick-dna", generated::dna),
    ("quick-prose", generated::prose),
];

/// The path of the corpus called `name`, which is prepared on first use.
pub(crate) fn prepare(name: &str) -> Result<PathBuf> {
    let path = shell::cache("corpora")?.join(name);
    if !path.exists() {
        let recipe = RECIPES.iter().find(|recipe| recipe.0 == name);
        let (_, recipe) = recipe.with_context(|| format!("the corpora are {:?}", names()))?;
        eprintln!("Preparing the corpus {name}");
        let part = path.with_extension("part");
        shell::remove(&part)?;
        recipe(&part)?;
        fs::rename(part, &path)?;
    }
    Ok(path)
}

/// Prepares the `chosen` corpora, or all, and prints their sizes and paths.
pub(crate) fn prepare_all(chosen: &[String]) -> Result<()> {
    let chosen: Vec<&str> = chosen.iter().map(String::as_str).collect();
    for name in if chosen.is_empty() { names() } else { chosen } {
        let path = prepare(name)?;
        println!("{name}\t{} bytes\t{}", size(&path)?, path.display());
    }
    Ok(())
}

/// The bytes in a file, or in all files of a folder.
pub(crate) fn size(path: &Path) -> Result<u64> {
    shell::files_below(path)?.iter().map(|file| Ok(file.metadata()?.len())).sum()
}

fn names() -> Vec<&'static str> {
    RECIPES.iter().map(|recipe| recipe.0).collect()
}
