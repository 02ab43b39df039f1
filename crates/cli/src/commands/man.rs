//! `tersa man`.

use std::fs;
use std::io;
use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::context::{Context, Outcome};
use crate::help::JOBS;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tersa man locate | man -l -
  tersa man -o ~/.local/share/man/man1")]
pub(crate) struct ManPages {
    /// The command whose page is printed [default: the page of tersa itself]
    command: Option<String>,

    /// Write all pages into FOLDER
    #[arg(short, long, value_name = "FOLDER", conflicts_with = "command")]
    output: Option<PathBuf>,
}

impl ManPages {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let mut tersa = (context.definition)().disable_help_subcommand(true);
        tersa.build();
        let Some(folder) = self.output else {
            let command = match &self.command {
                Some(name) => tersa.find_subcommand(name).with_context(|| {
                    format!("there is no command `{name}`; `tersa --help` lists them")
                })?,
                None => &tersa,
            };
            context.output.raw(&page(command)?)?;
            return Ok(Outcome::Done);
        };
        for command in tersa.get_subcommands().chain([&tersa]) {
            let (path, page) =
                (folder.join(Man::new(command.clone()).get_filename()), page(command)?);
            fs::create_dir_all(&folder)
                .and_then(|()| fs::write(&path, page))
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        Ok(Outcome::Done)
    }
}

/// The page of `command`, in roff.
fn page(command: &clap::Command) -> io::Result<Vec<u8>> {
    let source = concat!("tersa ", env!("CARGO_PKG_VERSION"));
    let (man, mut page) = (Man::new(command.clone()).source(source), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    synopsis(command).to_writer(&mut page)?;
    man.render_description_section(&mut page)?;
    if command.has_subcommands() {
        commands_by_job(command).to_writer(&mut page)?;
    }
    man.render_options_section(&mut page)?;
    notes(command).to_writer(&mut page)?;
    Ok(page)
}

/// The line of usage from the help. That of clap_mangen would list every option, without its value.
fn synopsis(command: &clap::Command) -> Roff {
    let (usage, mut roff) = (command.clone().render_usage().to_string(), Roff::new());
    roff.control("SH", ["SYNOPSIS"]).text([roman(usage.trim_start_matches("Usage: "))]);
    roff
}

fn commands_by_job(tersa: &clap::Command) -> Roff {
    let mut roff = Roff::new();
    roff.control("SH", ["COMMANDS"]);
    for (job, names) in JOBS {
        roff.control("SS", [job]);
        for name in names {
            let about = tersa.find_subcommand(name).and_then(clap::Command::get_about);
            roff.control("TP", []).text([roman(format!("tersa-{name}(1)"))]);
            roff.text([roman(about.cloned().unwrap_or_default().to_string())]);
        }
    }
    roff
}

/// The text after the options. clap_mangen would fill all its lines, and so join the examples, which are indented.
fn notes(command: &clap::Command) -> Roff {
    let mut roff = Roff::new();
    roff.control("SH", ["NOTES"]);
    for line in command.get_after_help().cloned().unwrap_or_default().to_string().lines() {
        if line.is_empty() {
            roff.control("PP", []);
        } else if line.starts_with(' ') {
            roff.control("nf", []).text([roman(line)]).control("fi", []);
        } else {
            roff.text([roman(line)]);
        }
    }
    if !command.has_subcommands() {
        roff.control("SH", ["SEE ALSO"]).control("BR", ["tersa", "(1)"]);
    }
    roff
}
