//! Files from Debian packages.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell;

/// The file at `path` in `package`, which is downloaded and unpacked if need be.
pub(super) fn file(package: &str, path: &str) -> Result<PathBuf> {
    let packages = shell::cache("packages")?;
    let unpacked = packages.join(package);
    if !unpacked.exists() {
        let archive = download(package, &packages).with_context(|| {
            format!(
                "cannot get the package {package}. With apt, run `apt-get update` first. Without \
                 apt, download its .deb file from https://packages.debian.org/bookworm/{package} \
                 into {}, and run this again. `cargo xtask bench --quick` and `--file` need none",
                packages.display()
            )
        })?;
        let part = shell::cache("packages/part")?;
        unpack(&archive, &part)?;
        fs::rename(part, &unpacked)?;
    }
    Ok(unpacked.join(path))
}

fn download(package: &str, folder: &Path) -> Result<PathBuf> {
    let prefix = format!("{package}_");
    starting_with(&prefix, folder).or_else(|_| {
        shell::run(Command::new("apt-get").args(["download", package]).current_dir(folder))?;
        starting_with(&prefix, folder)
    })
}

fn unpack(archive: &Path, folder: &Path) -> Result<()> {
    if shell::is_installed("dpkg") {
        return shell::run(Command::new("dpkg").arg("-x").args([archive, folder]));
    }
    shell::run(Command::new("ar").arg("x").arg(archive).current_dir(folder))?;
    let data = starting_with("data.tar", folder)?;
    shell::run(Command::new("tar").arg("xf").arg(data).current_dir(folder))
}

fn starting_with(prefix: &str, folder: &Path) -> Result<PathBuf> {
    let mut entries = fs::read_dir(folder)?.flatten();
    let found = entries.find(|entry| entry.file_name().to_string_lossy().starts_with(prefix));
    Ok(found.with_context(|| format!("no file starts with {prefix}"))?.path())
}
