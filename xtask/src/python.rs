//! The Python environment of the peers that index tokens.

use std::fs;
use std::process::Command;

use anyhow::Result;

use crate::shell;

/// The command that runs their driver. The environment is made on first use.
pub(crate) fn token_driver() -> Result<Command> {
    let (sources, folder) =
        (shell::workspace().join("benches/tokens"), shell::cache("programs")?.join("python"));
    let (wanted, installed, python) = (
        sources.join("requirements.txt"),
        folder.join("requirements.txt"),
        folder.join("bin/python"),
    );
    if fs::read(&installed).ok() != Some(fs::read(&wanted)?) {
        shell::run(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
        shell::run(
            Command::new(&python)
                .args(["-m", "pip", "install", "--quiet", "--requirement"])
                .arg(&wanted),
        )?;
        fs::copy(wanted, installed)?;
    }
    let mut command = Command::new(python);
    command.arg(sources.join("driver.py"));
    Ok(command)
}
