//! Compiling the drivers. Tersa gets a plain release build, and the peers their best flags.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{self, cache, cargo, run, target, workspace};

const NEEDS_HISTORY: &str = "it is built from the history of a full clone";
const NATIVE: (&str, &str) = ("RUSTFLAGS", "-C target-cpu=native");

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Program {
    Tersa,
    TersaCommand,
    /// The command of the last release.
    Release,
    /// The driver of the last release.
    ReleaseDriver,
    WriteShards,
    ExtractDocuments,
    DriveTokens,
    /// The driver of the Python package.
    Python,
    RustPeers,
    QuadFm,
    Sdsl,
    Ripgrep,
    Csearch,
    Cindex,
    Mummer,
    Bowtie,
    Bwa,
    Yara,
    Razers,
    Time,
}

/// The programs that have been asked for, and where those are that could be had.
#[derive(Debug, Default)]
pub(super) struct Programs(HashMap<Program, Option<PathBuf>>);

impl Programs {
    /// Compiles `program` on first use. A peer that cannot be had gives a hint, once, and `None`.
    pub(super) fn get(&mut self, program: Program) -> Result<Option<PathBuf>> {
        if let Some(known) = self.0.get(&program) {
            return Ok(known.clone());
        }
        let (built, hint) = match program {
            Program::Tersa => return self.ours(program, "drive-tersa"),
            Program::TersaCommand => return self.ours(program, "tersa"),
            Program::WriteShards => return self.ours(program, "write-shards"),
            Program::ExtractDocuments => return self.ours(program, "extract-documents"),
            Program::DriveTokens => return self.ours(program, "drive-tokens"),
            Program::Python => {
                let driver = crate::python::install_package()?;
                return Ok(self.0.entry(program).or_insert(Some(driver)).clone());
            }
            Program::Release => (released("tersa"), NEEDS_HISTORY),
            Program::ReleaseDriver => (released("drive-tersa"), NEEDS_HISTORY),
            Program::RustPeers => (rust_peers(), "they need a C compiler with OpenMP"),
            Program::QuadFm => (quad_fm(), "it needs an x86-64 processor with AVX2 and BMI2"),
            Program::Sdsl => (sdsl(), "install g++, libsdsl-dev and libdivsufsort-dev"),
            Program::Ripgrep => (installed("rg"), "install ripgrep"),
            Program::Csearch => (installed("csearch"), "install codesearch"),
            Program::Cindex => (installed("cindex"), "install codesearch"),
            Program::Mummer => (installed("mummer"), "install mummer"),
            Program::Bowtie => (installed("bowtie"), "install bowtie"),
            Program::Bwa => (installed("bwa"), "install bwa"),
            Program::Yara => (installed("yara_mapper"), "install seqan-apps"),
            Program::Razers => (installed("razers3"), "install seqan-apps"),
            Program::Time => (installed("time"), "install GNU time"),
        };
        let path = built.inspect_err(|error| eprintln!("Skipping {program:?}: {error:#}; {hint}"));
        Ok(self.0.entry(program).or_insert(path.ok()).clone())
    }

    fn ours(&mut self, program: Program, name: &str) -> Result<Option<PathBuf>> {
        run(cargo().args(["build", "--quiet", "--release", "--bin", name]))?;
        Ok(self.0.entry(program).or_insert(Some(target().join("release").join(name))).clone())
    }
}

fn installed(name: &str) -> Result<PathBuf> {
    shell::is_installed(name).then(|| name.into()).context("it is not on the path")
}

fn released(name: &str) -> Result<PathBuf> {
    let source = crate::compat::unpack_release()?;
    let program = source.join("target/release").join(name);
    if !program.exists() {
        let mut build = cargo();
        build.args(["build", "--quiet", "--release", "--bin", name, "--target-dir", "target"]);
        run(build.args(["--manifest-path", "Cargo.toml"]).current_dir(&source))?;
    }
    Ok(program)
}

fn rust_peers() -> Result<PathBuf> {
    let folder = cache("programs/rust-peers")?;
    let mut build = cargo();
    build.args(["build", "--quiet", "--release", "--package", "tersa-benches"]);
    build.args(["--no-default-features", "--features", "peers", "--bin", "drive-peers"]);
    build.arg("--target-dir").arg(&folder);
    run(build.envs([NATIVE, ("CFLAGS", "-march=native")]))?;
    Ok(folder.join("release/drive-peers"))
}

fn sdsl() -> Result<PathBuf> {
    let (sources, driver) =
        (workspace().join("benches/sdsl"), cache("programs")?.join("drive-sdsl"));
    let changed = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    if shell::files_below(&sources)?.iter().any(|source| changed(source) > changed(&driver)) {
        let mut compile = Command::new("c++");
        compile.args(["-std=c++17", "-O3", "-DNDEBUG", "-march=native", "-w", "-o"]).arg(&driver);
        run(compile.arg(sources.join("driver.cpp")).args([
            "-lsdsl",
            "-ldivsufsort",
            "-ldivsufsort64",
        ]))?;
    }
    Ok(driver)
}

fn quad_fm() -> Result<PathBuf> {
    let (benches, folder) = (workspace().join("benches"), cache("programs/quad-fm")?);
    let files = [
        ("quad-fm/manifest.toml", "Cargo.toml"),
        ("quad-fm/main.rs", "main.rs"),
        ("src/lib.rs", "protocol.rs"),
    ];
    for (from, to) in files {
        let content = fs::read(benches.join(from))?;
        if fs::read(folder.join(to)).ok().as_ref() != Some(&content) {
            fs::write(folder.join(to), content)?;
        }
    }
    if !folder.join("quadrank/Cargo.toml").exists() {
        mend_quadrank(&folder)?;
    }
    let mut build = cargo();
    build.args(["build", "--quiet", "--release", "--target-dir", "target"]).current_dir(&folder);
    build.args(["--config", "patch.crates-io.quadrank.path='quadrank'"]);
    run(build.envs([(NATIVE.0, &*format!("{} -A warnings", NATIVE.1)), ("RUSTC_BOOTSTRAP", "1")]))?;
    Ok(folder.join("target/release/drive-quad-fm"))
}

/// Copies quad-fm's rank crate into `folder`, without the unstable names and bounds that the compiler has
/// dropped since it was published. No query is touched.
fn mend_quadrank(folder: &Path) -> Result<()> {
    const MENDS: [(&str, &str); 7] = [
        (".exact_div(8)", " / 8"),
        ("slice_as_array\n", ""),
        ("associated_const_equality,", ""),
        (", TRANSPOSED = { Self::TRANSPOSED }", ""),
        (", TRANSPOSED = { BB::TRANSPOSED }", ""),
        (", TRANSPOSED = true", ""),
        (", NBB = 1", ""),
    ];
    let metadata =
        shell::output(cargo().args(["metadata", "-q", "--format-version=1"]).current_dir(folder))?;
    let metadata: serde_json::Value = serde_json::from_slice(&metadata)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let package = packages.find(|package| package["name"] == "quadrank");
    let manifest = package.and_then(|package| package["manifest_path"].as_str()).map(Path::new);
    let source = manifest.and_then(Path::parent).context("cargo does not list quadrank")?;

    for file in shell::files_below(&source.join("src"))? {
        let copy = folder.join("quadrank").join(file.strip_prefix(source)?);
        fs::create_dir_all(copy.parent().unwrap_or(folder))?;
        let mend = |code: String, &(old, new): &(&str, &str)| code.replace(old, new);
        fs::write(copy, MENDS.iter().fold(fs::read_to_string(&file)?, mend))?;
    }
    fs::copy(source.join("Cargo.toml"), folder.join("quadrank/Cargo.toml"))?;
    Ok(())
}
