//! The public interface of each library crate, against the release's.
//!
//! cargo-semver-checks compares the items. It is given rustdoc's JSON, which is made here for all crates at once:
//! left to itself, it would compile the dependencies anew for each crate. It then sees neither Cargo features nor
//! the names that a crate re-exports from another, and it never compares types. Those three are compared here.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::Value;

use super::rustdoc::Surface;
use crate::shell;

/// A version of cargo-semver-checks reads the JSON of only a few versions of rustdoc.
const SEMVER_CHECKS_VERSION: &str = "0.51.0";

const RUSTDOC_FLAGS: &str = "-Z unstable-options --output-format json \
    --document-private-items --document-hidden-items --cap-lints allow";

/// What `cargo metadata` says of a package.
#[derive(Debug, Deserialize)]
struct Package {
    name: String,
    /// An empty list of registries marks a package that is not published.
    publish: Option<Vec<String>>,
    targets: Vec<Target>,
    features: BTreeMap<String, Vec<String>>,
}

#[derive(Debug, Deserialize)]
struct Target {
    kind: Vec<String>,
}

/// Fails unless every library crate of `release` still offers all that it did.
pub(super) fn check(release: &Path) -> Result<()> {
    let semver_checks = install_semver_checks()?;
    let released = libraries(release)?;
    let present = libraries(shell::workspace())?;
    // The two trees have the same package names, so in one target folder each would pass for the other.
    let released_json = document(release, &released, &release.join("target/json"))?;
    let present_json = document(shell::workspace(), &present, &shell::cache("compat/json")?)?;

    for old in &released {
        let name = &old.name;
        let new = present.iter().find(|package| package.name == *name);
        let new = new.with_context(|| format!("the crate {name} is gone"))?;
        compare_features(old, new)?;

        let file = format!("{}.json", name.replace('-', "_"));
        let (old_json, new_json) = (released_json.join(&file), present_json.join(&file));
        compare_surfaces(name, &Surface::read(&old_json)?, &Surface::read(&new_json)?)?;

        let mut command = Command::new(&semver_checks);
        command.args(["semver-checks", "--release-type", "minor"]);
        command.arg("--baseline-rustdoc").arg(old_json).arg("--current-rustdoc").arg(new_json);
        shell::run(&mut command)
            .with_context(|| format!("{name} breaks its released interface"))?;
    }
    eprintln!("The {} library crates keep their released interfaces.", released.len());
    Ok(())
}

fn compare_features(old: &Package, new: &Package) -> Result<()> {
    let name = &old.name;
    for feature in old.features.keys() {
        ensure!(new.features.contains_key(feature), "{name} has lost the feature {feature}");
    }
    for feature in old.features.get("default").into_iter().flatten() {
        ensure!(
            new.features["default"].contains(feature),
            "{feature} is no longer a default of {name}"
        );
    }
    Ok(())
}

fn compare_surfaces(name: &str, old: &Surface, new: &Surface) -> Result<()> {
    let lost: Vec<&String> = old.paths.difference(&new.paths).collect();
    ensure!(lost.is_empty(), "{name} has lost {lost:?}");

    let reviewed = fs::read_to_string(shell::workspace().join("xtask/signatures.txt"))?;
    let mut changed = Vec::new();
    for (function, types) in &old.signatures {
        let is_reviewed = reviewed.lines().any(|line| line == format!("{name} {function}"));
        if new.signatures.get(function) != Some(types) && !is_reviewed {
            changed.push(function);
        }
    }
    ensure!(
        changed.is_empty(),
        "the types of {changed:?} in {name} have changed; if every caller still compiles, say why in xtask/signatures.txt"
    );
    Ok(())
}

/// The path of cargo-semver-checks, which the first call builds inside the target folder.
fn install_semver_checks() -> Result<PathBuf> {
    let root = shell::cache(format!("programs/semver-checks-{SEMVER_CHECKS_VERSION}"))?;
    let program = root.join("bin/cargo-semver-checks");
    if !program.exists() {
        eprintln!("Building cargo-semver-checks, which takes a few minutes.");
        let mut install = shell::cargo();
        // Optimizing it would take far longer than it then saves. Its own manifest asks for optimized
        // dependencies even in a debug build, and for checks that are only more code to compile.
        install.args(["install", "--quiet", "--locked", "--debug", "cargo-semver-checks"]);
        for setting in ["opt-level=0", "debug-assertions=false", "overflow-checks=false"] {
            install.args(["--config", &format!(r#"profile.dev.package."*".{setting}"#)]);
        }
        install.args(["--version", SEMVER_CHECKS_VERSION, "--root"]).arg(&root);
        shell::run(install.env("CARGO_PROFILE_DEV_DEBUG", "false"))?;
    }
    Ok(program)
}

/// The published packages of a workspace that have a library.
fn libraries(workspace: &Path) -> Result<Vec<Package>> {
    let mut cargo = shell::cargo();
    cargo.current_dir(workspace).args(["metadata", "--no-deps", "--format-version", "1"]);
    let mut metadata: Value = serde_json::from_slice(&shell::output(&mut cargo)?)?;
    let mut packages: Vec<Package> = serde_json::from_value(metadata["packages"].take())?;
    packages.retain(|package| {
        let has_library = package.targets.iter().any(|target| target.kind == ["lib"]);
        has_library && package.publish.is_none()
    });
    Ok(packages)
}

/// Runs rustdoc on the `packages` of a workspace, and returns the folder with their JSON files.
fn document(workspace: &Path, packages: &[Package], target: &Path) -> Result<PathBuf> {
    let mut cargo = shell::cargo();
    cargo.current_dir(workspace).args(["doc", "--quiet", "--locked", "--lib", "--no-deps"]);
    for package in packages {
        cargo.args(["--package", &package.name]);
    }
    // JSON is an unstable output of rustdoc, which RUSTC_BOOTSTRAP unlocks.
    cargo.envs([("RUSTC_BOOTSTRAP", "1"), ("RUSTDOCFLAGS", RUSTDOC_FLAGS)]);
    shell::run(cargo.arg("--target-dir").arg(target))?;
    Ok(target.join("doc"))
}
