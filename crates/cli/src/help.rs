//! The first page of the help, which lists the commands by job.

use std::fmt::Write;

use clap::builder::StyledStr;

/// Each job, and its commands.
pub(crate) const JOBS: [(&str, &[&str]); 6] = [
    ("Build and change an index", &["build", "sync", "add", "remove", "compact", "merge"]),
    ("Search", &["count", "locate", "extract", "search", "grep", "docs"]),
    ("Compare sequences", &["smems", "mums"]),
    ("Audit and clean a corpus", &["overlap", "dedup", "repeats", "common", "next"]),
    ("Inspect an index", &["info", "verify"]),
    ("Set up a shell", &["completions", "man"]),
];

/// `command`, whose help has a heading for each job in place of one list.
pub(crate) fn grouped_by_job(command: clap::Command) -> clap::Command {
    let (heading, literal) =
        (*command.get_styles().get_header(), *command.get_styles().get_literal());
    let mut template = StyledStr::from("{about-with-newline}\n{usage-heading} {usage}\n");
    for (job, names) in JOBS {
        let _ = writeln!(template, "\n{heading}{job}:{heading:#}");
        for name in names {
            let about = command.find_subcommand(name).and_then(clap::Command::get_about);
            let _ = writeln!(
                template,
                "  {literal}{name:<12}{literal:#} {}",
                about.cloned().unwrap_or_default()
            );
        }
    }
    let _ = write!(template, "\n{heading}Options:{heading:#}\n{{options}}{{after-help}}");
    command.help_template(template)
}

#[test]
fn every_command_has_one_job() {
    let command = <crate::Arguments as clap::CommandFactory>::command();
    let mut defined = Vec::from_iter(command.get_subcommands().map(clap::Command::get_name));
    let mut listed = JOBS.map(|(_, names)| names).concat();
    defined.sort_unstable();
    listed.sort_unstable();
    assert_eq!(listed, defined);
}
